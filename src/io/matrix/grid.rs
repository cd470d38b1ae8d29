//! Lays delimited text out as a square, with or without labels.

use std::collections::HashSet;

use super::{Square, seems_distances};
use crate::io::dataset::Dataset;
use crate::io::error::{InputError, Result, counted, excerpt, quoted};
use crate::io::labels::{Labels, comparable};
use crate::io::limits::{self, MATRIX_ROWS};
use crate::io::number::{CellKind, Notation, counts_up, is_number, is_text};
use crate::io::options::ReadOptions;
use crate::io::table::{Record, Sheet};

/// The most lines or cells that titles and labels add to a side of the square.
const SLACK: usize = 4;

#[derive(Debug, Default)]
struct Row {
    line: usize,
    /// The column of the first value.
    start: usize,
    /// NaN stands for a blank.
    values: Vec<f64>,
}

#[derive(Debug, Default)]
pub struct Grid {
    len: usize,
    rows: Vec<Row>,
    labels: Option<Labels>,
    /// Whether each row starts with its label.
    is_labelled: bool,
    /// Whether the header repeats the rows' labels, as no table of points does.
    is_cross_table: bool,
    titles: Vec<usize>,
    /// The first fault. It counts only once the text is known to be a matrix.
    fault: Option<InputError>,
}

impl Grid {
    /// The grid, if the text is evidently a distance matrix.
    pub fn detect(sheet: &Sheet<'_>, options: &ReadOptions) -> Option<Self> {
        // Either the first or the last row is about as long as there are rows.
        let widest = sheet.sample.iter().map(|record| record.cells.len()).max()?;
        let grows = sheet.sample.windows(2).rev().take(3).all(|it| it[0].width() < it[1].width());
        let count = sheet.records().take(widest + SLACK + 1).count();
        if count.abs_diff(widest) > SLACK && !(grows && count > widest) {
            return None;
        }
        let grid = Self::new(sheet, options).ok()?;
        (grid.is_cross_table || (grid.has_matrix_outline() && seems_distances(&grid)))
            .then_some(grid)
    }

    /// Whether the rows form a square or a triangle, rather than a table with cells missing.
    fn has_matrix_outline(&self) -> bool {
        let ends = || self.rows.iter().map(|row| row.start + row.values.len());
        let is_lower =
            self.rows.len() == self.len && ends().zip(ends().skip(1)).all(|(a, b)| b == a + 1);
        let is_full_or_upper = ends().filter(|&end| end == self.len).count() * 3 >= self.len * 2;
        let has_diagonal = (0..self.len).any(|at| self.cell(at, at).is_some());
        // Three numbers on two lines are more likely a ragged table.
        (is_lower || is_full_or_upper)
            && self.rows.len() + 1 >= self.len
            && (has_diagonal || self.len > 3)
    }

    pub fn new(sheet: &Sheet<'_>, options: &ReadOptions) -> Result<Self> {
        let notation = sheet.notation.clone()?;
        let mut firsts = Vec::new();
        for record in sheet.records() {
            firsts.push(record?.cell(0).to_owned());
            MATRIX_ROWS.check(firsts.len().saturating_sub(SLACK))?;
        }
        let titles = count_titles(&sheet.sample);
        let mut grid = Self {
            titles: sheet.sample[..titles].iter().map(|it| it.line).collect(),
            ..Self::default()
        };
        let Some(top) = sheet.sample.get(titles) else { return Ok(grid) };
        let below = &firsts[titles + 1..];

        let same = |a: &str, b: &str| comparable(a) == comparable(b);
        let repeats = |skip: usize| {
            top.width() == below.len() + skip
                && top.iter().skip(skip).zip(below).all(|(a, b)| same(a, b))
        };
        // A symmetric matrix repeats its first row in its first column too.
        let is_whole = |label: &String| label.parse::<u64>().is_ok();
        let has_blank_diagonal =
            sheet.sample.get(titles + 1).is_some_and(|it| it.cell(1).is_empty());
        let are_labels = below.iter().any(|label| is_text(label))
            || (!is_number(top.cell(0)) && counts_up(below.iter().map(String::as_str)))
            || (!is_number(top.cell(0))
                && !has_blank_diagonal
                && below.iter().all(is_whole)
                && are_distinct(below));
        grid.is_cross_table = below.len() > 1 && are_labels && (repeats(1) || repeats(0));
        grid.is_labelled =
            grid.is_cross_table || below.iter().filter(|it| is_text(it)).count() * 2 > below.len();
        let has_header = options.has_header().unwrap_or_else(|| {
            let names = top.iter().skip(usize::from(grid.is_labelled));
            let is_numbered = top.width() == below.len() && counts_up(top.iter());
            let texts = names.clone().filter(|cell| is_text(cell)).count();
            grid.is_cross_table || is_numbered || texts * 2 > names.count()
        });

        let mut labels = Vec::new();
        for record in sheet.records().skip(titles + usize::from(has_header)) {
            let record = record?;
            labels.extend(grid.is_labelled.then(|| record.cell(0).to_owned()));
            grid.add_row(&record, notation)?;
        }
        let is_shifted = grid.align();
        grid.name_rows(has_header.then_some(top), labels, is_shifted);
        Ok(grid)
    }

