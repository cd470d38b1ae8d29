//! Delimited text, as people and their programs save it.
//!
//! `records` splits the text, and `gather` reads the records of a [`Sheet`] into a typed table.
//! Matrices (`grid`) and polygons (`corners`) have rows of unequal length, and are read by themselves.

pub(crate) mod corners;
mod gather;
mod grid;
mod records;
mod sheet;

pub(crate) use grid::{Grid, View};
pub(crate) use records::{Record, Records};
pub(crate) use sheet::{Sheet, excel_separator, first_records};
