//! Dates and times as people and programs write them, counted in days.

use jiff::civil::{Date, Time};
use jiff::fmt::strtime;
use jiff::fmt::temporal::Pieces;
use serde::{Deserialize, Serialize};

/// Which part of a date comes first, where its own spelling does not say.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum DateOrder {
    Year,
    Day,
    Month,
}

const EPOCH: Date = Date::constant(1970, 1, 1);
const SECONDS_A_DAY: f64 = 86_400.0;
/// Eight digits are no date outside these years.
const USUAL_YEARS: std::ops::Range<i16> = 1800..2200;

/// The days since 1970. A time is a fraction of a day, in UTC if it has an offset.
pub(crate) fn days(cell: &str, order: DateOrder) -> Option<f64> {
    let (date, rest) = split(cell, order)?;
    let whole = date.duration_since(EPOCH).as_secs_f64() / SECONDS_A_DAY;
    Some(whole + if rest.is_empty() { 0.0 } else { seconds(rest)? / SECONDS_A_DAY })
}

/// The date alone, as ISO 8601 writes it.
pub(crate) fn plain(cell: &str, order: DateOrder) -> Option<String> {
    split(cell, order).map(|it| it.0.to_string())
}

/// The date that a cell starts with, and what follows it.
fn split(cell: &str, order: DateOrder) -> Option<(Date, &str)> {
    let (first, after) = field(cell)?;
    let is_packed = matches!(first.len(), 8 | 12 | 14) && first.parse::<u64>().is_ok();
    let ([a, b, c], rest) = if is_packed {
        let [x, y] = if order == DateOrder::Year { [4, 6] } else { [2, 4] };
        let rest = &cell[cell.len() - after.len() - first.len() + 8..];
        ([&first[..x], &first[x..y], &first[y..8]], rest.strip_suffix(".0").unwrap_or(rest))
    } else {
        let is_weekday =
            is_word(first) && ["%a", "%A"].iter().any(|it| strtime::parse(it, first).is_ok());
        let (a, after) = if is_weekday { field(after)? } else { (first, after) };
        let (b, after) = field(after)?;
        let (c, rest) = field(after)?;
        ([a, b, c], rest)
    };
    let [year, month, day] = match order {
        _ if is_word(a) => [c, a, b],
        _ if a.len() == 4 => [a, b, c],
        _ if is_word(b) => [c, b, a],
        DateOrder::Day => [c, b, a],
        DateOrder::Month => [c, a, b],
        DateOrder::Year => return None,
    };
    let year = match year.len() {
        4 => year.parse().ok()?,
        2 => strtime::parse("%y", year).ok()?.year()?,
        _ => return None,
    };
    let by_name = |month: &str| {
        let short = || {
            strtime::parse(
                "%b",
                month.strip_suffix('t').filter(|it| it.len() == 3).unwrap_or(month),
            )
        };
        strtime::parse("%B", month).or_else(|_| short()).ok()?.month()
    };
    let date = Date::new(year, month.parse().ok().or_else(|| by_name(month))?, day.parse().ok()?);
    Some((date.ok().filter(|_| !is_packed || USUAL_YEARS.contains(&year))?, rest))
}

fn is_word(field: &str) -> bool {
    field.starts_with(char::is_alphabetic)
}

/// The next run of digits or of letters, and what follows it and any ordinal's ending.
fn field(text: &str) -> Option<(&str, &str)> {
    let text = text.trim_start_matches([' ', ',', '-', '/', '.']);
    let is_digits = text.starts_with(|c: char| c.is_ascii_digit());
    let is_part = |c: char| if is_digits { c.is_ascii_digit() } else { c.is_ascii_alphabetic() };
    let (field, rest) = text.split_at(text.find(|c| !is_part(c)).unwrap_or(text.len()));
    let bare = ["st", "nd", "rd", "th"].iter().find_map(|it| rest.strip_prefix(it));
    (!field.is_empty()).then_some((field, bare.unwrap_or(rest)))
}

/// The seconds since midnight that a text such as `T10:30:00+01:00` or ` 9:05 PM` gives.
fn seconds(text: &str) -> Option<f64> {
    let text = text.trim_start_matches(['T', ' ', ',', ':']).replace(" UTC", "Z");
    let text = text.replace(" GMT", "Z").replace(" +", "+").replace(" -", "-");
    let iso = Pieces::parse(&format!("{EPOCH}T{text}")).ok().map(Pieces::into_owned);
    let clock = |form: &&str| Time::strptime(form, &text).ok();
    let time = iso.as_ref().and_then(Pieces::time);
    let time =
        time.or_else(|| ["%H:%M", "%H:%M:%S", "%I:%M %p", "%I:%M:%S %p"].iter().find_map(clock))?;
    let offset = iso.and_then(|it| it.to_numeric_offset()).map_or(0, |it| it.seconds());
    Some(time.duration_since(Time::midnight()).as_secs_f64() - f64::from(offset))
}
