//! Gower's distance.

use super::point::{both_have, validate_cells, values};
use super::variable::{Summary, Variable};
use super::{Coordinates, Embedding, Manhattan, Metric};
use crate::{Error, Result};

/// With more levels in a category than this, a vantage-point tree serves better than coordinates.
const MOST_EMBEDDED_LEVELS: usize = 64;

/// The weighted mean of the columns' differences, each from 0 to 1: |x − y| over the range for
/// numbers, and 0 or 1 for categories. It comes from [`Columns::fit_gower`](super::Columns::fit_gower).
///
/// A column counts for a pair only if both rows have a value there. Two rows that share no column
/// are at distance 1. Without missing values it is an L<sub>1</sub> distance, and is indexed. With
/// them it breaks the triangle inequality, and all pairs are examined.
///
/// J. C. Gower, *A General Coefficient of Similarity and Some of Its Properties* (1971), as `daisy`
/// computes it in R.
///
/// ```
/// use metric_matching::{Metric, space::Columns};
///
/// let rows = [[20.0, 0.0], [30.0, 1.0], [60.0, f64::NAN]];
/// let gower = Columns::new().categories([1]).fit_gower(&rows)?;
/// assert_eq!(gower.distance(&rows[0], &rows[1]), (0.25 + 1.0) / 2.0);
/// assert_eq!(gower.distance(&rows[1], &rows[2]), 0.75);
/// # Ok::<(), metric_matching::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
pub struct Gower {
    variables: Vec<Variable>,
    /// What stands for a missing value in each column: NaN, unless they are filled.
    fills: Vec<f64>,
    is_complete: bool,
    may_be_missing: bool,
}

impl Gower {
    pub(super) fn new(mut variables: Vec<Variable>, fills_missing: bool) -> Result<Self> {
        let heaviest = variables.iter().map(|it| it.weight).fold(0.0, f64::max);
        if heaviest == 0.0 && !variables.is_empty() {
            return Err(Error::parameter("weights", "they are all 0"));
        }
        // Only their ratios matter, and a sum of these cannot overflow.
        variables.iter_mut().for_each(|it| it.weight /= heaviest);
        let fill = |variable: &Variable| match &variable.summary {
            _ if !fills_missing => f64::NAN,
            Summary::Numbers { mean, .. } => *mean,
            Summary::Levels(levels) => {
                levels.iter().rev().max_by_key(|it| it.1).map_or(0.0, |it| it.0)
            }
        };
        let has_gaps = variables.iter().any(|it| !it.is_complete);
        Ok(Self {
            fills: variables.iter().map(fill).collect(),
            is_complete: fills_missing || !has_gaps,
            may_be_missing: fills_missing || has_gaps,
            variables,
        })
    }

    fn cells(&self, row: &impl Coordinates) -> impl Iterator<Item = f64> {
        values(row).zip(&self.fills).map(|(x, &fill)| if x.is_nan() { fill } else { x })
    }
}

impl<C: Coordinates> Metric<C> for Gower {
    fn distance(&self, a: &C, b: &C) -> f64 {
        if !both_have(self.variables.len(), a, b) {
            return f64::NAN;
        }
        let (mut total, mut weights) = (0.0, 0.0);
        for ((x, y), variable) in self.cells(a).zip(self.cells(b)).zip(&self.variables) {
            let gap = (x - y).abs();
            if !gap.is_nan() {
                weights += variable.weight;
                total += variable.weight
                    * match variable.summary {
                        Summary::Numbers { range, .. } if range > 0.0 => gap / range,
                        Summary::Numbers { .. } => 0.0,
                        Summary::Levels(_) => f64::from(gap > 0.0),
                    };
            }
        }
        if weights > 0.0 { total / weights } else { 1.0 }
    }

    fn obeys_triangle_inequality(&self) -> bool {
        self.is_complete
    }

    fn validate(&self, items: &[C]) -> Result<()> {
        validate_cells(items, self.variables.len(), self.may_be_missing)
    }

    /// The levels of a category lie at ±½ along its axes, so that any two are 1 apart.
    fn embed(&self, items: &[C]) -> Option<Embedding> {
        if !self.is_complete || self.variables.iter().any(|it| it.width() > MOST_EMBEDDED_LEVELS) {
            return None;
        }
        let weights: f64 = self.variables.iter().map(|it| it.weight).sum();
        let dimension = self.variables.iter().map(|it| it.width().div_ceil(2)).sum();
        let mut coordinates = Vec::with_capacity(items.len() * dimension);
        for (x, variable) in items.iter().flat_map(|item| self.cells(item).zip(&self.variables)) {
            let share = variable.weight / weights;
            match &variable.summary {
                Summary::Numbers { range: 0.0, .. } => coordinates.push(0.0),
                Summary::Numbers { least, range, .. } => {
                    coordinates.push(share * ((x - least) / range))
                }
                Summary::Levels(levels) => {
                    let level = levels.iter().position(|it| it.0 == x)?;
                    let end = if level % 2 == 0 { 0.5 * share } else { -0.5 * share };
                    let axes = 0..levels.len().div_ceil(2);
                    coordinates.extend(axes.map(|axis| if axis == level / 2 { end } else { 0.0 }));
                }
            }
        }
        (dimension > 0).then(|| Embedding::new(coordinates, dimension, Manhattan))
    }
}
