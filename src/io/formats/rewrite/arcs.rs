//! The lines of DIMACS, `a 1 2 40` or `e 1 2`, without the line of counts.

use crate::data::table::is_plain_whole;

/// Leaves each edge's two ends and any weight.
pub(super) fn rewrite(text: &str) -> Option<String> {
    let (mut rewritten, mut edges) = (String::new(), 0);
    for line in text.lines() {
        match line.split_whitespace().take(5).collect::<Vec<_>>()[..] {
            [] | ["c", ..] => {}
            ["a", a, b, _] | ["e", a, b] | ["e", a, b, _]
                if [a, b].into_iter().all(is_plain_whole) =>
            {
                rewritten += &line.trim_start()[1..];
                edges += 1;
            }
            _ => return None,
        }
        rewritten.push('\n');
    }
    // In a short table, the rows may be named a, c and e.
    (edges > 2).then_some(rewritten)
}
