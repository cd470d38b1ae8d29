//! The sheets of an .ods workbook.
//!
//! A row or a cell may say that it is repeated. Only the sheet that is read is spelled out.

use std::fmt::Display;
use std::io::BufRead;
use std::iter::repeat_n;
use std::ops::Range;

use calamine::Data;
use quick_xml::escape::resolve_predefined_entity;
use quick_xml::events::attributes::Attribute;
use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, XmlVersion};

use crate::data::limits::{ODS_COLUMNS, ODS_ROWS, SHEET_CELLS, UNPACKED_BYTES};
use crate::data::message::{InputError, Result, quoted};

pub(super) struct Page {
    pub(super) name: String,
    pub(super) is_visible: bool,
    /// Each run of equal rows, with its runs of equal cells.
    rows: Vec<(Range<usize>, Vec<Run>)>,
}

struct Run {
    columns: Range<usize>,
    /// The rows that it covers, if it is merged with cells below it alone.
    height: usize,
    value: Data,
}

impl Page {
    /// The filled cells, row by row, each with its height.
    pub(super) fn cells(&self) -> impl Iterator<Item = ((u32, u32), &Data, usize)> {
        let rows = self.rows.iter().flat_map(|(rows, runs)| {
            rows.clone().flat_map(move |row| runs.iter().map(move |run| (row, run)))
        });
        rows.flat_map(|(row, run)| {
            run.columns
                .clone()
                .map(move |column| ((row as u32, column as u32), &run.value, run.height))
        })
    }
}

fn broken(error: impl Display) -> InputError {
    InputError::new(format!("this workbook cannot be read: {error}"))
}

fn attribute(tag: &BytesStart<'_>, name: &str) -> Result<Option<String>> {
    let value = |it: Attribute<'_>| {
        it.normalized_value(XmlVersion::Implicit1_0).map(String::from).map_err(broken)
    };
    tag.try_get_attribute(name).map_err(broken)?.map(value).transpose()
}

/// The count in an attribute, which is 1 unless it is stated.
fn count(tag: &BytesStart<'_>, name: &str) -> Result<usize> {
    attribute(tag, name)?
        .map_or(Ok(1), |it| it.parse().map_err(|_| broken(format!("a {name} is not a count"))))
}

/// Reads a `content.xml`. A formula with no value is given the text `unsaved`.
pub(super) fn pages(content: impl BufRead, unsaved: &str) -> Result<Vec<Page>> {
    let (mut reader, mut buffer) = (Reader::from_reader(content), Vec::new());
    reader.config_mut().expand_empty_elements = true;
    let (mut pages, mut hidden, mut style) = (Vec::<Page>::new(), Vec::new(), None);
    let (mut rows, mut columns, mut runs, mut cells, mut bytes) =
        (0..0_usize, 0..0_usize, Vec::new(), 0_usize, 0_usize);
    loop {
        buffer.clear();
        match reader.read_event_into(&mut buffer).map_err(broken)? {
            Event::Start(tag) => match tag.name().0 {
                "style:style" => style = attribute(&tag, "style:name")?,
                "style:table-properties"
                    if attribute(&tag, "table:display")?.as_deref() == Some("false") =>
                {
                    hidden.extend(style.clone())
                }
                "table:table" => {
                    let is_visible =
                        attribute(&tag, "table:style-name")?.is_none_or(|it| !hidden.contains(&it));
                    pages.push(Page {
                        name: attribute(&tag, "table:name")?.unwrap_or_default(),
                        is_visible,
                        rows: Vec::new(),
                    });
                    (rows, cells) = (0..0, 0);
                }
                "table:table-row" => {
                    (rows, columns) = (
                        rows.end
                            ..rows.end.saturating_add(count(&tag, "table:number-rows-repeated")?),
                        0..0,
                    )
                }
                "table:table-cell" | "table:covered-table-cell" => {
                    columns = columns.end
                        ..columns.end.saturating_add(count(&tag, "table:number-columns-repeated")?);
                    let Some(value) = value(&tag, &mut reader, unsaved)? else { continue };
                    ODS_ROWS.check(rows.end)?;
                    ODS_COLUMNS.check(columns.end)?;
                    cells += rows.len() * columns.len();
                    SHEET_CELLS.check(cells)?;
                    bytes += rows.len()
                        * columns.len()
                        * if let Data::String(text) = &value { text.len() } else { 0 };
                    UNPACKED_BYTES.check(bytes)?;
                    let is_narrow = count(&tag, "table:number-columns-spanned")? <= 1;
                    let height =
                        if is_narrow { count(&tag, "table:number-rows-spanned")? } else { 1 };
                    runs.extend((!columns.is_empty()).then(|| Run {
                        columns: columns.clone(),
                        height,
                        value,
                    }));
                }
                _ => {}
            },
            Event::End(tag) if tag.name().0 == "table:table-row" && !runs.is_empty() => {
                let runs = std::mem::take(&mut runs);
                pages
                    .last_mut()
                    .ok_or_else(|| broken("a row is outside any sheet"))?
                    .rows
                    .push((rows.clone(), runs));
            }
            Event::Eof => return Ok(pages),
            _ => {}
        }
    }
}

/// Reads a cell to its end.
fn value(
    cell: &BytesStart<'_>,
    reader: &mut Reader<impl BufRead>,
    unsaved: &str,
) -> Result<Option<Data>> {
    let (mut text, mut buffer, mut paragraphs) = (String::new(), Vec::new(), 0);
    loop {
        buffer.clear();
        match reader.read_event_into(&mut buffer).map_err(broken)? {
            Event::Start(tag) => match tag.name().0 {
                "office:annotation" => {
                    _ = reader.read_to_end_into(tag.name(), &mut Vec::new()).map_err(broken)?
                }
                "text:p" => {
                    text.extend((std::mem::replace(&mut paragraphs, 1) > 0).then_some('\n'))
                }
                "text:s" => {
                    let spaces = count(&tag, "text:c")?;
                    UNPACKED_BYTES.check(text.len().saturating_add(spaces))?;
                    text.extend(repeat_n(' ', spaces));
                }
                _ => {}
            },
            Event::Text(part) if paragraphs > 0 => text += &part.xml10_content(),
            Event::GeneralRef(name) => match name.resolve_char_ref().map_err(broken)? {
                Some(character) => text.push(character),
                None => {
                    text += resolve_predefined_entity(&name.xml10_content()).unwrap_or_default()
                }
            },
            Event::End(tag) if tag.name() == cell.name() => break,
            Event::Eof => return Err(broken("it ends within a cell")),
            _ => {}
        }
    }
    if let Some(number) = attribute(cell, "office:value")? {
        return number
            .parse()
            .map(|it| Some(Data::Float(it)))
            .map_err(|_| broken(format!("{} is not a number", quoted(&number))));
    }
    let mut stated = None;
    for name in
        ["office:string-value", "office:date-value", "office:time-value", "office:boolean-value"]
    {
        stated = stated.or(attribute(cell, name)?);
    }
    let shown =
        (attribute(cell, "office:value-type")?.as_deref() == Some("string")).then_some(text);
    Ok(stated
        .or(shown)
        .or(attribute(cell, "table:formula")?.map(|_| unsaved.into()))
        .map(Data::String))
}
