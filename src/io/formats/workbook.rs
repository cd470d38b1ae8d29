//! One sheet of an .xlsx or .ods workbook, written out as delimited text.
//!
//! A row becomes a line of the same number, so titles, headers and faults are found as in any file.

use std::io::{self, BufReader, Cursor, Read};
use std::iter::repeat_n;
use std::panic::{AssertUnwindSafe, catch_unwind};

use calamine::{Data, DataRef, Reader, SheetType, SheetVisible, Xlsx};
use zip::ZipArchive;

use super::foreign;
use super::open_document::{self, Page};
use crate::data::limits::{self, ODS_ROWS, UNPACKED_BYTES};
use crate::data::message::{Code, InputError, Notices, Result, counted, listed, quoted};
use crate::data::options::{Decimal, ReadOptions};
use crate::data::plan::Part;
use crate::data::table::{Notation, same_name};

pub(crate) const MAGIC: &[u8] = b"PK\x03\x04";
/// The cells that show whether a sheet holds numbers.
const TELLING_CELLS: usize = 1000;
/// Stands for a formula that was never computed, so that its row does not pass for a blank one.
const UNSAVED: &str = "=formula with no saved value";
const COMPUTE: &str = "open the workbook in a spreadsheet program and save it";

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
    /// With whether it asks for its formulas to be computed when it is opened.
    Excel(Box<Xlsx<Cursor<&'b [u8]>>>, bool),
    OpenDocument(Vec<Page>),
}

fn broken(error: impl std::fmt::Display) -> InputError {
    InputError::new(format!("this workbook cannot be read: {error}"))
        .advise("save the sheet as CSV")
}

pub(crate) fn read(
    bytes: &[u8],
    options: &ReadOptions,
    as_saved: bool,
    notices: &mut Notices,
) -> Result<Worksheet> {
    // A damaged file must give an error even where the parser would rather panic.
    let attempt = AssertUnwindSafe(|| {
        let mut book = Book::open(bytes, as_saved)?;
        let name = choose(&mut book, options, notices)?;
        let mut cells = book.cells(&name, usize::MAX)?;
        if !as_saved {
            fill_down(&mut cells, |cells| book.merged(&name, cells), notices)?;
        }
        Ok((name, cells))
    });
    let (name, cells) = catch_unwind(attempt).unwrap_or_else(|_| Err(broken("it is damaged")))?;
    let mut unsaved = cells.iter().filter(|it| it.1 == UNSAVED);
    if let Some(((row, _), _)) = unsaved.next() {
        let text = format!(
            "the workbook has no computed value for {}, first in row {}",
            counted(1 + unsaved.count(), "formula"),
            row + 1
        );
        notices.warn(Code::Formula, text).advise(COMPUTE);
    }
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

/// A column of such formulas would otherwise pass for a category in which all rows agree.
pub(crate) fn refuse_unsaved(Part { table, plan, .. }: &Part) -> Result<()> {
    let named = plan.options.named_columns().into_iter().filter(|it| it.0.name != "id");
    for column in named.flat_map(|it| table.heading.find_all(&[it.1]).unwrap_or_default()) {
        let cells = &table.columns[column];
        if cells.tally().texts > 0
            && let Some(row) = (0..table.len()).find(|&it| cells.label(it) == UNSAVED)
        {
            let error = InputError::new(format!("{} is not a value", quoted(UNSAVED)));
            return Err(table.fault(row, column, error.advise(COMPUTE)));
        }
    }
    Ok(())
}

impl<'b> Book<'b> {
    fn open(bytes: &'b [u8], as_saved: bool) -> Result<Self> {
        let mut archive = ZipArchive::new(Cursor::new(bytes)).map_err(broken)?;
        let has = |name| archive.index_for_name(name).is_some();
        let is_open_document = has("content.xml");
        if !is_open_document && (!has("[Content_Types].xml") || has("xl/workbook.bin")) {
            let names: Vec<String> = archive.file_names().flatten().map(String::from).collect();
            return Err(foreign::of_archive(names.iter().map(String::as_str)));
        }
        // The sizes that an archive states may be false, so its parts are unpacked to count them.
        let mut unpacked = 0;
        for at in 0..archive.len() {
            let mut part =
                archive.by_index(at).map_err(broken)?.take(UNPACKED_BYTES.most + 1 - unpacked);
            unpacked += io::copy(&mut part, &mut io::sink()).map_err(broken)?;
            UNPACKED_BYTES.check(unpacked as usize)?;
        }
        if is_open_document {
            let content = BufReader::new(archive.by_name("content.xml").map_err(broken)?);
            return open_document::pages(content, UNSAVED).map(Self::OpenDocument);
        }
        let settings =
            archive.by_name("xl/workbook.xml").ok().and_then(|it| io::read_to_string(it).ok());
        let is_stale = !as_saved && settings.is_some_and(|it| it.contains("fullCalcOnLoad=\"1\""));
        Xlsx::new(Cursor::new(bytes)).map(|it| Self::Excel(it.into(), is_stale)).map_err(broken)
    }

    /// The worksheets' names, and whether each is visible.
    fn sheets(&self) -> Vec<(String, bool)> {
        let all = match self {
            Self::Excel(book, _) => book.sheets_metadata(),
            Self::OpenDocument(pages) => {
                return pages.iter().map(|it| (it.name.clone(), it.is_visible)).collect();
            }
        };
        let worksheets = all.iter().filter(|it| it.typ == SheetType::WorkSheet);
        worksheets.map(|it| (it.name.clone(), it.visible == SheetVisible::Visible)).collect()
    }

    /// The first `most` filled cells, row by row.
    fn cells(&mut self, name: &str, most: usize) -> Result<Vec<Cell>> {
        let mut cells = Vec::new();
        match self {
            Self::Excel(book, is_stale) => {
                let mut reader = book.worksheet_cells_reader(name).map_err(broken)?;
                let (mut text_bytes, mut formulas) = (0, Vec::new());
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
                        value => {
                            formulas.extend(cell.formula.map(|_| cells.len()));
                            cells.push((cell.pos, value));
                        }
                    }
                }
                // A library that writes formulas cannot compute them, and saves a 0 for each.
                if *is_stale
                    && formulas
                        .iter()
                        .all(|&at| matches!(cells[at].1, Data::Float(0.0) | Data::Int(0)))
                {
                    formulas.into_iter().for_each(|at| cells[at].1 = Data::String(UNSAVED.into()));
                }
            }
            Self::OpenDocument(pages) => {
                for (place, value, _) in pages
                    .iter()
                    .find(|it| it.name == name)
                    .into_iter()
                    .flat_map(Page::cells)
                    .take(most)
                {
                    limits::reserve(&mut cells, 1)?;
                    cells.push((place, value.clone()));
                }
            }
        }
        // A stable sort takes memory even for cells that are in order, as they nearly always are.
        if !cells.is_sorted_by_key(|cell| cell.0) {
            cells.sort_by_key(|cell| cell.0);
        }
        Ok(cells)
    }

    /// The first cell and the last row of each merged range within one column.
    fn merged(&mut self, name: &str, cells: &[Cell]) -> Result<Vec<((u32, u32), u32)>> {
        // Finding them takes another pass over a sheet, which one without gaps is spared.
        let rows = || cells.chunk_by(|a, b| a.0.0 == b.0.0).map(<[_]>::len);
        Ok(match self {
            _ if rows().min() == rows().max() => Vec::new(),
            Self::Excel(book, _) => {
                let ranges = book.merge_cells_by_sheet_name(name).map_err(broken)?;
                ranges
                    .into_iter()
                    .filter(|it| it.start.1 == it.end.1)
                    .map(|it| (it.start, it.end.0))
                    .collect()
            }
            Self::OpenDocument(pages) => {
                let tall = pages
                    .iter()
                    .filter(|it| it.name == name)
                    .flat_map(Page::cells)
                    .filter(|it| it.2 > 1);
                tall.map(|(place, _, height)| {
                    (place, place.0 + height.min(ODS_ROWS.most as usize) as u32 - 1)
                })
                .collect()
            }
        })
    }
}

