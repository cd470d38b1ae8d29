//! What a study reports on, item by item. No proof rests on it.

use crate::data::table::Column;

#[derive(Debug, Default)]
pub(crate) struct Records {
    pub(crate) covariates: Vec<Covariate>,
    /// Of a propensity score.
    pub(crate) logits: Option<Vec<f64>>,
    /// For a cross-match test, whether each is in the first sample.
    pub(crate) samples: Option<Vec<bool>>,
}

/// A column that two sets, or the arms of a trial, are compared in.
#[derive(Debug)]
pub(crate) struct Covariate {
    pub(crate) name: String,
    pub(crate) cells: Column,
    /// Whether it counts in the distance, by itself or through a score.
    pub(crate) is_measured: bool,
}
