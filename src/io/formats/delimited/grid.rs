//! The lines of a sheet as a square: with or without labels and a diagonal.

use std::collections::HashSet;
use std::sync::Arc;

use super::records::Record;
use super::sheet::Sheet;
use crate::data::build::square;
use crate::data::dataset::Dataset;
use crate::data::limits::{self, MATRIX_ROWS};
use crate::data::message::{InputError, Notices, Result, counted, excerpt, quoted};
use crate::data::plan::{GridLayout, Plan, misfit};
use crate::data::table::{
    BLANK, GAP, Labels, Notation, Square, comparable, counts_up, is_gap, is_in_range, refusal,
};

/// The records of a sheet, with their cells as numbers.
#[derive(Debug, Clone)]
pub(crate) struct Grid {
    pub(crate) top: Record<'static>,
    pub(crate) lines: Vec<Line>,
}

impl Grid {
    /// The most lines or cells that titles and labels add to a side of the square.
    pub(crate) const SLACK: usize = 4;

    /// Passes over so many `titles`.
    pub(crate) fn new(sheet: &Sheet<'_>, titles: usize, mark: Option<char>) -> Result<Self> {
        let (top, mut lines, mark) =
            (sheet.sample.get(titles).ok_or_else(misfit)?, Vec::new(), mark.map(String::from));
        for record in sheet.records().skip(titles) {
            lines.push(Line::new(&record?, sheet.notation, mark.as_deref())?);
            MATRIX_ROWS.check(lines.len().saturating_sub(Self::SLACK))?;
        }
        let cells = top.cells.iter().map(|it| it.to_string().into()).collect();
        Ok(Self { top: Record { line: top.line, offset: top.offset, cells }, lines })
    }
}

#[derive(Debug, Clone)]
pub(crate) struct Line {
    number: usize,
    pub(crate) first: String,
    pub(crate) values: Vec<f64>,
    /// Why the first cell is no number, and why the first such cell after it is none.
    faults: [Option<InputError>; 2],
}

impl Line {
    /// `mark` is what the sheet writes on its diagonal, if that is a text.
    fn new(record: &Record<'_>, notation: Notation, mark: Option<&str>) -> Result<Self> {
        let (mut values, mut faults) = (Vec::new(), [None, None]);
        limits::reserve(&mut values, record.width())?;
        for (column, cell) in record.iter().enumerate() {
            values.push(match notation.parse(cell) {
                // Some tools put the greatest float where others put infinity.
                Some(value) if is_in_range(value) => value,
                Some(value) if value > 0.0 => GAP,
                Some(value) if value < 0.0 => value,
                _ if cell.is_empty() => BLANK,
                _ if is_gap(cell) || mark == Some(cell) => GAP,
                value => {
                    let fault = || refusal(cell, value).on_line(record.line).in_column(column + 1);
                    faults[column.min(1)].get_or_insert_with(fault);
                    BLANK
                }
            });
        }
        Ok(Self { number: record.line, first: record.cell(0).into(), values, faults })
    }
}

#[derive(Debug, Clone, Copy)]
struct Row<'g> {
    line: usize,
    /// The column of the first value.
    start: usize,
    values: &'g [f64],
}

impl Row<'_> {
    /// How many values there are up to the last number.
    fn filled(&self) -> usize {
        self.values.iter().rposition(|it| it.is_finite()).map_or(0, |last| last + 1)
    }
}

/// The lines of a sheet in one layout.
#[derive(Debug)]
pub(crate) struct View<'g> {
    pub(crate) has_header: bool,
    pub(crate) layout: GridLayout,
    /// The cells along the slope of a packed triangle.
    pub(crate) slope: Vec<f64>,
    len: usize,
    rows: Vec<Row<'g>>,
    /// The labels of the rows and those of the columns, each if there is one for every row.
    pub(crate) labels: [Option<Labels>; 2],
    pub(crate) is_out_of_order: bool,
    /// Whether most rows have text among their values.
    pub(crate) is_wordy: bool,
    /// The first fault. It counts only once the text is known to be a matrix.
    pub(crate) fault: Option<InputError>,
}

