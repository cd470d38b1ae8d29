//! Edge lists as NetworkX writes them by default: `a b {'weight': 1.5}`.

use crate::data::message::{Code, Notices, quoted};
use crate::data::table::is_number;
use crate::io::formats::text::filled_lines;

const USUAL_KEYS: [&str; 4] = ["weight", "length", "distance", "cost"];

fn split(line: &str) -> Option<(&str, &str)> {
    line.strip_suffix('}')?.split_once('{')
}

/// The value under a key, as far as the next comma.
fn value<'l>(attributes: &'l str, key: &str) -> Option<&'l str> {
    let value = attributes.split_once(&format!("'{key}':"))?.1.split(',').next()?.trim();
    // NumPy 2 prints its scalars as `np.float64(1.5)`.
    Some(value.strip_suffix(')').and_then(|it| it.split_once('(')).map_or(value, |it| it.1))
}

/// Leaves each edge's two ends, and its weight if any edge has a number.
pub(super) fn rewrite(text: &str, notices: &mut Notices) -> Option<String> {
    let (top, first) = filled_lines(text).find(|it| !it.1.starts_with('#'))?;
    split(first).filter(|(ends, attributes)| {
        !ends.is_empty() && (attributes.is_empty() || attributes.starts_with('\''))
    })?;
    let key = filled_lines(text).filter_map(|it| split(it.1)).find_map(|(_, attributes)| {
        let numeric = || {
            attributes
                .split('\'')
                .skip(1)
                .step_by(2)
                .find(|key| value(attributes, key).is_some_and(is_number))
        };
        USUAL_KEYS.into_iter().find(|key| value(attributes, key).is_some()).or_else(numeric)
    });
    if let Some(key) = key.filter(|it| !USUAL_KEYS.contains(it)) {
        notices.warn(
            Code::Weights,
            format!("the weights are taken from the attribute {}", quoted(key)),
        );
    }
    let row = |(number, line): (usize, &str)| match split(line.trim()) {
        Some((ends, attributes)) if number >= top => {
            let ends = ends.trim_end_matches([' ', '\t', ',', ';']).replace([',', ';'], " ");
            format!("{ends} {}\n", key.map_or("", |key| value(attributes, key).unwrap_or("\"\"")))
        }
        _ => format!("{line}\n"),
    };
    Some((1..).zip(text.lines()).map(row).collect())
}