    fn add_row(&mut self, record: &Record<'_>, notation: Notation) -> Result<()> {
        let mut values = Vec::new();
        limits::reserve(&mut values, record.width())?;
        for (column, cell) in record.iter().enumerate().skip(usize::from(self.is_labelled)) {
            // Some tools put infinity on the diagonal. Elsewhere a blank is reported later.
            let is_blank = || {
                CellKind::of(cell) == CellKind::Missing
                    || (values.len() == self.rows.len() && is_number(cell))
            };
            let value = notation.read(record.line, cell).unwrap_or_else(|error| {
                if !is_blank() && !cell.eq_ignore_ascii_case("nan") {
                    self.fault.get_or_insert(error.in_column(column + 1));
                }
                f64::NAN
            });
            values.push(value);
        }
        while values.last().is_some_and(|value| value.is_nan()) {
            values.pop();
        }
        self.rows.push(Row { line: record.line, start: 0, values });
        Ok(())
    }

    /// Moves a packed triangle's values to their columns. Returns whether a first row was implied.
    fn align(&mut self) -> bool {
        let count = self.rows.len();
        let has_lengths = |rows: &[Row], of: &dyn Fn(usize) -> usize| {
            rows.iter().enumerate().all(|(at, row)| row.values.len() == of(at))
        };
        let is_zero = |value: Option<&f64>| value == Some(&0.0);
        let is_lower = count > 0 && has_lengths(&self.rows, &|at| at + 1);
        let is_shifted = is_lower && !self.rows.iter().all(|row| is_zero(row.values.last()));
        let offset = if is_lower {
            None
        } else if has_lengths(&self.rows, &|at| count - at) {
            Some(usize::from(!self.rows.iter().all(|row| is_zero(row.values.first()))))
        } else {
            (self.is_labelled && has_lengths(&self.rows, &|at| count - at - 1)).then_some(1)
        };
        if let Some(offset) = offset {
            self.rows.iter_mut().enumerate().for_each(|(at, row)| row.start = at + offset);
        }
        if is_shifted {
            self.rows.insert(0, Row { line: self.rows[0].line, ..Row::default() });
        }
        let widest = self.rows.iter().map(|row| row.start + row.values.len()).max().unwrap_or(0);
        self.len = widest.max(self.rows.len());
        is_shifted
    }

    fn name_rows(&mut self, header: Option<&Record<'_>>, mut rows: Vec<String>, is_shifted: bool) {
        let mut columns: Vec<&str> = header.iter().flat_map(|record| record.iter()).collect();
        let has_corner = columns.len() > rows.len() || columns.first() == Some(&"");
        if self.is_labelled && has_corner {
            columns.remove(0);
        }
        if is_shifted && self.is_labelled {
            rows.splice(..0, columns.first().map(|&label| label.to_owned()));
        }
        let clash = rows.iter().zip(&columns).position(|(a, b)| comparable(a) != comparable(b));
        // R writes `X1` or `New.York` above a row named `1` or `New York`, so only order is checked.
        if let Some(at) = clash.filter(|&at| columns.contains(&rows[at].as_str())) {
            let (row, column) = (quoted(&rows[at]), quoted(columns[at]));
            let cause = format!("row {row} stands where the header has {column}");
            let error = InputError::at(self.rows[at].line, cause).advise("give both in one order");
            self.fault.get_or_insert(error);
        }
        if rows.len() == self.len {
            self.labels = Some(rows.iter().collect());
        } else if columns.len() == self.len {
            self.labels = Some(columns.iter().collect());
        } else if header.is_some() || self.is_labelled {
            let labels = counted(rows.len().max(columns.len()), "label");
            let cause = format!("there are {labels} for a matrix of {}", counted(self.len, "row"));
            self.fault.get_or_insert(InputError::new(cause));
        }
    }

    pub fn into_dataset(self, notes: &mut Vec<String>) -> Result<Dataset> {
        if let Some(fault) = self.fault {
            return Err(fault);
        }
        notes.extend(self.titles.iter().map(|line| format!("line {line} is skipped as a title")));
        let dataset = super::read(&self, notes)?;
        Ok(Dataset { ids: self.labels, ..dataset })
    }
}

impl Square for Grid {
    fn len(&self) -> usize {
        self.len
    }

    fn cell(&self, row: usize, column: usize) -> Option<f64> {
        let row = self.rows.get(row)?;
        row.values.get(column.checked_sub(row.start)?).copied().filter(|value| !value.is_nan())
    }

    fn place(&self, row: usize, column: usize) -> String {
        let column = match &self.labels {
            Some(labels) => excerpt(labels.get(column)),
            None => (column + 1 + usize::from(self.is_labelled)).to_string(),
        };
        match self.rows.get(row) {
            Some(row) => format!("line {}, column {column}", row.line),
            None => format!("row {} of {}, past the end of the file", row + 1, self.len),
        }
    }
}

fn are_distinct(labels: &[String]) -> bool {
    labels.iter().collect::<HashSet<_>>().len() == labels.len()
}

/// Titles, and the row count that PHYLIP puts first, are single cells that label no row.
fn count_titles(sample: &[Record<'_>]) -> usize {
    let is_title = |pair: &[Record<'_>]| {
        let (first, next) = (&pair[0], &pair[1]);
        let starts_triangle = next.width() == 2 && is_text(next.cell(0)) && is_number(next.cell(1));
        let is_count = is_number(first.cell(0)) && is_text(next.cell(0));
        first.width() == 1 && (is_count || (is_text(first.cell(0)) && !starts_triangle))
    };
    sample.windows(2).take(3).take_while(|pair| is_title(pair)).count()
}
