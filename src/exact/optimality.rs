//! What "optimal" means, for the solvers and the checkers alike. `docs/optimal.md` says it in words.

use num_traits::float::FloatCore;
use rayon::prelude::*;

use super::dyadic::{Dyadic, LEAST_EXPONENT};
use crate::Space;
use crate::problem::Source;
use crate::random::SplitMix64;
use crate::space::Watch;

/// No matching is better than an optimal one by more than this share of its [`Standard`]'s scale.
pub(crate) const TOLERANCE: f64 = 1e-9;
/// In order of magnitude, a cost that is over so many times the one before begins a new *tier*.
const TIER_GAP: f64 = 1000.0;
/// A sum of floats is trusted to this share of its terms' magnitudes.
const SUM_ROUNDING: f64 = 1e-13;
/// A total below this share of its terms' magnitudes has lost too many digits in floating point.
const CANCELLED: f64 = 1e-4;

/// The sum of some weights. If they cancel or overflow on the way, it is taken exactly.
pub(crate) fn total(weights: &[f64]) -> f64 {
    let (sum, magnitude) = sum_and_magnitude(weights);
    let is_sound = sum.abs() >= CANCELLED * magnitude && sum.is_finite();
    if is_sound || weights.iter().any(|it| !it.is_finite()) {
        sum
    } else {
        Dyadic::total(weights).floor()
    }
}

pub(crate) fn sum_and_magnitude(weights: &[f64]) -> (f64, f64) {
    weights.iter().fold((0.0, 0.0), |(sum, all), it| (sum + it, all + it.abs()))
}

/// Whether `lower_bound` is within the tolerance of the terms' magnitudes, whatever their tiers.
pub(crate) fn meets_bound(terms: &[f64], lower_bound: f64) -> bool {
    let (sum, magnitude) = sum_and_magnitude(terms);
    sum - lower_bound <= TOLERANCE * magnitude
}

/// The terms of a total: the weights, and a forfeit for each of so many pairs that are lacking.
pub(crate) fn with_forfeits(weights: &[f64], forfeit: Option<f64>, lacking: usize) -> Vec<f64> {
    let forfeits = forfeit.into_iter().flat_map(|it| std::iter::repeat_n(it, lacking));
    weights.iter().copied().chain(forfeits).collect()
}

/// No less than the magnitudes of the pairs add up to, in any matching whose total is below that of
/// these `terms`. At least `spare` items stay unpaired, at their own `costs`. No pair undercuts `floor`.
pub(crate) fn most_weight(
    (source, floor): (Source<'_>, f64),
    terms: &[f64],
    costs: &[f64],
    spare: usize,
) -> f64 {
    let pairs = ((costs.len() - spare) / 2) as f64;
    let Source::Space(space) = source else { return -pairs * floor };
    let mut cheapest = costs.to_vec();
    cheapest.sort_unstable_by(f64::total_cmp);
    let forced = cheapest[..spare].iter().map(|it| -it);
    total(&terms.iter().copied().chain(forced).collect::<Vec<_>>())
        .clamp(0.0, pairs * space.diameter_bound())
}

/// How close a bound must come to a total.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Standard {
    /// The greatest magnitude in the tier that sets the scale.
    pub(crate) top: f64,
    tolerance: f64,
    /// All costs are multiples of 2 to this power, or else of the least float. So is the difference of
    /// two totals, and a bound that comes closer than that proves the very optimum.
    grain: Option<i32>,
}

impl Standard {
    /// For distances between points, whose last digits are rounding. The first `paired` terms are those.
    /// The tier of their median sets the scale, and no term counts for more than a tier's gap above it.
    ///
    /// The scale is at least the items' [`spacing`]. Else a few ordinary pairs among near copies would
    /// count as outliers.
    pub(crate) fn of_distances(
        terms: &[f64],
        paired: usize,
        spacing: impl FnOnce() -> f64,
    ) -> Self {
        let mut tiers = Tiers::of(&terms[..paired]).tops();
        if tiers.is_empty() {
            tiers = Tiers::of(terms).tops();
        }
        let median = tiers.iter().map(|it| it.1).sum::<usize>().div_ceil(2);
        let mut passed = 0;
        let holds_median = |it: &&(f64, usize)| {
            passed += it.1;
            passed >= median
        };
        let mut top = tiers.iter().find(holds_median).map_or(0.0, |it| it.0);
        if terms.iter().any(|it| it.abs() > TIER_GAP * top) {
            top = top.max(spacing());
        }
        Self { top, ..Self::capped(terms, TIER_GAP * top) }
    }

