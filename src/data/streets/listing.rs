//! The streets of a file, as its reader hands them over.

use std::sync::Arc;

use super::geometry::Geometry;
use super::street::Street;
use crate::data::column::Column;
use crate::data::labels::Labels;

/// What a reader has found, before streets that are listed twice become one.
#[derive(Default)]
pub(crate) struct Listing {
    pub(crate) streets: Vec<Street>,
    pub(crate) vertices: usize,
    /// Without any, a vertex is known by its number.
    pub(crate) names: Option<Arc<Labels>>,
    /// Whether the format lists each direction by itself.
    pub(crate) is_directed: bool,
    /// Whether the source declares itself directed. Files in such formats are often undirected.
    pub(crate) is_declared_directed: bool,
    pub(crate) geometry: Option<Geometry>,
    /// The user's other columns, by row.
    pub(crate) columns: Vec<(String, Column)>,
    pub(crate) is_in_km: bool,
    /// Whether the streets came with their shapes, which is all that a metric is for.
    pub(crate) has_lines: bool,
}
