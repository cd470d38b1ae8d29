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

/// `age=2`. The column's own name may have an equals sign.
pub fn column_and_number(text: &str) -> Parsed<(String, f64)> {
    let (column, number) =
        text.rsplit_once('=').ok_or("give a column and a number, such as age=2")?;
    Ok((column.into(), non_negative(number)?))
}
