//! One text for each row, and the way back from a text to its row.

use std::borrow::Cow;
use std::collections::HashMap;

use super::text::composed;

/// Texts packed into one allocation.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Labels {
    text: String,
    ends: Vec<usize>,
}

impl Labels {
    /// The labels 1, 2, 3…
    pub fn counting(len: usize) -> Self {
        let (mut labels, mut digits) = (Self::default(), itoa::Buffer::new());
        (1..=len).for_each(|number| labels.push(digits.format(number)));
        labels
    }

    pub fn push(&mut self, label: &str) {
        self.text += label;
        self.ends.push(self.text.len());
    }

    pub fn len(&self) -> usize {
        self.ends.len()
    }

    pub fn get(&self, row: usize) -> &str {
        &self.text[row.checked_sub(1).map_or(0, |above| self.ends[above])..self.ends[row]]
    }

    pub fn iter(&self) -> impl Iterator<Item = &str> + Clone {
        (0..self.len()).map(|row| self.get(row))
    }
}

impl<S: AsRef<str>> FromIterator<S> for Labels {
    fn from_iter<I: IntoIterator<Item = S>>(texts: I) -> Self {
        let mut labels = Self::default();
        texts.into_iter().for_each(|text| labels.push(text.as_ref()));
        labels
    }
}

/// The form in which labels are compared: accents composed, and `12.0` the same as `12`.
pub fn comparable(label: &str) -> Cow<'_, str> {
    match label.strip_suffix(".0") {
        Some(whole) if whole.parse::<i64>().is_ok() => Cow::Borrowed(whole),
        _ => composed(label),
    }
}

/// Numbers distinct labels from 0, in the order in which they first appear.
#[derive(Debug, Default)]
pub struct Numbering {
    numbers: HashMap<Box<str>, usize>,
    pub labels: Labels,
}

impl Numbering {
    pub fn number(&mut self, label: &str) -> usize {
        let key = comparable(label);
        if let Some(&number) = self.numbers.get(&*key) {
            return number;
        }
        self.numbers.insert(key.into(), self.labels.len());
        self.labels.push(label);
        self.labels.len() - 1
    }

    /// Two labels that differ only in case, width or punctuation: most likely a typing slip.
    pub fn lookalikes(&self) -> Option<(&str, &str)> {
        use unicode_normalization::UnicodeNormalization;
        let mut seen = HashMap::new();
        self.labels.iter().find_map(|label| {
            let folded = label.trim_end_matches('.').nfkc().collect::<String>().to_lowercase();
            seen.insert(folded, label).map(|earlier| (earlier, label))
        })
    }
}
