//! A table whose rows are named after its columns, in any order and with other columns beside.

use std::collections::HashMap;

use super::Square;
use crate::io::dataset::Dataset;
use crate::io::error::{InputError, Result, excerpt, listed, quoted};
use crate::io::labels::{Labels, comparable};
use crate::io::limits::{self, MATRIX_ROWS};
use crate::io::number::{CellKind, is_number, is_text};
use crate::io::table::Table;

#[derive(Default)]
struct CrossTable {
    labels: Labels,
    lines: Vec<usize>,
    /// The table's column for each row.
    columns: Vec<usize>,
    /// The rows, with NaN for what is not a number.
    values: Vec<Vec<f64>>,
}

/// Reads the table as distances, if a column holds mostly the names of other columns.
pub fn read(table: &Table<'_>, notes: &mut Vec<String>) -> Option<Result<Dataset>> {
    let (names, sample) = (&table.heading.names, table.sample());
    let named = names.iter().enumerate().filter(|(_, name)| is_text(name));
    let columns: HashMap<_, usize> = named.map(|(at, name)| (comparable(name), at)).collect();
    let is_numeric = |column: usize| sample.iter().any(|row| is_number(row.cell(column)));
    let holds_names = |&column: &usize| {
        let mut found: Vec<usize> = sample
            .iter()
            .filter_map(|row| columns.get(&*comparable(row.cell(column))).copied())
            .collect();
        found.sort_unstable();
        found.dedup();
        found.retain(|&column| is_numeric(column));
        found.len() > 1 && found.len() * 2 > sample.len()
    };
    let labels = [0, names.len().checked_sub(1)?].into_iter().find(holds_names)?;
    let find = |label: &str| columns.get(&*comparable(label)).copied();
    Some(gather(table, labels, find, notes).and_then(|square| {
        let mut is_used = vec![false; names.len()];
        square.columns.iter().chain([&labels]).for_each(|&column| is_used[column] = true);
        let unused: Vec<usize> = (0..names.len()).filter(|&column| !is_used[column]).collect();
        if let Some(&column) = unused.iter().find(|&&it| is_numeric(it) && !names[it].is_empty()) {
            return Err(
                InputError::new("no row has its name").in_column(table.heading.label(column))
            );
        }
        if !unused.is_empty() {
            notes.push(format!("columns not read: {}", listed(table.heading.labels(&unused))));
        }
        let dataset = super::read(&square, notes)?;
        Ok(Dataset { ids: Some(square.labels), ..dataset })
    }))
}

fn gather(
    table: &Table<'_>,
    labels: usize,
    find: impl Fn(&str) -> Option<usize>,
    notes: &mut Vec<String>,
) -> Result<CrossTable> {
    let notation = table.sheet.noted_notation(notes)?;
    let mut square = CrossTable::default();
    for row in table.records() {
        let row = row?;
        let label = row.cell(labels);
        let fault = |cause| InputError::at(row.line, format!("the row {} {cause}", quoted(label)));
        let column = find(label).ok_or_else(|| fault("has no column of its name"))?;
        if square.columns.contains(&column) {
            return Err(fault("is repeated"));
        }
        square.labels.push(label);
        square.lines.push(row.line);
        square.columns.push(column);
        MATRIX_ROWS.check(square.lines.len())?;
    }
    for row in table.records() {
        let (row, mut values) = (row?, Vec::new());
        if row.width() > table.heading.width {
            table.check_width(&row)?;
        }
        limits::reserve(&mut values, square.columns.len())?;
        for &column in &square.columns {
            values.push(match notation.read(row.line, row.cell(column)) {
                Ok(value) => value,
                Err(_) if CellKind::of(row.cell(column)) == CellKind::Missing => f64::NAN,
                Err(error) => return Err(error.in_column(table.heading.label(column))),
            });
        }
        square.values.push(values);
    }
    Ok(square)
}

impl Square for CrossTable {
    fn len(&self) -> usize {
        self.values.len()
    }

    fn cell(&self, row: usize, column: usize) -> Option<f64> {
        Some(self.values[row][column]).filter(|value| !value.is_nan())
    }

    fn place(&self, row: usize, column: usize) -> String {
        format!("line {}, column {}", self.lines[row], excerpt(self.labels.get(column)))
    }
}
