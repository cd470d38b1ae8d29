//! Minimum-cost flow on given lists of candidate pairs, in whole numbers. It knows no items or metrics.

mod any_paths;
mod arc;
mod frontier;
mod network;
mod search;

pub(super) use any_paths::add_disjoint_paths;
pub(super) use arc::{Arc, Lists, Transposed};
pub(crate) use network::{Flow, Mass};
pub(super) use network::{Network, REQUIRED, SINKS, SOURCES, ends};
pub(super) use search::{Ending, Limits, Search};
