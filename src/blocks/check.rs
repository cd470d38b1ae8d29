//! The pairs within a block, and a check of blocks that shares no code with the search.

#[cfg(feature = "io")]
use {
    super::shape::Design,
    crate::exact::{check::require, total},
    crate::problem::{Conditions, Source},
};

/// Every two members.
pub(crate) fn within<T: Copy>(block: &[T]) -> impl Iterator<Item = (T, T)> {
    (0..block.len()).flat_map(move |at| block[at + 1..].iter().map(move |&b| (block[at], b)))
}

/// The total of rounds of blocks, if they fit the design and the conditions.
#[cfg(feature = "io")]
pub(crate) fn check(
    source: Source<'_>,
    conditions: &Conditions<'_>,
    design: Design,
    rounds: &[Vec<Vec<usize>>],
) -> crate::Result<f64> {
    require(rounds.len() == design.rounds, || format!("it has not {} rounds", design.rounds))?;
    let mut sums = Vec::new();
    for blocks in rounds {
        let mut is_seated = vec![false; source.len()];
        for block in blocks {
            let fits = block.len() == design.size || (design.joins && block.len() > design.size);
            require(fits, || format!("a block has {} members", block.len()))?;
            for &item in block {
                let is_new = is_seated.get_mut(item).is_some_and(|it| !std::mem::replace(it, true));
                require(is_new, || format!("row {item} is not in the input, or is seated twice"))?;
            }
            sums.push(0.0);
            for (a, b) in within(block) {
                let weight = source.weight((a.min(b), a.max(b)));
                require(weight.is_finite() && conditions.allows(a, b, weight), || {
                    format!("rows {a} and {b} must not meet")
                })?;
                sums.last_mut().into_iter().for_each(|it| *it += weight);
            }
        }
    }
    source.check().map(|()| total(&sums))
}
