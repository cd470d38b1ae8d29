//! [Proptest](mod@proptest) strategies for the point sets that break geometric code.
//!
//! Each takes the dimension and the range of the count; [`points`] makes any of them give [`Point`]s.
//! A failing case shrinks to a few points with short coordinates. Proptest prints it as Rust, so it can
//! be pasted into a test.
//!
//! ```
//! use metric_matching::{Manhattan, Space, oracle::Auto, testkit, testkit::strategies};
//! use proptest::test_runner::TestRunner;
//!
//! let outcome = TestRunner::deterministic().run(&strategies::awkward(3, 0..20), |points| {
//!     Ok(testkit::check_neighbor_oracle(&Space::new(&points, Manhattan)?, Auto, 4)?)
//! });
//! assert_eq!(outcome, Ok(()));
//! ```

use proptest::collection::{SizeRange, vec};
use proptest::prelude::*;
use proptest::sample::Index;

use super::shrink::Shrinking;
use crate::Point;

/// A strategy for a list of points of one dimension.
pub type Points = BoxedStrategy<Vec<Vec<f64>>>;

/// What `make` generates, shrinking in our own way and to no fewer points than `count` allows.
fn shrinking<S: Strategy<Value = Vec<Vec<f64>>> + 'static>(
    count: impl Into<SizeRange>,
    make: impl FnOnce(SizeRange) -> S,
) -> Points {
    let count = count.into();
    Shrinking { fewest: count.start(), source: make(count) }.boxed()
}

/// Points in the unit cube.
///
/// # Panics
///
/// If `count` is an empty range.
pub fn uniform(dimension: usize, count: impl Into<SizeRange>) -> Points {
    shrinking(count, |count| vec(vec(0.0..1.0, dimension), count))
}

/// Points with coordinates 0, 1 and 2, so that most distances tie.
///
/// # Panics
///
/// If `count` is an empty range.
pub fn ties(dimension: usize, count: impl Into<SizeRange>) -> Points {
    shrinking(count, |count| vec(vec((0..3u8).prop_map(f64::from), dimension), count))
}

/// Copies of at most five points.
///
/// # Panics
///
/// If `count` is an empty range.
pub fn duplicates(dimension: usize, count: impl Into<SizeRange>) -> Points {
    let copy = |(sites, picks): (Vec<Vec<f64>>, Vec<Index>)| {
        picks.iter().map(|it| it.get(&sites).clone()).collect()
    };
    shrinking(count, |count| (uniform(dimension, 1..=5), vec(any::<Index>(), count)).prop_map(copy))
}

/// Different sites of the integer lattice, with a few holes, in any order.
///
/// # Panics
///
/// If `count` is an empty range.
pub fn lattice(dimension: usize, count: impl Into<SizeRange>) -> Points {
    const SHARE_OF_HOLES: f64 = 0.2;
    let fill = move |holes: Vec<bool>| {
        let side = (2.0 * holes.len() as f64).powf(1.0 / dimension as f64).ceil().max(2.0) as usize;
        let mut number = 0;
        let site = |hole: bool| {
            number += 1 + usize::from(hole);
            let digits = std::iter::successors(Some(number - 1), |rest| Some(rest / side));
            digits.take(dimension).map(|rest| (rest % side) as f64).collect()
        };
        holes.into_iter().map(site).collect::<Vec<Vec<f64>>>()
    };
    shrinking(count, |count| {
        vec(proptest::bool::weighted(SHARE_OF_HOLES), count).prop_map(fill).prop_shuffle()
    })
}

/// Up to five tight clusters, far apart and often odd.
///
/// # Panics
///
/// If `count` is an empty range.
pub fn clusters(dimension: usize, count: impl Into<SizeRange>) -> Points {
    /// The side of a cluster, in a cube of side 1.
    const WIDTH: f64 = 1e-3;
    let blur = move |centres: Vec<Vec<f64>>| {
        let near = |centre: &Vec<f64>| centre.iter().map(|&x| x..x + WIDTH).collect::<Vec<_>>();
        centres.iter().map(near).collect::<Vec<_>>()
    };
    shrinking(count, |count| duplicates(dimension, count).prop_flat_map(blur))
}

/// Points on one line, up to rounding.
///
/// # Panics
///
/// If `count` is an empty range.
pub fn collinear(dimension: usize, count: impl Into<SizeRange>) -> Points {
    let place = |(direction, steps): (Vec<f64>, Vec<f64>)| {
        steps.iter().map(|step| direction.iter().map(|x| x * step).collect()).collect()
    };
    shrinking(count, |count| (vec(-1.0..1.0, dimension), vec(0.0..1.0, count)).prop_map(place))
}

/// Points whose magnitudes span 24 orders.
///
/// # Panics
///
/// If `count` is an empty range.
pub fn huge_spread(dimension: usize, count: impl Into<SizeRange>) -> Points {
    let scale =
        |(point, power): (Vec<f64>, i32)| point.iter().map(|x| x * 10f64.powi(power)).collect();
    shrinking(count, |count| vec((vec(-1.0..1.0, dimension), -12..=12).prop_map(scale), count))
}

/// Any of the kinds above.
///
/// # Panics
///
/// If `count` is an empty range.
pub fn awkward(dimension: usize, count: impl Into<SizeRange>) -> Points {
    let kinds: [fn(usize, SizeRange) -> Points; 7] =
        [uniform, ties, duplicates, lattice, clusters, collinear, huge_spread];
    shrinking(count, |count| {
        proptest::strategy::Union::new(kinds.map(|kind| kind(dimension, count.clone())))
    })
}

/// Any `kind` above, as points whose dimension is part of their type.
///
/// ```
/// use metric_matching::testkit::strategies::{awkward, points};
/// use metric_matching::{Euclidean, Point, solve};
/// use proptest::test_runner::{TestError, TestRunner};
///
/// // Not every two points are within 1 of each other.
/// let outcome = TestRunner::deterministic().run(&points::<2>(awkward, 0..40), |points| {
///     proptest::prop_assert!(solve(&points, Euclidean)?.longest() <= 1.0);
///     Ok(())
/// });
/// let Err(TestError::Fail(_, case)) = outcome else { unreachable!() };
/// assert!(case.len() == 2 && case.contains(&Point([0.0, 0.0])));
/// ```
///
/// # Panics
///
/// If `count` is an empty range, or `kind` ignores the dimension that it is given.
pub fn points<const D: usize>(
    kind: impl FnOnce(usize, SizeRange) -> Points,
    count: impl Into<SizeRange>,
) -> BoxedStrategy<Vec<Point<D>>> {
    let fixed = |point: Vec<f64>| Point(point.try_into().expect("the kind gives D coordinates"));
    kind(D, count.into()).prop_map(move |points| points.into_iter().map(fixed).collect()).boxed()
}

/// The same points, less the last of an odd count.
pub fn even(points: Points) -> Points {
    let trim = |mut points: Vec<Vec<f64>>| {
        points.truncate(points.len() & !1);
        points
    };
    points.prop_map(trim).boxed()
}
