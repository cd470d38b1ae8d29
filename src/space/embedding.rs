//! Coordinates that stand for items, so that a k-d tree can index them.

use std::fmt;
use std::sync::Arc;

use super::norm::{power, root};
use super::{Block, Minkowski};

/// The share added to a distance before its root is taken, to cover the rounding of its power.
const ROOT_MARGIN: f64 = 1e-14;
/// A bisection of floats ends this many bit patterns apart, which leaves six bits of the mantissa. The
/// result only prunes a search, so it may be that much too long.
const BISECTION_WIDTH: u64 = 1 << 46;

/// Coordinates whose L<sub>p</sub> distances are, order or bound the distances of a metric.
///
/// Returned by [`Metric::embed`](super::Metric::embed). Its claim is checked on a sample of pairs, on
/// every pair that the metric is asked for, and on the pairs of the result. Two items that break it end
/// the run with [`Error::FalseClaim`](crate::Error::FalseClaim).
#[derive(Debug, Clone)]
pub struct Embedding {
    pub(super) coordinates: Block,
    pub(super) dimension: usize,
    pub(super) p: f64,
    pub(super) warp: Warp,
    pub(super) claims_order: bool,
}

impl Embedding {
    /// `dimension` coordinates for each item, one item after another. The metric's distance must
    /// be their distance under `norm`, which is then used in its place. They may differ by as much
    /// as single precision would round.
    pub fn new(coordinates: Vec<f64>, dimension: usize, norm: impl Into<Minkowski>) -> Self {
        Self::of_block(Block::Plain(coordinates), dimension, norm.into())
    }

    pub(super) fn of_block(coordinates: Block, dimension: usize, norm: Minkowski) -> Self {
        Self { coordinates, dimension, p: norm.p(), warp: Warp::Straight, claims_order: false }
    }

    /// Says that the metric's distance only grows with the coordinates' distance, as a rounded
    /// length does. The metric is asked for every distance. `at_least(length)` must never
    /// decrease, nor exceed the distance of two items whose coordinates are `length` apart.
    #[must_use]
    pub fn monotone(self, at_least: impl Fn(f64) -> f64 + Send + Sync + 'static) -> Self {
        Self { claims_order: true, ..self.lower_bound(at_least) }
    }

    /// Says only that the distance of two items whose coordinates are `length` apart is at least
    /// `at_least(length)`, which must never decrease. The metric is asked for the pairs that this
    /// cannot rule out, and need not obey the triangle inequality.
    ///
    /// ```
    /// use metric_matching::{Manhattan, Metric, solve, space::Embedding};
    ///
    /// /// A journey takes the walk, and ten minutes more across the river at x = 0.
    /// struct Minutes;
    ///
    /// impl Metric<[f64; 2]> for Minutes {
    ///     fn distance(&self, a: &[f64; 2], b: &[f64; 2]) -> f64 {
    ///         Manhattan.distance(a, b) + if (a[0] < 0.0) == (b[0] < 0.0) { 0.0 } else { 10.0 }
    ///     }
    ///
    ///     fn embed(&self, places: &[[f64; 2]]) -> Option<Embedding> {
    ///         Some(Embedding::new(places.concat(), 2, Manhattan).lower_bound(|walk| walk))
    ///     }
    /// }
    ///
    /// let places = [[-1.0, 0.0], [1.0, 0.0], [-1.0, 6.0], [1.0, 6.0]];
    /// assert_eq!(solve(&places, Minutes)?.pairs(), [(0, 2), (1, 3)]);
    /// # Ok::<(), metric_matching::Error>(())
    /// ```
    #[must_use]
    pub fn lower_bound(self, at_least: impl Fn(f64) -> f64 + Send + Sync + 'static) -> Self {
        let warp = Warp::Monotone { at_least: Arc::new(at_least), order: Order::Measured };
        Self { warp, claims_order: false, ..self }
    }

    /// [`monotone`](Self::monotone), for a metric of our own, whose order searches may rely on.
    #[cfg(feature = "io")]
    pub(crate) fn known_monotone(
        self,
        at_least: impl Fn(f64) -> f64 + Send + Sync + 'static,
    ) -> Self {
        Self { warp: Warp::Monotone { at_least: Arc::new(at_least), order: Order::Kept }, ..self }
    }

