//! Reads the rows of a sheet into typed columns, on all cores.

use std::sync::Arc;

use rayon::prelude::*;

use super::records::{Record, Records};
use super::sheet::Sheet;
use crate::abandon::checkpoint;
use crate::data::limits::{self, ROWS};
use crate::data::message::{Code, InputError, Notices, Result, counted};
use crate::data::plan::{Dialect, Plan};
use crate::data::table::statistic;
use crate::data::table::{
    Column, Heading, Labels, Lines, Notation, Origin, Rows, Table, Written, is_in_range,
    is_plain_whole, plain_whole,
};

/// The text that one task reads.
const CHUNK_BYTES: usize = 1 << 18;

/// What is kept of a column. Keeping the text of every number would double the time and memory.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Keep {
    Values,
    /// Whole numbers whose values give their text back.
    Wholes,
    /// Numbers that may be labels, and that are not written plainly.
    Both,
    Text,
}

/// What one task has read.
#[derive(Default)]
struct Chunk {
    /// Of the columns whose values are kept, row by row.
    values: Vec<f64>,
    texts: Vec<Labels>,
    /// Columns with a cell that does not fit what is kept of them, and what would do.
    misfits: Vec<(usize, Keep)>,
    lines: Lines,
    line_count: usize,
    comments: usize,
}

/// A sheet below its header.
struct Frame<'s, 't> {
    sheet: &'s Sheet<'t>,
    heading: Heading,
    body: &'t str,
    body_line: usize,
    is_padded: bool,
}

impl Sheet<'_> {
    /// The typed table. The text of numbers is kept in the plan's columns of labels, and in `suspects`.
    pub(crate) fn table(
        &self,
        plan: &Plan,
        dialect: &Dialect,
        suspects: &[usize],
        notices: &mut Notices,
    ) -> Result<Table> {
        let (heading, rows) = (
            self.heading(0, plan.options.header, dialect),
            self.sample.get(usize::from(plan.options.header)..).unwrap_or_default(),
        );
        let mut keeps =
            vec![if plan.options.keeps_rows { Keep::Both } else { Keep::Values }; heading.width];
        plan.label_columns(&heading).iter().chain(suspects).for_each(|&it| keeps[it] = Keep::Both);
        for (column, keep) in keeps.iter_mut().enumerate() {
            let all = |test: &dyn Fn(&str) -> bool| rows.iter().all(|row| test(row.cell(column)));
            if plan.options.compares_text()
                || !all(&|cell| self.notation.parse(cell).is_some_and(is_in_range))
            {
                *keep = Keep::Text;
            } else if all(&is_plain_whole) {
                *keep = Keep::Wholes;
            } else if all(&|cell| cell.bytes().all(|byte| byte.is_ascii_digit())) {
                *keep = Keep::Both;
            }
        }
        let (body, body_line) =
            rows.first().map_or(("", 0), |it| (&self.text[it.offset..], it.line));
        Frame { sheet: self, heading, body, body_line, is_padded: dialect.is_padded }
            .table(keeps, notices)
    }
}

