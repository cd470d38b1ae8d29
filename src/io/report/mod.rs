//! Results as CSV, JSON, GeoJSON, GPX and SVG.

mod blocks;
mod map;
mod pairs;
pub(crate) mod study;
pub(crate) mod svg;
mod tour;
mod write;

pub(crate) use self::blocks::BlocksReport;
#[cfg(feature = "cli")]
pub(crate) use pairs::push_number;
pub(crate) use pairs::{Ids, Report, Said, optional_number, push_text, write_json};
pub(crate) use write::{NO_COVARIATES, NO_PLACES};
