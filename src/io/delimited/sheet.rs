//! Delimited text whose separator and number notation are known.

use super::records::{Record, Records};
use super::thousands::{self, Grouping};
use crate::data::choices::{Decimal, Separator};
use crate::data::error::Result;
use crate::data::notice::Notices;
use crate::data::number::{Notation, is_number};
use crate::data::options::ReadOptions;
use crate::data::phrases::quoted;

#[derive(Debug, Clone)]
pub(crate) struct Sheet<'t> {
    pub(crate) text: &'t str,
    pub(crate) first_line: usize,
    pub(crate) separator: Separator,
    /// An error here matters only to a reader that needs numbers.
    pub(crate) notation: Result<Notation>,
    /// What speaks for points between thousands, where they would also do as decimal marks.
    grouping: Option<Grouping>,
    /// Whether the options gave the notation, which then needs no note.
    is_stated: bool,
    /// The first records, from which the layout is inferred.
    pub(crate) sample: Vec<Record<'t>>,
}

impl<'t> Sheet<'t> {
    pub(crate) fn new(text: &'t str, options: &ReadOptions) -> Result<Self> {
        let (declared, text, first_line) = match excel_separator(text) {
            Some((separator, rest)) => (Some(separator), rest, 2),
            None => (None, text, 1),
        };
        let separator = options.delimiter.or(declared).unwrap_or_else(|| detect_separator(text));
        let sample =
            sample(Records::new(text, separator, first_line)).collect::<Result<Vec<_>>>()?;
        let notation = match options.decimal {
            Some(decimal) => Ok(Notation { decimal, has_thousands: true }),
            None => Notation::detect(
                sample.iter().flat_map(|record| record.iter().map(|cell| (record.line, cell))),
                separator == Separator::Semicolon,
            ),
        };
        let is_open = options.decimal.is_none()
            && options.weighs_evidence()
            && notation == Ok(Notation::PLAIN);
        let grouping = is_open.then(|| thousands::weigh(&sample, separator)).flatten();
        let notation = match &grouping {
            Some(it) if it.evidence.is_taken() => {
                Ok(Notation { decimal: Decimal::Comma, has_thousands: true })
            }
            _ => notation,
        };
        Ok(Self {
            text,
            first_line,
            separator,
            notation,
            grouping,
            is_stated: options.decimal.is_some(),
            sample,
        })
    }

    /// Text that was written from typed cells, so that its notation needs no guess.
    pub(crate) fn of_cells(text: &'t str, notation: Result<Notation>) -> Result<Self> {
        let sample = sample(Records::new(text, Separator::Comma, 1)).collect::<Result<Vec<_>>>()?;
        Ok(Self {
            text,
            first_line: 1,
            separator: Separator::Comma,
            notation,
            grouping: None,
            is_stated: false,
            sample,
        })
    }

    /// Pins the separator and the decimal mark in a record of the reading.
    pub(crate) fn record(&self, read_as: &mut ReadOptions) {
        if read_as.sheet.is_none() {
            read_as.delimiter = Some(self.separator);
        }
        read_as.decimal = self.notation.as_ref().ok().map(|it| it.decimal);
    }

    pub(crate) fn records(&self) -> Records<'t> {
        Records::new(self.text, self.separator, self.first_line)
    }

    /// The notation, with a note if it is not the plain one.
    pub(crate) fn noted_notation(&self, notices: &mut Notices) -> Result<Notation> {
        let notation = self.notation.clone()?;
        if let Some(Grouping { evidence, line, cell }) =
            self.grouping.as_ref().filter(|it| it.evidence.is_close())
        {
            let meaning = if evidence.is_taken() { "thousands" } else { "decimals" };
            notices
                .warn(format!(
                    "the point in {} at line {line} is taken to mark {meaning}",
                    quoted(cell)
                ))
                .advise("pass `decimal comma` if it marks thousands, or `decimal point` if not");
            return Ok(notation);
        }
        let example = match (notation.decimal, notation.has_thousands) {
            _ if self.is_stated => return Ok(notation),
            (Decimal::Point, false) => return Ok(notation),
            (Decimal::Point, true) => "1,234.5",
            (Decimal::Comma, false) => "1234,5",
            (Decimal::Comma, true) => "1.234,5",
        };
        notices.note(format!("numbers are read as written like {example}")).advise("see `decimal`");
        Ok(notation)
    }
}

