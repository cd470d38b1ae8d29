//! Minimum-cost flow on given lists of candidate pairs, in whole numbers. It knows no items or metrics.

mod any_paths;
mod frontier;
mod lists;
mod network;
mod search;
#[cfg(test)]
mod tests;

pub(super) use any_paths::add_disjoint_paths;
pub(super) use lists::{Arc, Lists};
pub(crate) use network::{Flow, Mass};
pub(super) use network::{Network, REQUIRED, SINKS, SOURCES, ends};
pub(super) use search::{Ending, Limits, Search};
