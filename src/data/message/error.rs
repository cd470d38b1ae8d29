//! Why an input cannot be used, and where.

use std::fmt;

use super::notice::{Notice, Notices, Remedy, Renaming, plain_spelling};
use crate::Error;

pub(crate) type Result<T, E = InputError> = std::result::Result<T, E>;

/// What is at fault in an [`InputError`].
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The file cannot be opened or read.
    Unreadable,
    /// The data is malformed, ambiguous or past a limit, or the options do not fit it.
    Invalid,
    /// An option is out of range, or the algorithm cannot honour it.
    Usage,
    /// A certificate does not prove what it claims.
    Rejected,
}

/// A fault in a file or table, with its place and often a way out.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct InputError(Box<Fault>);

#[derive(Debug, Clone, PartialEq, Eq)]
struct Fault {
    kind: ErrorKind,
    file: Option<String>,
    line: Option<usize>,
    /// For data that has no lines.
    row: Option<usize>,
    column: Option<String>,
    /// The option that the cause is about, which is written just before it.
    option: Option<&'static str>,
    cause: String,
    remedy: Remedy,
    notices: Notices,
}

impl InputError {
    /// What is at fault.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// The line of a file or the row of a worksheet, counted from 1.
    pub fn line(&self) -> Option<usize> {
        self.0.line
    }

    /// The row, counted from 0, of data that has no lines.
    pub fn row(&self) -> Option<usize> {
        self.0.row
    }

    /// The column's name, or else its number from 1.
    pub fn column(&self) -> Option<&str> {
        self.0.column.as_deref()
    }

    /// What had been assumed before the fault was met, which often explains it.
    pub fn notices(&self) -> &[Notice] {
        &self.0.notices.0
    }

    /// The message, with each option in it written by `spell`, as in [`Notice::worded`].
    pub fn worded(&self, spell: impl Fn(&str, Option<&str>) -> String) -> String {
        let fault = &*self.0;
        let subject = match fault.kind {
            ErrorKind::Unreadable | ErrorKind::Invalid => fault.file.as_deref(),
            ErrorKind::Usage => None,
            ErrorKind::Rejected => Some("the certificate is rejected"),
        };
        let place = [
            fault.line.map(|line| format!("line {line}")),
            fault.row.map(|row| format!("row {row}")),
            fault.column.as_ref().map(|column| format!("column {column}")),
        ];
        let place = place.into_iter().flatten().reduce(|text, part| format!("{text}, {part}"));
        let mut text = String::new();
        subject.into_iter().chain(place.as_deref()).for_each(|part| text.extend([part, ": "]));
        text.extend(fault.option.map(|name| spell(name, None)));
        text + &fault.cause + &fault.remedy.worded(&spell)
    }

    pub(crate) fn new(cause: impl Into<String>) -> Self {
        Self(Box::new(Fault {
            kind: ErrorKind::Invalid,
            file: None,
            line: None,
            row: None,
            column: None,
            option: None,
            cause: cause.into(),
            remedy: Remedy::default(),
            notices: Notices::default(),
        }))
    }

    /// Options that do not go together, each between backticks as in a [`Remedy`].
    pub(crate) fn usage(sentence: String) -> Self {
        Self::new("").of_kind(ErrorKind::Usage).with(|fault| fault.remedy = Remedy::alone(sentence))
    }

    /// The first warning as an error, under the option `strict`.
    pub(crate) fn if_warned(is_strict: bool, notices: &[Notice]) -> Result<()> {
        let Some(warning) = notices.iter().find(|it| is_strict && it.is_warning()) else {
            return Ok(());
        };
        let (text, remedy) = warning.parts();
        let cause = format!(" makes an error of the warning [{}]: {text}", warning.code());
        Err(Self::of_option("strict", cause).with(|fault| fault.remedy = remedy.clone()))
    }

    pub(crate) fn at(line: usize, cause: impl Into<String>) -> Self {
        Self::new(cause).on_line(line)
    }

    /// A message that starts with an option. `rest` brings its own space or colon.
    pub(crate) fn of_option(name: &'static str, rest: impl Into<String>) -> Self {
        Self::new(rest).with(|fault| fault.option = Some(name))
    }

    fn with(mut self, change: impl FnOnce(&mut Fault)) -> Self {
        change(&mut self.0);
        self
    }

    pub(crate) fn of_kind(self, kind: ErrorKind) -> Self {
        self.with(|fault| fault.kind = kind)
    }

    pub(crate) fn on_line(self, line: usize) -> Self {
        self.with(|fault| fault.line = Some(line))
    }

    pub(crate) fn in_row(self, row: usize) -> Self {
        self.with(|fault| fault.row = Some(row))
    }

    /// Names a place that is neither a line nor a row.
    pub(crate) fn within(self, place: &str) -> Self {
        self.with(|fault| fault.cause.insert_str(0, &format!("{place}: ")))
    }

    pub(crate) fn in_column(self, column: impl ToString) -> Self {
        self.with(|fault| fault.column = Some(column.to_string()))
    }

    pub(crate) fn in_file(self, name: Option<&str>) -> Self {
        self.with(|fault| fault.file = name.map(str::to_owned).or(fault.file.take()))
    }

    pub(crate) fn after(self, notices: Notices) -> Self {
        self.with(|fault| drop(fault.notices.0.splice(..0, notices.0)))
    }

    /// Keeps only the advice that the user can follow. See [`Remedy::adapt`].
    pub(crate) fn adapted(self, name_here: Renaming<'_>) -> Self {
        self.with(|fault| {
            fault.remedy.adapt(name_here);
            fault.notices.adapt(name_here);
        })
    }

    /// Adds a way out. See [`Remedy`].
    pub(crate) fn advise(self, sentence: impl fmt::Display) -> Self {
        self.with(|fault| fault.remedy.add(sentence))
    }
}

impl fmt::Display for InputError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.worded(plain_spelling))
    }
}

impl std::error::Error for InputError {}

impl From<Error> for InputError {
    fn from(error: Error) -> Self {
        match error {
            Error::Unsupported(reason) => Self::new(reason).of_kind(ErrorKind::Usage),
            Error::InvalidParameter { name, reason } => {
                let name = if name == "unpaired_costs" { "unpaired_cost_column" } else { name };
                Self::of_option(name, format!(": {reason}")).of_kind(ErrorKind::Usage)
            }
            Error::InvalidCertificate(reason) => Self::new(reason).of_kind(ErrorKind::Rejected),
            other => Self::new(other.to_string()),
        }
    }
}
