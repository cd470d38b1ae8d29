//! The metric axioms, and what a metric claims besides.

use super::Violation;
use super::violation::{Outcome, equal, is_at_most, is_close};
use crate::random::SplitMix64;
use crate::space::{ByRef, Rounding, claims};
use crate::{Metric, Space};

/// The most items whose triples are all tried at once.
const GROUP: usize = 256;
const SAMPLED_GROUPS: usize = 16;
/// The cutoffs that are tried, as shares of the distance.
const CUTOFFS: [f64; 5] = [0.0, 0.5, 0.99, 1.0, 2.0];

/// Checks that distances are finite, never negative, zero from an item to itself, symmetric, and obey
/// the triangle inequality, up to the metric's [precision](Metric::precision). It makes the checks of
/// [`check_claims`] too.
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
    let distance = |a: usize, b: usize| metric.distance(&items[a], &items[b]);
    groups(items.len())
        .iter()
        .try_for_each(|group| check_axioms(group, distance, metric.precision()))?;
    check_claims(items, metric)
}

/// Checks all that a metric offers to make searches quicker against its distances: its
/// [lower bound](Metric::lower_bound), its [cutoff](Metric::distance_within) and its
/// [`Embedding`](crate::space::Embedding). It needs no triangle inequality.
///
/// It tries the pairs of the items that [`check_metric`] does. A run tries far fewer.
///
/// ```
/// use metric_matching::{Metric, testkit};
///
/// struct Clock;
///
/// impl Metric<f64> for Clock {
///     fn distance(&self, a: &f64, b: &f64) -> f64 {
///         (a - b).abs().min(24.0 - (a - b).abs())
///     }
///
///     // This forgets midnight.
///     fn lower_bound(&self, a: &f64, b: &f64) -> f64 {
///         (a - b).abs()
///     }
/// }
///
/// let fault = testkit::check_claims(&[1.0, 9.0, 23.0], Clock).unwrap_err();
/// assert!(fault.to_string().starts_with("rows 0 and 2"));
/// ```
///
/// # Errors
///
/// The first pair at fault.
pub fn check_claims<T: Sync>(items: &[T], metric: impl Metric<T>) -> Result<(), Violation> {
    let (space, mut measured) = (Space::new(items, ByRef(&metric))?, Vec::new());
    for group in groups(items.len()) {
        measured.clear();
        for (&a, &b) in
            group.iter().flat_map(|a| group.iter().map(move |b| (a, b))).filter(|it| it.0 != it.1)
        {
            let (x, y) = (&items[a], &items[b]);
            let distance = metric.distance(x, y);
            let slack = space.rounding().slack(distance);
            let cutoffs = CUTOFFS.map(|share| share * (distance + 2.0 * slack));
            let reason =
                claims::of_lower_bound(space.rounding().below(metric.lower_bound(x, y)), distance)
                    .or_else(|| {
                        let answers = cutoffs.map(|it| (it, metric.distance_within(x, y, it)));
                        answers.into_iter().find_map(|it| claims::of_cutoff(it, distance, slack))
                    });
            reason.map_or(Ok(()), |reason| Err(claims::false_claim((a, b), reason)))?;
            // Measuring it in the space holds any embedding that only bounds it against it.
            let (found, allowed) = (space.distance(a, b), metric.precision() * distance);
            if (found - distance).abs() > allowed {
                equal(format_args!("the embedding gives d({a}, {b})"), found, distance)?;
            }
            measured.push(((a, b), distance));
        }
        space.check()?;
        if let Some(layout) = space.layout().filter(|it| it.claims_order) {
            claims::of_order(layout, &measured, metric.precision()).map_or(Ok(()), Err)?;
        }
    }
    Ok(())
}

/// All the items, or some samples of them.
fn groups(len: usize) -> Vec<Vec<usize>> {
    if len <= GROUP {
        return vec![(0..len).collect()];
    }
    let mut random = SplitMix64(0);
    (0..SAMPLED_GROUPS).map(|_| (0..GROUP).map(|_| random.below(len)).collect()).collect()
}

fn check_axioms(
    group: &[usize],
    distance: impl Fn(usize, usize) -> f64,
    precision: f64,
) -> Outcome {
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
    let rounding = Rounding::of(precision, &table.concat());
    for (i, j) in pairs() {
        let (a, b, direct) = (group[i], group[j], table[i][j]);
        let least = direct - rounding.slack(direct);
        let detours = table[i].iter().zip(&table[j]).map(|(there, on)| there + on);
        if let Some((detour, &via)) = detours.zip(group).find(|it| !is_at_most(least, it.0)) {
            return Err(Violation::Triangle { a, via, b, direct, detour });
        }
    }
    Ok(())
}
