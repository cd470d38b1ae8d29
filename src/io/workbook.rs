//! One sheet of an .xlsx or .ods workbook, written out as delimited text.
//!
//! A row becomes a line of the same number, so titles, headers and faults are found as in any file.

use std::io::{self, BufReader, Cursor, Read};
use std::iter::repeat_n;
use std::panic::{AssertUnwindSafe, catch_unwind};

use calamine::{Data, DataRef, Ods, Reader, SheetType, SheetVisible, Xlsx};
use zip::ZipArchive;

use super::open_document;
use crate::data::choices::Decimal;
use crate::data::error::{InputError, Result};
use crate::data::limits::{self, UNPACKED_BYTES};
use crate::data::names::same_name;
use crate::data::notice::Notices;
use crate::data::number::Notation;
use crate::data::options::ReadOptions;
use crate::data::phrases::{listed, quoted};

pub(crate) const MAGIC: &[u8] = b"PK\x03\x04";
/// The cells that show whether a sheet holds numbers.
const TELLING_CELLS: usize = 1000;
/// Stands for a formula that was never computed, so that its row does not pass for a blank one.
const UNSAVED: &str = "=formula with no saved value";

#[derive(Debug)]
pub(crate) struct Worksheet {
    pub(crate) name: String,
    pub(crate) text: String,
    /// That of the numbers which are stored as text. The others are written in it too.
    pub(crate) notation: Result<Notation>,
}

/// A filled cell, with its row and column from 0.
type Cell = ((u32, u32), Data);

