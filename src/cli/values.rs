//! Parsers for the values of options.

use std::time::Duration;

type Parsed<T> = Result<T, &'static str>;

pub fn non_negative(text: &str) -> Parsed<f64> {
    let value = text.parse().ok().filter(|value: &f64| value.is_finite() && *value >= 0.0);
    value.ok_or("give a number of at least 0")
}

pub fn positive(text: &str) -> Parsed<f64> {
    non_negative(text).ok().filter(|&value| value > 0.0).ok_or("give a number above 0")
}

pub fn seconds(text: &str) -> Parsed<Duration> {
    Ok(Duration::try_from_secs_f64(non_negative(text)?).unwrap_or(Duration::MAX))
}

/// Reads `500M`, `8GB` or a plain number of bytes.
pub fn bytes(text: &str) -> Parsed<u64> {
    let digits = text.trim_end_matches(|c: char| c.is_ascii_alphabetic());
    let unit = match text[digits.len()..].to_ascii_uppercase().trim_end_matches('B') {
        "" => Some(1.0),
        "K" => Some(1e3),
        "M" => Some(1e6),
        "G" => Some(1e9),
        "T" => Some(1e12),
        _ => None,
    };
    let size = positive(digits.trim()).ok().zip(unit).map(|(count, unit)| (count * unit) as u64);
    size.ok_or("give a size such as 500M or 8G")
}

/// `age=2`. The column's own name may have an equals sign.
pub fn column_and_number(text: &str) -> Parsed<(String, f64)> {
    let (column, number) =
        text.rsplit_once('=').ok_or("give a column and a number, such as age=2")?;
    Ok((column.into(), non_negative(number)?))
}
