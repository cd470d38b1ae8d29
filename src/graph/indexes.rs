//! Indexes of items or vertices, alone and in pairs.

/// A pair of indexes.
pub type Pair = (usize, usize);

/// Stands for no index in the crate's `u32` arrays.
pub(crate) const NONE: u32 = u32::MAX;

/// Both indexes of each pair.
pub(crate) fn ends(pairs: &[Pair]) -> impl Iterator<Item = usize> {
    pairs.iter().flat_map(|&(a, b)| [a, b])
}

/// The first index that is repeated or not below `len`.
pub(crate) fn first_misfit(mut indexes: impl Iterator<Item = usize>, len: usize) -> Option<usize> {
    let mut is_taken = vec![false; len];
    indexes.find(|&index| is_taken.get_mut(index).is_none_or(|it| std::mem::replace(it, true)))
}
