//! Delimited text, as people and their programs save it.
//!
//! [`Sheet`] knows the separator and the notation. [`Table`] adds the header and reads the rows on
//! all cores. `columns` decides what to measure, and `items` reads it.

mod columns;
mod header;
mod items;
mod names;
mod records;
mod sheet;

use rayon::prelude::*;

pub use self::columns::Selection;
pub use self::items::read;
use self::names::Role;
pub use self::names::{Heading, words};
use self::records::Records;
pub use self::records::{Record, Separator};
pub use self::sheet::Sheet;
use super::dataset::Lines;
use super::error::{InputError, Result, counted};
use super::limits::ROWS;
use super::options::ReadOptions;

/// The text that one task reads.
const CHUNK_BYTES: usize = 1 << 18;

#[derive(Debug)]
pub struct Table<'t> {
    pub sheet: Sheet<'t>,
    pub heading: Heading,
    body: &'t str,
    body_line: usize,
    /// Where the data starts in the sheet's sample.
    start: usize,
}

/// What was gathered from the rows, in parts that follow each other.
pub struct Gathered<P> {
    pub parts: Vec<P>,
    pub lines: Lines,
    pub comments: usize,
}

impl<'t> Table<'t> {
    pub fn new(sheet: Sheet<'t>, options: &ReadOptions, notes: &mut Vec<String>) -> Result<Self> {
        let (heading, start) = header::find(&sheet, options, notes)?;
        let (body, body_line) = match sheet.sample.get(start) {
            Some(first) => (&sheet.text[first.offset..], first.line),
            None => ("", 0),
        };
        let mut table = Self { sheet, heading, body, body_line, start };
        table.drop_totals(notes);
        Ok(table)
    }

    /// The first rows of data.
    pub fn sample(&self) -> &[Record<'t>] {
        &self.sheet.sample[self.start..]
    }

    pub fn records(&self) -> Records<'t> {
        Records::new(self.body, self.sheet.separator, self.body_line)
    }

    /// Leaves out a last row that is labelled as a total and is the sum of a column.
    fn drop_totals(&mut self, notes: &mut Vec<String>) {
        const LABELS: [&str; 6] = ["total", "totals", "sum", "grand total", "summe", "gesamt"];
        let is_total = |label: &str| {
            LABELS.iter().any(|it| label.trim_end_matches(':').eq_ignore_ascii_case(it))
        };
        let filled = self.body.trim_end_matches(|c: char| c.is_whitespace() || ",;|`".contains(c));
        let Some((above, last)) = filled.rsplit_once('\n') else { return };
        let Some(Ok(last)) = Records::new(last, self.sheet.separator, 0).next() else { return };
        let Ok(notation) = self.sheet.notation else { return };
        if !last.iter().find(|cell| !cell.is_empty()).is_some_and(is_total) {
            return;
        }
        let mut sums = vec![0.0; last.width()];
        let mut rows = Records::new(above, self.sheet.separator, self.body_line);
        for row in rows.by_ref().map_while(Result::ok) {
            for (sum, cell) in sums.iter_mut().zip(row.iter()) {
                *sum += notation.parse(cell).unwrap_or(0.0);
            }
        }
        let line = self.body_line + above.matches('\n').count() + 1;
        let totals = last.iter().zip(sums).filter_map(|(it, sum)| Some((notation.parse(it)?, sum)));
        let agreed: Vec<bool> =
            totals.map(|(it, sum)| (it - sum).abs() <= 1e-3 * it.abs()).collect();
        if agreed.iter().filter(|&&it| it).count() * 2 >= agreed.len().max(1) {
            notes.push(format!("line {line} is skipped as a row of totals"));
            self.body = above;
            self.sheet.sample.retain(|record| record.line < line);
        } else {
            notes.push(format!(
                "line {line} is read as data; pass --skip-lines {line} if it is not"
            ));
        }
    }

    /// Calls `add` on every row, in parallel, and reports the first fault in the file.
    pub fn gather<P: Default + Send>(
        &self,
        add: impl Fn(&mut P, &Record<'t>) -> Result<()> + Sync,
    ) -> Result<Gathered<P>> {
        let read = |text: &'t str, line: usize| -> Result<(P, Lines, Records<'t>)> {
            let (mut part, mut lines, mut record) = Default::default();
            let mut records = Records::new(text, self.sheet.separator, line);
            while records.read(&mut record)? {
                self.check_width(&record)?;
                add(&mut part, &record)?;
                Lines::push(&mut lines, record.line - line);
            }
            Ok((part, lines, records))
        };
        let starts = chunk_starts(self.body);
        let chunks: Vec<_> =
            starts.par_windows(2).map(|it| read(&self.body[it[0]..it[1]], 0)).collect();
        let mut gathered = Gathered { parts: Vec::new(), lines: Lines::default(), comments: 0 };
        let mut line = self.body_line;
        for (chunk, start) in chunks.into_iter().zip(starts) {
            // A chunk also fails if it ends inside quotes. Reading on from its start settles that.
            let is_last = chunk.is_err();
            let (part, lines, records) = chunk.or_else(|_| read(&self.body[start..], line))?;
            gathered.parts.push(part);
            gathered.lines.append(&lines, line);
            gathered.comments += records.comments;
            line += records.line;
            if is_last {
                break;
            }
        }
        ROWS.check(gathered.lines.len())?;
        Ok(gathered)
    }

    #[inline]
    pub fn check_width(&self, record: &Record<'_>) -> Result<()> {
        let expected = self.heading.width;
        if record.cells.len() >= expected && record.width() <= expected {
            return Ok(());
        }
        let found = counted(record.width(), "cell");
        let others =
            if self.heading.names.is_empty() { "other rows have" } else { "the header has" };
        Err(InputError::at(record.line, format!("this row has {found}, but {others} {expected}")))
    }
}

/// Whether a cell is a usual name for a column, such as `id` or `text`.
pub fn has_known_name(record: &Record<'_>) -> bool {
    record.iter().any(|cell| Role::of(cell) != Role::Other)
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
