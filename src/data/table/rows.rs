//! A block of numbers.

use std::sync::Arc;

use crate::space::Block;

/// Rows of numbers, one after another. A table's columns, a dataset and the solver share them.
#[derive(Debug, Clone)]
pub(crate) struct Rows {
    pub(crate) values: Arc<Block>,
    /// At least 1.
    pub(crate) width: usize,
}

impl Rows {
    pub(crate) fn new(values: Vec<f64>, width: usize) -> Self {
        Self { values: Arc::new(Block::Plain(values)), width }
    }

    pub(crate) fn of_singles(values: Vec<f32>, width: usize) -> Self {
        Self { values: Arc::new(Block::of_singles(values, width)), width }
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
