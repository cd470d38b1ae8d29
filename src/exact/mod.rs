//! Minimum-weight matchings, and the certificates that prove them.

mod solver;
mod subset;

pub use solver::{Blossom, ExactSolver};
pub use subset::SubsetDp;
