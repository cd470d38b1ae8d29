//! PHYLIP's distance matrices: a count, and then named rows that may wrap over several lines.

use crate::data::limits::MATRIX_ROWS;
use crate::data::table::Notation;
use crate::io::formats::text::filled_lines;

/// The width of a name in the strict form, where it may hold spaces or touch its first number.
const NAME_WIDTH: usize = 10;

/// Puts each row on its first line, if the lines add up to a square or a triangle.
pub(super) fn rewrite(text: &str) -> Option<String> {
    let (top, count) = filled_lines(text).next()?;
    let len: usize = count.parse().ok().filter(|&len| len > 1 && MATRIX_ROWS.check(len).is_ok())?;
    // One number a line is a column, which would be read to its end under each shape.
    if filled_lines(text).take(4).all(|it| Notation::PLAIN.parse(it.1).is_some()) {
        return None;
    }
    // The square, and each triangle with and without its diagonal.
    let shapes: [fn(usize, usize) -> usize; 5] =
        [|_, len| len, |at, _| at, |at, _| at + 1, |at, len| len - at - 1, |at, len| len - at];
    let attempts =
        [false, true].into_iter().flat_map(|is_strict| shapes.map(|shape| (shape, is_strict)));
    attempts
        .into_iter()
        .find_map(|(shape, is_strict)| unwrap(text, top, len, |at| shape(at, len), is_strict))
}

fn unwrap(
    text: &str,
    top: usize,
    len: usize,
    length: impl Fn(usize) -> usize,
    is_strict: bool,
) -> Option<String> {
    let mut lines = (1..).zip(text.split('\n')).skip(top).filter(|it| !it.1.trim().is_empty());
    let (mut rewritten, mut next_line, mut names) = (String::new(), 1, Vec::new());
    let is_number = |word: &&str| Notation::PLAIN.parse(word).is_some();
    for row in 0..len {
        let (line, first) = lines.next()?;
        let end = match is_strict {
            true => first.char_indices().nth(NAME_WIDTH).map_or(first.len(), |it| it.0),
            false => {
                first.len()
                    - first.trim_start().trim_start_matches(|c: char| !c.is_whitespace()).len()
            }
        };
        let mut values: Vec<&str> = first[end..].split_whitespace().collect();
        while values.len() < length(row) {
            values.extend(lines.next()?.1.split_whitespace());
        }
        if values.len() != length(row) || !values.iter().all(is_number) {
            return None;
        }
        let name = format!("\"{}\"", first[..end].trim().replace('"', "\"\""));
        rewritten += &format!("{}{name}\t{}\n", "\n".repeat(line - next_line), values.join("\t"));
        next_line = line + 1;
        names.push((
            name,
            first[..end]
                .trim()
                .parse::<f64>()
                .is_ok_and(|it| it.fract() != 0.0 || it == 0.0 && row > 0),
        ));
    }
    // Bare numbers under a count are not named rows.
    let has_names = names.iter().any(|it| it.0.contains(char::is_alphabetic))
        || (length(0) == len && length(1) == len && !names.iter().any(|it| it.1));
    let header: Vec<String> = names.into_iter().map(|it| it.0).collect();
    // The count's line is free to hold the names once more, which shows the layout beyond doubt.
    (lines.next().is_none() && has_names).then(|| format!("\t{}{rewritten}", header.join("\t")))
}
