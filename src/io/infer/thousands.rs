//! Whether `1.200` is twelve hundred.

use crate::data::infer::Evidence;
use crate::data::options::Separator;
use crate::data::table::{Notation, is_plain_whole};
use crate::io::formats::delimited::Record;

/// The evidence that points stand between thousands, with a cell that shows it.
#[derive(Debug, Clone)]
pub(super) struct Grouping {
    pub(super) evidence: Evidence,
    pub(super) line: usize,
    pub(super) cell: String,
}

fn is_grouped(cell: &str) -> bool {
    let digits = cell.trim_matches(['$', '€', '£', '-', ' ', '\u{a0}']);
    digits.split_once('.').is_some_and(|(whole, rest)| {
        is_plain_whole(whole)
            && whole != "0"
            && whole.len() <= 3
            && rest.len() == 3
            && rest.bytes().all(|it| it.is_ascii_digit())
    })
}

/// A program that prints three decimals prints them for whole numbers too, and one that drops
/// needless zeros never writes `1.200`. So `950` beside `1.200` speaks for thousands.
pub(super) fn weigh(sample: &[Record<'_>], separator: Separator) -> Option<Grouping> {
    let is_decimal = |cell: &str| {
        cell.contains('.') && !is_grouped(cell) && Notation::PLAIN.parse(cell).is_some()
    };
    let has_semicolons = separator == Separator::Semicolon;
    let has_decimals = sample.iter().flat_map(Record::iter).any(is_decimal);
    let of_column = |column: usize| {
        let cells = || sample.iter().map(move |record| record.cell(column));
        let record = sample.iter().find(|record| is_grouped(record.cell(column)))?;
        let wholes = || cells().filter(|cell| is_plain_whole(cell));
        if cells().any(is_decimal) || wholes().any(|cell| cell.trim_start_matches('-').len() > 3) {
            return None;
        }
        let is_mixed = wholes().any(|cell| cell != "0");
        let grouped = || cells().filter(|cell| is_grouped(cell));
        let has_needless_zero = grouped().any(|cell| cell.ends_with('0'));
        let is_round = grouped().count() > 1 && grouped().all(|cell| cell.ends_with("00"));
        let evidence = match (is_mixed && has_needless_zero, has_decimals) {
            (true, false) if has_semicolons => Evidence::Clear,
            (true, _) => Evidence::Weak,
            (false, false) => Evidence::Weak.when(is_mixed || has_semicolons || is_round),
            (false, true) => Evidence::None,
        };
        Some(Grouping { evidence, line: record.line, cell: record.cell(column).into() })
    };
    let width = sample.iter().map(Record::width).max()?;
    (0..width)
        .filter_map(of_column)
        .max_by_key(|it| it.evidence)
        .filter(|it| it.evidence > Evidence::None)
}
