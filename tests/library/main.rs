//! The exact solver, the metrics and the oracles, against independent references.

mod api;
mod awkward;
#[cfg(feature = "serde")]
mod certificates;
mod conditions;
mod crowded;
mod faults;
mod metrics;
mod oracles;
mod outside;
mod precision;
mod routes;
mod sets;
mod stopping;
mod support;
mod ties;
mod variables;
mod wide;
