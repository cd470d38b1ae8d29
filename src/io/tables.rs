//! Reads a file as a table, whatever its columns turn out to mean.

use super::delimited::frame::Frame;
use super::delimited::sheet::Sheet;
use super::file::{File, Form, Held};
use super::{counted, features, lines, npy, rewrite, text, tsplib, workbook};
use crate::data::error::{InputError, Result};
use crate::data::notice::Notices;
use crate::data::number::{is_number, is_plain_whole, is_text};
use crate::data::sets::signs::names_members;
use crate::data::{Column, InputKind, ReadOptions, Table, array, ends, summary};

/// A file's rows, and options that read them so again.
pub(super) fn read(
    file: File,
    options: &ReadOptions,
    notices: &mut Notices,
) -> Result<(Table, ReadOptions)> {
    match file.held {
        Some(Held::Table(table)) if table.is_array() => {
            let options = array::with_all_columns(&table, options);
            return Ok((table, options));
        }
        Some(Held::Table(mut table)) => {
            if table.len() > 0 {
                summary::remove(&mut table, notices);
            }
            return Ok((table, options.clone()));
        }
        Some(Held::Graph(_)) => {
            return Err(InputError::new("a graph cannot stand for a table of rows"));
        }
        None => file.check_sheet(options)?,
    }
    let is_npy = file.bytes.starts_with(npy::MAGIC);
    if matches!(options.input, Some(InputKind::Lines | InputKind::Tsplib))
        && (is_npy || file.is_workbook())
        && options.weighs_evidence()
    {
        return Err(InputError::of_option("input", " names a kind of text, and this file is none"));
    } else if is_npy {
        Form::Npy.doubt(options, notices);
        return Ok((npy::table(&file.bytes)?, options.clone()));
    } else if file.is_workbook() {
        Form::Workbook.doubt(options, notices);
        let worksheet = workbook::read(&file.bytes, options, notices)?;
        let text = text::blank_lines(worksheet.text, &options.skip_lines);
        return of_sheet(
            &Sheet::of_cells(&text, worksheet.notation)?,
            &options.clone().sheet(&worksheet.name),
            notices,
        );
    }
    let text = text::blank_lines(
        text::decode(file.bytes, options.encoding.as_deref(), notices)?,
        &options.skip_lines,
    );
    of_text(&text, file.is_spreadsheet, options, notices)
}

/// The same for a text that is decoded already, and whose skipped lines are blank.
pub(super) fn of_text(
    text: &str,
    is_spreadsheet: bool,
    options: &ReadOptions,
    notices: &mut Notices,
) -> Result<(Table, ReadOptions)> {
    let is_open = options.input.is_none();
    if features::is_json_object(text) {
        Form::GeoJson.doubt(options, notices);
        return features::table(text, options);
    } else if options.input == Some(InputKind::Lines)
        || (is_open && lines::is_text_list(text, is_spreadsheet, options, notices))
    {
        Form::Lines.doubt(options, notices);
        return lines::table(text, options, notices);
    } else if options.input == Some(InputKind::Tsplib) || (is_open && tsplib::is_tsplib(text)) {
        return Err(InputError::new("a TSPLIB instance is one set")
            .advise("write its coordinates as a table"));
    } else if counted::detect(text).is_some() && options.allows(InputKind::Edges) {
        return Err(InputError::new("a graph under a count of its vertices and edges is one set")
            .advise("pass `skip_lines` for the count, if each edge starts in the first set"));
    }
    let Some((text, own)) = rewrite::delimited(text, options, notices)? else {
        return of_sheet(&Sheet::new(text, options)?, options, notices);
    };
    // The rest of the record would be of another text than the file's.
    Ok((of_sheet(&Sheet::new(&text, &own)?, &own, notices)?.0, options.clone()))
}

fn of_sheet(
    sheet: &Sheet<'_>,
    options: &ReadOptions,
    notices: &mut Notices,
) -> Result<(Table, ReadOptions)> {
    let mut record = options.clone();
    if sheet.sample.is_empty() {
        return Ok((Table::new(Vec::<(String, Column)>::new())?, record));
    }
    let with_header = options.clone().header();
    let frame = Frame::new(
        sheet,
        if options.has_header().is_none() && has_numbered_columns(sheet) {
            &with_header
        } else {
            options
        },
        notices,
    )?;
    // Three columns may be a list of pairs, whose ends `1.1` and `1.10` differ.
    let may_be_pairs = frame.heading().width == 3
        && frame.heading().names.iter().any(|it| ends::is_weight_name(it));
    let kept = ReadOptions {
        input: options.input.or(may_be_pairs.then_some(InputKind::Edges)),
        ..options.clone()
    };
    let mut table = frame.table(&kept, false, notices)?;
    frame.record(&mut record);
    if options.weighs_evidence() && table.len() > 0 {
        record
            .skip_lines
            .extend(summary::remove(&mut table, notices).into_iter().map(|line| line..=line));
    }
    record.skip_lines.sort_by_key(|lines| *lines.start());
    record.skip_lines.dedup();
    Ok((table, record))
}

/// Whether the first row is like `worker,201,202`, as pandas heads a pivoted table.
fn has_numbered_columns(sheet: &Sheet<'_>) -> bool {
    let [top, below @ ..] = &sheet.sample[..] else { return false };
    let is_corner = names_members(top.cell(0))
        || (is_text(top.cell(0)) && below.iter().all(|it| is_number(it.cell(0))));
    is_corner
        && top.width() > 2
        && below.first().is_some_and(|it| it.width() == top.width() && !names_members(it.cell(0)))
        && top.iter().skip(1).all(is_plain_whole)
}
