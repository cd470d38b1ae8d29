//! Pricing: each node's pairs of least net cost under the duals of the other side.
//!
//! | costs | method | in |
//! | --- | --- | --- |
//! | few coordinates | a k-d tree, whose boxes bound their duals | [`boxes`], [`planes`], [`lanes`] |
//! | any metric | a vantage-point tree, likewise | [`search`] |
//! | many coordinates | a vectorised scan | [`scan`] |
//! | a table | reading it, with a screen in floating point | [`table`] |
//! | a graph, or no metric | reading them all | [`search`] |

mod boxes;
mod lanes;
mod planes;
mod pricer;
mod scan;
mod search;
mod table;

pub(super) use lanes::PackedTree;
pub(super) use planes::is_convex;
pub(super) use pricer::Pricer;
pub(super) use search::Query;
