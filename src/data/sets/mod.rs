//! Datasets of two sets: two tables, one table with a column of sides, or a table of costs.
//!
//! The rows of two tables count through the first and on through the second. Results count each
//! within its own table.

pub(crate) mod balance;
pub(crate) mod costs;
mod join;
mod pairs;
pub(crate) mod sides;
mod solve;

use super::dataset::Dataset;
use super::error::{InputError, Result};
use super::notice::Notices;
use super::options::ReadOptions;
use super::table::Table;
use crate::graph::Pair;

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
    pub(crate) covariates: Vec<balance::Covariate>,
    /// The reading of a second file.
    pub(crate) other_read_as: Option<ReadOptions>,
}

/// A table, the options for it, and the name of its file.
pub(crate) struct Part {
    pub(crate) table: Table,
    pub(crate) options: ReadOptions,
    pub(crate) file: Option<String>,
}

impl Sets {
    /// So many rows of one set, and then so many of the other.
    pub(super) fn in_turn(lens: [usize; 2], names: [String; 2]) -> Self {
        let is_first = (0..lens[0] + lens[1]).map(|row| row < lens[0]).collect();
        Self { is_first, offset: lens[0], names, ..Self::default() }
    }

    pub(crate) fn lens(&self) -> [usize; 2] {
        let first = self.is_first.iter().filter(|&&it| it).count();
        [first, self.is_first.len() - first]
    }
}

impl Dataset {
    /// Reads two sets, which [`solve`](Self::solve) then pairs with each other.
    ///
    /// The columns of two tables are matched by name. One table alone is divided by
    /// [`ReadOptions::sides`]; without that it holds costs, as rows against columns or one pair a row.
    ///
    /// ```
    /// use metric_matching::Matcher;
    /// use metric_matching::data::{Column, Dataset, ReadOptions, Table};
    ///
    /// let treated = Table::new([("age", Column::numbers([30.0, 50.0]))])?;
    /// let controls = Table::new([("age", Column::numbers([49.0, 70.0, 33.0]))])?;
    /// let subjects = Dataset::from_sets(treated, Some(controls), &ReadOptions::new())?;
    /// assert_eq!(subjects.solve(&Matcher::new())?.pairs(), [(0, 2), (1, 0)]);
    /// # Ok::<(), metric_matching::data::InputError>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As [`from_table`](Self::from_table), or names a column that one table lacks.
    pub fn from_sets(first: Table, second: Option<Table>, options: &ReadOptions) -> Result<Self> {
        let part = |table, options| Part { table, options, file: None };
        let second = second.map(|it| part(it, options.for_second_set()));
        Self::read_by(options, |notices| read(part(first, options.clone()), second, notices))
    }

    /// A pair of a result, as rows of the dataset.
    pub(crate) fn rows_of(&self, (a, b): Pair) -> Pair {
        (a, b.saturating_add(self.offset()))
    }

    /// The row that results call 0 at the second end of a pair.
    pub(crate) fn offset(&self) -> usize {
        self.sets.as_ref().map_or(0, |it| it.offset)
    }
}

pub(crate) fn read(first: Part, second: Option<Part>, notices: &mut Notices) -> Result<Dataset> {
    let options = &first.options;
    let refusal = [
        (
            "symmetrize",
            options.symmetrize.is_some(),
            " does not apply to two sets, whose pairs have one direction",
        ),
        ("shape", options.shape.is_some(), " does not apply to two sets"),
        (
            "sides",
            options.sides.is_some() && second.is_some(),
            " divides one table, and cannot go with two",
        ),
        (
            "ratio",
            options.ratio.is_some() && options.capacity.is_some(),
            " cannot go with a column of capacities",
        ),
    ];
    if let Some((name, _, cause)) = refusal.into_iter().find(|it| it.1) {
        return Err(InputError::of_option(name, cause).of_kind(super::ErrorKind::Usage));
    }
    let Some(second) = second else {
        let Part { table, options, file } = first;
        let outcome = match options.sides {
            _ if table.len() == 0 => {
                Dataset::empty(&options).map(|it| Dataset { sets: Some(Sets::default()), ..it })
            }
            Some(_) => sides::read(&table, &options, notices),
            None => costs::read(&table, &options, notices),
        };
        return Ok(Dataset {
            file: file.clone(),
            ..outcome.map_err(|it| it.in_file(file.as_deref()))?
        });
    };
    join::read([first, second], notices)
}

/// The capacity that each wanted row has in the stated column, and 0 for any other row.
fn read_capacities(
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
