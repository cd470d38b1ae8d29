//! Distances between strings and other sequences.

use rapidfuzz::distance::levenshtein::{Args, distance, distance_with_args};

use super::{Block, Embedding, Manhattan, Metric, Point};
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

/// The number of places at which two sequences of one length differ. It is NaN for unequal lengths.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Hamming;

impl<S: Sequence + ?Sized> Metric<S> for Hamming {
    fn distance(&self, a: &S, b: &S) -> f64 {
        count_differences(a.symbols(), b.symbols()).map_or(f64::NAN, |count| count as f64)
    }

    fn validate(&self, items: &[S]) -> Result<()>
    where
        S: Sized,
    {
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

    /// Indicators under L₁, which a scan packs into words and counts. A place with two symbols needs
    /// one, unless others have more: then each symbol has its own, of half the height.
    fn embed(&self, items: &[S]) -> Option<Embedding>
    where
        S: Sized,
    {
        /// An indicator takes four bytes an item, and half as much again in the index.
        const MOST_INDICATORS: usize = 1024;
        const MOST_IN_ALL: usize = 1 << 26;
        /// Finding a symbol among the known ones takes a step for each.
        const MOST_SYMBOLS: usize = 32;
        let len = items.first()?.symbols().count();
        let most = MOST_INDICATORS.min(MOST_IN_ALL / items.len());
        if len > most {
            return None;
        }
        let mut known: Vec<Vec<_>> = (0..len).map(|_| Vec::new()).collect();
        let mut codes = Vec::with_capacity(len * items.len());
        for item in items {
            for (symbol, known) in item.symbols().zip(&mut known) {
                let code = known.iter().position(|it| *it == symbol).unwrap_or(known.len());
                known.extend((code == known.len()).then_some(symbol));
                codes.push(u8::try_from(code).ok().filter(|_| code < MOST_SYMBOLS)?);
            }
        }
        if known.iter().all(|it| it.len() <= 2) {
            return Some(indicators(codes.into_iter().map(f32::from).collect(), len));
        }
        let dimension = Some(known.iter().map(Vec::len).sum()).filter(|&it| it <= most)?;
        let of_place = |(&code, known): (&u8, &Vec<_>)| {
            (0..known.len()).map(move |it| if it == usize::from(code) { 0.5 } else { 0.0 })
        };
        let coordinates = codes.iter().zip(known.iter().cycle()).flat_map(of_place).collect();
        Some(indicators(coordinates, dimension))
    }
}

/// The places at which two lists differ, if they have one length. Each is read only once.
fn count_differences<I: Iterator<Item: PartialEq>>(a: I, mut b: I) -> Option<usize> {
    let known_len = |(least, most): (usize, Option<usize>)| most.filter(|&most| most == least);
    // Slices know their lengths, and a `zip` of them is compiled to vector instructions.
    if let (Some(first), Some(second)) = (known_len(a.size_hint()), known_len(b.size_hint())) {
        return (first == second).then(|| a.zip(b).filter(|(x, y)| x != y).count());
    }
    let mut count = 0;
    for x in a {
        count += usize::from(x != b.next()?);
    }
    b.next().is_none().then_some(count)
}

fn indicators(values: Vec<f32>, dimension: usize) -> Embedding {
    Embedding::of_block(Block::of_singles(values, dimension), dimension, Manhattan.into())
}

/// The fewest insertions, deletions and substitutions of characters that turn one string into
/// another. A character is a Unicode scalar value, not a byte.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Levenshtein;

impl<S: AsRef<str> + ?Sized> Metric<S> for Levenshtein {
    fn distance(&self, a: &S, b: &S) -> f64 {
        edits_within(a.as_ref(), b.as_ref(), usize::MAX).map_or(f64::INFINITY, |it| it as f64)
    }

    fn lower_bound(&self, a: &S, b: &S) -> f64 {
        let len = |text: &str| if text.is_ascii() { text.len() } else { text.chars().count() };
        len(a.as_ref()).abs_diff(len(b.as_ref())) as f64
    }

    fn distance_within(&self, a: &S, b: &S, cutoff: f64) -> Option<f64> {
        edits_within(a.as_ref(), b.as_ref(), cutoff as usize).map(|it| it as f64)
    }

    fn is_costly(&self) -> bool {
        true
    }
}

/// The edits, unless they are more than `cutoff`. Long texts then need only a band of their table.
fn edits_within(a: &str, b: &str, cutoff: usize) -> Option<usize> {
    let fits = |text: &str| (1..=WORD_BITS).contains(&text.len()) && text.is_ascii();
    match (fits(a), fits(b)) {
        (true, _) => Some(edits_from_word(a, b)),
        (_, true) => Some(edits_from_word(b, a)),
        _ if cutoff < a.len().min(b.len()) / LENGTH_PER_CUTOFF => {
            distance_with_args(a.chars(), b.chars(), &Args::default().score_cutoff(cutoff))
        }
        _ => Some(distance(a.chars(), b.chars())),
    }
}

/// A wider band than one in so many saves little, and a whole distance is remembered.
const LENGTH_PER_CUTOFF: usize = 4;
/// The most characters that have a bit each in one machine word.
const WORD_BITS: usize = u64::BITS as usize;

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
    let count = |rows: u64| (rows << (WORD_BITS - word.len())).count_ones() as usize;
    columns + count(rises) - count(falls)
}
