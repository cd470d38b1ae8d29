//! Minimum-weight matchings, and the certificates that prove them.

// To read this module, start with `blossom`, the algorithm. `rounds` runs it on a few edges and has
// `pricing` look for more. `optimize` is the way in: it asks `most` how many pairs there can be, and
// `lightest` which. `refine` solves again where costs lie too far apart for that. `check` verifies the
// result on its own, and `tuning` has the numbers that affect only speed.

mod blossom;
mod candidates;
mod ceiling;
mod certificate;
pub(crate) mod check;
mod dyadic;
mod exhaust;
mod farthest;
mod geometric;
mod leftovers;
mod lightest;
mod links;
mod listed;
mod most;
mod obvious;
mod optimality;
mod optimize;
mod own_costs;
mod parallel;
mod pricing;
mod problem;
mod range_min;
mod readable;
pub(crate) mod refine;
mod reserve;
mod rounds;
mod shorten;
mod solver;
mod subset;
mod suggested;
mod task;
mod textbook;
mod tuning;
mod twins;
mod units;

pub use crate::problem::Progress;
pub(crate) use blossom::MAX_CEILING;
pub(crate) use ceiling::{CeilingSearch, Step};
pub use certificate::Certificate;
pub(crate) use certificate::DualSolution;
pub use check::Verified;
pub(crate) use check::verify;
pub(crate) use dyadic::{Dyadic, scaled};
pub(crate) use exhaust::costs_of_leaving_out;
pub(crate) use optimality::{Census, Standard, TOLERANCE, has_tiers, meets_bound, spacing, total};
pub(crate) use optimize::{lightest, most_pairs, optimize};
pub(crate) use parallel::join;
pub use readable::Duals;
pub use solver::{Blossom, ExactSolver};
pub(crate) use solver::{Stage, solve_with};
pub use subset::SubsetDp;
pub(crate) use task::Solution;
pub(crate) use tuning::MOST_UNINDEXED_PAIRS;
pub(crate) use twins::without_twins;
pub(crate) use units::Units;
