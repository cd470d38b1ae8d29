//! Splits text into records of cells.
//!
//! This is RFC 4180 plus what the `csv` crate has no setting for: runs of spaces as a separator,
//! spaces before an opening quote, and an error for a quote that never closes.

use std::borrow::Cow;

use memchr::{memchr, memchr2, memchr3};

use crate::data::limits::{COLUMNS, LINE_BYTES};
use crate::data::message::{InputError, Result};
use crate::data::options::Separator;
use crate::io::formats::text::trim;

/// One row's cells, trimmed and unquoted.
#[derive(Debug, Clone, Default)]
pub(crate) struct Record<'t> {
    pub(crate) line: usize,
    /// Where it starts in the text.
    pub(crate) offset: usize,
    pub(crate) cells: Vec<Cow<'t, str>>,
}

impl Record<'_> {
    /// A cell, which is empty if the record ends before it.
    #[inline]
    pub(crate) fn cell(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", |cell| cell)
    }

    /// The number of cells, less empty ones at the end.
    #[inline]
    pub(crate) fn width(&self) -> usize {
        self.cells.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1)
    }

    /// The cells, less empty ones at the end.
    pub(crate) fn iter(&self) -> impl Iterator<Item = &str> + Clone {
        self.cells[..self.width()].iter().map(|cell| &**cell)
    }

    /// The number of cells that hold something.
    pub(crate) fn fill(&self) -> usize {
        self.iter().filter(|cell| !cell.is_empty()).count()
    }
}

/// Reads records, passing over blank rows, comments and Markdown's fences and rules.
#[derive(Debug, Clone)]
pub(crate) struct Records<'t> {
    text: &'t str,
    separator: Separator,
    at: usize,
    pub(crate) line: usize,
    /// How many comment lines have been passed.
    pub(crate) comments: usize,
}

impl<'t> Records<'t> {
    pub(crate) fn new(text: &'t str, separator: Separator, line: usize) -> Self {
        Self { text, separator, at: 0, line, comments: 0 }
    }

    /// Fills `record` with the next one, reusing its storage. Returns false at the end.
    #[inline]
    pub(crate) fn read(&mut self, record: &mut Record<'t>) -> Result<bool> {
        while let Some(first) = self.peek() {
            if first == b'\n' {
                (self.at, self.line) = (self.at + 1, self.line + 1);
                continue;
            }
            if matches!(first, b'#' | b'`' | b'|') && self.skip_remark() {
                continue;
            }
            (record.line, record.offset) = (self.line, self.at);
            record.cells.clear();
            loop {
                record.cells.push(self.cell()?);
                COLUMNS.check_at(record.line, record.cells.len())?;
                let end = self.peek();
                self.at += 1;
                if end.is_none_or(|end| end == b'\n') {
                    break;
                }
            }
            self.line += 1;
            LINE_BYTES.check_at(record.line, self.at - 1 - record.offset)?;
            if record.width() > 0 {
                return Ok(true);
            }
        }
        Ok(false)
    }

    #[inline]
    fn peek(&self) -> Option<u8> {
        self.text.as_bytes().get(self.at).copied()
    }

    fn skip_remark(&mut self) -> bool {
        let line = self.text[self.at..].split('\n').next().unwrap_or_default();
        // Without its space, a `#` may start an id, a colour or a spreadsheet error.
        let is_comment =
            line == "#" || (line.starts_with('#') && line.trim_start_matches('#').starts_with(' '));
        let is_rule = line.contains("---") && line.bytes().all(|byte| b"|-: ".contains(&byte));
        let is_remark = is_comment || is_rule || line.starts_with("```");
        if is_remark {
            self.comments += usize::from(is_comment);
            self.at += line.len() + 1;
            self.line += 1;
        }
        is_remark
    }

    #[inline]
    fn skip_padding(&mut self) {
        let pads = |byte| byte == b' ' || (byte == b'\t' && self.separator != Separator::Tab);
        while self.peek().is_some_and(pads) {
            self.at += 1;
        }
    }

    /// Reads one cell and stops on the separator or line end after it.
    #[inline]
    fn cell(&mut self) -> Result<Cow<'t, str>> {
        self.skip_padding();
        if self.peek() == Some(b'"')
            && let Some(cell) = self.quoted_cell()?
        {
            return Ok(cell);
        }
        let rest = &self.text[self.at..];
        let end = match self.separator {
            Separator::Space => memchr3(b' ', b'\t', b'\n', rest.as_bytes()),
            separator => cell_end(separator.byte(), rest.as_bytes()),
        };
        let cell = &rest[..end.unwrap_or(rest.len())];
        self.at += cell.len();
        Ok(Cow::Borrowed(trim(cell)))
    }

    /// Returns nothing for a cell such as `"Big" Apple`, whose quotes are part of its text.
    fn quoted_cell(&mut self) -> Result<Option<Cow<'t, str>>> {
        let unclosed =
            |line| InputError::at(line, "a quote opens here and does not close its cell");
        let (start, bytes) = (self.at, self.text.as_bytes());
        let mut end = start + 1;
        loop {
            end += memchr(b'"', &bytes[end..]).ok_or_else(|| unclosed(self.line))?;
            if bytes.get(end + 1) != Some(&b'"') {
                break;
            }
            end += 2;
        }
        let inner = &self.text[start + 1..end];
        let breaks = inner.bytes().filter(|&byte| byte == b'\n').count();
        self.at = end + 1;
        if self.separator != Separator::Space {
            self.skip_padding();
        }
        let is_space = |byte| self.separator == Separator::Space && byte == b'\t';
        if self.peek().is_some_and(|it| it != b'\n' && it != self.separator.byte() && !is_space(it))
        {
            self.at = start;
            return if breaks == 0 { Ok(None) } else { Err(unclosed(self.line)) };
        }
        self.line += breaks;
        let inner = trim(inner);
        Ok(Some(if inner.contains('"') {
            inner.replace("\"\"", "\"").into()
        } else {
            inner.into()
        }))
    }
}

/// The first separator or line end. Most cells are too short to repay a call of `memchr`, so their
/// bytes are compared eight at a time in one word.
#[inline]
fn cell_end(separator: u8, bytes: &[u8]) -> Option<usize> {
    const WORDS: usize = 3;
    const ONES: u64 = u64::from_le_bytes([1; 8]);
    // The lowest bit that this sets is in the first byte that equals `byte`.
    let marks = |word: u64, byte: u8| {
        let differences = word ^ (ONES * u64::from(byte));
        differences.wrapping_sub(ONES) & !differences & (ONES << 7)
    };
    for (at, &word) in bytes.as_chunks::<8>().0.iter().take(WORDS).enumerate() {
        let word = u64::from_le_bytes(word);
        let found = marks(word, separator) | marks(word, b'\n');
        if found != 0 {
            return Some(8 * at + found.trailing_zeros() as usize / 8);
        }
    }
    memchr2(separator, b'\n', bytes)
}

impl<'t> Iterator for Records<'t> {
    type Item = Result<Record<'t>>;

    fn next(&mut self) -> Option<Self::Item> {
        let mut record = Record::default();
        let outcome = self.read(&mut record);
        if outcome.is_err() {
            self.at = self.text.len();
        }
        outcome.map(|found| found.then_some(record)).transpose()
    }
}
