//! Reads the rows of a frame into typed columns, on all cores.

use std::sync::Arc;

use rayon::prelude::*;

use super::frame::Frame;
use super::records::Record;
use crate::abandon::checkpoint;
use crate::data::choices::InputKind;
use crate::data::column::{Column, Written};
use crate::data::ends;
use crate::data::error::{InputError, Result};
use crate::data::hints::Hint;
use crate::data::labels::Labels;
use crate::data::limits::{self, ROWS};
use crate::data::notice::Notices;
use crate::data::number::{Notation, is_in_range, is_plain_whole, plain_whole};
use crate::data::options::{ReadOptions, Rules};
use crate::data::origin::{Lines, Origin};
use crate::data::phrases::counted;
use crate::data::rows::Rows;
use crate::data::summary::is_summary_label;
use crate::data::table::Table;

/// The text that one task reads.
const CHUNK_BYTES: usize = 1 << 18;

/// What is kept of a column. Keeping the text of every number would double the time and memory.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Keep {
    Values,
    /// Whole numbers whose values give their text back.
    Wholes,
    /// Numbers that may be labels, and that are not written plainly or are sure to be needed as text.
    Both,
    Text,
}

/// What one task has read.
#[derive(Default)]
struct Part {
    /// Of the columns whose values are kept, row by row.
    values: Vec<f64>,
    texts: Vec<Labels>,
    /// Columns with a cell that does not fit what is kept of them, and what would do.
    misfits: Vec<(usize, Keep)>,
    lines: Lines,
    line_count: usize,
    comments: usize,
}

