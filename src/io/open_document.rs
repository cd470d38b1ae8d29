//! Sizes up an .ods workbook before it is parsed.
//!
//! A row or a cell may say that it is repeated. The parser spells out all repeats of all sheets at
//! once, and silently drops what lies beyond its last row or column.

use std::io::BufRead;

use crate::data::error::{InputError, Result};
use crate::data::limits::{self, ODS_COLUMNS, ODS_ROWS, SHEET_CELLS, UNPACKED_BYTES};

/// The parser's value and formula, and our own copy of the value with its position.
const BYTES_PER_CELL: usize = 96;

/// How far the filled cells of a sheet or a row reach, with its repeats.
#[derive(Default)]
struct Extent {
    /// The rows or cells that are passed, filled or not.
    passed: usize,
    first_filled: Option<usize>,
    filled_end: usize,
}

impl Extent {
    fn advance(&mut self, repeats: usize, is_filled: bool) {
        let start = self.passed;
        self.passed = start.saturating_add(repeats);
        if is_filled {
            self.first_filled.get_or_insert(start);
            self.filled_end = self.passed;
        }
    }

    fn span(&self) -> usize {
        self.filled_end - self.first_filled.unwrap_or(0)
    }
}

/// Refuses a `content.xml` that would be cut short, pass a limit or not fit in memory.
pub(super) fn check_size(content: impl BufRead) -> Result<()> {
    let (mut sheet, mut row, mut width) = (Extent::default(), Extent::default(), 0);
    let (mut row_repeats, mut cell_repeats) = (1, 0);
    let (mut earlier_cells, mut text_bytes) = (0_usize, 0_usize);
    // XML allows no `<` in a text or an attribute, so each piece is one tag and the text after it.
    for piece in content.split(b'<') {
        let piece = piece.map_err(|error| InputError::new(error.to_string()))?;
        let piece = String::from_utf8_lossy(&piece);
        let mut bytes = piece.split_once('>').map_or(0, |it| it.1.trim().len());
        match piece.split([' ', '\t', '\r', '\n', '>', '/']).next().unwrap_or_default() {
            "table:table-row" => {
                (row, row_repeats) = (Extent::default(), count(&piece, "number-rows-repeated")?);
            }
            "table:table-cell" | "table:covered-table-cell" => {
                cell_repeats = count(&piece, "number-columns-repeated")?;
                row.advance(cell_repeats, piece.contains("value") || piece.contains(":formula"));
                width = width.max(row.filled_end);
                ODS_COLUMNS.check(width)?;
                let texts = ["-value", ":formula"].map(|it| values(&piece, it).map(str::len).sum());
                bytes += texts.iter().sum::<usize>();
            }
            "text:s" => bytes = bytes.saturating_add(count(&piece, "text:c")?),
            _ => {}
        }
        let copies = cell_repeats.saturating_mul(row_repeats);
        text_bytes = text_bytes.saturating_add(bytes.saturating_mul(copies));
        UNPACKED_BYTES.check(text_bytes)?;
        let closes = |name| {
            let rest = piece.strip_prefix('/').and_then(|it| it.strip_prefix(name));
            rest.is_some_and(|it| it.trim_start().starts_with('>'))
        };
        if closes("table:table-row") || is_empty_row(&piece) {
            sheet.advance(row_repeats, row.first_filled.is_some());
            (row, cell_repeats) = (Extent::default(), 0);
            ODS_ROWS.check(sheet.filled_end)?;
            SHEET_CELLS.check(sheet.span().saturating_mul(width))?;
        } else if closes("table:table") {
            earlier_cells = earlier_cells.saturating_add(sheet.span() * width);
            (sheet, width) = (Extent::default(), 0);
        }
    }
    let cells = earlier_cells.saturating_add(sheet.span().saturating_mul(width));
    limits::check_room(cells.saturating_mul(BYTES_PER_CELL).saturating_add(2 * text_bytes))
}

/// Whether a tag is a row that closes itself.
fn is_empty_row(piece: &str) -> bool {
    let rest = piece.strip_prefix("table:table-row");
    rest.is_some_and(|it| !it.starts_with('s') && it.trim_end().ends_with("/>"))
}

/// The values of a tag's attributes whose names end so.
fn values<'t>(tag: &'t str, ending: &'t str) -> impl Iterator<Item = &'t str> {
    let mut rest = tag;
    let attributes = std::iter::from_fn(move || {
        let (name, quoted) = rest.split_once('=').filter(|it| !it.0.contains('>'))?;
        let mut quoted = quoted.trim_start().chars();
        let quote = quoted.next()?;
        let value;
        (value, rest) = quoted.as_str().split_once(quote)?;
        Some((name.trim_end(), value))
    });
    attributes.filter(move |it| it.0.ends_with(ending)).map(|it| it.1)
}

/// The count in an attribute, which is 1 unless it is stated.
fn count(tag: &str, name: &str) -> Result<usize> {
    values(tag, name).try_fold(1, |most, value| match value.parse::<usize>() {
        Ok(count) => Ok(count.max(most)),
        Err(_) => Err(InputError::new(format!("in this workbook, a {name} is not a count"))),
    })
}
