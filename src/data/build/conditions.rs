//! The side conditions that a table's columns state, and the rows that missing values rule out.

use std::collections::BTreeSet;
use std::sync::Arc;

use crate::data::dataset::Restriction;
use crate::data::message::{Code, InputError, Notices, Result, counted, listed, quoted, readable};
use crate::data::options::{Missing, ReadOptions};
use crate::data::plan::{ColumnType, Plan, Restricting};
use crate::data::table::{Numbering, Table, is_in_range};
use crate::problem::Rule;
use crate::space::number_labels;

/// The rows with a missing value in a column that is measured or that a condition names.
pub(super) fn incomplete_rows(
    table: &Table,
    is_first: &[bool],
    restricting: &Restricting,
    measured: &[usize],
    notices: &mut Notices,
) -> Vec<usize> {
    let named = restricting.complete().chain(restricting.sides).chain(measured.iter().copied());
    // The first set needs a moment, and the second a start.
    let periods =
        restricting.during.iter().zip([true, false]).map(|(&column, set)| (column, Some(set)));
    let (mut rows, mut causes) = (Vec::new(), Vec::new());
    for (column, set) in periods.chain(named.map(|it| (it, None))).collect::<BTreeSet<_>>() {
        let (before, is_needed) =
            (rows.len(), |&row: &usize| set.is_none_or(|it| is_first[row] == it));
        rows.extend(
            (0..table.len()).filter(is_needed).filter(|&row| table.columns[column].is_missing(row)),
        );
        if let count @ 1.. = rows.len() - before {
            causes.push(format!("{count} in {}", table.heading.label(column)));
        }
    }
    rows.sort_unstable();
    rows.dedup();
    if !rows.is_empty() {
        let (count, causes) = (counted(rows.len(), "row"), listed(causes));
        notices.note(Code::Missing, format!("set aside {count} with missing values: {causes}"));
    }
    rows
}

pub(super) fn read(
    table: &Table,
    restricting: &Restricting,
    options: &ReadOptions,
    notices: &mut Notices,
) -> Result<Vec<Restriction>> {
    let (mut found, mut groups) = (Vec::new(), None::<Arc<[u32]>>);
    for &column in &restricting.groups {
        let labels = read_labels(table, column, "groups", notices)?;
        groups = Some(match groups {
            Some(earlier) => {
                number_labels(earlier.iter().zip(&*labels)).map(|it| it as u32).collect()
            }
            None => labels,
        });
    }
    if let Some(labels) = groups {
        let count = counted(labels.iter().max().map_or(0, |&last| last as usize + 1), "group");
        found.push(Restriction {
            rule: Rule::Groups(labels),
            words: format!("pairs within {count}"),
        });
    }
    for &column in &restricting.apart {
        let words = format!("a different {}", table.heading.label(column));
        found.push(Restriction {
            rule: Rule::Apart(read_labels(table, column, "labels", notices)?),
            words,
        });
    }
    for &(column, how, number) in &restricting.compared {
        let (values, label) =
            (read_values(table, column, options, notices)?, table.heading.label(column));
        let (width, words) = match how.is_in_deviations.then(|| number * deviation(&values)) {
            Some(width) => {
                (width, format!("{label} {} {number} sd, which is {}", how.words, readable(width)))
            }
            None => (number, format!("{label} {} {number}", how.words)),
        };
        found.push(Restriction { rule: (how.rule)(values, width), words });
        table.doubt_digits(&[column], notices);
    }
    Ok(found)
}

/// The sample deviation, or 0 for one value.
fn deviation(values: &[f64]) -> f64 {
    let len = values.len() as f64;
    let mean = values[0] + values.iter().map(|it| (it - values[0]) / len).sum::<f64>();
    (values.iter().map(|it| (it - mean) * (it - mean)).sum::<f64>() / (len - 1.0).max(1.0)).sqrt()
}

