//! The plain problem: two lists of items, and no side conditions.

use super::refine::optimize;
use super::transport::{Masses, Transport};
use super::weights::Weights;
use super::{Assignment, Sides};
use crate::problem::{Conditions, Control};
use crate::random::TieBreak;
use crate::{Metric, Result, Space};

/// Gives each item of the smaller set its own partner in the other, at the least total distance.
///
/// It gives what [`Matcher::assign`](crate::Matcher::assign) does with no options. The
/// [module](crate::assignment) has its guarantee, cost and source.
///
/// ```
/// use metric_matching::{Euclidean, assignment::assign};
///
/// let (treated, controls) = ([[30.0], [31.0]], [[60.0], [29.0], [35.0]]);
/// let found = assign(&treated, &controls, Euclidean)?;
/// assert_eq!((found.pairs(), found.weight()), (&[(0, 1), (1, 2)][..], 5.0));
/// assert_eq!(found.unmatched_other(), [0]);
/// # Ok::<(), metric_matching::Error>(())
/// ```
///
/// # Errors
///
/// An item or distance that is not valid. Rows count through `first` and on through `second`.
pub fn assign<T: Clone + Sync, M: Metric<T> + Send>(
    first: &[T],
    second: &[T],
    metric: M,
) -> Result<Assignment> {
    let items = [first, second].concat();
    let space = Space::new(&items, metric)?;
    let sides = Sides::of_space(&space, first.len())?;
    let conditions = Conditions { ties: TieBreak::USUAL, ..Conditions::default() };
    let weights = Weights::new(&sides, &conditions, None);
    let solution = optimize(weights, first.len().min(second.len()), &Control::default());
    space.check()?;
    space.confirm(solution.pairs.iter().copied())?;

    let (total, bound) = (solution.weights.iter().sum::<f64>() + 0.0, solution.lower_bound);
    let factor = (bound > 0.0).then(|| (total / bound).max(1.0));
    let pairs = solution.pairs.iter().map(|&(a, b)| (a, b - first.len()));
    Ok(Assignment {
        bounds: [bound.min(total), total],
        guarantee: if solution.is_lightest { Some(1.0) } else { factor },
        is_optimal: solution.is_lightest,
        ..Assignment::new(sides.lens, pairs.zip(solution.weights).collect())
    })
}

/// Moves the masses of `first` onto `second` at the least sum of amounts times distances, and proves it
/// optimal. [`Matcher::transport`](crate::Matcher::transport) has the options, the guarantee and the cost.
///
/// ```
/// use metric_matching::assignment::{Masses, transport};
/// use metric_matching::{Euclidean, space::Powered};
///
/// let squared = Powered::new(Euclidean, 2.0)?;
/// let plan = transport(&[[0.0], [1.0]], &[[3.0]], &Masses::new([0.75, 0.25], [1.0]), squared)?;
/// assert_eq!(plan.wasserstein(2.0), 7.75_f64.sqrt());
/// # Ok::<(), metric_matching::Error>(())
/// ```
///
/// # Errors
///
/// As [`assign`], or a mass that is not valid.
pub fn transport<T: Clone + Sync, M: Metric<T> + Send>(
    first: &[T],
    second: &[T],
    masses: &Masses,
    metric: M,
) -> Result<Transport> {
    let items = [first, second].concat();
    let space = Space::new(&items, metric)?;
    let sides = Sides::of_space(&space, first.len())?;
    let conditions = Conditions { ties: TieBreak::USUAL, ..Conditions::default() };
    let counted = masses.count(&sides, &conditions)?;
    let bounded = sides.bounded(&counted.bounds);
    let (found, _) = super::transport::optimize(
        Weights::new(&bounded, &conditions, None),
        &counted,
        &Control::default(),
    );
    space.check()?;
    space.confirm(found.pairs.iter().map(|&(a, b)| (a, first.len() + b))).map(|()| found)
}
