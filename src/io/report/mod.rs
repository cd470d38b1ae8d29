//! Results as CSV, JSON, GeoJSON, GPX and SVG.

mod map;
mod pairs;
pub(crate) mod study;
pub(crate) mod svg;
mod tour;
mod write;

#[cfg(feature = "cli")]
pub(crate) use pairs::push_number;
pub(crate) use pairs::{Ids, Report, Said, optional_number, push_text, write_json};
pub(crate) use write::{NO_COVARIATES, NO_PLACES};
