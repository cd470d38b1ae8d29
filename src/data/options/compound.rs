//! The values of options that are more than a number, a name or a choice.

use std::ffi::OsStr;

use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::field::{Item, parsed};

/// How many partners a row may have. `usize::MAX` is any number.
#[derive(Debug, Clone, Copy, PartialEq, Deserialize)]
#[serde(try_from = "String")]
pub(crate) struct Partners(pub(crate) usize);

/// A column, and a number of its standard deviations.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct Deviations(pub(super) String, pub(super) f64);

/// The columns of a moment, and of the start and the end of a period.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct During(pub(crate) [String; 3]);

impl TryFrom<String> for Partners {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        let count =
            if text == "any" { Some(usize::MAX) } else { text.parse().ok().filter(|&it| it > 0) };
        Ok(Self(count.ok_or("give a whole number of at least 1, or any")?))
    }
}

impl Item for Partners {
    fn parse(text: &OsStr) -> Result<Self, String> {
        parsed::<String>(text)?.try_into()
    }

    fn text(&self) -> String {
        if self.0 == usize::MAX { "any".into() } else { self.0.to_string() }
    }
}

impl Deviations {
    /// It follows the number.
    pub(crate) const UNIT: &str = "sd";
}

/// It is parsed once its unit has been seen and taken off.
impl Item for Deviations {
    fn parse(text: &OsStr) -> Result<Self, String> {
        Item::parse(text).map(|(column, number)| Self(column, number))
    }

    fn text(&self) -> String {
        format!("{}={}{}", self.0, self.1, Self::UNIT)
    }

    fn stored(&self) -> Value {
        json!(self)
    }
}

impl Item for During {
    fn parse(text: &OsStr) -> Result<Self, String> {
        let text: String = parsed(text)?;
        let parts =
            text.split_once('=').and_then(|(when, period)| Some((when, period.split_once(',')?)));
        let (when, (start, end)) = parts.ok_or("give three columns, as in event=entry,exit")?;
        Ok(Self([when, start, end].map(Into::into)))
    }

    fn text(&self) -> String {
        format!("{}={},{}", self.0[0], self.0[1], self.0[2])
    }

    fn stored(&self) -> Value {
        json!(self)
    }
}
