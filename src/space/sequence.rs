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
        let (a, b) = (a.as_ref(), b.as_ref());
        let fits = |text: &str| (1..=64).contains(&text.len()) && text.is_ascii();
        (match (fits(a), fits(b)) {
            (true, _) => edits_from_word(a, b),
            (_, true) => edits_from_word(b, a),
            _ => rapidfuzz::distance::levenshtein::distance(a.chars(), b.chars()),
        }) as f64
    }

    fn is_costly(&self) -> bool {
        true
    }
}

/// Myers' bit-parallel method (1999), for a `word` of 1 to 64 ASCII characters. On words it is
/// three times as fast as the general routine, which spends its time setting up.
fn edits_from_word(word: &str, text: &str) -> usize {
    let mut places = [0u64; 128];
    word.bytes().enumerate().for_each(|(at, letter)| places[usize::from(letter) % 128] |= 1 << at);
    // The rows at which the table's present column rises by 1, and those at which it falls.
    let (mut rises, mut falls, mut columns) = (u64::MAX, 0, 0);
    for letter in text.chars() {
        let equal = places.get(letter as usize).copied().unwrap_or(0);
        let level = ((equal & rises).wrapping_add(rises) ^ rises) | equal | falls;
        let (gains, losses) = ((falls | !(level | rises)) << 1 | 1, (level & rises) << 1);
        (rises, falls, columns) = (losses | !(level | gains), gains & level, columns + 1);
    }
    let count = |rows: u64| (rows << (64 - word.len())).count_ones() as usize;
    columns + count(rises) - count(falls)
}