    /// For the lengths of the streets in a walk, or in some paths.
    pub(crate) fn of_lengths(lengths: &[f64]) -> Self {
        Self::of_distances(lengths, lengths.len(), || 0.0)
    }

    /// The lowest tier sets the scale, and no term counts for more than its greatest.
    pub(crate) fn of_lowest_tier(terms: &[f64]) -> Self {
        Self::capped(terms, Tiers::of(terms).tops().first().map_or(0.0, |it| it.0))
    }

    /// For any other costs, which are taken as exact: that of the lowest tier, which may be one of
    /// gains that the answer does not take. Terms that cancel count for no more than their total.
    pub(crate) fn of_costs(terms: &[f64], census: &Census) -> Self {
        let own = Self::of_lowest_tier(terms);
        let least = terms.iter().map(|it| it.abs()).filter(|&it| it > 0.0).fold(f64::MAX, f64::min);
        let gains =
            census.tiers[1].tops().first().map(|it| it.0).filter(|it| TIER_GAP * it < least);
        let lowest = gains.map_or(own, |top| Self::capped(terms, top));
        let tolerance = lowest.tolerance.min(TOLERANCE * total(terms).abs());
        Self { tolerance, grain: census.grain, ..lowest }
    }

    /// How many of these terms count for less than their magnitudes, as distances.
    pub(crate) fn outliers(&self, terms: &[f64]) -> usize {
        terms.iter().filter(|it| it.abs() > TIER_GAP * self.top).count()
    }

    fn capped(terms: &[f64], top: f64) -> Self {
        let tolerance = terms.iter().map(|it| TOLERANCE * it.abs().min(top)).sum();
        Self { top, tolerance, grain: None }
    }

    /// Whether a bound in floating point proves these terms optimal.
    pub(crate) fn is_met_by(&self, terms: &[f64], lower_bound: f64) -> bool {
        let (sum, magnitude) = sum_and_magnitude(terms);
        sum - lower_bound + SUM_ROUNDING * magnitude <= self.tolerance && magnitude.is_finite()
    }

    /// Whether an exact bound proves a total optimal, and the best bound that follows from it.
    pub(crate) fn judge(&self, total: Dyadic, lower_bound: Dyadic) -> (bool, f64) {
        let gap = total.clone() - lower_bound.clone();
        let is_exact = gap < Dyadic::new(1, self.grain.unwrap_or(LEAST_EXPONENT));
        let is_met = is_exact || gap <= Dyadic::of(self.tolerance);
        (is_met, if is_exact { total } else { lower_bound }.floor().clamp(f64::MIN, f64::MAX))
    }
}

/// A distance that about one pair in sixteen is within, by a fixed sample of a space's pairs.
pub(crate) fn spacing(space: &Space<'_>) -> f64 {
    const SAMPLE: usize = 64;
    let (space, mut random) = (space.watched(Watch::NONE), SplitMix64(0));
    let Some(others) = space.len().checked_sub(1).filter(|&it| it > 0) else { return 0.0 };
    // A solver may have put the items in another order than its checker.
    let mut items: Vec<usize> = (0..space.len()).collect();
    items.sort_by_key(|&it| space.row(it));
    let mut distances = [(); SAMPLE].map(|()| {
        let a = random.below(space.len());
        space.distance(items[a], items[(a + 1 + random.below(others)) % space.len()])
    });
    *distances.select_nth_unstable_by(SAMPLE / 16, f64::total_cmp).1
}

/// The magnitudes of some numbers other than 0, as far as it takes to tell their tiers.
#[derive(Debug, Clone, Default)]
struct Tiers {
    /// The least, the greatest and how many, in each range of 8 binary orders. No tier's gap fits in one.
    ranges: Vec<(f64, f64, usize)>,
}

impl Tiers {
    const EMPTY: (f64, f64, usize) = (f64::INFINITY, 0.0, 0);
    /// For all the exponents, and 64 more for subnormal numbers.
    const RANGES: usize = (2048 + 64) / 8;

    fn of(numbers: &[f64]) -> Self {
        let mut tiers = Self::default();
        numbers.iter().filter(|&&it| it != 0.0).for_each(|it| tiers.add(it.abs(), it.abs(), 1));
        tiers
    }

    #[inline]
    fn add(&mut self, least: f64, greatest: f64, count: usize) {
        let order = match least.to_bits() >> (f64::MANTISSA_DIGITS - 1) {
            0 => least.to_bits().ilog2() as usize + 13,
            exponent => exponent as usize + 64,
        };
        if self.ranges.is_empty() {
            self.ranges = vec![Self::EMPTY; Self::RANGES];
        }
        let range = &mut self.ranges[order / 8];
        range.0 = if least < range.0 { least } else { range.0 };
        range.1 = if greatest > range.1 { greatest } else { range.1 };
        range.2 += count;
    }

