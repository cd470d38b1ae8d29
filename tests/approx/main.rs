//! The approximations against their papers' theorems, and the test kit against broken input.

mod algorithms;
mod hypergreedy;
mod instances;
mod node_reduction;
mod polish;
mod spanners;
#[cfg(feature = "proptest")]
mod strategies;
mod testkit;
mod vaidya;
