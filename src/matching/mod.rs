//! The result of a solve, and the form in which it is stored.

mod pairs;
#[cfg(feature = "serde")]
mod stored;

pub use pairs::Matching;
