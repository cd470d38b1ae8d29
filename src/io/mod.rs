//! Files in and out.
//!
//! [`read`] turns bytes of any supported format into a [`Dataset`]. Whatever a reader infers goes
//! into the dataset's description or into `notes`; what it cannot infer is an error.

pub mod certificate;
pub mod dataset;
mod edges;
pub mod error;
pub mod forbid;
pub mod labels;
pub mod limits;
mod lines;
mod matrix;
mod npy;
mod number;
pub mod options;
pub mod output;
mod polygons;
pub mod report;
pub mod svg;
mod table;
pub mod text;
mod tsplib;

use self::dataset::{Dataset, Items};
use self::error::{InputError, Result};
use self::options::{InputKind, MetricName, ReadOptions, ShapeKind};
use self::table::{Separator, Sheet, Table};

/// Reads a file's bytes. `is_spreadsheet` says that its name ends in `.csv` or `.tsv`.
pub fn read(
    bytes: Vec<u8>,
    is_spreadsheet: bool,
    options: &ReadOptions,
    notes: &mut Vec<String>,
) -> Result<Dataset> {
    let dataset = if bytes.starts_with(npy::MAGIC) {
        npy::read(&bytes, options, notes)?
    } else {
        let text = text::decode(bytes, options.encoding.as_deref(), notes)?;
        read_text(&text::blank_lines(text, &options.skip_lines), is_spreadsheet, options, notes)?
    };
    refuse_unused_options(&dataset, options)?;
    Ok(dataset)
}

fn read_text(
    text: &str,
    is_spreadsheet: bool,
    options: &ReadOptions,
    notes: &mut Vec<String>,
) -> Result<Dataset> {
    let is = |kind, detect: &dyn Fn() -> bool| options.input.map_or_else(detect, |it| it == kind);
    if is(InputKind::Lines, &|| is_text_list(text, is_spreadsheet, options)) {
        return lines::read(text, options);
    }
    if is(InputKind::Tsplib, &|| tsplib::is_tsplib(text)) {
        return tsplib::read(text, options, notes);
    }
    if is(InputKind::Edges, &|| !options.implies_table()) && edges::is_counted_list(text) {
        return edges::read_counted(text);
    }
    let sheet = Sheet::new(text, options)?;
    if is(InputKind::Matrix, &|| !options.implies_table())
        && let Some(outcome) = matrix::read_sheet(&sheet, options, notes)
    {
        return if options.input.is_some() { outcome } else { outcome.map_err(unless_points) };
    }
    if options.shape == Some(ShapeKind::Polygon) {
        return polygons::read(&sheet, options, notes);
    }
    let table = Table::new(sheet, options, notes)?;
    if is(InputKind::Edges, &|| !options.implies_table() && edges::named_columns(&table).is_some())
    {
        return edges::read_table(&table, options, notes);
    }
    table::read(&table, options, notes)
}

/// Under a text metric a line is one item, commas and all, unless something shows a table.
fn is_text_list(text: &str, is_spreadsheet: bool, options: &ReadOptions) -> bool {
    let Some(metric) = options.metric.filter(|metric| metric.compares_text()) else { return false };
    if is_spreadsheet || options.delimiter.is_some() || options.named_columns().next().is_some() {
        return false;
    }
    let Ok(sheet) = Sheet::new(text, options) else { return true };
    let width = sheet.sample.first().map_or(0, |record| record.width());
    let is_even = width > 1 && sheet.sample.iter().all(|record| record.width() == width);
    let is_table = match metric {
        MetricName::Hamming => is_even,
        _ => {
            is_even
                && sheet.separator != Separator::Space
                && table::has_known_name(&sheet.sample[0])
        }
    };
    !is_table
}

fn unless_points(error: InputError) -> InputError {
    error.advise("if the rows are points and not distances, pass --input table")
}

fn refuse_unused_options(dataset: &Dataset, options: &ReadOptions) -> Result<()> {
    let is_table = dataset.kind == InputKind::Table;
    let takes_metric = match dataset.items {
        Items::Points(..) => true,
        Items::Texts(_, metric) => metric.compares_text(),
        _ => false,
    };
    let unused = [
        ("--metric", options.metric.is_some() && !takes_metric),
        ("--shape", options.shape.is_some() && !is_table),
        ("--id", options.id.is_some() && !is_table),
        ("--group", options.group.is_some() && !is_table),
        ("--columns", !options.columns.is_empty() && !is_table && dataset.columns.is_empty()),
    ];
    match unused.iter().find(|(_, is_unused)| *is_unused) {
        Some((flag, _)) => {
            Err(InputError::new(format!("{flag} does not apply to {}", dataset.description)))
        }
        None => Ok(()),
    }
}
