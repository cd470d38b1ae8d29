//! The form in which a matching is stored.

use serde::{Deserialize, Serialize};

use super::Matching;
use crate::approx::Level;
use crate::exact::Certificate;
use crate::graph::{Pair, ends, first_misfit};

const VERSION: u32 = 1;

#[derive(Serialize, Deserialize)]
pub(super) struct Stored {
    version: u32,
    pairs: Vec<Pair>,
    distances: Vec<f64>,
    unmatched: Vec<usize>,
    weight: f64,
    lower_bound: f64,
    upper_bound: f64,
    guarantee: Option<f64>,
    optimal: bool,
    certificate: Option<Certificate>,
    levels: Vec<Level>,
}

impl From<Matching> for Stored {
    fn from(matching: Matching) -> Self {
        let Matching {
            pairs,
            distances,
            unmatched,
            weight,
            lower_bound,
            upper_bound,
            guarantee,
            is_optimal,
            certificate,
            levels,
            ..
        } = matching;
        Self {
            version: VERSION,
            pairs,
            distances,
            unmatched,
            weight,
            lower_bound,
            upper_bound,
            guarantee,
            optimal: is_optimal,
            certificate,
            levels,
        }
    }
}

impl TryFrom<Stored> for Matching {
    type Error = String;

    /// Checks the shape. Only a certificate can show that the claims are true.
    fn try_from(stored: Stored) -> Result<Self, String> {
        let Stored {
            version,
            pairs,
            distances,
            unmatched,
            weight,
            lower_bound,
            upper_bound,
            guarantee,
            optimal,
            certificate,
            levels,
        } = stored;
        if version != VERSION {
            return Err(format!("a matching of version {version} is not known here"));
        }
        let len = 2 * pairs.len() + unmatched.len();
        if let Some(index) = first_misfit(ends(&pairs).chain(unmatched), len) {
            return Err(format!("index {index} is repeated or not among the {len} items"));
        }
        let matching = Self::measured(len, pairs.clone(), |_| distances);
        if matching.pairs != pairs || matching.distances.len() != pairs.len() {
            return Err("the pairs must be in order, and each must have a distance".into());
        }
        Ok(Self {
            weight,
            lower_bound,
            upper_bound,
            guarantee,
            is_optimal: optimal,
            certificate,
            levels,
            ..matching
        })
    }
}
