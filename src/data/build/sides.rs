//! One table whose rows a column divides into two sets.

use super::conditions::{check_periods, read_capacities};
use super::items;
use crate::data::dataset::{Dataset, Sets};
use crate::data::message::{InputError, Notices, Result, counted, listed};
use crate::data::options::Missing;
use crate::data::plan::{Plan, misfit};
use crate::data::table::{Numbering, Table, comparable};

pub(super) fn read(table: &Table, plan: &Plan, notices: &mut Notices) -> Result<Dataset> {
    let column = table.heading.find(plan.options.sides.as_ref())?.ok_or_else(misfit)?;
    let (cells, mut levels) = (&table.columns[column], Numbering::default());
    let wanted = plan.options.first_side.as_deref();
    let level = |(row, cell)| match cells.is_missing(row) && wanted != Some(cell) {
        true if plan.options.missing != Some(Missing::Drop) => Err(table
            .fault(row, column, InputError::new("the row is in neither set"))
            .advise("`missing drop` sets such rows aside")),
        true => Ok(None),
        false => Ok(Some(levels.number(cell))),
    };
    let rows: Vec<_> = cells.labels().iter().enumerate().map(level).collect::<Result<_>>()?;
    let is_marked =
        |level: &str| plan.first_set.iter().any(|it| comparable(it) == comparable(level));
    let marks: Vec<bool> = levels.labels.iter().map(is_marked).collect();
    let names = [true, false].map(|side| {
        let own = listed(levels.labels.iter().filter(|it| is_marked(it) == side));
        if marks.contains(&side) {
            format!("{} = {own}", table.heading.label(column))
        } else {
            "no value".into()
        }
    });
    let is_first: Vec<bool> = rows.iter().map(|level| level.is_some_and(|it| marks[it])).collect();
    check_periods(&[(table, plan)])?;
    let mut dataset = items::read(table, &is_first, plan, notices)?;
    let is_wanted = |row: usize| is_first[row] && dataset.kept.item(row).is_some();
    let capacities = read_capacities(table, &plan.options, is_wanted)?;
    let sets = Sets { is_first, offset: 0, names, capacities };
    let ([first, second], [these, those]) = (sets.lens(&dataset.kept), &sets.names);
    let counts = format!("{} with {these} against {second} with {those}; ", counted(first, "row"));
    dataset.description.insert_str(0, &counts);
    Ok(dataset.divided(sets))
}
