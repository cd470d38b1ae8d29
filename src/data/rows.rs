//! A block of numbers.

use std::sync::Arc;

/// Rows of numbers, one after another. A table's columns, a dataset and the solver share them.
#[derive(Debug, Clone)]
pub(crate) struct Rows {
    pub(crate) values: Arc<Vec<f64>>,
    /// At least 1.
    pub(crate) width: usize,
}

impl Rows {
    pub(crate) fn new(values: Vec<f64>, width: usize) -> Self {
        Self { values: Arc::new(values), width }
    }

    pub(crate) fn len(&self) -> usize {
        self.values.len() / self.width
    }

    #[inline]
    pub(crate) fn row(&self, row: usize) -> &[f64] {
        &self.values[row * self.width..][..self.width]
    }

    pub(crate) fn iter(&self) -> std::slice::ChunksExact<'_, f64> {
        self.values.chunks_exact(self.width)
    }
}
