//! A blocked, vectorised scan for dimensions where boxes stop pruning.
//!
//! Keys are estimated in single precision, under L₂ as a matrix product, by rough powers, or by counting bits. An
//! item whose estimate is within its rounding error of a query's reach is then measured exactly,
//! so a scan visits the same items as the tree would.
//!
//! A *panel* holds 16 items word by word. A *tile* is the panels of one node of the tree, and stays
//! in cache while many origins pass over it.

mod code;
mod kernel;
mod power;
mod queries;
mod radii;
mod tiles;
mod trial;

pub(crate) use radii::{Collector, RadiusScan};
pub(crate) use tiles::Scan;
pub(super) use trial::WIDE;
