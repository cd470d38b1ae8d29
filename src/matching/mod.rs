//! The result of a solve, and the form in which it is stored.

mod level;
mod pairs;
mod petgraph_ids;
#[cfg(feature = "serde")]
mod stored;

pub use level::Level;
pub use pairs::Matching;
