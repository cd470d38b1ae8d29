//! One set whose pairs must differ in a label with two values, which is two sets in disguise.
//!
//! The blossom solver would find the same optimum, but its paths grow long where the two are about
//! equally many.

use std::sync::Arc;

use crate::assignment::weights::Weights;
use crate::assignment::{Sides, optimize};
use crate::exact::{Certificate, DualSolution, Solution};
use crate::problem::{Conditions, Control, Rule, Source};

/// The least total, unless the problem is of another kind.
pub(super) fn optimize_two_labels(
    source: Source<'_>,
    conditions: &Conditions<'_>,
    control: &Control<'_>,
) -> Option<Solution> {
    let Source::Space(space) = source else { return None };
    let two_labels = |(at, rule): (usize, &Rule<'_>)| match rule {
        Rule::Apart(labels) if labels.iter().max() == Some(&1) => Some((at, Arc::clone(labels))),
        _ => None,
    };
    let (at, labels) = conditions
        .rules
        .iter()
        .enumerate()
        .find_map(two_labels)
        .filter(|_| !conditions.prices_unpaired())?;
    let mut items: Vec<u32> = (0..labels.len() as u32).collect();
    items.sort_by_key(|&item| labels[item as usize]);
    let (first_len, items) =
        (labels.iter().filter(|&&it| it == 0).count(), Arc::<[u32]>::from(items));
    let mut across = conditions.clone();
    across.rules.remove(at);
    across.rules.iter_mut().for_each(|rule| *rule = rule.rearrange(&items));
    let sides = Sides::of_space(&space.select(&items), first_len).ok()?;
    let weights = Weights::new(&sides, &across, None);
    let found = optimize(weights, conditions.wanted_pairs(items.len()), control);

    let certificate = control.certify.then(|| {
        let proof =
            |exponent, totals| DualSolution::without_blossoms(exponent, items.to_vec(), totals);
        let mut signs = vec![1; items.len()];
        found.certificate.cover.iter().for_each(|&it| signs[it as usize] = -1);
        let least_total = found
            .certificate
            .duals
            .map(|duals| proof(duals.exponent, levelled(duals.values, first_len)));
        // In units half as large, levelling loses nothing.
        let layer = |it: DualSolution| {
            proof(it.exponent - 1, levelled(it.totals.iter().map(|it| 2 * it).collect(), first_len))
        };
        let mut certificate = Certificate::new(Vec::new(), Some(proof(0, signs)), least_total);
        certificate.layers = found.certificate.layers.into_iter().map(layer).collect();
        certificate
    });
    let pairs = found
        .pairs
        .iter()
        .map(|&(a, b)| (items[a].min(items[b]) as usize, items[a].max(items[b]) as usize));
    let (lower_bound, is_lightest) = (found.lower_bound, found.is_lightest);
    Some(Solution {
        pairs: pairs.collect(),
        weights: found.weights,
        lower_bound,
        is_lightest,
        has_most_pairs: found.has_most_pairs,
        certificate,
    })
}

/// Moves the two sets' duals against each other until their greatest are equal, as one set needs.
fn levelled(mut duals: Vec<i64>, first_len: usize) -> Vec<i64> {
    let (first, second) = duals.split_at_mut(first_len);
    let greatest = [&*first, &*second].map(|set| set.iter().copied().max().unwrap_or(0));
    let middle = (greatest[0] + greatest[1]).div_euclid(2);
    for (set, greatest) in [first, second].into_iter().zip(greatest) {
        set.iter_mut().for_each(|dual| *dual += middle - greatest);
    }
    duals
}
