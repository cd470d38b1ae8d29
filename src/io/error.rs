//! Why a file cannot be read, and where.

use std::fmt;

pub type Result<T, E = InputError> = std::result::Result<T, E>;

/// A fault in an input file. Lines count from 1, as in an editor.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
pub struct InputError {
    pub line: Option<usize>,
    column: Option<String>,
    cause: String,
}

impl InputError {
    pub fn new(cause: impl Into<String>) -> Self {
        Self { line: None, column: None, cause: cause.into() }
    }

    pub fn at(line: usize, cause: impl Into<String>) -> Self {
        Self { line: Some(line), ..Self::new(cause) }
    }

    pub fn in_column(self, column: impl ToString) -> Self {
        Self { column: Some(column.to_string()), ..self }
    }

    /// Adds a way out.
    pub fn advise(self, advice: impl fmt::Display) -> Self {
        Self { cause: format!("{}; {advice}", self.cause), ..self }
    }
}

impl fmt::Display for InputError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (self.line, &self.column) {
            (Some(line), Some(column)) => write!(f, "line {line}, column {column}: ")?,
            (Some(line), None) => write!(f, "line {line}: ")?,
            (None, Some(column)) => write!(f, "column {column}: ")?,
            (None, None) => {}
        }
        f.write_str(&self.cause)
    }
}

impl From<metric_matching::Error> for InputError {
    fn from(error: metric_matching::Error) -> Self {
        Self::new(error.to_string())
    }
}

/// A piece of the user's file, made fit for a message: short, with no control characters.
pub fn excerpt(text: &str) -> String {
    const LONGEST: usize = 40;
    let printable = |c: char| if c.is_control() { '\u{fffd}' } else { c };
    let mut shown: String = text.chars().take(LONGEST).map(printable).collect();
    if text.chars().nth(LONGEST).is_some() {
        shown.push('…');
    }
    shown
}

pub fn quoted(text: &str) -> String {
    format!("\"{}\"", excerpt(text))
}

/// The first few of some names, and how many more there are.
pub fn listed(names: impl IntoIterator<Item = impl AsRef<str>>) -> String {
    let mut names = names.into_iter();
    let shown: Vec<String> = names.by_ref().take(12).map(|name| excerpt(name.as_ref())).collect();
    match names.count() {
        0 => shown.join(", "),
        more => format!("{} and {more} more", shown.join(", ")),
    }
}

/// A count with its noun: "1 row", "2 rows".
pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
