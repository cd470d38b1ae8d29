//! Whether a text is a list with one item a line, and whether that has a header.

use super::{dialect, first_row};
use crate::data::infer::Evidence;
use crate::data::infer::lexicon::{Role, is_column_name};
use crate::data::message::{Code, Notices};
use crate::data::options::{MetricName, ReadOptions, Separator, TextMetric};
use crate::data::table::is_number;
use crate::io::formats::delimited::{Record, Sheet};
use crate::io::formats::text::filled_lines;

/// Under a text metric a line is one item, commas and all, unless something shows a table.
/// `is_spreadsheet` says that the file's name ends in `.csv` or `.tsv`.
pub(crate) fn is_text_list(
    text: &str,
    is_spreadsheet: bool,
    options: &ReadOptions,
    notices: &mut Notices,
) -> bool {
    let metric = match options.metric.filter(|it| it.compares_text()) {
        // A list of names looks like a list of words.
        Some(metric) => metric.on_text().unwrap_or(TextMetric::Levenshtein),
        None => return false,
    };
    if options.delimiter.is_some() || !options.named_columns().is_empty() {
        return false;
    }
    let Ok(sheet) = dialect::split(text, None) else { return !is_spreadsheet };
    let Some(top) = sheet.sample.first() else { return !is_spreadsheet };
    let is_even =
        top.width() > 1 && sheet.sample.iter().all(|record| record.width() == top.width());
    let has_known_name = top.iter().any(|cell| Role::of(cell) != Role::Other);
    let is_spaced = sheet.separator == Separator::Space;
    if is_spreadsheet {
        let has_names = top.width() > 1 && (has_known_name || top.iter().all(is_column_name));
        return metric == TextMetric::Levenshtein && !has_names && is_prose(&sheet);
    }
    let is_table = is_even && (metric == TextMetric::Hamming || (!is_spaced && has_known_name));
    if !is_table && is_even && !is_spaced && !is_prose(&sheet) {
        notices
            .warn(Code::Kind, "each whole line is compared, but the lines may be rows of a table")
            .advise("pass `input lines`, or pick the text with `columns`");
    }
    !is_table
}

/// Whether the cells are only the pieces of texts such as `Alder, Ann` or `New York`.
fn is_prose(sheet: &Sheet<'_>) -> bool {
    let line = |record: &Record<'_>| sheet.text[record.offset..].lines().next().unwrap_or_default();
    let has_spaced_commas =
        |record: &Record<'_>| line(record).split(',').skip(1).all(|it| it.starts_with(' '));
    let is_numbered =
        sheet.sample.iter().all(|record| record.width() > 1 && is_number(record.cell(0)));
    let is_split = sheet.sample.iter().any(|record| record.width() > 1);
    let is_bare = sheet.sample.iter().all(|record| !line(record).starts_with('"'));
    matches!(sheet.separator, Separator::Comma | Separator::Space)
        && is_split
        && is_bare
        && !is_numbered
        && sheet.sample.iter().all(has_spaced_commas)
}

pub(super) fn has_header(text: &str, options: &ReadOptions, notices: &mut Notices) -> bool {
    /// Enough lines to tell a heading from an item.
    const TELLING_LINES: usize = 20;
    let (first, is_random) =
        (filled_lines(text).take(TELLING_LINES), options.metric == Some(MetricName::Random));
    let mut below = first.clone().skip(1).map(|it| it.1);
    let Some((line, _)) = first.clone().next().filter(|it| is_column_name(it.1)) else {
        return false;
    };
    // `name` above lines such as `Alder, Ann` cannot be one of them. In a list of words it is one among many.
    let is_apart = below.clone().count() > 1
        && below.clone().all(|it| it.contains(", ") || (is_random && !is_column_name(it)));
    let evidence =
        if is_apart { Evidence::Clear } else { Evidence::Weak.when(!below.any(is_column_name)) };
    first_row::settle(line, false, evidence, notices)
}
