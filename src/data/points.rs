//! Reads the chosen columns of a table into items.

use std::borrow::Cow;
use std::sync::Arc;

use rayon::prelude::*;

use super::angle::Axis;
use super::choices::{InputKind, Missing, ShapeKind};
use super::dataset::Dataset;
use super::error::{InputError, Result};
use super::items::Items;
use super::kept::Kept;
use super::labels::{Numbering, composed};
use super::limits::{self, TEXT_CHARACTERS};
use super::metric::{MetricName, TextMetric};
use super::names::Role;
use super::notice::Notices;
use super::number::{is_in_range, is_number, is_text};
use super::options::ReadOptions;
use super::phrases::listed;
use super::rows::Rows;
use super::selection::Selection;
use super::sets::signs::{resembles_costs, treatment};
use super::table::Table;
use super::variables::{self, Variables};
use super::{geometry, places};

pub(crate) fn read(table: &Table, options: &ReadOptions, notices: &mut Notices) -> Result<Dataset> {
    let chosen = Selection::infer(table, options, notices)?;
    let dataset = read_chosen(table, &chosen, options, notices)?;
    if let Some(column) =
        treatment(table).filter(|&it| chosen.restricting.labels().all(|other| other != it))
    {
        let label = table.heading.label(column);
        notices
            .note(format!("column {label} looks like a treatment, but any two rows may be paired"))
            .advise(format!(
                "the command assign, with `sides {label}`, pairs one set with the other"
            ));
    } else if options.input.is_none()
        && options.columns.is_empty()
        && resembles_costs(table, &chosen.measured)
    {
        notices
            .warn("the rows are read as points, but may be costs against the columns")
            .advise("use the command assign, or pass `input table`");
    }
    Ok(dataset)
}

pub(crate) fn read_chosen(
    table: &Table,
    chosen: &Selection,
    options: &ReadOptions,
    notices: &mut Notices,
) -> Result<Dataset> {
    check_choice(table, chosen)?;
    let dropped = match options.missing {
        Some(Missing::Drop) => chosen.restricting.incomplete_rows(table, &chosen.measured, notices),
        _ => Vec::new(),
    };
    let mut complete = Cow::Borrowed(table);
    if dropped.len() == table.len() {
        return Err(
            InputError::new("every row has a missing value").advise("choose other `columns`")
        );
    } else if !dropped.is_empty() {
        complete.to_mut().remove_rows(&dropped);
    }
    let mut dataset = read_complete(&complete, chosen, options, notices)?;
    dataset.kept = Kept::without(dropped, table.len());
    dataset.ids = match (chosen.id, &dataset.items, &chosen.measured[..]) {
        (Some(column), ..) => Some(table.columns[column].labels()),
        (None, Items::Texts(..), &[only]) => {
            Some(Arc::new(table.columns[only].labels().iter().map(composed).collect()))
        }
        (None, ..) => None,
    };
    let is_alias =
        |&it: &usize| table.heading.role(it) == Role::Name && chosen.id.is_some_and(|id| id != it);
    dataset.aliases =
        (0..table.width()).find(is_alias).and_then(|it| table.columns[it].as_written().cloned());
    Ok(dataset)
}

