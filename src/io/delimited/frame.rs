//! A sheet whose header is known.

use std::ops::RangeInclusive;

use super::first_row;
use super::header::{self, Top};
use super::records::{Record, Records};
use super::sheet::Sheet;
use crate::data::error::Result;
use crate::data::names::Heading;
use crate::data::notice::Notices;
use crate::data::options::ReadOptions;

pub(crate) use first_row::is_column_name;

#[derive(Debug)]
pub(crate) struct Frame<'a, 't> {
    pub(crate) sheet: &'a Sheet<'t>,
    top: Top,
    /// The text from the first row of data on.
    pub(super) body: &'t str,
    pub(super) body_line: usize,
}

impl<'a, 't> Frame<'a, 't> {
    pub(crate) fn new(
        sheet: &'a Sheet<'t>,
        options: &ReadOptions,
        notices: &mut Notices,
    ) -> Result<Self> {
        let mut first_notices = Notices::default();
        let mut top = header::find(sheet, options, &mut first_notices)?;
        if options.has_header().is_none() && options.weighs_evidence() {
            let evidence = first_row::dissent(sheet, &top);
            if evidence.is_taken() {
                first_notices = Notices::default();
                top = header::find(
                    sheet,
                    &options.clone().with_header(!top.has_header),
                    &mut first_notices,
                )?;
            }
            if let Some(first) = sheet.sample.get(top.first).filter(|_| evidence.is_close()) {
                let (taken, other) =
                    if top.has_header { ("a header", "data") } else { ("data", "a header") };
                first_notices
                    .warn(format!("line {} is read as {taken}, but may be {other}", first.line))
                    .advise("pass `header` or `no_header`");
            }
        }
        notices.append(first_notices);
        let (body, body_line) = match sheet.sample.get(top.start) {
            Some(first) => (&sheet.text[first.offset..], first.line),
            None => ("", 0),
        };
        Ok(Self { sheet, top, body, body_line })
    }

    pub(crate) fn heading(&self) -> &Heading {
        &self.top.heading
    }

    /// The first rows of data.
    pub(crate) fn sample(&self) -> &'a [Record<'t>] {
        &self.sheet.sample[self.top.start..]
    }

    pub(super) fn records(&self, text: &'t str, line: usize) -> Records<'t> {
        Records::new(text, self.sheet.separator, line)
    }

    /// Pins the header, and the lines of titles and units, in a record of the reading.
    pub(crate) fn record(&self, read_as: &mut ReadOptions) {
        self.sheet.record(read_as);
        let Top { first, has_header, start, .. } = self.top;
        (read_as.header, read_as.no_header) = (has_header, !has_header);
        let skipped = [0..first, first + usize::from(has_header)..start];
        read_as.skip_lines.extend(skipped.into_iter().filter_map(|it| lines_of(self.sheet, it)));
        // Names that stood in a comment are not found again once there is said to be no header.
        if !has_header {
            let number = |name: &mut String| {
                if let Ok(Some(column)) = self.top.heading.find(Some(name)) {
                    *name = (column + 1).to_string();
                }
            };
            read_as.named_columns_mut().for_each(number);
        }
    }
}

/// The lines that some records of the sample take up.
pub(super) fn lines_of(
    sheet: &Sheet<'_>,
    records: std::ops::Range<usize>,
) -> Option<RangeInclusive<usize>> {
    let records = &sheet.sample[records];
    let last = records.last()?;
    let breaks: usize = last.iter().map(|cell| cell.matches('\n').count()).sum();
    Some(records[0].line..=last.line + breaks)
}
