//! Edge lists as NetworkX writes them by default: `a b {'weight': 1.5}`.

use crate::io::text::filled_lines;

const WEIGHTS: [&str; 4] = ["weight", "length", "distance", "cost"];

fn split(line: &str) -> Option<(&str, &str)> {
    line.strip_suffix('}')?.split_once('{')
}

/// The value under a key, as far as the next comma.
fn value<'l>(attributes: &'l str, key: &str) -> Option<&'l str> {
    let value = attributes.split_once(&format!("'{key}':"))?.1.split(',').next()?.trim();
    // NumPy 2 prints its scalars as `np.float64(1.5)`.
    Some(value.strip_suffix(')').and_then(|it| it.split_once('(')).map_or(value, |it| it.1))
}

/// Leaves each edge's two ends and its weight.
pub(super) fn rewrite(text: &str) -> Option<String> {
    let (top, first) = filled_lines(text).find(|it| !it.1.starts_with('#'))?;
    let key =
        WEIGHTS.into_iter().find(|key| split(first).and_then(|it| value(it.1, key)).is_some())?;
    let row = |(number, line): (usize, &str)| match split(line.trim()) {
        Some((ends, attributes)) if number >= top => {
            let ends = ends.trim_end_matches([' ', '\t', ',', ';']).replace([',', ';'], " ");
            format!("{ends} {}\n", value(attributes, key).unwrap_or("\"\""))
        }
        _ => format!("{line}\n"),
    };
    Some((1..).zip(text.lines()).map(row).collect())
}