impl<'g> View<'g> {
    pub(crate) fn new(Grid { top, lines }: &'g Grid, has_header: bool, layout: GridLayout) -> Self {
        let (lines, skip) = (&lines[usize::from(has_header)..], usize::from(layout.is_labelled));
        let row =
            |line: &'g Line| Row { line: line.number, start: 0, values: &line.values[skip..] };
        let fault = lines.iter().flat_map(|line| &line.faults[skip..]).flatten().next().cloned();
        let is_wordy =
            lines.iter().filter(|line| line.faults[skip..].iter().any(Option::is_some)).count() * 2
                > lines.len();
        let mut view = Self {
            has_header,
            layout,
            slope: Vec::new(),
            len: 0,
            rows: lines.iter().map(row).collect(),
            labels: [None, None],
            is_out_of_order: false,
            is_wordy,
            fault,
        };
        let mut labels: Vec<&str> =
            lines.iter().filter(|_| layout.is_labelled).map(|line| line.first.as_str()).collect();
        // An upper triangle may lack its empty first column and last row.
        let columns: Vec<&str> = top.iter().skip(1).collect();
        if let (true, Some((&last, others)), [_, later @ ..]) =
            (has_header, columns.split_last(), &labels[..])
            && later.len() > 1
            && later == others
            && view.rows.iter().all(|row| row.values.len() == columns.len())
        {
            view.rows.iter_mut().for_each(|row| row.start = 1);
            labels.push(last);
            (view.len, view.labels[0]) = (labels.len(), Some(labels.iter().collect()));
            return view;
        }
        let is_shifted = view.align();
        view.name_rows(has_header.then_some(top), labels, is_shifted);
        view
    }

    /// Moves a packed triangle's values to their columns. Returns whether a first row was implied.
    fn align(&mut self) -> bool {
        let (count, rows) = (self.rows.len(), &self.rows);
        let has_lengths = |of: &dyn Fn(usize) -> usize| {
            let all = |length: fn(&Row<'_>) -> usize| {
                rows.iter().enumerate().all(|(at, row)| length(row) == of(at))
            };
            all(|row| row.values.len()) || all(|row| row.filled())
        };
        let has_diagonal = self.layout.has_diagonal;
        let is_lower = count > 0 && has_lengths(&|at| at + 1);
        let is_shifted = is_lower && !has_diagonal;
        // A full square with gaps in its lower right may have the outline of a packed triangle.
        let is_square = count > 2
            && rows.iter().all(|row| row.values.len() == count)
            && (1..count).all(|at| rows[0].values[at] == rows[at].values[0]);
        let offset = match () {
            () if is_lower => {
                self.slope = (0..count).map(|at| rows[at].values[at]).collect();
                None
            }
            () if is_square => None,
            () if has_lengths(&|at| count - at) => {
                self.slope = rows.iter().map(|row| row.values[0]).collect();
                Some(usize::from(!has_diagonal))
            }
            () => (self.layout.is_labelled && has_lengths(&|at| count - at - 1)).then_some(1),
        };
        if let Some(offset) = offset {
            self.rows.iter_mut().enumerate().for_each(|(at, row)| row.start = at + offset);
        }
        if is_shifted {
            self.rows.insert(0, Row { values: &[], ..self.rows[0] });
        }
        let widest = self.rows.iter().map(|row| row.start + row.filled()).max().unwrap_or(0);
        // The last pair of a triangle without a diagonal may be a gap.
        let least = if offset == Some(1) && self.rows.last().is_some_and(|it| it.values.len() == 1)
        {
            count + 1
        } else {
            0
        };
        self.len = widest.max(self.rows.len()).max(least * usize::from(!self.layout.is_labelled));
        is_shifted
    }

