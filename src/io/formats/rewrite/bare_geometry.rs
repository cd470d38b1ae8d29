//! Well-known text without quotes, whose commas and spaces would split it into cells.

use crate::data::table::geometry;
use crate::io::formats::text::filled_lines;

/// The first geometry on a line that starts a cell and has no quotes around it.
fn find(line: &str) -> Option<std::ops::Range<usize>> {
    let mut is_quoted = false;
    let starts = line.char_indices().filter_map(|(at, c)| {
        is_quoted ^= c == '"';
        (!is_quoted && ",;|\t ".contains(c)).then_some(at + 1)
    });
    let start =
        [0].into_iter().chain(starts).find(|&at| geometry::keyword(&line[at..]).is_some())?;
    Some(start..geometry::length(&line[start..]).map_or(line.len(), |length| start + length))
}

pub(super) fn rewrite(text: &str) -> Option<String> {
    /// Titles and a header may come first.
    const TELLING_LINES: usize = 20;
    filled_lines(text)
        .take(TELLING_LINES)
        .find_map(|it| it.1.contains('(').then(|| find(it.1))?)?;
    let mut rewritten = String::with_capacity(text.len());
    for mut line in text.split('\n') {
        while let Some(range) = find(line) {
            rewritten.extend([&line[..range.start], "\"", &line[range.clone()], "\""]);
            line = &line[range.end..];
        }
        rewritten.extend([line, "\n"]);
    }
    Some(rewritten)
}
