//! The L_p metrics.

use super::norm::Norm;
use super::point::{both_have, dimension, validate_rows, values};
use super::{Block, Coordinates, Embedding, Metric, Minkowski};
use crate::Result;

/// L<sub>2</sub>: the straight-line distance.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Euclidean;

/// L<sub>1</sub>: the sum of the coordinates' differences.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Manhattan;

/// L<sub>∞</sub>: the largest of the coordinates' differences.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Chebyshev;

macro_rules! fixed_exponents {
    ($($metric:ty => $p:expr),*) => {$(
        impl From<$metric> for Minkowski {
            fn from(_: $metric) -> Self {
                Self { p: $p }
            }
        }
    )*};
}

fixed_exponents!(Manhattan => 1.0, Euclidean => 2.0, Chebyshev => f64::INFINITY);

macro_rules! lp_metrics {
    ($($metric:ty),*) => {$(
        impl<C: Coordinates + ?Sized> Metric<C> for $metric {
            fn distance(&self, a: &C, b: &C) -> f64 {
                if !both_have(a.coordinates().len(), a, b) { return f64::NAN; }
let gaps = values(a).zip(values(b)).map(|(x, y)| x - y);
                Norm::careful(Minkowski::from(*self).p).length(gaps)
            }

            fn validate(&self, items: &[C]) -> Result<()>
            where
                C: Sized,
            {
                validate_rows(items, dimension(items))
            }

            fn embed(&self, items: &[C]) -> Option<Embedding>
            where
                C: Sized,
            {
                Some(Embedding::of_block(Block::of_items(items), dimension(items), (*self).into()))
            }
        }
    )*};
}

lp_metrics!(Manhattan, Euclidean, Chebyshev, Minkowski);
