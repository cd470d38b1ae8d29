//! Approximation algorithms, each with the factor that its paper proves.
//!
//! Hand an [`Algorithm`] to [`Matcher::algorithm`](crate::Matcher::algorithm) to run one. The
//! submodules expose the papers' stages, so that each can be called and tested alone.
//!
//! | algorithm | weight ÷ optimum, at most | source |
//! | --- | --- | --- |
//! | [`NodeReduction`] | O(n<sup>0.206</sup>) in the plane | Hougardy and Tammemaa |
//! | [`Hypergreedy`] | 2t + 1, for t ≤ log₃ n | Imielinska and Kalantari |
//! | [`Vaidya`] | 1 + ε | Vaidya |
//! | [`Algorithm::VaidyaHypergreedy`] | O(log n) | Vaidya, section 2 |
//! | [`Algorithm::NearestNeighbor`] | n | Vaidya, section 5.2 |
//! | [`Algorithm::EvenForest`] | ⌈n / 2⌉ | Rao and Smith |
//!
//! The factors rest on the triangle inequality, and hold for odd counts too. [`polish()`] improves any of the results.

mod algorithm;
mod approximation;
mod audit;
mod bounds;
mod even_component;
mod even_forest;
mod forest;
mod gadget;
pub mod hypergreedy;
pub mod node_reduction;
mod parity;
mod polish;
pub(crate) mod toolkit;
pub mod vaidya;

pub use crate::matching::Level;
pub use algorithm::Algorithm;
pub use approximation::Approximation;
pub(crate) use approximation::{length, weight};
pub use bounds::{moat_bound, nearest_neighbor_bound};
pub use even_component::even_component;
pub use hypergreedy::Hypergreedy;
pub use node_reduction::NodeReduction;
pub use polish::polish;
pub use toolkit::Toolkit;
pub use vaidya::Vaidya;