enum Book<'b> {
    Excel(Box<Xlsx<Cursor<&'b [u8]>>>),
    OpenDocument(Box<Ods<Cursor<&'b [u8]>>>),
}

fn broken(error: impl std::fmt::Display) -> InputError {
    InputError::new(format!("this workbook cannot be read: {error}"))
        .advise("save the sheet as CSV")
}

pub(crate) fn read(
    bytes: &[u8],
    options: &ReadOptions,
    notices: &mut Notices,
) -> Result<Worksheet> {
    // A damaged file must give an error even where the parser would rather panic.
    let attempt = AssertUnwindSafe(|| choose(&mut Book::open(bytes)?, options, notices));
    let (name, cells) = catch_unwind(attempt).unwrap_or_else(|_| Err(broken("it is damaged")))?;
    let texts = cells.iter().filter_map(|((row, _), value)| match value {
        Data::String(text) => Some((*row as usize + 1, text.trim())),
        _ => None,
    });
    let notation = match options.decimal {
        Some(decimal) => Ok(Notation { decimal, has_thousands: true }),
        None => Notation::detect(texts, false),
    };
    let text = write(&cells, notation.as_ref().map_or(Decimal::Point, |it| it.decimal))?;
    Ok(Worksheet { name, text, notation })
}

impl<'b> Book<'b> {
    fn open(bytes: &'b [u8]) -> Result<Self> {
        let mut archive = ZipArchive::new(Cursor::new(bytes)).map_err(broken)?;
        let has = |name| archive.index_for_name(name).is_some();
        let is_open_document = has("content.xml");
        if !is_open_document && (!has("[Content_Types].xml") || has("xl/workbook.bin")) {
            return Err(InputError::new("this is a zip archive, but no .xlsx or .ods workbook")
                .advise("save the sheet as CSV, or the array as .npy"));
        }
        // The sizes that an archive states may be false, so its parts are unpacked to count them.
        let mut unpacked = 0;
        for at in 0..archive.len() {
            let mut part =
                archive.by_index(at).map_err(broken)?.take(UNPACKED_BYTES.most + 1 - unpacked);
            unpacked += io::copy(&mut part, &mut io::sink()).map_err(broken)?;
            UNPACKED_BYTES.check(unpacked as usize)?;
        }
        match is_open_document {
            true => {
                open_document::check_size(BufReader::new(
                    archive.by_name("content.xml").map_err(broken)?,
                ))?;
                Ods::new(Cursor::new(bytes)).map(|it| Self::OpenDocument(it.into())).map_err(broken)
            }
            false => Xlsx::new(Cursor::new(bytes)).map(|it| Self::Excel(it.into())).map_err(broken),
        }
    }

    /// The worksheets' names, and whether each is visible.
    fn sheets(&self) -> Vec<(String, bool)> {
        let all = match self {
            Self::Excel(book) => book.sheets_metadata(),
            Self::OpenDocument(book) => book.sheets_metadata(),
        };
        let worksheets = all.iter().filter(|it| it.typ == SheetType::WorkSheet);
        worksheets.map(|it| (it.name.clone(), it.visible == SheetVisible::Visible)).collect()
    }

    /// The first `most` filled cells, row by row.
    fn cells(&mut self, name: &str, most: usize) -> Result<Vec<Cell>> {
        let mut cells = Vec::new();
        match self {
            Self::Excel(book) => {
                let mut reader = book.worksheet_cells_reader(name).map_err(broken)?;
                let mut text_bytes = 0;
                while let Some(cell) = reader
                    .next_cell_with_formula_metadata()
                    .map_err(broken)?
                    .filter(|_| cells.len() < most)
                {
                    // The file holds such a text once, however many cells show it.
                    if let DataRef::SharedString(text) = cell.value {
                        text_bytes += text.len();
                        UNPACKED_BYTES.check(text_bytes)?;
                    }
                    limits::reserve(&mut cells, 1)?;
                    match Data::from(cell.value) {
                        Data::Empty if cell.formula.is_some() => {
                            cells.push((cell.pos, Data::String(UNSAVED.into())))
                        }
                        Data::Empty => {}
                        value => cells.push((cell.pos, value)),
                    }
                }
            }
            Self::OpenDocument(book) => {
                let range = book.worksheet_range(name).map_err(broken)?;
                let (top, left) = range.start().unwrap_or_default();
                let place = |(row, column, value): (usize, usize, &Data)| {
                    ((top + row as u32, left + column as u32), value.clone())
                };
                cells.extend(range.used_cells().take(most).map(place));
                let formulas = book.worksheet_formula(name).map_err(broken)?;
                let (top, left) = formulas.start().unwrap_or_default();
                let unsaved = formulas
                    .used_cells()
                    .map(|(row, column, _)| (top + row as u32, left + column as u32))
                    .filter(|&at| range.get_value(at).is_none_or(|it| *it == Data::Empty));
                cells.extend(
                    unsaved.take(most - cells.len()).map(|at| (at, Data::String(UNSAVED.into()))),
                );
            }
        }
        // A stable sort takes memory even for cells that are in order, as they nearly always are.
        if !cells.is_sorted_by_key(|cell| cell.0) {
            cells.sort_by_key(|cell| cell.0);
        }
        Ok(cells)
    }
}

/// The stated sheet, or else the first visible one that holds numbers.
fn choose(
    book: &mut Book<'_>,
    options: &ReadOptions,
    notices: &mut Notices,
) -> Result<(String, Vec<Cell>)> {
    let sheets = book.sheets();
    let names = || sheets.iter().map(|it| &it.0);
    let name = if let Some(wanted) = &options.sheet {
        let by_number = || names().nth(wanted.parse::<usize>().ok()?.checked_sub(1)?);
        let found = names()
            .find(|it| *it == wanted)
            .or_else(|| names().find(|it| same_name(it, wanted)))
            .or_else(by_number);
        found.ok_or_else(|| {
            InputError::new(format!("there is no sheet {}", quoted(wanted)))
                .advise(format!("the sheets are {}", listed(names())))
        })?
    } else {
        let mut filled = Vec::new();
        for (name, _) in sheets.iter().filter(|it| it.1) {
            let cells = book.cells(name, TELLING_CELLS)?;
            let numbers =
                cells.iter().filter(|it| matches!(it.1, Data::Int(_) | Data::Float(_))).count();
            filled.extend(
                (!cells.is_empty()).then_some((name, numbers < 2 && !options.compares_text())),
            );
        }
        // A cover sheet or a page of notes may come first.
        filled.sort_by_key(|&(_, is_prose)| is_prose);
        let mut others = filled.into_iter().map(|it| it.0);
        let first =
            others.next().ok_or_else(|| InputError::new("no visible sheet holds anything"))?;
        if others.len() > 0 {
            notices
                .warn(format!("sheet {} is read, and not {}", quoted(first), listed(others)))
                .advise("pass `sheet` to choose");
        }
        first
    };
    Ok((name.clone(), book.cells(name, usize::MAX)?))
}

fn write(cells: &[Cell], decimal: Decimal) -> Result<String> {
    let columns = || cells.iter().map(|cell| cell.0.1 as usize);
    let (left, right) = (columns().min().unwrap_or(0), columns().max().unwrap_or(0));
    let rows = cells.chunk_by(|a, b| a.0.0 == b.0.0);
    let height = cells.last().map_or(0, |cell| cell.0.0 as usize);
    limits::check_cells((rows.clone().count() * (right - left + 1)).max(height))?;
    let (mut text, mut line) = (String::new(), 0);
    for row in rows {
        text += &"\n".repeat(row[0].0.0 as usize - line);
        line = row[0].0.0 as usize;
        let mut commas = 0;
        for (at, ((_, column), value)) in row.iter().enumerate() {
            // Of two cells at one position, the later counts.
            if row.get(at + 1).is_some_and(|next| next.0.1 == *column) {
                continue;
            }
            let cell = written(value, decimal);
            let skipped = *column as usize - left - commas;
            UNPACKED_BYTES.check(text.len() + skipped + cell.len())?;
            text.try_reserve(skipped + cell.len()).map_err(limits::short_of_memory)?;
            text.extend(repeat_n(',', skipped));
            text += &cell;
            commas += skipped;
        }
        text.extend(repeat_n(',', right - left - commas));
    }
    Ok(text)
}

fn written(value: &Data, decimal: Decimal) -> String {
    let text = match value {
        Data::Int(number) => return number.to_string(),
        Data::Float(number) if decimal == Decimal::Point => return number.to_string(),
        Data::Float(number) => number.to_string().replace('.', ","),
        Data::DateTime(moment) if moment.is_datetime() => match moment.to_ymd_hms_milli() {
            (year, month, day, 0, 0, 0, 0) => format!("{year:04}-{month:02}-{day:02}"),
            (year, month, day, hour, minute, second, _) => {
                format!("{year:04}-{month:02}-{day:02} {hour:02}:{minute:02}:{second:02}")
            }
        },
        Data::DateTime(span) => {
            let seconds = (span.as_f64() * 86_400.0).round() as i64;
            format!("{}:{:02}:{:02}", seconds / 3600, seconds / 60 % 60, seconds % 60)
        }
        other => other.to_string(),
    };
    format!("\"{}\"", text.replace('"', "\"\"").replace(['\n', '\r'], " "))
}
