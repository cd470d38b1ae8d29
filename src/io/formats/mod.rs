//! The formats of files, one module each. They follow a plan, and guess nothing.

pub(crate) mod counted;
pub(crate) mod delimited;
mod file;
pub(crate) mod foreign;
pub(crate) mod geojson;
mod lines;
mod npy;
mod open_document;
#[cfg(feature = "parquet")]
mod parquet;
mod reading;
pub(crate) mod records;
pub(crate) mod rewrite;
pub(crate) mod text;
pub(crate) mod tsplib;
pub(crate) mod workbook;

pub(crate) use file::{File, Source};
pub(crate) use reading::{Reading, load_table, with_sheet};
