//! Tables, what their columns mean, and their pairing by id.
//!
//! A file of rows and a data frame both become a [`Table`] of typed [`Column`]s, and go one way
//! from there to a [`Dataset`], and on to a [`Pairing`]. [`io`](crate::io) reads the files.
//!
//! Whatever [`ReadOptions`] leave open is decided by evidence from the names and the cells. A close
//! call becomes a warning, a [`Notice`] that names the option which settles it.

// Each of these uses only those before it, except that building and solving never use `infer`.
pub(crate) mod message;

pub(crate) mod limits;

pub(crate) mod options;

pub(crate) mod table;

pub(crate) mod plan;

pub(crate) mod dataset;

pub(crate) mod infer;

pub(crate) mod build;

pub(crate) mod read;

pub(crate) mod solve;

pub use dataset::Dataset;
pub use message::{ErrorKind, InputError, Notice};
pub use options::{
    Decimal, Format, InputKind, Listed, MetricName, Missing, ReadOptions, Separator, ShapeKind,
    Symmetrize,
};
pub use solve::{Pairing, Tour};
pub use table::{Column, Table};
