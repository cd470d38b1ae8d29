//! What the command line and the Python package both do: check a request, read, solve, write and report.
//!
//! A front end fills in a [`Request`], runs one job on it, and hears what happens as a [`FrontEnd`].
//! This module is for those two alone, and is no part of the API.

mod answer;
mod assign;
mod compare;
mod destination;
mod exact;
mod failure;
mod front_end;
mod input;
mod outputs;
mod overlap;
mod request;
mod route;
mod solve;
mod summary;
mod tuning;
mod verify;

pub use answer::{Answer, Picture, Value};
pub use assign::assign;
pub use compare::compare;
#[cfg(feature = "cli")]
pub(crate) use destination::Destination;
pub use destination::OutputError;
pub use exact::{Exact, Forbidden};
pub use failure::{Failure, Result};
pub use front_end::{FrontEnd, Work};
pub use input::{Cells, Input};
pub use outputs::OutputPaths;
#[cfg(feature = "cli")]
pub(crate) use outputs::fill;
pub use overlap::overlap;
pub use request::{Arms, Request};
pub use route::route;
pub use solve::solve;
pub use tuning::{Tuning, parse_size};
pub use verify::{check_metric, verify};

pub use crate::abandon::abandon_when;
pub use crate::data::graph::GraphData;
pub use crate::data::measure::Measure;

/// A matcher that settles ties by the order of the rows, as the tools do that a front end stands in for.
pub fn matcher_in_row_order() -> crate::Matcher<'static> {
    let mut matcher = crate::Matcher::new();
    matcher.conditions.ties = crate::random::TieBreak::InOrder;
    matcher
}

/// The most threads that a front end lets its user ask for.
pub const MOST_THREADS: usize = 1024;
