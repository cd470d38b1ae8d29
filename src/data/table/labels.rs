//! One text for each row, and how such texts are compared.

use std::borrow::Cow;
use std::collections::HashMap;
use std::hash::{BuildHasher, Hash};

use foldhash::fast::RandomState;
use foldhash::quality::FixedState;
use rayon::prelude::*;
use unicode_normalization::UnicodeNormalization;

use crate::data::message::{Code, Notices, quoted};

/// Texts packed into one allocation.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub(crate) struct Labels {
    text: String,
    ends: Vec<usize>,
}

impl Labels {
    /// The labels 1, 2, 3…
    pub(crate) fn counting(len: usize) -> Self {
        let (mut labels, mut digits) = (Self::default(), itoa::Buffer::new());
        (1..=len).for_each(|number| labels.push(digits.format(number)));
        labels
    }

    /// The labels of all the parts, one part after another.
    pub(crate) fn joined<'p>(parts: impl Iterator<Item = &'p Self> + Clone) -> Self {
        let mut all = Self {
            text: String::with_capacity(parts.clone().map(|part| part.text.len()).sum()),
            ends: Vec::with_capacity(parts.clone().map(Self::len).sum()),
        };
        for part in parts {
            let start = all.text.len();
            all.text += &part.text;
            all.ends.extend(part.ends.iter().map(|end| start + end));
        }
        all
    }

    #[inline]
    pub(crate) fn push(&mut self, label: &str) {
        self.text += label;
        self.ends.push(self.text.len());
    }

    pub(crate) fn reserve(&mut self, labels: usize) {
        self.ends.reserve(labels);
    }

    /// Whether every label is already in its [`comparable`] form.
    pub(crate) fn is_comparable(&self) -> bool {
        self.text.is_ascii() && memchr::memchr(b'.', self.text.as_bytes()).is_none()
    }

    pub(crate) fn len(&self) -> usize {
        self.ends.len()
    }

    #[inline]
    pub(crate) fn get(&self, row: usize) -> &str {
        &self.text[row.checked_sub(1).map_or(0, |above| self.ends[above])..self.ends[row]]
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = &str> + Clone {
        (0..self.len()).map(|row| self.get(row))
    }

    pub(crate) fn par_iter(&self) -> impl IndexedParallelIterator<Item = &str> {
        (0..self.len()).into_par_iter().map(|row| self.get(row))
    }
}

impl<S: AsRef<str>> FromIterator<S> for Labels {
    fn from_iter<I: IntoIterator<Item = S>>(texts: I) -> Self {
        let mut labels = Self::default();
        texts.into_iter().for_each(|text| labels.push(text.as_ref()));
        labels
    }
}

/// Joins accents to their letters, so that text which looks equal compares equal.
pub(crate) fn composed(text: &str) -> Cow<'_, str> {
    if text.is_ascii() { Cow::Borrowed(text) } else { Cow::Owned(text.nfc().collect()) }
}

/// The form in which labels are compared: accents composed, and `12.0` the same as `12`.
pub(crate) fn comparable(label: &str) -> Cow<'_, str> {
    match label.strip_suffix(".0") {
        Some(whole) if whole.parse::<i64>().is_ok() => Cow::Borrowed(whole),
        _ => composed(label),
    }
}

/// A label less what a typing slip changes: letter case, width and a closing full stop.
pub(crate) fn folded(label: &str) -> String {
    let label = label.trim_end_matches('.');
    if label.is_ascii() {
        label.to_ascii_lowercase()
    } else {
        label.nfkc().collect::<String>().to_lowercase()
    }
}

/// How many different keys `0..len` have, judged by their 64-bit hashes.
pub(crate) fn count_distinct<K: Hash + Ord>(len: usize, key: impl Fn(usize) -> K + Sync) -> usize {
    // Behind `dyn`, the parallel loops are compiled once and not for each caller.
    let hash = |at| FixedState::default().hash_one(key(at));
    count_hashes(len, &|at| key(at - 1) < key(at), &hash)
}

fn count_hashes(
    len: usize,
    is_ascending: &(dyn Fn(usize) -> bool + Sync),
    hash: &(dyn Fn(usize) -> u64 + Sync),
) -> usize {
    // Ids mostly come in order, which needs no sorting to see.
    if (1..len).into_par_iter().all(is_ascending) {
        return len;
    }
    let mut hashes: Vec<u64> = (0..len).into_par_iter().map(hash).collect();
    hashes.par_sort_unstable();
    hashes.chunk_by(|a, b| a == b).count()
}

/// Numbers distinct labels from 0, in the order in which they first appear.
#[derive(Debug, Default)]
pub(crate) struct Numbering {
    numbers: HashMap<Box<str>, usize, RandomState>,
    pub(crate) labels: Labels,
}

impl Numbering {
    pub(crate) fn number(&mut self, label: &str) -> usize {
        let key = comparable(label);
        if let Some(&number) = self.numbers.get(&*key) {
            return number;
        }
        self.numbers.insert(key.into(), self.labels.len());
        self.labels.push(label);
        self.labels.len() - 1
    }

    /// Warns of two labels that differ only in case, width or punctuation: most likely a typing slip.
    pub(crate) fn doubt_lookalikes(&self, noun: &str, notices: &mut Notices) {
        if self.labels.text.bytes().all(|byte| byte.is_ascii_digit()) {
            return;
        }
        let mut seen = HashMap::<_, _, RandomState>::default();
        let mut labels = self.labels.iter();
        if let Some((a, b)) = labels.find_map(|it| Some((seen.insert(folded(it), it)?, it))) {
            notices.warn(
                Code::Lookalikes,
                format!("{} and {} are different {noun}", quoted(a), quoted(b)),
            );
        }
    }
}
