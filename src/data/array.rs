//! An array or list in memory. Unlike a file, it holds distances only if the caller says so.

use super::choices::InputKind;
use super::dataset::Dataset;
use super::error::Result;
use super::metric::MetricName;
use super::notice::Notices;
use super::options::ReadOptions;
use super::rows::Rows;
use super::square::{self, GAP, Square};
use super::table::Table;
use super::{condensed, interpret, points};

pub(crate) fn read(table: &Table, options: &ReadOptions, notices: &mut Notices) -> Result<Dataset> {
    let all: Vec<usize> = (0..table.width()).collect();
    let block = points::whole_block(table, &all);
    let square = block.as_ref().filter(|it| it.len() == it.width && options.columns.is_empty());
    match (options.input, &block, square) {
        _ if table.len() == 0 => Dataset::empty(options),
        (Some(InputKind::Matrix), _, Some(square)) => square::read(square, options, notices),
        (Some(InputKind::Matrix), Some(flat), _) if flat.width == 1 => {
            let place = |at| format!("element [{at}]");
            condensed::read(flat.len(), |at| flat.values[at], place, options, notices)
        }
        (Some(InputKind::Matrix | InputKind::Edges | InputKind::Tsplib), ..) => {
            interpret::read(table.clone(), options, notices)
        }
        (Some(InputKind::Table | InputKind::Lines), ..) => {
            points::read(table, &with_all_columns(table, options), notices)
        }
        (None, ..) => {
            if options.shape.is_none() && square.is_some_and(|it| square::evidence(it).is_taken()) {
                notices
                    .warn("the rows are read as points, but may be a distance matrix")
                    .advise("pass `input matrix` or `input table`");
            }
            points::read(table, &with_all_columns(table, options), notices)
        }
    }
}

/// If the rows are items, no column of them is left out or doubted for looking like an id.
pub(crate) fn with_all_columns(table: &Table, options: &ReadOptions) -> ReadOptions {
    let is_open =
        options.named_columns().next().is_none() && options.metric != Some(MetricName::Random);
    match options.input {
        None | Some(InputKind::Table) if is_open => {
            options.clone().columns([format!("1-{}", table.width())])
        }
        _ => options.clone(),
    }
}

impl Square for Rows {
    fn len(&self) -> usize {
        self.width
    }

    fn cell(&self, row: usize, column: usize) -> f64 {
        Some(self.values.value(row, column, self.width))
            .filter(|value| !value.is_nan())
            .unwrap_or(GAP)
    }

    fn place(&self, row: usize, column: usize) -> String {
        format!("element [{row}, {column}]")
    }
}
