//! Distances between strings and other sequences.

use super::{Metric, Point};
use crate::{Error, Result};

/// A list of symbols that can be compared: the characters of a string or the items of a slice.
pub trait Sequence {
    /// The symbols, in order.
    fn symbols(&self) -> impl Iterator<Item = impl PartialEq>;
}

macro_rules! sequences {
    ($method:ident: $([$($generics:tt)*] $type:ty),*) => {$(
        impl<$($generics)*> Sequence for $type {
            fn symbols(&self) -> impl Iterator<Item = impl PartialEq> {
                self.$method()
            }
        }
    )*};
}

sequences!(chars: [] str, [] String, [] Box<str>);
sequences!(iter:
    [S: PartialEq] [S],
    [S: PartialEq] Vec<S>,
    [S: PartialEq, const D: usize] [S; D],
    [S: PartialEq, const D: usize] Point<D, S>
);

impl<S: Sequence + ?Sized> Sequence for &S {
    fn symbols(&self) -> impl Iterator<Item = impl PartialEq> {
        (**self).symbols()
    }
}

/// The number of places at which two sequences of one length differ.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Hamming;

impl<S: Sequence> Metric<S> for Hamming {
    fn distance(&self, a: &S, b: &S) -> f64 {
        a.symbols().zip(b.symbols()).filter(|(x, y)| x != y).count() as f64
    }

    fn validate(&self, items: &[S]) -> Result<()> {
        let expected = items.first().map_or(0, |first| first.symbols().count());
        for (row, item) in items.iter().enumerate() {
            let found = item.symbols().count();
            if found != expected {
                return Err(Error::DimensionMismatch { row, expected, found });
            }
            if item.symbols().zip(item.symbols()).any(|(x, same)| x != same) {
                return Err(Error::invalid_item(row, "a value is NaN"));
            }
        }
        Ok(())
    }
}

/// The fewest insertions, deletions and substitutions of characters that turn one string into
/// another. A character is a Unicode scalar value, not a byte.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Levenshtein;

impl<S: AsRef<str> + ?Sized> Metric<S> for Levenshtein {
    fn distance(&self, a: &S, b: &S) -> f64 {
        strsim::levenshtein(a.as_ref(), b.as_ref()) as f64
    }

    fn is_costly(&self) -> bool {
        true
    }
}
