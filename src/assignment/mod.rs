//! Pairs between two sets: treated with controls, one point cloud with another, workers with tasks.
//!
//! [`assign`] takes two lists of items. [`Sides`] describes any other such problem, and
//! [`Matcher::assign`](crate::Matcher::assign) solves it under side conditions.
//!
//! **Guarantee.** The most pairs, and of those the least total, [proved](crate#what-optimal-means) by duals.
//!
//! **Cost.** Memory is linear in the number of items, however large their capacities. Time is
//! polynomial: for two equal clouds in the plane, ten times the points take about twenty times as long.
//! A cost that is no metric has all its pairs examined a few times.
//!
//! **Source.** Shortest augmenting paths with duals (Tomizawa, 1971; Edmonds and Karp, 1972) on a
//! few candidate pairs, to which pricing adds any that could help. The duals start from those of a
//! coarser problem, after Mérigot, *A Multiscale Approach to Optimal Transport* (2011).

// The question and the answer.
mod certificate;
mod of_lists;
mod outcome;
mod sides;

// The solver, from its parts to the whole.
mod arcs;
mod auction;
pub(crate) mod bottleneck;
mod centre;
mod coarse;
mod demand;
mod level;
mod line;
mod most;
mod network;
mod offers;
mod optimize;
mod pricer;
mod refine;
mod rounds;
mod scanned;
mod slope;
mod task;
mod tuning;
pub(crate) mod weights;

pub(crate) mod check;

pub use certificate::Certificate;
pub use of_lists::assign;
pub use outcome::Assignment;
pub(crate) use refine::optimize;
pub(crate) use sides::Costs;
pub use sides::Sides;
