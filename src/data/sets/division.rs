//! Which set each row of a dataset is in, and how many partners it may take.

use crate::data::column::Column;
use crate::data::error::{InputError, Result};
use crate::data::options::ReadOptions;
use crate::data::table::Table;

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
