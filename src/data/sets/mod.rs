//! Datasets of two sets: two tables, one table with a column of sides, or a table of costs.
//!
//! The rows of two tables count through the first and on through the second. Results count each
//! within its own table.

pub(crate) mod balance;
mod cost_cells;
mod costs;
mod division;
mod join;
mod pairs;
mod sides;
pub(crate) mod signs;
mod solve;

pub(crate) use division::Sets;
pub(crate) use join::Part;

use super::dataset::Dataset;
use super::error::{InputError, Result};
use super::notice::Notices;
use super::options::ReadOptions;
use super::table::Table;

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
            "input",
            options.states_distances() && (options.sides.is_some() || second.is_some()),
            " says that there are costs, which come as one table with no column of sides",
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
