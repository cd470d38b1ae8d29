//! The rows that are solved for, when some are set aside for their missing values.

use std::sync::Arc;

use crate::Matching;
use crate::graph::Pair;

/// Leads from the *rows* of the input to the *items* that solvers see, and back.
#[derive(Debug, Clone, Default)]
pub(crate) struct Kept {
    /// The rows that are no items, in order.
    pub(crate) dropped: Vec<usize>,
    /// Each item's row, if any are dropped.
    pub(crate) rows: Option<Arc<[u32]>>,
}

impl Kept {
    pub(crate) fn without(dropped: Vec<usize>, len: usize) -> Self {
        let rows = (0..len as u32).filter(|&row| dropped.binary_search(&(row as usize)).is_err());
        Self { rows: (!dropped.is_empty()).then(|| rows.collect()), dropped }
    }

    pub(crate) fn row(&self, item: usize) -> usize {
        self.rows.as_ref().map_or(item, |rows| rows[item] as usize)
    }

    pub(crate) fn item(&self, row: usize) -> Option<usize> {
        self.dropped.binary_search(&row).err().map(|before| row - before)
    }

    pub(crate) fn items_of(&self, (a, b): Pair) -> Option<Pair> {
        self.item(a).zip(self.item(b))
    }

    /// A matching of the items, as one of the rows.
    pub(crate) fn spread(&self, matching: Matching) -> Matching {
        match &self.rows {
            Some(rows) => matching.spread(rows, rows.len() + self.dropped.len()),
            None => matching,
        }
    }
}