/// Gives the value of a merged cell to each row that it spans and that holds anything else.
fn fill_down(
    cells: &mut Vec<Cell>,
    merged: impl FnOnce(&[Cell]) -> Result<Vec<((u32, u32), u32)>>,
    notices: &mut Notices,
) -> Result<()> {
    let (mut rows, mut added, mut bytes) =
        (Vec::from_iter(cells.iter().map(|it| it.0.0)), Vec::new(), 0);
    rows.dedup();
    for (first @ (top, column), bottom) in merged(cells)? {
        let Ok(at) = cells.binary_search_by_key(&first, |it| it.0) else { continue };
        // In an .ods file, pandas claims spans that run over the next filled cell.
        let is_covered = |&&row: &&u32| {
            row <= bottom && cells.binary_search_by_key(&(row, column), |it| it.0).is_err()
        };
        for &row in rows[rows.partition_point(|&it| it <= top)..].iter().take_while(is_covered) {
            bytes += size_of::<Cell>()
                + if let Data::String(text) = &cells[at].1 { text.len() } else { 0 };
            UNPACKED_BYTES.check(bytes)?;
            added.push(((row, column), cells[at].1.clone()));
        }
    }
    if !added.is_empty() {
        notices.note(
            Code::Sheet,
            format!("merged cells give their value to {} below them", counted(added.len(), "cell")),
        );
        cells.extend(added);
        cells.sort_by_key(|cell| cell.0);
    }
    Ok(())
}

/// The stated sheet, or else the first visible one that holds numbers.
fn choose(book: &mut Book<'_>, options: &ReadOptions, notices: &mut Notices) -> Result<String> {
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
                .warn(
                    Code::Sheet,
                    format!("sheet {} is read, and not {}", quoted(first), listed(others)),
                )
                .advise("pass `sheet` to choose");
        }
        first
    };
    Ok(name.clone())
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
