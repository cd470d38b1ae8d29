//! Which set each row of a dataset is in, and how many partners it may take.

use crate::data::column::Column;
use crate::data::error::{InputError, Result};
use crate::data::notice::Notices;
use crate::data::options::ReadOptions;
use crate::data::table::Table;
use crate::graph::Pair;
use crate::problem::refuse_bans_within_a_set;

/// How a dataset's rows divide into two sets.
#[derive(Debug, Default)]
pub(crate) struct Sets {
    /// By row.
    pub(crate) is_first: Vec<bool>,
    /// The row that results call 0 in the second set. It is 0 if both are rows of one table.
    pub(crate) offset: usize,
    pub(crate) names: [String; 2],
    /// By row of the first set.
    pub(crate) capacities: Option<Vec<usize>>,
    pub(crate) covariates: Vec<Covariate>,
    /// The reading of a second file.
    pub(crate) other_read_as: Option<ReadOptions>,
}

/// A column that the sets are compared in.
#[derive(Debug)]
pub(crate) struct Covariate {
    pub(super) name: String,
    pub(super) cells: Column,
    pub(super) is_measured: bool,
}

impl Sets {
    /// So many rows of one set, and then so many of the other.
    pub(crate) fn in_turn(lens: [usize; 2], names: [String; 2]) -> Self {
        let is_first = (0..lens[0] + lens[1]).map(|row| row < lens[0]).collect();
        Self { is_first, offset: lens[0], names, ..Self::default() }
    }

    pub(crate) fn lens(&self) -> [usize; 2] {
        let first = self.is_first.iter().filter(|&&it| it).count();
        [first, self.is_first.len() - first]
    }

    /// Looks for a matcher's forbidden pairs that are numbered within each set, as a result's are, and
    /// not by the dataset's rows. All must be among those rows.
    pub(super) fn check_forbidden(
        &self,
        mut pairs: impl Iterator<Item = Pair> + Clone,
        notices: &mut Notices,
    ) -> Result<()> {
        let Some((a, b)) = pairs.clone().next() else { return Ok(()) };
        if self.offset == 0 {
            // Results count the rows of one table alike, and a history may hold any two of them.
            if let Some(pair) = pairs.find(|&(a, b)| self.is_first[a] == self.is_first[b]) {
                notices.no_effect("forbid", &format!("on {pair:?}, two rows of one set"));
            }
            return Ok(());
        }
        refuse_bans_within_a_set(pairs.clone(), self.offset)?;
        if pairs.all(|(_, b)| b < self.lens()[1]) {
            let reading =
                format!("in ({a}, {b}), the {b} is row {} of the second set", b - self.offset);
            notices
                .warn(format!("forbidden pairs count through both sets: {reading}"))
                .advise("name them by their ids, with `read_forbidden`, to leave no doubt");
        }
        Ok(())
    }
}

/// The capacity that each wanted row has in the stated column, and 0 for any other row.
pub(super) fn read_capacities(
    table: &Table,
    options: &ReadOptions,
    is_wanted: impl Fn(usize) -> bool,
) -> Result<Option<Vec<usize>>> {
    let Some(column) = table.heading.find(options.capacity.as_ref())? else { return Ok(None) };
    let read = |row| match table.columns[column].number(row) {
        _ if !is_wanted(row) => Ok(0),
        value if value >= 0.0 && (value.fract() == 0.0 || value.is_infinite()) => {
            Ok(value.min(u32::MAX.into()) as usize)
        }
        value if value.is_nan() => Err(table.refusal(row, column)),
        value => Err(table.fault(
            row,
            column,
            InputError::new(format!("the capacity {value} is not a whole number of at least 0")),
        )),
    };
    (0..table.len()).map(read).collect::<Result<_>>().map(Some)
}
