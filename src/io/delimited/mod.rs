//! Delimited text, as people and their programs save it.
//!
//! `records` splits the text, and a `Sheet` knows its separator and notation. A `Frame` adds the
//! header, and `gather` reads its rows into a typed table. Matrices (`grid`) and polygons
//! (`corners`) have rows of unequal length, and are read from the sheet.

pub(crate) mod corners;
mod first_row;
pub(crate) mod frame;
mod gather;
pub(crate) mod grid;
mod header;
mod layout;
pub(crate) mod read;
pub(crate) mod records;
pub(crate) mod sheet;
mod thousands;
