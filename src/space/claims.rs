//! Holds what a metric says of itself against its distances.
//!
//! Each check returns the reason why two items break a claim, if they do.

use std::ops::RangeInclusive;

use super::norm::{Kernel, Largest};
use super::rounding::is_rounded_single;
use super::{Layout, Metric};
use crate::Error;

/// Coordinates that stand in for a metric may be off by this share of their spread, or by a rounding in
/// single precision for each axis. The metric may have been computed so, and theirs are the distances reported.
const EMBEDDING_TOLERANCE: f64 = 1e-6;
/// They may also be off by this share of their size, as an angle from its cosine is; or by this under a
/// metric in single precision.
const SIZE_TOLERANCE: f64 = 2e-8;
const SINGLE_SIZE_TOLERANCE: f64 = 1e-6;
/// A metric's own powers of lengths outside this range may vanish or overflow, where the coordinates' do not.
const CHECKED_LENGTHS: RangeInclusive<f64> = 1e-100..=1e100;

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
    bound.is_nan() || bound > distance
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
    let bound = layout.distance_of_key(layout.key_between(a, b));
    exceeds(bound, distance).then(|| {
        format!("their distance is {distance:?}, but the embedding puts it at {bound:?} or more")
    })
}

/// The least and the greatest that the length between two items may be, but for rounding.
fn lengths(layout: &Layout, ((a, b), distance): (Pair, f64), precision: f64) -> [f64; 2] {
    let size: f64 = [a, b].iter().map(|&it| Largest.key(layout.row(it).iter().copied())).sum();
    let (length, spread) = (layout.length(a, b), layout.length(0, a) + layout.length(0, b));
    let share =
        EMBEDDING_TOLERANCE.max(layout.dimension as f64 * f64::from(f32::EPSILON)) + precision;
    let is_single = f64::from(distance as f32) == distance
        && (distance.fract() != 0.0 || is_rounded_single(distance));
    let slack =
        share * spread + size * if is_single { SINGLE_SIZE_TOLERANCE } else { SIZE_TOLERANCE };
    [(length - slack).max(0.0), length + slack]
}

/// For coordinates that give the distance.
#[inline]
pub(super) fn of_embedding(
    layout: &Layout,
    (a, b): Pair,
    distance: f64,
    precision: f64,
) -> Option<String> {
    let found = layout.distance_of_key(layout.key_between(a, b));
    let is_lost = || {
        (distance == 0.0 || distance == f64::INFINITY)
            && !CHECKED_LENGTHS.contains(&layout.length(a, b))
    };
    if (found - distance).abs() <= EMBEDDING_TOLERANCE * found || is_lost() {
        return None;
    }
    let [least, most] =
        lengths(layout, ((a, b), distance), precision).map(|it| layout.warp.apply(it));
    (!(least..=most).contains(&distance))
        .then(|| format!("their distance is {distance:?}, but the embedding gives {found:?}"))
}

/// For coordinates whose lengths are to order the distances of these pairs. It names the pair too.
pub(crate) fn of_order(layout: &Layout, measured: &[(Pair, f64)], precision: f64) -> Option<Error> {
    let spans: Vec<[f64; 2]> = measured.iter().map(|&it| lengths(layout, it, precision)).collect();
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