impl<'t> Frame<'_, 't> {
    /// The typed table. If `is_padded`, rows may end early.
    pub(crate) fn table(
        &self,
        options: &ReadOptions,
        is_padded: bool,
        notices: &mut Notices,
    ) -> Result<Table> {
        let notation = if options.compares_text() && options.calipers.is_empty() {
            Notation::PLAIN
        } else {
            self.sheet.noted_notation(notices)?
        };
        let mut plan = self.plan(options, notation);
        loop {
            let parts = self.gather(&plan, notation, is_padded)?;
            let misfits = || parts.iter().flat_map(|part| &part.misfits);
            if misfits().next().is_none() {
                let comments = parts.iter().map(|part| part.comments).sum();
                if comments > 0 {
                    notices
                        .note(format!("skipped {} among the rows", counted(comments, "# comment")));
                }
                return self.assemble(&parts, &plan, notation);
            }
            // A column only ever moves towards text, so there are at most three passes.
            for &(column, keep) in misfits() {
                plan[column] = if plan[column] == Keep::Text { Keep::Text } else { keep };
            }
        }
    }

    fn plan(&self, options: &ReadOptions, notation: Notation) -> Vec<Keep> {
        let (heading, sample) = (self.heading(), self.sample());
        let stated = options.label_columns().chain(options.id.as_deref());
        let stated: Vec<usize> =
            stated.flat_map(|it| heading.find_all(&[it.into()]).unwrap_or_default()).collect();
        let ends = ends::named_ends(&heading.names).map(|it| it.0);
        let of_column = |column: usize| {
            let cells = || sample.iter().map(move |row| row.cell(column));
            let is_clean = cells().all(|cell| notation.parse(cell).is_some_and(is_in_range));
            if !is_clean || options.compares_text() || options.rules == Rules::FirstLook {
                return Keep::Text;
            }
            let is_label = heading.role(column).names_rows() || stated.contains(&column);
            let may_be_label = options.input == Some(InputKind::Edges)
                || ends.is_some_and(|it| it.contains(&column))
                || matches!(
                    Hint::of(heading.name(column)),
                    Hint::Key | Hint::Code | Hint::Number | Hint::Index
                );
            let are_digits = cells().all(|cell| cell.bytes().all(|byte| byte.is_ascii_digit()));
            match cells().all(is_plain_whole) {
                _ if is_label => Keep::Both,
                true => Keep::Wholes,
                false if may_be_label || are_digits => Keep::Both,
                false => Keep::Values,
            }
        };
        (0..heading.width).map(of_column).collect()
    }

    /// Reads all rows, and reports the first fault in the file.
    fn gather(&self, plan: &[Keep], notation: Notation, is_padded: bool) -> Result<Vec<Part>> {
        let read = |text: &'t str, first_line: usize| -> Result<Part> {
            let (mut part, mut record) = (Part::default(), Record::default());
            part.texts.resize(
                plan.iter().filter(|it| matches!(it, Keep::Both | Keep::Text)).count(),
                Labels::default(),
            );
            // Growing by doubling would touch twice the memory.
            let rows = memchr::memchr_iter(b'\n', text.as_bytes())
                .count()
                .min(text.len() / plan.len().max(1))
                + 1;
            limits::reserve(
                &mut part.values,
                (rows + 1) * plan.iter().filter(|&&it| it != Keep::Text).count(),
            )?;
            part.texts.iter_mut().for_each(|texts| texts.reserve(rows));
            let mut records = self.records(text, first_line);
            while records.read(&mut record)? {
                checkpoint();
                self.check_width(&record, is_padded)?;
                part.add(&record, plan, notation);
                part.lines.push(record.line - first_line);
            }
            Ok(Part { line_count: records.line - first_line, comments: records.comments, ..part })
        };
        let starts = chunk_starts(self.body);
        let chunks: Vec<_> =
            starts.par_windows(2).map(|it| read(&self.body[it[0]..it[1]], 0)).collect();
        let (mut parts, mut line) = (Vec::new(), self.body_line);
        for (chunk, start) in chunks.into_iter().zip(starts) {
            // A chunk also fails if it ends inside quotes. Reading on from its start settles that.
            let is_last = chunk.is_err();
            let part = chunk.or_else(|_| read(&self.body[start..], line))?;
            line += part.line_count;
            parts.push(part);
            if is_last {
                break;
            }
        }
        Ok(parts)
    }

    #[inline]
    fn check_width(&self, record: &Record<'_>, is_padded: bool) -> Result<()> {
        let expected = self.heading().width;
        let may_be_short = || is_padded || (record.width() > 1 && is_summary_label(record.cell(0)));
        if record.width() <= expected && (record.cells.len() >= expected || may_be_short()) {
            return Ok(());
        }
        let found = counted(record.width(), "cell");
        let others =
            if self.heading().names.is_empty() { "other rows have" } else { "the header has" };
        Err(InputError::at(record.line, format!("this row has {found}, but {others} {expected}")))
    }

    fn assemble(&self, parts: &[Part], plan: &[Keep], notation: Notation) -> Result<Table> {
        let (mut lines, mut line) = (Lines::default(), self.body_line);
        for part in parts {
            lines.append(&part.lines, line);
            line += part.line_count;
        }
        ROWS.check(lines.len())?;
        let width = plan.iter().filter(|&&it| it != Keep::Text).count();
        let join_values = || -> Result<Rows> {
            let mut values = Vec::new();
            limits::reserve(&mut values, lines.len() * width)?;
            parts.iter().for_each(|part| values.extend(&part.values));
            Ok(Rows::new(values, width.max(1)))
        };
        let text_count = plan.iter().filter(|it| matches!(it, Keep::Both | Keep::Text)).count();
        let join_text = |at: usize| Labels::joined(parts.iter().map(move |part| &part.texts[at]));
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
        let columns = plan.iter().map(column).collect();
        Ok(Table { heading: self.heading().clone(), columns, origin: Origin::Lines(lines) })
    }
}

impl Part {
    #[inline]
    fn add(&mut self, record: &Record<'_>, plan: &[Keep], notation: Notation) {
        let mut texts = self.texts.iter_mut();
        for (column, &keep) in plan.iter().enumerate() {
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