    fn occupied(&self) -> impl Iterator<Item = (f64, f64, usize)> {
        self.ranges.iter().copied().filter(|it| it.2 > 0)
    }

    /// The greatest magnitude and the count of each tier, from the lowest up.
    fn tops(&self) -> Vec<(f64, usize)> {
        let mut tops: Vec<(f64, usize)> = Vec::new();
        for (least, greatest, count) in self.occupied() {
            let below = tops.pop_if(|it| least <= TIER_GAP * it.0);
            tops.push((greatest, count + below.map_or(0, |it| it.1)));
        }
        tops
    }
}

/// Whether the magnitudes of these numbers lie in more than one tier.
pub(crate) fn has_tiers(numbers: &[f64]) -> bool {
    Tiers::of(numbers).tops().len() > 1
}

/// What the standard needs to know about all the costs of an input, allowed or not.
///
/// The default stands for one without negative costs, of which nothing else is known.
#[derive(Debug, Clone, Default)]
pub(crate) struct Census {
    /// Of the positive costs, and of the negative ones.
    tiers: [Tiers; 2],
    grain: Option<i32>,
}

impl Census {
    /// Of the costs in so many rows, and of any forfeit for a pair that is lacking.
    pub(crate) fn of_rows<I: Iterator<Item = f64>>(
        rows: usize,
        forfeit: Option<f64>,
        watch: Watch<'_>,
        costs: impl Fn(usize) -> I + Sync,
    ) -> Self {
        /// The fewest rows that are worth a thread.
        const ROWS_PER_TASK: usize = 128;
        let add_row = |mut census: Self, row: usize| {
            watch.checkpoint();
            let bits = costs(row).filter_map(|cost| {
                let bit = last_bit(cost)?;
                census.tiers[usize::from(cost < 0.0)].add(cost.abs(), cost.abs(), 1);
                Some(bit)
            });
            census.grain = bits.min().into_iter().chain(census.grain).min();
            census
        };
        let parts =
            (0..rows).into_par_iter().with_min_len(ROWS_PER_TASK).fold(Self::default, add_row);
        let mut census = parts.reduce(Self::default, Self::merged);
        census.grain = census.grain.into_iter().chain(forfeit.and_then(last_bit)).min();
        census
    }

    pub(crate) fn of(source: Source<'_>, forfeit: Option<f64>, watch: Watch<'_>) -> Self {
        /// The edges that count as one row.
        const RUN: usize = 1024;
        match source {
            Source::Graph(graph) => {
                let edges = graph.edge_list();
                let run = |row: usize| edges[row * RUN..].iter().take(RUN).map(|it| it.length);
                Self::of_rows(edges.len().div_ceil(RUN), forfeit, watch, run)
            }
            Source::Space(_) | Source::Negated { .. } => {
                Self::of_rows(source.len(), forfeit, watch, |b| {
                    (0..b).map(move |a| source.weight((a, b)))
                })
            }
        }
    }

    /// With these costs of unpaired items, which count only for the grain.
    pub(crate) fn with_unpaired(self, costs: &[f64]) -> Self {
        let bits = costs.iter().filter_map(|&it| last_bit(it));
        Self { grain: bits.chain(self.grain).min(), ..self }
    }

    pub(crate) fn has_both_signs(&self) -> bool {
        self.tiers.iter().all(|it| !it.ranges.is_empty())
    }

    /// The least and the greatest of each run of magnitudes.
    pub(super) fn ranges(&self) -> impl Iterator<Item = (f64, f64)> {
        self.tiers.iter().flat_map(Tiers::occupied).map(|it| (it.0, it.1))
    }

    fn merged(mut self, other: Self) -> Self {
        for (own, other) in self.tiers.iter_mut().zip(&other.tiers) {
            other.occupied().for_each(|(least, greatest, count)| own.add(least, greatest, count));
        }
        Self { grain: self.grain.into_iter().chain(other.grain).min(), ..self }
    }
}

/// The greatest power of two that divides a finite number other than 0.
#[inline]
fn last_bit(number: f64) -> Option<i32> {
    let (mantissa, exponent, _) = number.integer_decode();
    (mantissa != 0 && number.is_finite())
        .then(|| i32::from(exponent) + mantissa.trailing_zeros() as i32)
}
