//! Labels of any type, as numbers.

use std::collections::BTreeMap;

/// Numbers the items' labels from 0, in the order that they first appear.
pub(crate) fn number_labels<L: Ord>(
    labels: impl Iterator<Item = L>,
) -> impl Iterator<Item = usize> {
    let mut numbers = BTreeMap::new();
    labels.map(move |label| {
        let unused = numbers.len();
        *numbers.entry(label).or_insert(unused)
    })
}