    /// Unit vectors, whose distance is the arc between them on a sphere of this radius.
    pub(super) fn on_sphere(coordinates: Block, dimension: usize, radius: f64) -> Self {
        Self { coordinates, dimension, p: 2.0, warp: Warp::Arc { radius }, claims_order: false }
    }
}

/// How a distance follows from the length between two items' coordinates.
#[derive(Clone)]
pub(crate) enum Warp {
    Straight,
    Arc {
        radius: f64,
    },
    /// A power of the straight length, or of the arc on a sphere of this radius.
    Raised {
        radius: Option<f64>,
        exponent: f64,
    },
    /// The distance is asked for, and the length only bounds it from below.
    Monotone {
        at_least: Arc<dyn Fn(f64) -> f64 + Send + Sync>,
        order: Order,
    },
}

/// How an index finds near items, if their coordinates only bound their distances.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Order {
    /// By their coordinates, since the distance grows with the length.
    #[cfg_attr(
        not(feature = "io"),
        expect(dead_code, reason = "only TSPLIB's distances are known to")
    )]
    Kept,
    /// By their coordinates, which is only a guess. It suits a bound that is far too low.
    Guessed,
    /// By their distances. This is for a user's metric, and its bound is checked as they come.
    Measured,
}

impl Warp {
    pub(super) fn raised(self, exponent: f64) -> Self {
        match self {
            _ if exponent == 1.0 => self,
            Self::Straight => Self::Raised { radius: None, exponent },
            Self::Arc { radius } => Self::Raised { radius: Some(radius), exponent },
            Self::Raised { radius, exponent: inner } => {
                Self::Raised { radius, exponent: inner * exponent }
            }
            Self::Monotone { .. } => self.map_bound(0.0, move |it| power(it.max(0.0), exponent)),
        }
    }

    /// The same, with any lower bound taken at a length that is so much `shorter`, and changed by a
    /// function that never decreases.
    pub(super) fn map_bound(
        self,
        shorter: f64,
        change: impl Fn(f64) -> f64 + Send + Sync + 'static,
    ) -> Self {
        let Self::Monotone { at_least, order } = self else { return self };
        let at_least = Arc::new(move |length: f64| change(at_least((length - shorter).max(0.0))));
        Self::Monotone { at_least, order }
    }

    /// The distance at this length; for [`Warp::Monotone`], a lower bound on it.
    #[inline(always)]
    pub(crate) fn apply(&self, length: f64) -> f64 {
        match self {
            Self::Straight => length,
            Self::Arc { radius } => arc_of_chord(length, *radius),
            Self::Raised { radius, exponent } => {
                power(radius.map_or(length, |radius| arc_of_chord(length, radius)), *exponent)
            }
            Self::Monotone { at_least, .. } => at_least(length),
        }
    }

    /// A length that no pair within `distance` exceeds, up to rounding.
    #[inline]
    pub(crate) fn longest_within(&self, distance: f64) -> f64 {
        match self {
            Self::Straight => distance,
            Self::Arc { radius } => chord_of_arc(distance, *radius),
            Self::Raised { radius, exponent } => {
                // A root magnifies rounding, and every power below the least float reads as 0.
                let length =
                    root(distance.max(0.0) * (1.0 + ROOT_MARGIN) + f64::MIN_POSITIVE, *exponent);
                radius.map_or(length, |radius| chord_of_arc(length, radius))
            }
            Self::Monotone { at_least, .. } => {
                // Positive floats are in the order of their bit patterns.
                let (mut within, mut beyond) = (0, f64::INFINITY.to_bits());
                while beyond - within > BISECTION_WIDTH {
                    let middle = u64::midpoint(within, beyond);
                    if at_least(f64::from_bits(middle)) > distance {
                        beyond = middle;
                    } else {
                        within = middle;
                    }
                }
                f64::from_bits(beyond)
            }
        }
    }
}

fn chord_of_arc(arc: f64, radius: f64) -> f64 {
    if arc >= radius * std::f64::consts::PI {
        f64::INFINITY
    } else {
        2.0 * (arc / (2.0 * radius)).sin()
    }
}

pub(super) fn arc_of_chord(chord: f64, radius: f64) -> f64 {
    2.0 * radius * (chord / 2.0).clamp(0.0, 1.0).asin()
}

impl fmt::Debug for Warp {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Straight => "Straight",
            Self::Arc { .. } => "Arc",
            Self::Raised { .. } => "Raised",
            Self::Monotone { .. } => "Monotone",
        })
    }
}
