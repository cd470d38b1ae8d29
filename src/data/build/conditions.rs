//! The side conditions that a table's columns state, and the rows that missing values rule out.

use std::collections::BTreeSet;
use std::sync::Arc;

use crate::data::dataset::Restriction;
use crate::data::message::{Code, InputError, Notices, Result, counted, listed, quoted};
use crate::data::options::{Missing, ReadOptions};
use crate::data::plan::Restricting;
use crate::data::table::{Numbering, Table, is_in_range};
use crate::problem::Rule;
use crate::space::number_labels;

/// The rows with a missing value in a column that is measured or that a condition names.
pub(super) fn incomplete_rows(
    table: &Table,
    restricting: &Restricting,
    measured: &[usize],
    notices: &mut Notices,
) -> Vec<usize> {
    let named = restricting.columns().chain(restricting.sides);
    let (mut rows, mut causes) = (Vec::new(), Vec::new());
    for column in named.chain(measured.iter().copied()).collect::<BTreeSet<_>>() {
        let before = rows.len();
        rows.extend((0..table.len()).filter(|&row| table.columns[column].is_missing(row)));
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
        let rule = (how.rule)(read_values(table, column, options, notices)?, number);
        found.push(Restriction {
            rule,
            words: format!("{} {} {number}", table.heading.label(column), how.words),
        });
        table.doubt_digits(&[column], notices);
    }
    Ok(found)
}

/// Numbers a column's labels in order of appearance. `NA` is one too: it may be North America.
fn read_labels(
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

fn read_values(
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
        notices.note(Code::Missing, format!("the condition on {label} takes the mean for {count}"));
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
