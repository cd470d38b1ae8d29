//! Delimited text whose separator and number notation are known.

use std::ops::{Range, RangeInclusive};

use super::records::{Record, Records};
use crate::data::message::Result;
use crate::data::options::{Decimal, ReadOptions, Separator};
use crate::data::plan::{Dialect, Layout, Names};
use crate::data::table::{Heading, Notation};

#[derive(Debug, Clone)]
pub(crate) struct Sheet<'t> {
    pub(crate) text: &'t str,
    first_line: usize,
    pub(crate) separator: Separator,
    pub(crate) notation: Notation,
    /// The first records.
    pub(crate) sample: Vec<Record<'t>>,
}

impl<'t> Sheet<'t> {
    pub(crate) fn new(text: &'t str, separator: Separator, notation: Notation) -> Result<Self> {
        let (text, first_line) = excel_separator(text).map_or((text, 1), |it| (it.1, 2));
        let sample =
            first_records(Records::new(text, separator, first_line)).collect::<Result<_>>()?;
        Ok(Self { text, first_line, separator, notation, sample })
    }

    pub(crate) fn by_plan(text: &'t str, options: &ReadOptions, dialect: &Dialect) -> Result<Self> {
        let own = dialect.layout.and_then(Layout::separator);
        let decimal = options.decimal.filter(|_| own.is_none()).unwrap_or(Decimal::Point);
        let separator = own.or(options.delimiter).unwrap_or(Separator::Comma);
        Self::new(text, separator, Notation { decimal, has_thousands: dialect.has_thousands })
    }

    pub(crate) fn records(&self) -> Records<'t> {
        Records::new(self.text, self.separator, self.first_line)
    }

    /// The names of the columns, if the record at this place in the sample is the first that counts.
    pub(crate) fn heading(&self, first: usize, has_header: bool, dialect: &Dialect) -> Heading {
        let record = match dialect.names {
            _ if has_header => self.sample.get(first).cloned(),
            Names::InComment => self.comment_above(first),
            Names::InHeader | Names::OneShort => None,
        };
        let names = record.map_or(Vec::new(), |record| {
            let cells =
                (dialect.names == Names::OneShort).then_some("").into_iter().chain(record.iter());
            cells.chain(std::iter::repeat("")).take(dialect.width).map(String::from).collect()
        });
        Heading { names, width: dialect.width, ..Heading::default() }
    }

    /// The cells of a comment on the line above a record of the sample.
    pub(crate) fn comment_above(&self, record: usize) -> Option<Record<'t>> {
        let above = &self.text[..self.sample.get(record)?.offset];
        Records::new(above.lines().next_back()?.strip_prefix("# ")?, self.separator, 0).next()?.ok()
    }

    /// The lines that some records of the sample take up.
    pub(crate) fn lines_of(&self, records: Range<usize>) -> Option<RangeInclusive<usize>> {
        let records = self.sample.get(records)?;
        let last = records.last()?;
        Some(
            records[0].line
                ..=last.line + last.iter().map(|cell| cell.matches('\n').count()).sum::<usize>(),
        )
    }
}

/// Excel reads a first line such as `sep=;`.
pub(crate) fn excel_separator(text: &str) -> Option<(Separator, &str)> {
    let (line, rest) = text.split_once('\n')?;
    let mark = line.trim_matches('"').strip_prefix("sep=")?;
    mark.get(..1)?.parse().ok().map(|separator| (separator, rest))
}

pub(crate) fn first_records(records: Records<'_>) -> impl Iterator<Item = Result<Record<'_>>> {
    const MOST_RECORDS: usize = 400;
    const LEAST_RECORDS: usize = 8;
    const MOST_BYTES: usize = 1 << 18;
    let is_cheap =
        |record: &Result<Record>| !record.as_ref().is_ok_and(|it| it.offset > MOST_BYTES);
    let wanted = records.take(MOST_RECORDS).enumerate();
    wanted.take_while(move |(at, record)| *at < LEAST_RECORDS || is_cheap(record)).map(|it| it.1)
}
