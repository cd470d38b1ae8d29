//! Datasets of streets: a network to walk, or stops to pair along it.

mod assemble;
pub(crate) mod geometry;
mod junctions;
mod listing;
mod network;
mod options;
pub(crate) mod rows;
pub(crate) mod stops;
mod street;
pub(crate) mod tour;
mod twins;

pub(crate) use listing::Listing;
pub(crate) use network::Streets;
pub(crate) use options::read_by;
pub(crate) use street::Street;

use super::dataset::Dataset;
use super::error::Result;
use super::options::ReadOptions;
use super::table::Table;

impl Dataset {
    /// Reads a table with one street a row, to [`route`](Self::route) over or to pair
    /// [stops](Self::with_stops) along.
    ///
    /// # Errors
    ///
    /// Names the row and column of a length or shape that cannot be used, or the option that does not fit.
    pub fn from_streets(table: &Table, options: &ReadOptions) -> Result<Self> {
        read_by(options, |notices| rows::read(table, options, notices))
    }
}
