//! Finds a file's format, and hands it to its reader.

use super::delimited::sheet::Sheet;
use super::file::{File, Form, Held};
use super::{counted, delimited, features, lines, npy, rewrite, sets, text, tsplib, workbook};
use crate::data::choices::InputKind;
use crate::data::dataset::Dataset;
use crate::data::error::{InputError, Result};
use crate::data::notice::Notices;
use crate::data::options::{ReadOptions, Rules};
use crate::data::phrases::quoted;
use crate::data::{array, interpret};

impl File {
    pub(crate) fn read(mut self, options: &ReadOptions) -> Result<Dataset> {
        if options.sides.is_some() {
            return sets::read((self, options), None);
        }
        let name = self.name.take();
        let mut dataset = Dataset::read_by(options, |notices| self.read_any(options, notices))
            .map_err(|error| error.in_file(name.as_deref()))?;
        dataset.read_as.skip_lines.sort_by_key(|lines| *lines.start());
        dataset.read_as.skip_lines.dedup();
        Ok(Dataset { file: name, ..dataset })
    }

    fn read_any(self, options: &ReadOptions, notices: &mut Notices) -> Result<Dataset> {
        match self.held {
            Some(Held::Table(table)) if table.is_array() => {
                return array::read(&table, options, notices);
            }
            Some(Held::Table(table)) => return interpret::read(table, options, notices),
            Some(Held::Graph(graph)) => return graph.read(options, notices),
            None => self.check_sheet(options)?,
        }
        let (dataset, is_blank) = if self.bytes.starts_with(npy::MAGIC) {
            Form::Npy.doubt(options, notices);
            (npy::read(&self.bytes, options, notices)?, false)
        } else if self.is_workbook() {
            (read_workbook(&self.bytes, options, notices)?, false)
        } else {
            let text = text::decode(self.bytes, options.encoding.as_deref(), notices)?;
            let is_blank = text::trim(&text).is_empty();
            let text = text::blank_lines(text, &options.skip_lines);
            (read_text(&text, self.is_spreadsheet, options, notices)?, is_blank)
        };
        if dataset.is_empty() && !is_blank && options.rules != Rules::FirstLook {
            return Err(InputError::new("no row of data is found, although the file is not empty")
                .advise("see `no_header`, `delimiter` and `input`"));
        }
        Ok(dataset)
    }
}

fn read_workbook(bytes: &[u8], options: &ReadOptions, notices: &mut Notices) -> Result<Dataset> {
    Form::Workbook.doubt(options, notices);
    let worksheet = workbook::read(bytes, options, notices)?;
    let text = text::blank_lines(worksheet.text, &options.skip_lines);
    let sheet = Sheet::of_cells(&text, worksheet.notation)?;
    let options = options.clone().sheet(&worksheet.name);
    let dataset = delimited::read::read(&sheet, &options, notices)?;
    let description = format!("sheet {}; {}", quoted(&worksheet.name), dataset.description);
    Ok(Dataset { description, ..dataset })
}

fn read_text(
    text: &str,
    is_spreadsheet: bool,
    options: &ReadOptions,
    notices: &mut Notices,
) -> Result<Dataset> {
    let is_first_look = options.rules == Rules::FirstLook;
    let is = |kind| options.input == Some(kind);
    let is_open = options.input.is_none();
    if features::is_json_object(text)
        && (is_open || is(InputKind::Table))
        && !is_first_look
        && !(options.compares_text() && options.columns.is_empty())
    {
        Form::GeoJson.doubt(options, notices);
        return features::read(text, options, notices);
    }
    if is(InputKind::Lines)
        || (is_open && lines::is_text_list(text, is_spreadsheet, options, notices))
    {
        Form::Lines.doubt(options, notices);
        return lines::read(text, options, notices);
    }
    if is(InputKind::Tsplib) || (is_open && tsplib::is_tsplib(text)) {
        Form::Tsplib.doubt(options, notices);
        return tsplib::read(text, options, notices);
    }
    if let Some(dialect) = counted::detect(text).filter(|_| options.allows(InputKind::Edges)) {
        Form::Counted.doubt(options, notices);
        return counted::read(text, dialect, options, notices);
    }
    if !is_first_look && let Some((text, own)) = rewrite::delimited(text, options, notices)? {
        let mut dataset = delimited::read::read(&Sheet::new(&text, &own)?, &own, notices)?;
        // These were found in another text than the file's.
        let ReadOptions { delimiter, decimal, skip_lines, .. } = options.clone();
        dataset.read_as = ReadOptions { delimiter, decimal, skip_lines, ..dataset.read_as };
        return Ok(dataset);
    }
    delimited::read::read(&Sheet::new(text, options)?, options, notices)
}
