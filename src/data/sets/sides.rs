//! One table whose rows a column divides into two sets.

use super::balance;
use super::division::{Sets, read_capacities};
use super::signs::plain;
use crate::data::dataset::Dataset;
use crate::data::error::{InputError, Result};
use crate::data::hints::is_among;
use crate::data::labels::{Numbering, comparable};
use crate::data::notice::Notices;
use crate::data::options::ReadOptions;
use crate::data::phrases::{counted, listed, quoted};
use crate::data::points;
use crate::data::selection::Selection;
use crate::data::table::Table;

/// The values that mark the first set unasked, and those that mark the second.
const FIRST: &str = "1 true yes treated treatment t y case exposed";
const SECOND: &str = "0 false no control untreated f n unexposed";

pub(super) fn read(table: &Table, options: &ReadOptions, notices: &mut Notices) -> Result<Dataset> {
    let chosen = Selection::infer(table, options, notices)?;
    let mut dataset = points::read_chosen(table, &chosen, options, notices)?;
    let column = chosen.restricting.sides.expect("the options name it");
    let (cells, label) = (&table.columns[column], table.heading.label(column));
    let is_kept = |row: usize| dataset.kept.item(row).is_some();
    let (mut levels, wanted) = (Numbering::default(), options.first_side.as_deref());
    let mut level = |row: usize| match cells.is_missing(row) && wanted != Some(&cells.label(row)) {
        true if is_kept(row) => Err(table
            .fault(row, column, InputError::new("the row is in neither set"))
            .advise("`missing drop` sets such rows aside")),
        true => Ok(None),
        false => Ok(Some(levels.number(&cells.label(row)))),
    };
    let rows: Vec<Option<usize>> = (0..table.len()).map(&mut level).collect::<Result<_>>()?;
    let levels: Vec<&str> = levels.labels.iter().collect();
    let is_first =
        first_levels(&levels, wanted, &label, notices).map_err(|it| it.in_column(&label))?;
    let name = |side: bool| {
        format!(
            "{label} = {}",
            listed((0..levels.len()).filter(|&it| is_first[it] == side).map(|it| levels[it]))
        )
    };
    let names = [true, false]
        .map(|side| if is_first.contains(&side) { name(side) } else { "no value".into() });
    let is_first: Vec<bool> =
        rows.iter().map(|level| level.is_some_and(|it| is_first[it])).collect();
    let capacities = read_capacities(table, options, |row| is_first[row] && is_kept(row))?;
    let sets = Sets {
        is_first,
        names,
        capacities,
        covariates: balance::covariates(table, &chosen),
        ..Sets::default()
    };
    let ([first, second], [these, those]) = (sets.lens(), &sets.names);
    dataset.description = format!(
        "{} with {these} against {second} with {those}; {}",
        counted(first, "row"),
        dataset.description
    );
    Ok(Dataset { sets: Some(sets), ..dataset })
}

/// Which of a column's levels make the first set.
fn first_levels(
    levels: &[&str],
    wanted: Option<&str>,
    label: &str,
    notices: &mut Notices,
) -> Result<Vec<bool>> {
    let marks =
        |test: &dyn Fn(&str) -> bool| levels.iter().map(|it| test(it)).collect::<Vec<bool>>();
    let (all, way_out) = (
        listed(levels.iter().map(|it| quoted(it))),
        format!("name the first set's, as in `sides {label}={}`", levels.first().unwrap_or(&"1")),
    );
    let Some(wanted) = wanted else {
        let (first, second) =
            (marks(&|it| is_among(&plain(it), FIRST)), marks(&|it| is_among(&plain(it), SECOND)));
        let others: Vec<usize> =
            (0..levels.len()).filter(|&it| !first[it] && !second[it]).collect();
        if !others.is_empty() && (levels.len() != 2 || !first.contains(&true)) {
            return Err(InputError::new(format!(
                "it is not evident which of {all} marks the first set"
            ))
            .advise(way_out));
        }
        // Where the other value is 2, the treated may be either.
        if others.iter().any(|&it| levels[it].parse::<f64>().is_ok()) {
            notices
                .warn(format!(
                    "of the values {all} in column {label}, 1 is taken for the first set"
                ))
                .advise(format!("pass `sides {label}=1` or the other"));
        }
        return Ok(first);
    };
    let first = marks(&|it| plain(it) == plain(wanted));
    let exact = marks(&|it| comparable(it) == comparable(wanted));
    let spellings = first.iter().filter(|&&it| it).count();
    if spellings == 0 && levels.len() > 1 {
        return Err(InputError::new(format!(
            "no row has the value {}, but there are {all}",
            quoted(wanted)
        ))
        .advise(way_out));
    } else if spellings > 1 {
        notices
            .warn(format!("column {label} has {} in several letter cases: {all}", quoted(wanted)));
    }
    Ok(if exact.contains(&true) { exact } else { first })
}
