//! Pairs between two sets: treated with controls, one point cloud with another, workers with tasks.
//!
//! [`assign`] takes two lists of items. [`Sides`] describes any other such problem, and
//! [`Matcher::assign`](crate::Matcher::assign) solves it under side conditions. [`transport()`] and
//! [`Matcher::transport`](crate::Matcher::transport) move real masses instead.
//!
//! **Guarantee.** The most pairs, and of those the least total, [proved](crate#what-optimal-means) by duals.
//!
//! **Cost.** Memory is linear in the number of items, however large their capacities. Time is
//! polynomial: for two equal clouds in the plane, ten times the points take about twenty times as long.
//! A cost that is no metric has all its pairs examined a few times.
//!
//! **Source.** Shortest augmenting paths with duals (Tomizawa, 1971; Edmonds and Karp, 1972) on a
//! few candidate pairs, to which pricing adds any that could help. The duals start from those of a
//! coarser problem, after Mérigot, *A Multiscale Approach to Optimal Transport* (2011), and an auction
//! (Bertsekas, 1979) may refine them.
//!
//! # The linear program
//!
//! The rest of this page is for those who read the source. The solver finds a flow of least cost from
//! *sources* to *sinks*. Let x(e) be the flow of an allowed pair e, and f(v) the sum of the flows of
//! node v. Each of a node's *places* that stays unused costs that node's *ceiling*.
//!
//! ```text
//! minimise    Σ cost(e)·x(e) + Σ ceiling(v)·(upper(v) − f(v))
//! such that   lower(v) ≤ f(v) ≤ upper(v)       for each node
//!             0 ≤ x(e), and x(e) ≤ 1 if pairs are once-only
//! ```
//!
//! The ceilings say what is wanted. One above any total, on the scarcer side, asks for the greatest
//! flow. One that is searched for gives a flow of a set size. A user's costs of unused places are
//! ceilings as they stand. A place that a lower bound asks for has a ceiling above all others.
//!
//! Each node has a *dual* y(v). A pair's *reduced cost* is cost(e) − y(source) − y(sink), and a pair
//! with none is *tight*. Costs, duals and masses are whole numbers, in units that are fine enough.
//!
//! # Invariants
//!
//! These hold between searches, and debug builds assert them after each pricing.
//!
//! 1. No candidate pair that could take more flow has a negative reduced cost.
//! 2. Each pair with flow is tight. A once-only pair may instead have a negative reduced cost.
//! 3. No dual exceeds the ceiling of the next place that its node would empty.
//! 4. No list of candidates has a pair twice.
//!
//! A node is *active* if it has an unused place whose ceiling is above its dual. The flow is optimal
//! once no node is active and the first invariant holds for all pairs, candidates or not.
//!
//! # A walkthrough
//!
//! Sources a and b and sinks p and q have one place each. The pairs ap, aq, bp and bq cost 1, 4, 2 and
//! 8, and each source has only p for a candidate.
//!
//! | step | y(a), y(b) | y(p), y(q) | flows |
//! | --- | --- | --- | --- |
//! | Each source rises until a pair is tight. | 1, 2 | 0, 0 | |
//! | A search from a finds p unused. | 1, 2 | 0, 0 | ap |
//! | One from b reaches p and then a, but no unused sink. It raises both and lowers p by a *stride*, here 4. | 5, 6 | −4, 0 | ap |
//! | Pricing finds that aq undercuts the duals. It lists aq, lowers a, and releases its flow. | 4, 6 | −4, 0 | |
//! | Searches from a and b find tight pairs. Pricing finds nothing. | 4, 6 | −4, 0 | aq, bp |
//!
//! The duals add up to 6, which is the cost of the flows and so proves them cheapest.
//!
//! # Reading order
//!
//! | module | its job |
//! | --- | --- |
//! | `sides`, `bounds`, `weights` | the question |
//! | `flow` | the network, and one shortest augmenting path on given candidates |
//! | `level` | items as nodes, and clusters of those as the nodes of coarser problems |
//! | `pricing` | each node's pairs of least reduced cost, from an index |
//! | `rounds` | searches and pricing by turns, until one level is solved |
//! | `most` | the greatest flow, and the cover that proves it |
//! | `start`, `auction` | good first duals, on which no proof rests |
//! | `task`, `optimize` | all of it in order |
//! | `refine`, `bottleneck` | costs in tiers, and the least longest pair |
//! | `design` | minimum ratios, full matchings and reuse, as flows under general bounds |
//! | `transport` | real masses, by the network simplex method |
//! | `check` | the independent checker |
//! | `dense` | apart from the rest: full tables, for Python's `linear_sum_assignment` |

// The question and the answer.
mod bounds;
mod certificate;
mod of_lists;
mod outcome;
mod sides;

// The solver.
mod auction;
pub(crate) mod bottleneck;
#[cfg(feature = "io")]
pub(crate) mod dense;
pub(crate) mod design;
mod flow;
mod level;
mod most;
mod optimize;
#[cfg(test)]
mod plan;
mod pricing;
mod refine;
mod rounds;
mod start;
mod task;
pub(crate) mod transport;
pub(crate) mod weights;

pub(crate) mod check;

pub use certificate::Certificate;
pub use of_lists::{assign, transport};
pub use outcome::Assignment;
pub(crate) use refine::optimize;
pub(crate) use sides::Costs;
pub use sides::Sides;
pub use transport::{Masses, Transport};
