//! Finds the separator of delimited text, and the notation of its numbers.

use super::thousands::{self, Grouping};
use crate::data::infer::Question;
use crate::data::message::{Code, Notices, Result, quoted};
use crate::data::options::{ColumnUse, Decimal, Options, ReadOptions, Separator};
use crate::data::table::{Notation, is_number};
use crate::io::formats::delimited::{Record, Records, Sheet, excel_separator, first_records};

/// The text as cells, with plain numbers until [`notation`] says otherwise.
pub(crate) fn split(text: &str, stated: Option<Separator>) -> Result<Sheet<'_>> {
    let separator =
        stated.or(excel_separator(text).map(|it| it.0)).unwrap_or_else(|| detect_separator(text));
    Sheet::new(text, separator, Notation::PLAIN)
}

/// `known` is the notation of a worksheet.
pub(super) fn notation(
    sheet: &Sheet<'_>,
    known: Option<&Result<Notation>>,
    options: &ReadOptions,
    notices: &mut Notices,
) -> Result<Notation> {
    let compares_numbers =
        options.given().iter().any(|it| matches!(it.columns, ColumnUse::Compared(_)));
    let cells =
        sheet.sample.iter().flat_map(|record| record.iter().map(|cell| (record.line, cell)));
    let mut notation = match (options.decimal, known) {
        (Some(decimal), _) => return Ok(Notation { decimal, has_thousands: true }),
        (_, Some(Ok(known))) => *known,
        _ if options.compares_text() && !compares_numbers => return Ok(Notation::PLAIN),
        (_, Some(Err(error))) => return Err(error.clone()),
        (_, None) => Notation::detect(cells, sheet.separator == Separator::Semicolon)?,
    };
    let is_open = known.is_none() && notation == Notation::PLAIN;
    if let Some(Grouping { evidence, line, cell }) =
        is_open.then(|| thousands::weigh(&sheet.sample, sheet.separator)).flatten()
    {
        let question = Question {
            code: Code::Notation,
            subject: &format!("the point in {} at line {line} is", quoted(&cell)),
            proposed: "a mark of thousands",
            usual: "a decimal mark",
            remedy: "pass `decimal comma` if it marks thousands, or `decimal point` if not",
        };
        if question.settle(evidence, notices) {
            notation = Notation { decimal: Decimal::Comma, has_thousands: true };
        }
    }
    let example = match (notation.decimal, notation.has_thousands) {
        (Decimal::Point, false) => return Ok(notation),
        (Decimal::Point, true) => "1,234.5",
        (Decimal::Comma, false) => "1234,5",
        (Decimal::Comma, true) => "1.234,5",
    };
    notices
        .note(Code::Notation, format!("numbers are read as written like {example}"))
        .advise("see `decimal`");
    Ok(notation)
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
        let records =
            first_records(Records::new(text, separator, 1)).map_while(Result::ok).collect();
        Some(Trial { separator, records }).filter(Trial::splits_most)
    };
    // Among equals the last is taken, and it is the least likely to be part of a text.
    let mut marked = Vec::from_iter([Comma, Pipe, Semicolon, Tab].into_iter().filter_map(attempt));
    // Under `name;date`, the comma of `March 1, 2024` is text, although it leaves a number.
    if marked.iter().any(Trial::is_even) {
        marked.retain(|it| it.separator != Comma || it.records[0].cells.len() > 1);
    }
    let best = marked.into_iter().max_by_key(|trial| (trial.numeric_bytes(), trial.is_even()));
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
