//! Holds what a metric says of itself against its distances.
//!
//! Each check returns the reason why two items break a claim, if they do.

use super::norm::{Kernel, Largest, Sum};
use super::{Layout, Metric};
use crate::Error;

/// A bound may exceed its distance by this share, which no proof of optimality notices.
const BOUND_TOLERANCE: f64 = 1e-10;
/// Coordinates that stand in for a metric may be off by this share of their size. The metric may have
/// been computed in single precision, and it is their distances that are reported.
const EMBEDDING_TOLERANCE: f64 = 1e-6;
/// Coordinates that only bound it may be off by a few roundings.
const COORDINATE_ROUNDING: f64 = 8.0 * f64::EPSILON;

/// Two rows, or two places in a layout.
pub(super) type Pair = (usize, usize);

/// A [`Metric`] on numbered rows.
pub(super) trait Rows: Send + Sync {
    fn distance(&self, a: usize, b: usize) -> f64;

    fn lower_bound(&self, a: usize, b: usize) -> f64;

    fn distance_within(&self, a: usize, b: usize, cutoff: f64) -> Option<f64>;
}

/// A metric, and what gives it the item of each row.
pub(super) struct Measured<I, M> {
    pub(super) items: I,
    pub(super) metric: M,
}

impl<T, I: std::ops::Deref<Target = [T]> + Send + Sync, M: Metric<T> + Send> Rows
    for Measured<I, M>
{
    fn distance(&self, a: usize, b: usize) -> f64 {
        self.metric.distance(&self.items[a], &self.items[b])
    }

    fn lower_bound(&self, a: usize, b: usize) -> f64 {
        self.metric.lower_bound(&self.items[a], &self.items[b])
    }

    fn distance_within(&self, a: usize, b: usize, cutoff: f64) -> Option<f64> {
        self.metric.distance_within(&self.items[a], &self.items[b], cutoff)
    }
}

/// A bare function of two rows.
pub(super) struct Function<F>(pub(super) F);

impl<F: Fn(usize, usize) -> f64 + Send + Sync> Rows for Function<F> {
    fn distance(&self, a: usize, b: usize) -> f64 {
        (self.0)(a, b)
    }

    fn lower_bound(&self, _: usize, _: usize) -> f64 {
        0.0
    }

    fn distance_within(&self, a: usize, b: usize, _: f64) -> Option<f64> {
        Some((self.0)(a, b))
    }
}

pub(crate) fn false_claim((a, b): Pair, reason: String) -> Error {
    Error::FalseClaim { a: a.min(b), b: a.max(b), reason }
}

fn exceeds(bound: f64, distance: f64) -> bool {
    bound.is_nan() || bound > distance * (1.0 + BOUND_TOLERANCE)
}

#[inline]
pub(crate) fn of_lower_bound(bound: f64, distance: f64) -> Option<String> {
    exceeds(bound, distance)
        .then(|| format!("their distance is {distance:?}, but its `lower_bound` is {bound:?}"))
}

/// `answer` is that of [`Metric::distance_within`], and may be off by `slack`.
pub(crate) fn of_cutoff(
    (cutoff, answer): (f64, Option<f64>),
    distance: f64,
    slack: f64,
) -> Option<String> {
    let holds = answer
        .map_or(distance + slack > cutoff && distance > 0.0, |it| (it - distance).abs() <= slack);
    (!holds).then(|| {
        format!("their distance is {distance:?}, but `distance_within` {cutoff:?} gives {answer:?}")
    })
}

/// For coordinates that bound the distance from below. `a` and `b` are places in the layout.
#[inline]
pub(super) fn of_bounding(layout: &Layout, (a, b): Pair, distance: f64) -> Option<String> {
    let (length, bound) = (layout.length(a, b), |length: f64| layout.warp.apply(length.max(0.0)));
    let size = || [a, b].iter().map(|&it| Sum.key(layout.row(it).iter().copied())).sum::<f64>();
    (exceeds(bound(length), distance)
        && exceeds(bound(length - COORDINATE_ROUNDING * size()), distance))
    .then(|| {
        format!(
            "their distance is {distance:?}, but the embedding puts it at {:?} or more",
            bound(length)
        )
    })
}

/// The least and the greatest that the length between two items may be, but for rounding.
fn lengths(layout: &Layout, (a, b): Pair, precision: f64) -> [f64; 2] {
    let size: f64 = [a, b].iter().map(|&it| Largest.key(layout.row(it).iter().copied())).sum();
    let length = layout.length(a, b);
    let slack = (EMBEDDING_TOLERANCE + precision) * (length + size) + f64::MIN_POSITIVE;
    [(length - slack).max(0.0), length + slack]
}

/// For coordinates that give the distance.
pub(super) fn of_embedding(
    layout: &Layout,
    pair: Pair,
    distance: f64,
    precision: f64,
) -> Option<String> {
    let [least, most] = lengths(layout, pair, precision).map(|it| layout.warp.apply(it));
    let found = || layout.warp.apply(layout.length(pair.0, pair.1));
    (exceeds(least, distance) || exceeds(distance, most))
        .then(|| format!("their distance is {distance:?}, but the embedding gives {:?}", found()))
}

/// For coordinates whose lengths are to order the distances of these pairs. It names the pair too.
pub(crate) fn of_order(layout: &Layout, measured: &[(Pair, f64)], precision: f64) -> Option<Error> {
    let spans: Vec<[f64; 2]> = measured.iter().map(|it| lengths(layout, it.0, precision)).collect();
    let sorted_by = |end: usize| {
        let mut order: Vec<usize> = (0..measured.len()).collect();
        order.sort_by(|&a, &b| spans[a][end].total_cmp(&spans[b][end]));
        order
    };
    // The pair with the greatest distance among those that are surely shorter than the one in hand.
    let (mut shorter, mut farthest) = (sorted_by(1).into_iter().peekable(), ((0, 0), 0.0));
    sorted_by(0).into_iter().find_map(|at| {
        while let Some(next) = shorter.next_if(|&it| spans[it][1] < spans[at][0]) {
            farthest = if measured[next].1 > farthest.1 { measured[next] } else { farthest };
        }
        let ((pair, distance), ((a, b), other)) = (farthest, measured[at]);
        let reason = || {
            format!(
                "their distance is {distance:?}, above the {other:?} of rows {a} and {b}, whose coordinates \
                 lie farther apart; so the embedding is not `monotone`, though it may be a `lower_bound`"
            )
        };
        (distance > other * (1.0 + EMBEDDING_TOLERANCE + precision)).then(|| false_claim(pair, reason()))
    })
}
