//! A network of streets: from a table to a [`Listing`], and from that to a dataset.

mod junctions;
mod listing;
mod rows;
mod twins;

pub(crate) use listing::Listing;
pub(crate) use rows::list_streets;
pub(crate) use twins::Twins;
