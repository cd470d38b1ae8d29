//! Pieces of messages.

/// A piece of the user's data, made fit for a message: short, with no control characters.
pub(crate) fn excerpt(text: &str) -> String {
    const LONGEST: usize = 40;
    let printable = |c: char| match c {
        // In a remedy, backticks mark an option.
        '`' => '\'',
        _ if c.is_control() => '\u{fffd}',
        _ => c,
    };
    let mut shown: String = text.chars().take(LONGEST).map(printable).collect();
    if text.chars().nth(LONGEST).is_some() {
        shown.push('…');
    }
    shown
}

pub(crate) fn quoted(text: &str) -> String {
    format!("\"{}\"", excerpt(text))
}

/// The first few of some names, and how many more there are.
pub(crate) fn listed(names: impl IntoIterator<Item = impl AsRef<str>>) -> String {
    const MOST: usize = 12;
    let mut names = names.into_iter();
    let shown: Vec<String> = names.by_ref().take(MOST).map(|name| excerpt(name.as_ref())).collect();
    // A million names need not be made just to be counted.
    let (fewest, most) = names.size_hint();
    match if most == Some(fewest) { fewest } else { names.count() } {
        0 => shown.join(", "),
        more => format!("{} and {more} more", shown.join(", ")),
    }
}

/// A count with its noun: "1 row", "2 rows".
pub(crate) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// A number to nine significant digits, for people to read.
pub(crate) fn readable(value: f64) -> String {
    let rounded: f64 = format!("{value:.8e}").parse().unwrap_or(value);
    if value.fract() == 0.0 && value.abs() < 1e15 {
        value.to_string()
    } else if (1e-5..1e15).contains(&rounded.abs()) {
        rounded.to_string()
    } else {
        format!("{rounded:e}")
    }
}
