//! The approximations against their papers' theorems, and the test kit against broken input.

mod algorithms;
mod hypergreedy;
mod instances;
mod node_reduction;
mod odd_counts;
mod parts;
mod polish;
mod spanners;
mod stopping;
#[cfg(feature = "proptest")]
mod strategies;
mod testkit;
mod vaidya;
