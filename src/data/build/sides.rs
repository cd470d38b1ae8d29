//! One table whose rows a column divides into two sets.

use super::conditions::read_capacities;
use super::items;
use crate::data::dataset::{Covariate, Dataset, Sets};
use crate::data::message::{InputError, Notices, Result, counted, listed};
use crate::data::plan::{ColumnType, Plan, misfit};
use crate::data::table::{Numbering, Table, comparable};

pub(super) fn read(table: &Table, plan: &Plan, notices: &mut Notices) -> Result<Dataset> {
    let mut dataset = items::read(table, plan, notices)?;
    let column = table.heading.find(plan.options.sides.as_ref())?.ok_or_else(misfit)?;
    let (cells, mut levels) = (&table.columns[column], Numbering::default());
    let (is_kept, wanted) =
        (|row| dataset.kept.item(row).is_some(), plan.options.first_side.as_deref());
    let level = |(row, cell)| match cells.is_missing(row) && wanted != Some(cell) {
        true if is_kept(row) => Err(table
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
    let capacities = read_capacities(table, &plan.options, |row| is_first[row] && is_kept(row))?;
    let covariates = covariates(&items::with_days(table, plan, notices)?, plan)?;
    let sets = Sets { is_first, offset: 0, names, capacities, covariates };
    let ([first, second], [these, those]) = (sets.lens(&dataset.kept), &sets.names);
    let counts = format!("{} with {these} against {second} with {those}; ", counted(first, "row"));
    dataset.description.insert_str(0, &counts);
    Ok(dataset.divided(sets))
}

/// Those of the plan's covariates that hold numbers or levels.
pub(super) fn covariates(table: &Table, plan: &Plan) -> Result<Vec<Covariate>> {
    let (mut measured, types) = (plan.columns(&table.heading)?.0, plan.types(&table.heading)?);
    measured.sort_unstable();
    let covariate = |&column: &usize| {
        let (cells, is_measured) =
            (table.columns[column].clone(), measured.binary_search(&column).is_ok());
        let has_levels = || match types[column] {
            Some(kind) => kind == ColumnType::Category,
            None => cells.is_categorical() || (!cells.is_blank() && cells.repeats() > 0),
        };
        let name = table.heading.label(column);
        (cells.as_numbers().is_some() || has_levels()).then_some(Covariate {
            name,
            cells,
            is_measured,
        })
    };
    Ok(plan.extras.covariates.iter().filter_map(covariate).collect())
}
