//! One text a line.

use std::borrow::Cow;

use super::dataset::{Dataset, Items, Lines};
use super::error::Result;
use super::limits::{ROWS, TEXT_CHARACTERS};
use super::options::{InputKind, MetricName, ReadOptions};
use super::text::{composed, filled_lines};

pub fn read(text: &str, options: &ReadOptions) -> Result<Dataset> {
    let rows = filled_lines(text).skip(usize::from(options.header));
    let (mut texts, mut lines) = (Vec::new(), Lines::default());
    for (line, item) in rows.clone() {
        texts.push(text_item(line, item)?.into_owned());
        lines.push(line);
        ROWS.check(texts.len())?;
    }
    let items = Items::Texts(texts, options.metric.unwrap_or(MetricName::Levenshtein));
    let ids = Some(rows.map(|(_, item)| item).collect());
    Ok(Dataset { ids, lines, ..Dataset::new(InputKind::Lines, items, "one text a line") })
}

/// A text in the form in which it is measured.
pub fn text_item(line: usize, text: &str) -> Result<Cow<'_, str>> {
    TEXT_CHARACTERS.check_at(line, text.chars().count())?;
    Ok(composed(text))
}