impl<'t> Frame<'_, 't> {
    fn table(&self, mut keeps: Vec<Keep>, notices: &mut Notices) -> Result<Table> {
        let notation = self.sheet.notation;
        loop {
            let chunks = self.gather(&keeps, notation)?;
            let misfits = || chunks.iter().flat_map(|chunk| &chunk.misfits);
            if misfits().next().is_none() {
                let comments = chunks.iter().map(|chunk| chunk.comments).sum();
                if comments > 0 {
                    notices.note(
                        Code::SkippedLine,
                        format!("skipped {} among the rows", counted(comments, "# comment")),
                    );
                }
                return self.assemble(&chunks, &keeps, notation);
            }
            // A column only ever moves towards text, so there are at most three passes.
            for &(column, keep) in misfits() {
                keeps[column] = if keeps[column] == Keep::Text { Keep::Text } else { keep };
            }
        }
    }

    /// Reads all rows, and reports the first fault in the file.
    fn gather(&self, keeps: &[Keep], notation: Notation) -> Result<Vec<Chunk>> {
        let read = |text: &'t str, first_line: usize| -> Result<Chunk> {
            let (mut chunk, mut record) = (Chunk::default(), Record::default());
            chunk.texts.resize(
                keeps.iter().filter(|it| matches!(it, Keep::Both | Keep::Text)).count(),
                Labels::default(),
            );
            // Growing by doubling would touch twice the memory.
            let rows = memchr::memchr_iter(b'\n', text.as_bytes())
                .count()
                .min(text.len() / keeps.len().max(1))
                + 1;
            limits::reserve(
                &mut chunk.values,
                (rows + 1) * keeps.iter().filter(|&&it| it != Keep::Text).count(),
            )?;
            chunk.texts.iter_mut().for_each(|texts| texts.reserve(rows));
            let mut records = Records::new(text, self.sheet.separator, first_line);
            while records.read(&mut record)? {
                checkpoint();
                self.check_width(&record)?;
                chunk.add(&record, keeps, notation);
                chunk.lines.push(record.line - first_line);
            }
            Ok(Chunk { line_count: records.line - first_line, comments: records.comments, ..chunk })
        };
        let starts = chunk_starts(self.body);
        let outcomes: Vec<_> =
            starts.par_windows(2).map(|it| read(&self.body[it[0]..it[1]], 0)).collect();
        let (mut chunks, mut line) = (Vec::new(), self.body_line);
        for (chunk, start) in outcomes.into_iter().zip(starts) {
            // A chunk also fails if it ends inside quotes. Reading on from its start settles that.
            let is_last = chunk.is_err();
            let chunk = chunk.or_else(|_| read(&self.body[start..], line))?;
            line += chunk.line_count;
            chunks.push(chunk);
            if is_last {
                break;
            }
        }
        Ok(chunks)
    }

    #[inline]
    fn check_width(&self, record: &Record<'_>) -> Result<()> {
        let expected = self.heading.width;
        let may_be_short =
            || self.is_padded || (record.width() > 1 && statistic(record.cell(0)).is_some());
        if record.width() <= expected && (record.cells.len() >= expected || may_be_short()) {
            return Ok(());
        }
        let found = counted(record.width(), "cell");
        let others =
            if self.heading.names.is_empty() { "other rows have" } else { "the header has" };
        Err(InputError::at(record.line, format!("this row has {found}, but {others} {expected}")))
    }

    fn assemble(&self, chunks: &[Chunk], keeps: &[Keep], notation: Notation) -> Result<Table> {
        let (mut lines, mut line) = (Lines::default(), self.body_line);
        for chunk in chunks {
            lines.append(&chunk.lines, line);
            line += chunk.line_count;
        }
        ROWS.check(lines.len())?;
        let width = keeps.iter().filter(|&&it| it != Keep::Text).count();
        let join_values = || -> Result<Rows> {
            let mut values = Vec::new();
            limits::reserve(&mut values, lines.len() * width)?;
            chunks.iter().for_each(|chunk| values.extend(&chunk.values));
            Ok(Rows::new(values, width.max(1)))
        };
        let text_count = keeps.iter().filter(|it| matches!(it, Keep::Both | Keep::Text)).count();
        let join_text =
            |at: usize| Labels::joined(chunks.iter().map(move |chunk| &chunk.texts[at]));
        let (block, texts) = rayon::join(join_values, || {
            (0..text_count).into_par_iter().map(join_text).collect::<Vec<_>>()
        });
        let (block, mut texts, mut offsets) = (block?, texts.into_iter(), 0..);
        let mut text = || texts.next().unwrap_or_default();
        let mut view =
            |written| Column::of_block(block.clone(), offsets.next().unwrap_or_default(), written);
        let column = |keep: &Keep| match keep {
            Keep::Values => view(Written::Otherwise),
            Keep::Wholes => view(Written::Plainly),
            Keep::Both => view(Written::As(Arc::new(text()), notation)),
            Keep::Text => Column::of_cells(text(), notation),
        };
        let columns = keeps.iter().map(column).collect();
        Ok(Table { heading: self.heading.clone(), columns, origin: Origin::Lines(lines) })
    }
}

impl Chunk {
    #[inline]
    fn add(&mut self, record: &Record<'_>, keeps: &[Keep], notation: Notation) {
        let mut texts = self.texts.iter_mut();
        for (column, &keep) in keeps.iter().enumerate() {
            let cell = record.cell(column);
            if matches!(keep, Keep::Both | Keep::Text) {
                texts.next().into_iter().for_each(|texts| texts.push(cell));
            }
            if keep == Keep::Text {
                continue;
            }
            if let Some(value) = (keep != Keep::Values).then(|| plain_whole(cell)).flatten() {
                self.values.push(value);
                continue;
            }
            let misfit = match notation.parse(cell) {
                Some(value) if is_in_range(value) => {
                    self.values.push(value);
                    if keep != Keep::Wholes {
                        continue;
                    }
                    (column, Keep::Both)
                }
                _ => (column, Keep::Text),
            };
            if !self.misfits.contains(&misfit) {
                self.misfits.push(misfit);
            }
        }
    }
}

/// Line starts about a chunk apart, and the end of the text.
fn chunk_starts(text: &str) -> Vec<usize> {
    let (mut starts, mut at) = (vec![0], 0);
    while at < text.len() {
        let rest = text.as_bytes().get(at + CHUNK_BYTES..).unwrap_or_default();
        at = memchr::memchr(b'\n', rest).map_or(text.len(), |end| at + CHUNK_BYTES + end + 1);
        starts.push(at);
    }
    starts
}
