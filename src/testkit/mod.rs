//! Checks for your own metric, oracle or solver, and the papers' theorems as tests.
//!
//! Each check returns the first [`Violation`] that it finds. Most look at every pair or find the
//! optimum, so give them up to a few hundred items. They allow a relative error of 10⁻⁹.
//!
//! | to test | call |
//! | --- | --- |
//! | a [`Metric`](crate::Metric) | [`check_metric`] |
//! | its lower bound, cutoff or embedding, even if it is no metric | [`check_claims`] |
//! | an oracle or solver | [`check_neighbor_oracle`], [`check_forest_oracle`], [`check_exact_solver`] |
//! | a whole algorithm, level by level | [`check_algorithm`] |
//! | any pairs | [`check_matching`] |
//! | Hougardy and Tammemaa's Lemmas 3 and 6, 4, and 9 | [`check_edge_bound`], [`check_even_component`], [`check_reduction_step`] |
//! | Vaidya's sections 4, 5.1 and 6.1 | [`check_spanner`], [`check_partition`], [`check_gadget`] |
//!
//! With the `proptest` feature, `strategies` makes awkward point sets to run them on.
//!
//! ```
//! use metric_matching::approx::{Algorithm, Toolkit};
//! use metric_matching::{Space, testkit};
//!
//! let hours = [1.0, 23.0, 7.5, 12.0, 11.0, 18.0];
//! let on_a_clock = |a: &f64, b: &f64| (a - b).abs().min(24.0 - (a - b).abs());
//! testkit::check_metric(&hours, on_a_clock)?;
//! let space = Space::new(&hours, on_a_clock)?;
//! testkit::check_algorithm(&space, Algorithm::EvenForest, &Toolkit::new())?;
//! # Ok::<(), testkit::Violation>(())
//! ```

mod algorithms;
mod metric;
mod oracles;
mod reference;
#[cfg(feature = "proptest")]
mod shrink;
mod stages;
#[cfg(feature = "proptest")]
pub mod strategies;
mod violation;

pub use algorithms::{check_algorithm, check_matching};
pub use metric::{check_claims, check_metric};
pub use oracles::{check_exact_solver, check_forest_oracle, check_neighbor_oracle};
pub use stages::{
    check_edge_bound, check_even_component, check_gadget, check_partition, check_reduction_step,
    check_spanner,
};
pub use violation::Violation;
