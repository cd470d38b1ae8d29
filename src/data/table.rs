//! The typed table that every file of rows, and every data frame, becomes.

use super::column::{Column, Written};
use super::error::{InputError, Result};
use super::limits::{COLUMNS, MAGNITUDE, ROWS};
use super::names::Heading;
use super::origin::Origin;
use super::phrases::counted;
use super::rows::Rows;

/// Named, typed columns of one length, such as a data frame has.
///
/// [`Dataset::from_table`](super::Dataset::from_table) decides what they mean, just as for a file.
#[derive(Debug, Clone)]
pub struct Table {
    pub(crate) heading: Heading,
    pub(crate) columns: Vec<Column>,
    pub(crate) origin: Origin,
}

impl Table {
    /// A table of these columns, each with its name.
    ///
    /// # Errors
    ///
    /// Names a column whose length differs from the first one's.
    pub fn new(columns: impl IntoIterator<Item = (impl Into<String>, Column)>) -> Result<Self> {
        let (names, columns): (Vec<String>, Vec<Column>) =
            columns.into_iter().map(|(name, column)| (name.into(), column)).unzip();
        let heading = Heading { width: names.len(), names, ..Heading::default() };
        let table = Self { heading, columns, origin: Origin::Rows };
        COLUMNS.check(table.width())?;
        ROWS.check(table.len())?;
        if let Some(at) = table.columns.iter().position(|column| column.len() != table.len()) {
            let (found, expected) = (counted(table.columns[at].len(), "row"), table.len());
            let cause = format!("it has {found}, but the first column has {expected}");
            return Err(InputError::new(cause).in_column(table.heading.label(at)));
        }
        Ok(table)
    }

    /// A bare array of numbers, whose columns have no names.
    pub(crate) fn of_array(rows: Rows) -> Self {
        let column = |offset| Column::of_block(rows.clone(), offset, Written::Plainly);
        Self {
            heading: Heading { names: Vec::new(), width: rows.width, ..Heading::default() },
            columns: (0..rows.width).map(column).collect(),
            origin: Origin::Array,
        }
    }

    pub(crate) fn len(&self) -> usize {
        self.columns.first().map_or(0, Column::len)
    }

    pub(crate) fn width(&self) -> usize {
        self.columns.len()
    }

    pub(crate) fn is_array(&self) -> bool {
        match &self.origin {
            Origin::Among(whole, _) => matches!(**whole, Origin::Array),
            origin => matches!(origin, Origin::Array),
        }
    }

    /// Where the user finds a cell.
    pub(crate) fn place(&self, row: usize, column: usize) -> String {
        match self.is_array() {
            true => format!("element [{}, {column}]", self.origin.whole(row).1),
            false => format!("{}, column {}", self.origin.place(row), self.heading.label(column)),
        }
    }

    pub(crate) fn fault(&self, row: usize, column: usize, error: InputError) -> InputError {
        self.origin.fault(row, error).in_column(self.heading.label(column))
    }

    /// Why a cell cannot be measured.
    pub(crate) fn refusal(&self, row: usize, column: usize) -> InputError {
        if self.is_array() && self.columns[column].tally().texts > 0 {
            let error = self.origin.fault(row, self.columns[column].refusal(row));
            return error
                .advise("pass `metric levenshtein` for text, or `metric random` for names");
        } else if self.is_array() {
            let (place, value) = (self.place(row, column), self.columns[column].number(row));
            return InputError::new(format!(
                "{place}: {value:e} is not a finite number of magnitude at most {MAGNITUDE:e}"
            ));
        }
        self.fault(row, column, self.columns[column].refusal(row))
    }

    /// The same for an item's value, which need not be fatal if it is missing.
    pub(crate) fn value_refusal(&self, row: usize, column: usize) -> InputError {
        let error = self.refusal(row, column);
        if self.columns[column].is_missing(row) {
            error.advise("`missing drop` sets such rows aside")
        } else {
            error
        }
    }

    /// Fails at the first empty cell of a column.
    pub(crate) fn require_filled(&self, column: usize) -> Result<()> {
        let cells = &self.columns[column];
        let is_empty = |row| match (cells.as_written(), cells.as_numbers()) {
            (None, Some(numbers)) => numbers.get(row).is_nan(),
            _ => cells.label(row).is_empty(),
        };
        match (0..self.len()).find(|&row| is_empty(row)) {
            Some(row) => Err(self.fault(row, column, InputError::new("the cell is empty"))),
            None => Ok(()),
        }
    }

    /// Takes out these rows, given in order. The others keep their places in messages.
    pub(crate) fn remove_rows(&mut self, removed: &[usize]) {
        let is_kept = |row: &usize| removed.binary_search(row).is_err();
        let kept: Vec<usize> = (0..self.len()).filter(is_kept).collect();
        self.columns = self.columns.iter().map(|column| column.select(&kept)).collect();
        if let Origin::Lines(lines) = &self.origin {
            self.origin = Origin::Lines(kept.iter().filter_map(|&row| lines.of(row)).collect());
        } else {
            self.origin = Origin::Among(Box::new(self.origin.clone()), kept.into());
        }
    }
}