/// Excel reads a first line such as `sep=;`.
fn excel_separator(text: &str) -> Option<(Separator, &str)> {
    let (line, rest) = text.split_once('\n')?;
    let mark = line.trim_matches('"').strip_prefix("sep=")?;
    mark.get(..1)?.parse().ok().map(|separator| (separator, rest))
}

fn sample(records: Records<'_>) -> impl Iterator<Item = Result<Record<'_>>> {
    const MOST_RECORDS: usize = 400;
    const LEAST_RECORDS: usize = 8;
    const MOST_BYTES: usize = 1 << 18;
    let is_cheap =
        |record: &Result<Record>| !record.as_ref().is_ok_and(|it| it.offset > MOST_BYTES);
    let wanted = records.take(MOST_RECORDS).enumerate();
    wanted.take_while(move |(at, record)| *at < LEAST_RECORDS || is_cheap(record)).map(|it| it.1)
}

/// How well one separator splits the sample.
struct Trial<'t> {
    separator: Separator,
    records: Vec<Record<'t>>,
}

impl Trial<'_> {
    /// The later records, which titles and headers do not reach.
    fn body(&self) -> &[Record<'_>] {
        &self.records[self.records.len() / 2..]
    }

    fn splits_most(&self) -> bool {
        let is_most = |records: &[Record]| {
            let split = records.iter().filter(|record| record.cells.len() > 1).count();
            split > 0 && split * 2 >= records.len()
        };
        is_most(self.body()) || (self.records.len() > 2 && is_most(&self.records))
    }

    fn is_even(&self) -> bool {
        self.records.windows(2).all(|pair| pair[0].width() == pair[1].width())
    }

    fn cells(&self) -> impl Iterator<Item = &str> {
        self.body().iter().flat_map(Record::iter)
    }

    fn numeric_bytes(&self) -> usize {
        self.cells().filter(|cell| is_number(cell)).map(str::len).sum()
    }
}

/// Of the separators that most lines hold, takes the one that leaves the most in numbers.
fn detect_separator(text: &str) -> Separator {
    use Separator::{Comma, Pipe, Semicolon, Space, Tab};
    let attempt = |separator| {
        let records = sample(Records::new(text, separator, 1)).map_while(Result::ok).collect();
        Some(Trial { separator, records }).filter(Trial::splits_most)
    };
    // Among equals the last is taken, and it is the least likely to be part of a text.
    let marked = [Comma, Pipe, Semicolon, Tab].into_iter().filter_map(attempt);
    let best = marked.max_by_key(|trial| (trial.numeric_bytes(), trial.is_even()));
    let Some(spaced) = attempt(Space) else { return best.map_or(Comma, |it| it.separator) };
    let is_decimal = |cell: &str| !cell.contains(',') || is_number(cell);
    let spaces_win = match &best {
        None => spaced.is_even() || spaced.numeric_bytes() > 0,
        Some(best) if best.separator == Comma => {
            spaced.cells().all(is_decimal)
                && spaced.numeric_bytes() > best.numeric_bytes()
                && spaced.body().iter().all(|record| record.width() > 1)
        }
        // Tabs that only line the columns up come in varying numbers.
        Some(best) => {
            let is_ragged =
                best.records.windows(2).any(|it| it[0].cells.len() != it[1].cells.len());
            best.separator == Tab && is_ragged && spaced.is_even()
        }
    };
    if spaces_win { Space } else { best.map_or(Comma, |it| it.separator) }
}
