//! What a solver is asked: the source of the weights, the side conditions, and when to stop.

mod conditions;
mod control;
mod radius_probes;
mod rule;
mod screen;
mod source;
#[cfg(feature = "io")]
pub(crate) mod stranded;
mod strata;

pub(crate) use conditions::{Conditions, refuse_bans_within_a_set};
pub use control::Progress;
pub(crate) use control::{Control, Observer};
pub(crate) use radius_probes::RadiusProbes;
pub(crate) use rule::{Caliper, Rule};
pub(crate) use screen::Screen;
pub(crate) use source::Source;
pub(crate) use strata::{Stratum, guides, stratify};
