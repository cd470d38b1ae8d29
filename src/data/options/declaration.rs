//! What is declared of an option, and the macro that makes a struct of such declarations.

use std::ffi::OsStr;
use std::sync::Arc;

use super::field::Field;
use crate::problem::Rule;

/// What a user runs. The last is in Python alone.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[expect(missing_docs, reason = "the names say all")]
pub enum Command {
    Solve,
    Assign,
    Transport,
    Route,
    Overlap,
    Compare,
    Verify,
    Generate,
    CheckMetric,
}

/// A name that an option takes, its other spellings, and what it means.
pub type Choice = (&'static str, &'static [&'static str], &'static str);

/// The values that a front end takes for an option.
#[derive(Debug, Clone, Copy, PartialEq)]
#[expect(missing_docs, reason = "the names say all")]
pub enum Type {
    Flag,
    Text,
    TextOrCount,
    Path,
    OneOf(&'static [Choice]),
    /// A whole number between these two.
    Count(u64, u64),
    /// Finite and at least 0.
    Number,
    Positive,
    /// Of memory, such as `500M`.
    Size,
    Lines,
    Column,
    Columns,
    /// Columns, each with a [number](Self::Number).
    ColumnNumbers,
    /// Three columns: `WHEN=START,END`.
    Period,
}

/// What an input must have for an option to apply. Otherwise the option is refused.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Needs {
    Nothing,
    /// A format that has no use for it gives a warning instead.
    File,
    /// The metric that is named.
    Metric,
    Ids,
    Columns,
    /// A table with one item a row.
    Rows,
    RowsOfOneSet,
    RowsOfTwoSets,
    /// Rows whose columns the metric can scale.
    Variables,
    Distances,
    /// Distances that are given for each direction.
    Directions,
    TwoSets,
    Streets,
}

/// What the columns that an option names are for.
#[derive(Debug, Clone, Copy)]
pub(crate) enum ColumnUse {
    Numbers,
    /// They are compared as they are written.
    Labels,
    /// A condition on the numbers of two rows.
    Compared(Relation),
}

/// Makes a rule of a column's numbers and the number that the option gives with it.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Relation {
    pub(crate) rule: fn(Arc<[f64]>, f64) -> Rule<'static>,
    /// It stands between the column and the number, as in "age within 2".
    pub(crate) words: &'static str,
    /// Whether the column is measured too, unless the user chooses others.
    pub(crate) is_measured: bool,
    /// Whether the number counts in the column's standard deviations.
    pub(crate) is_in_deviations: bool,
}

/// When a certificate stores an option, under the name of its field.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Stored {
    IfSet,
    /// As the first version of the format did.
    Always,
    Never,
}

/// One option.
#[derive(Debug, Clone, Copy)]
pub struct Declaration {
    /// The keyword in Python. The flag has hyphens for its underscores.
    pub name: &'static str,
    /// The field that holds it.
    pub key: &'static str,
    /// What it takes.
    pub takes: Type,
    /// How help shows the value. Commas separate a list of them where this has one.
    pub(crate) shown: &'static str,
    /// What it does.
    pub(crate) help: &'static str,
    /// Another `shown` and `help`, where a command has them.
    pub(crate) reworded: &'static [(Command, &'static str, &'static str)],
    /// The section of help that lists it.
    pub heading: Option<&'static str>,
    /// A flag of one letter.
    pub short: Option<char>,
    /// Those that take it.
    pub commands: &'static [Command],
    /// The only algorithm that honours it.
    pub algorithm: Option<&'static str>,
    /// An option that must be given too.
    pub requires: Option<&'static str>,
    /// An option that must not.
    pub excludes: Option<&'static str>,
    /// A value that is as good as none, and so is never refused.
    pub(crate) neutral: Option<&'static str>,
    pub(crate) needs: Needs,
    /// Whether it shows that the input is a table of items, unless `input` says otherwise.
    pub(crate) means_items: bool,
    pub(crate) columns: ColumnUse,
    pub(crate) stored: Stored,
}

