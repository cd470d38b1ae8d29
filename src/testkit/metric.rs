//! The metric axioms.

use super::Violation;
use super::violation::{Outcome, equal, is_at_most, is_close};
use crate::random::SplitMix64;
use crate::space::ByRef;
use crate::{Metric, Space};

/// The most items whose triples are all tried at once.
const GROUP: usize = 256;
const SAMPLED_GROUPS: usize = 16;

/// Checks that distances are finite, never negative, zero from an item to itself, symmetric, and
/// obey the triangle inequality; and that an [`Embedding`](crate::space::Embedding) reproduces them.
///
/// Up to 256 items, it tries every triple. Beyond that it tries those of 16 seeded samples of 256.
/// Different items may be at distance 0.
///
/// ```
/// use metric_matching::testkit::{Violation, check_metric};
///
/// let squared = |a: &f64, b: &f64| (a - b).powi(2);
/// let outcome = check_metric(&[0.0, 1.0, 2.0], squared);
/// assert!(matches!(outcome, Err(Violation::Triangle { a: 0, via: 1, b: 2, .. })));
/// ```
///
/// # Errors
///
/// The first item, pair or triple at fault.
pub fn check_metric<T: Sync>(items: &[T], metric: impl Metric<T>) -> Result<(), Violation> {
    metric.validate(items)?;
    let mut random = SplitMix64(0);
    let groups: Vec<Vec<usize>> = if items.len() <= GROUP {
        vec![(0..items.len()).collect()]
    } else {
        let sample = |_| (0..GROUP).map(|_| random.below(items.len())).collect();
        (0..SAMPLED_GROUPS).map(sample).collect()
    };
    let distance = |a: usize, b: usize| metric.distance(&items[a], &items[b]);
    groups.iter().try_for_each(|group| check_axioms(group, distance))?;

    let space = Space::new(items, ByRef(&metric))?;
    for &a in &groups[0] {
        for &b in &groups[0] {
            equal(
                format_args!("the embedding gives d({a}, {b})"),
                space.distance(a, b),
                distance(a, b),
            )?;
        }
    }
    Ok(())
}

fn check_axioms(group: &[usize], distance: impl Fn(usize, usize) -> f64) -> Outcome {
    let row = |&a: &usize| group.iter().map(|&b| distance(a, b)).collect();
    let table: Vec<Vec<f64>> = group.iter().map(row).collect();
    let pairs = || (0..group.len()).flat_map(|i| (i..group.len()).map(move |j| (i, j)));
    for (i, j) in pairs() {
        let (a, b, forward, backward) = (group[i], group[j], table[i][j], table[j][i]);
        for (a, b, value) in [(a, b, forward), (b, a, backward)] {
            if !(0.0..f64::INFINITY).contains(&value) || (a == b && value != 0.0) {
                return Err(Violation::Distance { a, b, value });
            }
        }
        if !is_close(forward, backward) {
            return Err(Violation::Symmetry { a, b, forward, backward });
        }
    }
    for (i, j) in pairs() {
        let (a, b, direct) = (group[i], group[j], table[i][j]);
        let detours = table[i].iter().zip(&table[j]).map(|(there, on)| there + on);
        if let Some((detour, &via)) = detours.zip(group).find(|it| !is_at_most(direct, it.0)) {
            return Err(Violation::Triangle { a, via, b, direct, detour });
        }
    }
    Ok(())
}
