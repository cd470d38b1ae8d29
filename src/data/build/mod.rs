//! From a table and its [`Plan`](super::plan::Plan) to a [`Dataset`]. Nothing here guesses.
//!
//! A plan may come from a certificate, so each builder checks that it fits the table.

mod arcs;
mod conditions;
mod costs;
mod edges;
mod graph;
mod items;
mod join;
mod places;
mod records;
mod sides;
pub(crate) mod square;
mod stops;
mod streets;
mod variables;

use super::dataset::{Dataset, Sets};
use super::message::{Notices, Result};
use super::plan::{Content, Part, misfit};
use items::empty;

pub(crate) use arcs::Arcs;
pub(crate) use edges::tell_unweighted;
pub(crate) use items::{of_rows, texts};
pub(crate) use stops::place_stops;
pub(crate) use streets::{Listing, Twins, list_streets};

pub use graph::GraphData;

pub(crate) fn one_set(Part { table, plan, .. }: &Part, notices: &mut Notices) -> Result<Dataset> {
    match plan.content {
        _ if table.len() == 0 => empty(plan),
        Content::Items => items::read(table, &[], plan, notices),
        Content::Square => square::of_columns(table, plan, notices),
        Content::Condensed => square::of_run(table, plan, notices),
        Content::Edges => edges::read(table, plan, notices),
        _ => Err(misfit()),
    }
}

pub(crate) fn two_sets(parts: &[Part], notices: &mut Notices) -> Result<Dataset> {
    // Inference has said what there is to say of the added columns.
    match &Part::widened(parts, &mut Notices::default())?[..] {
        [first, second] => join::read([first, second], notices),
        [Part { table, plan, .. }] => match plan.content {
            _ if table.len() == 0 => Ok(empty(plan)?.divided(Sets::default())),
            Content::Items => sides::read(table, plan, notices),
            Content::Costs => costs::rectangle(table, plan, notices),
            Content::CostList => costs::list(table, plan, notices),
            _ => Err(misfit()),
        },
        _ => Err(misfit()),
    }
}