impl Declaration {
    /// How a command's help shows the value, and what it says.
    pub fn wording(&self, command: Command) -> (&'static str, &'static str) {
        self.reworded
            .iter()
            .find(|it| it.0 == command)
            .map_or((self.shown, self.help), |it| (it.1, it.2))
    }

    pub(super) const PLAIN: Self = Self {
        name: "",
        key: "",
        takes: Type::Flag,
        shown: "",
        help: "",
        reworded: &[],
        heading: None,
        short: None,
        commands: &[],
        algorithm: None,
        requires: None,
        excludes: None,
        neutral: None,
        needs: Needs::Nothing,
        means_items: false,
        columns: ColumnUse::Numbers,
        stored: Stored::IfSet,
    };
}

/// A struct of declared options.
pub(crate) trait Options {
    /// Each option with its field.
    fn fields(&self) -> Vec<(&'static Declaration, &dyn Field)>;

    /// Sets the field of this key, if there is one, or adds to it if it is a list. An error says what
    /// to write instead.
    fn set(&mut self, key: &str, value: &OsStr) -> Option<std::result::Result<(), String>>;

    /// The options that ask for something.
    fn given(&self) -> Vec<&'static Declaration> {
        let is_given = |(option, field): &(&Declaration, &dyn Field)| {
            field.is_set()
                && (option.neutral.is_none() || field.texts() != option.neutral.as_slice())
        };
        self.fields().into_iter().filter(is_given).map(|it| it.0).collect()
    }
}

/// Declares each field as an option: its doc comment is the help, and the braces hold the rest of
/// its [`Declaration`]. Fields after the semicolon are no options.
macro_rules! options {
    ($(#[$attribute:meta])* $visibility:vis struct $name:ident {
        $($(#[doc = $help:literal])+ $field:ident: $type:ty { $($key:ident: $value:expr),* $(,)? })*
        $(; $($other:tt)*)?
    }) => {
        $(#[$attribute])*
        $visibility struct $name {
            $($(#[doc = $help])+ pub(crate) $field: $type,)*
            $($($other)*)?
        }

        impl $name {
            const DECLARED: &[Declaration] = &[$(Declaration {
                $($key: $value,)*
                ..Declaration {
                    name: stringify!($field),
                    key: stringify!($field),
                    help: concat!($($help),+).trim_ascii(),
                    ..Declaration::PLAIN
                }
            },)*];
        }

        impl Options for $name {
            fn fields(&self) -> Vec<(&'static Declaration, &dyn Field)> {
                Self::DECLARED.iter().zip([$(&self.$field as &dyn Field,)*]).collect()
            }

            fn set(&mut self, key: &str, value: &std::ffi::OsStr) -> Option<std::result::Result<(), String>> {
                let fields = [$(&mut self.$field as &mut dyn Field,)*];
                let found = Self::DECLARED.iter().zip(fields).find(|it| it.0.key == key);
                let (option, field) = found?;
                Some(option.takes.check(&value.to_string_lossy()).and_then(|()| field.add(value)))
            }
        }
    };
}

impl Type {
    /// Whether a value is in range. The field that takes it checks its form.
    pub(super) fn check(self, text: &str) -> std::result::Result<(), String> {
        let number = |text: &str| text.parse().ok().filter(|it: &f64| it.is_finite());
        let (is_valid, wanted) = match self {
            Self::Count(least, most) => (
                text.parse().is_ok_and(|it| (least..=most).contains(&it)),
                format!("a whole number from {least} to {most}"),
            ),
            Self::Number => (number(text) >= Some(0.0), "a finite number of at least 0".into()),
            Self::Positive => (number(text) > Some(0.0), "a finite number above 0".into()),
            Self::ColumnNumbers => (
                text.rsplit_once('=').and_then(|it| number(it.1)) >= Some(0.0),
                "a column and a finite number of at least 0, such as age=2".into(),
            ),
            _ => return Ok(()),
        };
        if is_valid { Ok(()) } else { Err(format!("give {wanted}")) }
    }
}
