//! Reads one or two files as two sets.

use super::delimited::frame::Frame;
use super::delimited::sheet::Sheet;
use super::file::File;
use super::{counted, features, lines, npy, rewrite, text, tsplib, workbook};
use crate::data::choices::InputKind;
use crate::data::error::{InputError, Result};
use crate::data::notice::Notices;
use crate::data::sets::{self, Part};
use crate::data::{Column, Dataset, ReadOptions, Table, summary};

/// Each file comes with its own options.
pub(crate) fn read(
    first: (File, &ReadOptions),
    second: Option<(File, &ReadOptions)>,
) -> Result<Dataset> {
    let is_alone = second.is_none();
    let read_part = |(file, options): (File, &ReadOptions)| {
        let (name, mut notices) = (file.name.clone(), Notices::default());
        let outcome =
            read_table(file, options, &mut notices).map_err(|it| it.in_file(name.as_deref()));
        if let Some(name) = name.as_deref().filter(|_| !is_alone) {
            notices.0 = notices.0.into_iter().map(|it| it.about(name)).collect();
        }
        (outcome.map(|(table, options)| Part { table, options, file: name }), notices)
    };
    Dataset::read_by(first.1, |notices| {
        let (first, second) = rayon::join(|| read_part(first), || second.map(read_part));
        let mut tell = |(part, own)| {
            notices.append(own);
            part
        };
        let (first, second) = (tell(first)?, second.map(tell).transpose()?);
        sets::read(first, second, notices)
    })
}

/// A file's rows, and options that read them so again.
fn read_table(
    file: File,
    options: &ReadOptions,
    notices: &mut Notices,
) -> Result<(Table, ReadOptions)> {
    file.check_sheet(options)?;
    if file.bytes.starts_with(npy::MAGIC) {
        return Ok((npy::table(&file.bytes)?, options.clone()));
    } else if file.is_workbook() {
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
    let is_open = options.input.is_none();
    if features::is_json_object(&text) {
        return features::table(&text, options);
    } else if options.input == Some(InputKind::Lines)
        || (is_open && lines::is_text_list(&text, file.is_spreadsheet, options, notices))
    {
        return lines::table(&text, options, notices);
    } else if options.input == Some(InputKind::Tsplib) || (is_open && tsplib::is_tsplib(&text)) {
        return Err(InputError::new("a TSPLIB instance is one set")
            .advise("write its coordinates as a table"));
    } else if counted::detect(&text).is_some() && options.allows(InputKind::Edges) {
        return Err(InputError::new("a graph under a count of its vertices and edges is one set")
            .advise("pass `skip_lines` for the count, if each edge starts in the first set"));
    }
    let Some((text, own)) = rewrite::delimited(&text, options, notices)? else {
        return of_sheet(&Sheet::new(&text, options)?, options, notices);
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
    let frame = Frame::new(sheet, options, notices)?;
    // Three columns may be a list of pairs, whose ends `1.1` and `1.10` differ.
    let may_be_pairs = frame.heading().width == 3
        && frame.heading().names.iter().any(|it| crate::data::ends::is_weight_name(it));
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