    fn name_rows(&mut self, header: Option<&Record<'_>>, mut rows: Vec<&str>, is_shifted: bool) {
        let mut columns: Vec<&str> = header.iter().flat_map(|record| record.iter()).collect();
        let has_corner = columns.len() > rows.len() || columns.first() == Some(&"");
        if self.layout.is_labelled && has_corner {
            columns.remove(0);
        }
        let all_rows = match columns.first().filter(|_| is_shifted && self.layout.is_labelled) {
            Some(&first) => [vec![first], std::mem::take(&mut rows)].concat(),
            None => rows,
        };
        let names: HashSet<&str> = columns.iter().copied().collect();
        // R writes `X1` or `New.York` above a row named `1` or `New York`, so only order is checked.
        let is_misplaced = |(row, column): (&&str, &&str)| {
            comparable(row) != comparable(column) && names.contains(row)
        };
        // Rows that count from 1 may stand beside columns that count from 0.
        let is_renumbered =
            counts_up(all_rows.iter().copied()) && counts_up(columns.iter().copied());
        if let Some(at) =
            all_rows.iter().zip(&columns).position(is_misplaced).filter(|_| !is_renumbered)
        {
            self.is_out_of_order = true;
            let (row, column) = (quoted(all_rows[at]), quoted(columns[at]));
            let cause = format!("row {row} stands where the header has {column}");
            self.fault.get_or_insert(
                InputError::at(self.rows[at].line, cause).advise("give both in one order"),
            );
        }
        self.labels =
            [&all_rows, &columns].map(|it| (it.len() == self.len).then(|| it.iter().collect()));
        if self.labels == [None, None] && (header.is_some() || self.layout.is_labelled) {
            let labels = counted(all_rows.len().max(columns.len()), "label");
            let cause = format!("there are {labels} for a matrix of {}", counted(self.len, "row"));
            self.fault.get_or_insert(InputError::new(cause));
        }
    }

    /// Whether the rows form a square or a triangle, rather than a table with cells missing.
    pub(crate) fn has_matrix_outline(&self) -> bool {
        let has_outline = |length: fn(&Row<'_>) -> usize| {
            let ends = || self.rows.iter().map(|row| row.start + length(row));
            let is_lower =
                self.rows.len() == self.len && ends().zip(ends().skip(1)).all(|(a, b)| b == a + 1);
            is_lower || ends().filter(|&end| end == self.len).count() * 3 >= self.len * 2
        };
        let has_diagonal = (0..self.len).any(|at| !self.cell(at, at).is_nan());
        // The last row is implied only where it would hold nothing.
        let is_upper = (1..self.rows.len()).all(|at| !self.cell(at, 0).is_normal());
        // Three numbers on two lines are more likely a ragged table.
        (has_outline(|row| row.filled()) || has_outline(|row| row.values.len()))
            && (self.rows.len() == self.len || (self.rows.len() + 1 == self.len && is_upper))
            && (has_diagonal || self.len > 3)
    }

    /// The greatest square in its upper left, if that is not all of it.
    pub(crate) fn corner(&self) -> Option<Self> {
        let len = self.rows.iter().map(Row::filled).max().unwrap_or(0).min(self.rows.len());
        let rows = self.rows[..len].into();
        (len < self.len).then(|| Self {
            len,
            rows,
            slope: Vec::new(),
            labels: [None, None],
            fault: None,
            ..*self
        })
    }

    pub(crate) fn finite_values(&self) -> impl Iterator<Item = f64> {
        self.rows.iter().flat_map(|row| row.values).copied().filter(|it| it.is_finite())
    }

    pub(crate) fn read(&self, plan: &Plan, notices: &mut Notices) -> Result<Dataset> {
        self.fault.clone().map_or(Ok(()), Err)?;
        Ok(Dataset {
            ids: self.labels[usize::from(self.layout.are_ids_above)].clone().map(Arc::new),
            ..square::read(self, plan, notices)?
        })
    }
}

impl Square for View<'_> {
    fn len(&self) -> usize {
        self.len
    }

    fn cell(&self, row: usize, column: usize) -> f64 {
        let value =
            self.rows.get(row).and_then(|row| row.values.get(column.checked_sub(row.start)?));
        value.copied().unwrap_or(BLANK)
    }

    fn place(&self, row: usize, column: usize) -> String {
        let column = match self.labels[1].as_ref().or(self.labels[0].as_ref()) {
            Some(labels) => excerpt(labels.get(column)),
            None => (column + 1 + usize::from(self.layout.is_labelled)).to_string(),
        };
        match self.rows.get(row) {
            Some(row) => format!("line {}, column {column}", row.line),
            None => format!("row {} of {}, past the end of the file", row + 1, self.len),
        }
    }
}
