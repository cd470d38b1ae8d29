//! One text a line.

use std::sync::Arc;

use super::delimited::frame::is_column_name;
use super::delimited::records::Record;
use super::delimited::sheet::Sheet;
use super::text::filled_lines;
use crate::data::choices::{InputKind, Separator};
use crate::data::dataset::Dataset;
use crate::data::error::Result;
use crate::data::items::Items;
use crate::data::limits::ROWS;
use crate::data::metric::{MetricName, TextMetric};
use crate::data::names::Role;
use crate::data::notice::Notices;
use crate::data::number::is_number;
use crate::data::options::ReadOptions;
use crate::data::origin::{Lines, Origin};
use crate::data::points::text_item;
use crate::data::{Column, Table};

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
    if options.delimiter.is_some() || options.named_columns().next().is_some() {
        return false;
    }
    let Ok(sheet) = Sheet::new(text, options) else { return !is_spreadsheet };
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
            .warn("each whole line is compared, but the lines may be rows of a table")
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

pub(crate) fn read(text: &str, options: &ReadOptions, notices: &mut Notices) -> Result<Dataset> {
    // `name` above lines such as `Alder, Ann` cannot be one of them.
    let mut first = filled_lines(text).map(|it| it.1).take(20);
    let is_random = options.metric == Some(MetricName::Random);
    let is_header = first.next().is_some_and(is_column_name)
        && first.clone().count() > 1
        && first.all(|it| it.contains(", ") || (is_random && !is_column_name(it)));
    let has_header = options.has_header().unwrap_or(is_header && options.weighs_evidence());
    let rows = filled_lines(text).skip(usize::from(has_header));
    let (mut texts, mut lines) = (Vec::new(), Lines::default());
    for (line, item) in rows.clone() {
        texts.push(text_item(item).map_err(|error| error.on_line(line))?);
        lines.push(line);
        ROWS.check(texts.len())?;
    }
    // In a list of words, a word such as "name" is one among many.
    let names = texts.iter().take(20).filter(|it| is_column_name(it)).count();
    if let Some((line, _)) = rows.clone().next().filter(|it| is_column_name(it.1) && names == 1)
        && options.has_header().is_none()
        && !has_header
    {
        notices
            .warn(format!("line {line} is read as data, but may be a header"))
            .advise("pass `header` or `no_header`");
    }
    let metric = options.metric.and_then(MetricName::on_text).unwrap_or(TextMetric::Levenshtein);
    let mut options = options.clone();
    let items = if is_random {
        Items::unmeasured(texts.len(), &mut options, notices)
    } else {
        Items::Texts(texts, metric)
    };
    let description =
        if has_header { "one text a line, below a header" } else { "one text a line" };
    let mut dataset = Dataset::new(&options, InputKind::Lines, items, description);
    dataset.read_as =
        ReadOptions { metric: dataset.items.metric(), ..dataset.read_as.with_header(has_header) };
    let ids = Some(Arc::new(rows.map(|(_, item)| item).collect()));
    Ok(Dataset { ids, origin: Origin::Lines(lines), ..dataset })
}

/// The lines as a table of one column, and options that read them so again.
pub(crate) fn table(
    text: &str,
    options: &ReadOptions,
    notices: &mut Notices,
) -> Result<(Table, ReadOptions)> {
    // A random pairing draws one seed, for both sets.
    let list = read(text, &options.clone().seed(0), notices)?;
    let table = Table::new([("text", Column::texts(list.ids.iter().flat_map(|it| it.iter())))])?;
    Ok((
        Table { origin: list.origin, ..table },
        ReadOptions { seed: options.seed, rules: options.rules, ..list.read_as },
    ))
}
