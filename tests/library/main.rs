//! The exact solver, the metrics and the oracles, against independent references.

mod api;
mod awkward;
mod blocks;
#[cfg(feature = "serde")]
mod certificates;
mod conditions;
mod crowded;
mod designs;
mod duals;
mod faults;
mod metrics;
mod oracles;
mod outside;
mod own_costs;
mod parts;
mod plug_ins;
mod precision;
mod routes;
mod sets;
mod starts;
mod stopping;
mod studies;
mod support;
mod ties;
mod transport;
mod variables;
mod wide;
