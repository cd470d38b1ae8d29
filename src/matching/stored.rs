//! The form in which a matching is stored.

use serde::{Deserialize, Deserializer, Serialize, Serializer, de};

use super::Level;
use super::Matching;
use crate::exact::Certificate;
use crate::graph::{Pair, ends, first_misfit};

const VERSION: u32 = 1;

#[derive(Serialize, Deserialize)]
struct Stored {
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

impl Serialize for Matching {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let stored = Stored {
            version: VERSION,
            pairs: self.pairs.clone(),
            distances: self.distances.clone(),
            unmatched: self.unmatched.clone(),
            weight: self.weight,
            lower_bound: self.lower_bound,
            upper_bound: self.upper_bound,
            guarantee: self.guarantee,
            optimal: self.is_optimal,
            certificate: self.certificate.clone(),
            levels: self.levels.clone(),
        };
        stored.serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Matching {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Stored::deserialize(deserializer)?.into_matching().map_err(de::Error::custom)
    }
}

impl Stored {
    /// Checks the shape. Only a certificate can show that the claims are true.
    fn into_matching(self) -> Result<Matching, String> {
        if self.version != VERSION {
            return Err(format!("a matching of version {} is not known here", self.version));
        }
        let len = 2 * self.pairs.len() + self.unmatched.len();
        if let Some(index) = first_misfit(ends(&self.pairs).chain(self.unmatched), len) {
            return Err(format!("index {index} is repeated or not among the {len} items"));
        }
        let matching = Matching::measured(len, self.pairs.clone(), |_| self.distances);
        if matching.pairs != self.pairs || matching.distances.len() != self.pairs.len() {
            return Err("the pairs must be in order, and each must have a distance".into());
        }
        Ok(Matching {
            weight: self.weight,
            lower_bound: self.lower_bound,
            upper_bound: self.upper_bound,
            guarantee: self.guarantee,
            is_optimal: self.optimal,
            certificate: self.certificate,
            levels: self.levels,
            ..matching
        })
    }
}