/// Reads the rows that are to be paired, all but their ids.
fn read_complete(
    table: &Table,
    chosen: &Selection,
    options: &ReadOptions,
    notices: &mut Notices,
) -> Result<Dataset> {
    let (heading, metric) = (&table.heading, chosen.metric.unwrap_or(MetricName::L2));
    let (mut columns, mut variables) = (heading.labels(&chosen.measured), Variables::default());
    let mut options = options.clone();
    let items = match (metric.on_text(), &chosen.measured[..]) {
        _ if metric == MetricName::Random => Items::unmeasured(table.len(), &mut options, notices),
        (Some(metric), &[only]) => Items::Texts(texts(table, only)?, metric),
        (Some(_), several) => Items::from_rows(levels(table, several)?, options.shape, metric)?,
        (None, &[only]) if options.shape.is_none() && places::holds_points(table, only) => {
            let (rows, metric) = places::read_points(table, only, chosen.metric, notices)?;
            columns = vec![columns.remove(0); rows.width];
            Items::from_rows(rows, None, metric)?
        }
        (None, &[only])
            if options.shape == Some(ShapeKind::Polygon)
                && places::holds_geometry(table, only, "") =>
        {
            Items::Polygons(polygons(table, only, notices)?)
        }
        (None, measured)
            if options.shape.is_none()
                && variables::is_mixed(table, measured, metric, &options) =>
        {
            let rows;
            (rows, variables) = variables::read(table, measured, &options, notices)?;
            Items::Points(rows, metric)
        }
        (None, measured) => Items::from_rows(numbers(table, measured)?, options.shape, metric)?,
    };
    let weights = variables::weights(table, &chosen.measured, &options)?;
    if !weights.is_empty() {
        let weight =
            |column: &usize| weights.iter().find(|it| it.0 == *column).map_or(1.0, |it| it.1);
        variables.weights = chosen.measured.iter().map(weight).collect();
    } else if let (Items::Points(rows, MetricName::Lp(_)), false) = (&items, options.standardize) {
        variables::doubt_scales(table, &chosen.measured, rows, &variables, notices);
    }
    let mut dataset = Dataset::new(&options, InputKind::Table, items, chosen.describe(table));
    dataset.restrictions = chosen.restricting.read(table, &options, notices)?;
    chosen.restricting.record(table, &mut dataset.read_as);
    dataset.read_as.weights =
        weights.into_iter().map(|it| (heading.reference(it.0), it.1)).collect();
    dataset.other_places = dataset.places().is_none().then(|| other_places(table)).flatten();
    dataset.read_as.columns = heading.references(&chosen.measured);
    dataset.read_as.id = chosen.id.map(|column| heading.reference(column));
    dataset.read_as.metric = dataset.items.metric();
    Ok(Dataset { columns, variables, origin: table.origin.clone(), ..dataset })
}

/// A text in the form in which it is measured.
pub(crate) fn text_item(text: &str) -> Result<String> {
    TEXT_CHARACTERS.check(text.chars().count())?;
    Ok(composed(text).into_owned())
}

fn texts(table: &Table, column: usize) -> Result<Vec<String>> {
    // In a list, an empty text is a text like any other.
    if !table.is_array() {
        table.require_filled(column)?;
    }
    let read = |row| {
        text_item(&table.columns[column].label(row)).map_err(|it| table.fault(row, column, it))
    };
    places::first_fault_or_all(table.len(), read)
}

fn polygons(table: &Table, column: usize, notices: &mut Notices) -> Result<Vec<Vec<[f64; 2]>>> {
    let read = |row| {
        geometry::polygon(&table.columns[column].label(row))
            .map_err(|it| table.fault(row, column, it))
    };
    let polygons = places::first_fault_or_all(table.len(), read)?;
    if polygons.iter().any(|it| it.1) {
        notices.note("the heights of the corners are ignored");
    }
    Ok(polygons.into_iter().map(|it| it.0).collect())
}

/// Hamming asks only whether cells are equal, so any number can stand for a level.
fn levels(table: &Table, columns: &[usize]) -> Result<Rows> {
    columns.iter().try_for_each(|&column| table.require_filled(column))?;
    if table.is_array() {
        return numbers(table, columns);
    }
    let (mut values, mut levels) = (Vec::new(), Numbering::default());
    limits::reserve(&mut values, table.len() * columns.len())?;
    for row in 0..table.len() {
        values
            .extend(columns.iter().map(|&it| levels.number(&table.columns[it].label(row)) as f64));
    }
    Ok(Rows::new(values, columns.len()))
}

