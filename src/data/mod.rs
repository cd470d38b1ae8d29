//! Tables, what their columns mean, and their pairing by id.
//!
//! A file of rows and a data frame both become a [`Table`] of typed [`Column`]s, and go one way
//! from there to a [`Dataset`], and on to a [`Pairing`]. [`io`](crate::io) reads the files.
//!
//! Whatever [`ReadOptions`] leave open is decided by evidence from the names and the cells. A close
//! call becomes a warning, a [`Notice`] that names the option which settles it.

// Vocabulary.
pub(crate) mod choices;
pub(crate) mod error;
pub(crate) mod evidence;
pub(crate) mod limits;
pub(crate) mod measure;
pub(crate) mod metric;
pub(crate) mod notice;
pub(crate) mod options;
pub(crate) mod phrases;

// Cells, names and tables.
pub(crate) mod angle;
pub(crate) mod column;
pub(crate) mod geometry;
pub(crate) mod hints;
pub(crate) mod labels;
pub(crate) mod names;
pub(crate) mod number;
pub(crate) mod origin;
pub(crate) mod rows;
pub(crate) mod table;

// What is read.
pub(crate) mod cities;
pub(crate) mod dataset;
pub(crate) mod items;
pub(crate) mod kept;

// From a table to a dataset. `interpret` chooses among distances, edges and points.
pub(crate) mod array;
pub(crate) mod condensed;
pub(crate) mod crosstable;
pub(crate) mod directions;
mod doubts;
pub(crate) mod edges;
pub(crate) mod ends;
mod ids;
pub(crate) mod interpret;
pub(crate) mod places;
pub(crate) mod points;
mod purpose;
pub(crate) mod restrictions;
pub(crate) mod selection;
pub(crate) mod square;
pub(crate) mod summary;
pub(crate) mod variables;

// Two sets, from their tables to their pairs.
pub(crate) mod sets;

// Streets, from their table to a route or to paths.
pub(crate) mod streets;

// A graph in memory, as any of the three.
pub(crate) mod graph;

// From a dataset to its pairs.

pub(crate) mod comparison;
pub(crate) mod conditions;
pub(crate) mod overlap;
pub(crate) mod pairing;
mod solve;
mod source;
pub(crate) mod unpaired;

pub use choices::{Decimal, Format, InputKind, Listed, Missing, Separator, ShapeKind, Symmetrize};
pub use column::Column;
pub use dataset::Dataset;
pub use error::{ErrorKind, InputError};
pub use metric::MetricName;
pub use notice::Notice;
pub use options::ReadOptions;
pub use pairing::Pairing;
pub use streets::tour::Tour;
pub use table::Table;
