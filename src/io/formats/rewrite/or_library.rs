//! The assignment problems of OR-Library: a count, and then a square of costs whose rows may wrap, or a
//! list of them.

use std::iter::repeat_n;

use crate::data::limits::MATRIX_ROWS;
use crate::data::table::is_number;
use crate::io::formats::text::filled_lines;

pub(super) fn rewrite(text: &str) -> Option<String> {
    let (top, count) = filled_lines(text).next()?;
    let len: usize = count.parse().ok().filter(|&len| len > 1 && MATRIX_ROWS.check(len).is_ok())?;
    let cells = || text.split_whitespace().skip(1);
    // One number a line is a column.
    let has_rows = filled_lines(text).nth(1)?.1.contains([' ', '\t']);
    (has_rows && cells().all(is_number) && cells().count() == len * len).then(|| {
        let ends = (1..).map(|at| if at % len == 0 { "\n" } else { "\t" });
        repeat_n("\n", top).chain(cells().zip(ends).flat_map(<[&str; 2]>::from)).collect()
    })
}

/// The list without its count.
pub(super) fn rewrite_list(text: &str) -> Option<String> {
    let mut lines = filled_lines(text).peekable();
    let (top, count) = lines.next()?;
    let len: usize = count.parse().ok().filter(|_| lines.peek().is_some())?;
    let is_member = |word: &str| word.parse().is_ok_and(|it| (1..=len).contains(&it));
    let is_cost = |(_, line): (usize, &str)| {
        let words: Vec<&str> = line.split_whitespace().take(4).collect();
        matches!(words[..], [a, b, cost] if is_member(a) && is_member(b) && is_number(cost))
    };
    let rest = text.split_inclusive('\n').skip(top);
    lines.all(is_cost).then(|| repeat_n("\n", top).chain(rest).collect())
}