/// Refuses a moment and a period of which only some columns hold dates, in one table or two.
pub(super) fn check_periods(parts: &[(&Table, &Plan)]) -> Result<()> {
    let mut examples = [None, None];
    for (table, plan) in parts {
        let (types, during) =
            (plan.types(&table.heading)?, Restricting::find(&table.heading, &plan.options)?.during);
        for column in during.into_iter().filter(|&it| !table.columns[it].is_blank()) {
            examples[usize::from(matches!(types[column], Some(ColumnType::Dates(_))))] =
                Some(table.heading.label(column));
        }
    }
    let [Some(numbers), Some(dates)] = examples else { return Ok(()) };
    Err(InputError::of_option(
        "during",
        format!(": column {dates} holds dates, but column {numbers} does not"),
    ))
}

/// The rule on a moment and a period, if there are such `columns`.
pub(super) fn read_periods(
    table: &Table,
    is_first: &[bool],
    columns: &[usize],
) -> Result<Option<Restriction>> {
    let &[when, start, end] = columns else { return Ok(None) };
    let value = |row: usize, column: usize| match table.columns[column].number(row) {
        value if is_in_range(value) || (column == end && value == f64::INFINITY) => Ok(value),
        _ => Err(table.value_refusal(row, column)),
    };
    let time = |row: usize| {
        if is_first[row] {
            return Ok((value(row, when)?, None));
        }
        let until =
            if table.columns[end].is_missing(row) { f64::INFINITY } else { value(row, end)? };
        match value(row, start)? {
            since if since <= until => Ok((since, Some(until))),
            _ => Err(table.fault(row, end, InputError::new("the period ends before it starts"))),
        }
    };
    let rule = Rule::during((0..table.len()).map(time).collect::<Result<Vec<_>>>()?);
    let [when, start, end] = [when, start, end].map(|it| table.heading.label(it));
    Ok(Some(Restriction { rule, words: format!("{when} between the partner's {start} and {end}") }))
}

/// The numbers of any such `column`, each a `noun` that cannot be negative.
pub(super) fn read_amounts(
    table: &Table,
    column: Option<usize>,
    noun: &str,
    options: &ReadOptions,
    notices: &mut Notices,
) -> Result<Option<Arc<[f64]>>> {
    let Some(column) = column else { return Ok(None) };
    let values = read_values(table, column, options, notices)?;
    match values.iter().position(|&it| it < 0.0) {
        Some(row) => Err(table.fault(
            row,
            column,
            InputError::new(format!("the {noun} {} is negative", values[row])),
        )),
        None => Ok(Some(values)),
    }
}

/// Numbers a column's labels in order of appearance. `NA` is one too: it may be North America.
pub(super) fn read_labels(
    table: &Table,
    column: usize,
    noun: &str,
    notices: &mut Notices,
) -> Result<Arc<[u32]>> {
    table
        .require_filled(column)
        .map_err(|it| it.advise("pass `missing drop` to set such rows aside"))?;
    let (cells, mut numbering) = (&table.columns[column], Numbering::default());
    let labels = cells.labels().iter().map(|label| numbering.number(label) as u32).collect();
    numbering.doubt_lookalikes(noun, notices);
    if let Some(row) = (0..table.len()).find(|&row| cells.is_missing(row)) {
        let (place, cell) = (table.place(row, column), quoted(&cells.label(row)));
        notices
            .warn(Code::Missing, format!("{place}: {cell} is taken for a label"))
            .advise("pass `missing drop` if it is a missing value");
    }
    Ok(labels)
}

pub(super) fn read_values(
    table: &Table,
    column: usize,
    options: &ReadOptions,
    notices: &mut Notices,
) -> Result<Arc<[f64]>> {
    let cells = &table.columns[column];
    let read = |row| match cells.number(row) {
        value if is_in_range(value) => Ok(Some(value)),
        _ if cells.is_missing(row)
            && options.missing == Some(Missing::Mean)
            && !cells.is_blank() =>
        {
            Ok(None)
        }
        _ => Err(table.value_refusal(row, column)),
    };
    let values: Vec<Option<f64>> = (0..table.len()).map(read).collect::<Result<_>>()?;
    let present = values.iter().flatten().count();
    let mean = values.iter().flatten().sum::<f64>() / present as f64;
    if present < values.len() {
        let (label, count) =
            (table.heading.label(column), counted(values.len() - present, "missing value"));
        notices.note(Code::Missing, format!("column {label} takes its mean for {count}"));
    }
    Ok(values.into_iter().map(|it| it.unwrap_or(mean)).collect())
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
