//! The assignment problems of OR-Library: a count, and then a square of costs whose rows may wrap.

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
