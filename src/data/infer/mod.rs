//! Every guess about a table. Each fills in part of a [`Plan`](super::plan::Plan).
//!
//! A rule is a function that grades the [`Evidence`] for one reading. The [`arbiter`] takes the
//! reading or leaves it, and warns of a close call. What names suggest is in the [`lexicon`] alone.

mod arbiter;
mod costs;
mod covariates;
mod dates;
mod doubts;
pub(crate) mod ends;
mod ids;
mod items;
mod kind;
pub(crate) mod lexicon;
pub(crate) mod matrix;
mod places;
mod purpose;
mod sets;
mod stops;
mod streets;
pub(crate) mod summary;
mod types;

pub(crate) use arbiter::{Evidence, Question};
pub(crate) use kind::{one_set, way_out};
pub(crate) use sets::two_sets;
pub(crate) use stops::stops;
pub(crate) use streets::{listed_twice, streets};
pub(crate) use types::draw_seed;