fn numbers(table: &Table, columns: &[usize]) -> Result<Rows> {
    let width = columns.len();
    let rows = match whole_block(table, columns) {
        Some(block) => block,
        None => {
            let read = |&it: &usize| {
                places::holds_angles(table, it).then(|| places::read_angles(table, it)).transpose()
            };
            let angles: Vec<Option<Vec<f64>>> = columns.iter().map(read).collect::<Result<_>>()?;
            let mut values = Vec::new();
            limits::reserve(&mut values, table.len() * width)?;
            values.resize(table.len() * width, 0.0);
            values.par_chunks_mut(width).enumerate().for_each(|(row, values)| {
                for ((value, &column), angles) in values.iter_mut().zip(columns).zip(&angles) {
                    *value = angles
                        .as_ref()
                        .map_or_else(|| table.columns[column].number(row), |it| it[row]);
                }
            });
            Rows::new(values, width)
        }
    };
    let fault = rows.values.rows(width).enumerate().find_map(|(row, values)| {
        Some((row, values.iter().position(|&value| !is_in_range(value))?))
    });
    match fault {
        Some((row, at)) => Err(refusal(table, columns, row, columns[at])),
        None => Ok(rows),
    }
}

/// The block that these columns are views of, if they are all of it and in its order.
pub(crate) fn whole_block(table: &Table, columns: &[usize]) -> Option<Rows> {
    let block = &table.columns[columns[0]].as_numbers()?.block;
    let is_view = |(at, &column): (usize, &usize)| {
        let cells = &table.columns[column];
        let numbers = cells.as_numbers().filter(|_| cells.tally().texts == 0);
        numbers.is_some_and(|it| it.offset == at && Arc::ptr_eq(&it.block.values, &block.values))
    };
    (block.width == columns.len() && columns.iter().enumerate().all(is_view)).then(|| block.clone())
}

/// Why a cell is no number. In the first row, the cause may be a header.
fn refusal(table: &Table, measured: &[usize], row: usize, column: usize) -> InputError {
    let (error, cell) =
        (table.value_refusal(row, column), |column: usize| table.columns[column].label(row));
    match (table.origin.line(row).filter(|_| row == 0), table.heading.names.is_empty()) {
        (Some(_), true) if is_text(&cell(column)) => {
            error.advise("if this line names the columns, pass `header`")
        }
        (Some(line), false) if measured.iter().all(|&column| !is_number(&cell(column))) => {
            error.advise(format!("if this line is not data, pass `skip_lines {line}`"))
        }
        _ => error,
    }
}

/// The places that a table has beside what is measured, for a map of the pairs.
fn other_places(table: &Table) -> Option<Rows> {
    let along = |axis| (0..table.width()).find(|&column| places::axis(table, column) == Some(axis));
    if let (Some(north), Some(east)) = (along(Axis::Latitude), along(Axis::Longitude)) {
        let is_on_globe = |rows: &Rows| rows.iter().all(|it| places::is_on_globe(it[0], it[1]));
        return numbers(table, &[north, east]).ok().filter(is_on_globe);
    }
    let column = (0..table.width()).find(|&column| places::holds_points(table, column))?;
    let mut doubts = Notices::default();
    let (rows, metric) = places::read_points(table, column, None, &mut doubts).ok()?;
    (metric == MetricName::Haversine && !doubts.0.iter().any(|it| it.is_warning())).then_some(rows)
}

pub(crate) fn check_choice(table: &Table, chosen: &Selection) -> Result<()> {
    let heading = &table.heading;
    let all = || listed((0..heading.width).map(|column| heading.label(column)));
    match (chosen.measured.len(), chosen.metric.and_then(MetricName::on_text)) {
        _ if chosen.metric == Some(MetricName::Random) => Ok(()),
        (0, Some(_)) => {
            Err(InputError::new(format!("no text to compare is evident among {}", all()))
                .advise("pick it with `columns`"))
        }
        (0, None) => {
            Err(InputError::new(format!("no column of numbers to measure among {}", all()))
                .advise("see `columns` and `delimiter`, `metric levenshtein` for text, or `metric random` for a list of names"))
        }
        (2.., Some(TextMetric::Levenshtein)) => {
            let names = listed(heading.labels(&chosen.measured));
            Err(InputError::new(format!("levenshtein compares one column, not {names}"))
                .advise("pick it with `columns`, or pass `input lines`"))
        }
        _ => Ok(()),
    }
}
