//! A table: its columns, their names, and where the user finds each row.

use std::sync::Arc;

use rayon::prelude::*;

use super::column::{Column, Written};
use super::heading::Heading;
use super::labels::Numbering;
use super::number::{EXACT_INTEGERS, tell_rounded};
use super::origin::Origin;
use super::rows::Rows;
use crate::data::limits::{COLUMNS, MAGNITUDE, ROWS};
use crate::data::message::{InputError, Notices, Result, counted};

/// Named, typed columns of one length, such as a data frame has.
///
/// [`Dataset::from_table`](crate::data::Dataset::from_table) decides what they mean, just as for a file.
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

    pub(crate) fn empty() -> Self {
        Self { heading: Heading::default(), columns: Vec::new(), origin: Origin::Rows }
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

    /// The block that these columns are views of, if they are all of it and in its order.
    pub(crate) fn whole_block(&self, columns: &[usize]) -> Option<Rows> {
        let block = &self.columns[*columns.first()?].as_numbers()?.block;
        let is_view = |(at, &column): (usize, &usize)| {
            let cells = &self.columns[column];
            let numbers = cells.as_numbers().filter(|_| cells.tally().texts == 0);
            numbers
                .is_some_and(|it| it.offset == at && Arc::ptr_eq(&it.block.values, &block.values))
        };
        (block.width == columns.len() && columns.iter().enumerate().all(is_view))
            .then(|| block.clone())
    }

    /// Each row's two vertices, numbered from 0 as they first appear, and their labels.
    pub(crate) fn number_vertices(&self, ends: [usize; 2]) -> (Vec<[u32; 2]>, Numbering) {
        let (mut vertices, [a, b]) =
            (Numbering::default(), ends.map(|it| self.columns[it].labels()));
        let number = |(a, b)| [a, b].map(|label| vertices.number(label) as u32);
        (a.iter().zip(b.iter()).map(number).collect(), vertices)
    }

    /// Reads a column's cells in parallel. A failure is that of the first row to fail.
    pub(crate) fn read_cells<T: Send>(
        &self,
        column: usize,
        read: impl Fn(usize, &str) -> Result<T> + Sync,
    ) -> Result<Vec<T>> {
        let read = |row| {
            read(row, &self.columns[column].label(row)).map_err(|it| self.fault(row, column, it))
        };
        let all: Result<Vec<T>> = (0..self.len()).into_par_iter().map(read).collect();
        all.map_err(|any| (0..self.len()).find_map(|row| read(row).err()).unwrap_or(any))
    }

    /// Warns of the first whole number in these columns that a float cannot hold.
    pub(crate) fn doubt_digits(&self, columns: &[usize], notices: &mut Notices) {
        let first = |&column: &usize| {
            let cells = &self.columns[column];
            let mut all = cells.as_written()?.iter().zip(cells.as_numbers()?.iter());
            let is_rounded = |(cell, value): (&str, f64)| {
                value.abs() >= EXACT_INTEGERS
                    && cell.parse::<i128>().is_ok_and(|it| it != value as i128)
            };
            Some(self.place(all.position(is_rounded)?, column))
        };
        columns.iter().find_map(first).into_iter().for_each(|it| tell_rounded(&it, notices));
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

    /// Adds a column after the others.
    pub(crate) fn push(&mut self, name: &str, column: Column) {
        self.heading.names.resize(self.columns.len(), String::new());
        self.heading.names.push(name.into());
        self.columns.push(column);
        self.heading.width = self.columns.len();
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
