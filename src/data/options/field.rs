//! The values of options, from text and back to it.

use std::ffi::OsStr;
use std::fmt::Display;
use std::ops::RangeInclusive;
use std::path::PathBuf;
use std::str::FromStr;

use serde_json::{Value, json};

use super::metric::MetricName;

type Parsed<T> = std::result::Result<T, String>;

/// A field of a struct of options, whatever its type.
pub(crate) trait Field {
    fn is_set(&self) -> bool;

    fn is_list(&self) -> bool {
        false
    }

    fn add(&mut self, text: &OsStr) -> Parsed<()>;
    /// Each value, as [`add`](Self::add) would take it. A flag has none.
    fn texts(&self) -> Vec<String>;
    /// As a certificate has it.
    fn stored(&self) -> Value;
}

/// One value of an option.
pub(super) trait Item: Sized {
    fn parse(text: &OsStr) -> Parsed<Self>;
    fn text(&self) -> String;
    fn stored(&self) -> Value {
        self.text().into()
    }
}

impl Field for bool {
    fn is_set(&self) -> bool {
        *self
    }

    fn add(&mut self, _: &OsStr) -> Parsed<()> {
        *self = true;
        Ok(())
    }

    fn texts(&self) -> Vec<String> {
        Vec::new()
    }

    fn stored(&self) -> Value {
        (*self).into()
    }
}

impl<T: Item> Field for Option<T> {
    fn is_set(&self) -> bool {
        self.is_some()
    }

    fn add(&mut self, text: &OsStr) -> Parsed<()> {
        T::parse(text).map(|value| *self = Some(value))
    }

    fn texts(&self) -> Vec<String> {
        self.iter().map(T::text).collect()
    }

    fn stored(&self) -> Value {
        self.as_ref().map_or(Value::Null, T::stored)
    }
}

impl<T: Item> Field for Vec<T> {
    fn is_list(&self) -> bool {
        true
    }

    fn is_set(&self) -> bool {
        !self.is_empty()
    }

    fn add(&mut self, text: &OsStr) -> Parsed<()> {
        T::parse(text).map(|value| self.push(value))
    }

    fn texts(&self) -> Vec<String> {
        self.iter().map(T::text).collect()
    }

    fn stored(&self) -> Value {
        self.iter().map(T::stored).collect()
    }
}

pub(super) fn parsed<T: FromStr<Err: Display>>(text: &OsStr) -> Parsed<T> {
    text.to_str().ok_or("give valid UTF-8")?.parse().map_err(|error: T::Err| error.to_string())
}

/// Types that parse, print and are stored in their own way.
macro_rules! items {
    ($($type:ty),*) => {$(
        impl Item for $type {
            fn parse(text: &OsStr) -> Parsed<Self> {
                parsed(text)
            }

            fn text(&self) -> String {
                self.to_string()
            }

            fn stored(&self) -> Value {
                json!(self)
            }
        }
    )*};
}

items!(String, f64, u64, usize, MetricName);

impl Item for PathBuf {
    fn parse(text: &OsStr) -> Parsed<Self> {
        Ok(text.into())
    }

    fn text(&self) -> String {
        self.display().to_string()
    }
}

/// `age=2`. The column's own name may have an equals sign.
impl Item for (String, f64) {
    fn parse(text: &OsStr) -> Parsed<Self> {
        let text: String = parsed(text)?;
        let (column, number) = text.rsplit_once('=').unwrap_or_default();
        Ok((column.into(), parsed(number.as_ref())?))
    }

    fn text(&self) -> String {
        format!("{}={}", self.0, self.1)
    }

    fn stored(&self) -> Value {
        json!(self)
    }
}

impl Item for RangeInclusive<usize> {
    fn parse(text: &OsStr) -> Parsed<Self> {
        let range = text.to_str().and_then(parse_range);
        Ok(range.ok_or("give a line such as 7, or a range such as 1-3")?)
    }

    fn text(&self) -> String {
        match (self.start(), self.end()) {
            (first, last) if first == last => first.to_string(),
            (first, last) => format!("{first}-{last}"),
        }
    }

    fn stored(&self) -> Value {
        json!(self)
    }
}

/// Reads `7` or `2-5`, counted from 1.
pub(crate) fn parse_range(text: &str) -> Option<RangeInclusive<usize>> {
    let (first, last) = text.split_once('-').unwrap_or((text, text));
    let (first, last) = (first.trim().parse().ok()?, last.trim().parse().ok()?);
    (1 <= first && first <= last).then_some(first..=last)
}
