//! The Mahalanobis metric.

use super::norm::{Kernel, Largest, Norm};
use super::point::{both_have, dimension, validate_rows, values};
use super::{Coordinates, Embedding, Euclidean, Metric};
use crate::Result;
use crate::abandon::checkpoint;

/// The Euclidean distance after the columns are decorrelated and scaled to unit variance.
///
/// It uses the sample covariance, with divisor n − 1. A column that is constant, or a linear
/// combination of earlier ones, adds nothing and is left out. On the fitted rows that equals using
/// the pseudo-inverse of the covariance.
#[derive(Debug, Clone, PartialEq)]
pub struct Mahalanobis {
    /// Each column's mean and greatest deviation from it.
    scales: Vec<(f64, f64)>,
    /// Each whitened coordinate, as weights on the scaled columns.
    axes: Vec<Vec<f64>>,
    ignored: Vec<usize>,
    /// For each ignored column, weights on the scaled columns under which the rows do not vary.
    flat_axes: Vec<Vec<f64>>,
}

/// A column is collinear when earlier ones explain all but this share of its spread.
const COLLINEAR: f64 = 1e-7;

impl Mahalanobis {
    /// Fits the metric to these rows, in O(n·d²) time.
    ///
    /// # Errors
    ///
    /// Names the first row that is ragged or not finite.
    pub fn fit<C: Coordinates>(rows: &[C]) -> Result<Self> {
        Self::fit_within(rows, &[])
    }

    /// If `is_first` divides the rows into two sets, the covariance is pooled within them.
    pub(super) fn fit_within<C: Coordinates>(rows: &[C], is_first: &[bool]) -> Result<Self> {
        let width = dimension(rows);
        validate_rows(rows, width)?;
        let mut columns = vec![Vec::with_capacity(rows.len()); width];
        for row in rows {
            columns.iter_mut().zip(values(row)).for_each(|(column, x)| column.push(x));
        }
        let mut fitted = Self {
            scales: Vec::new(),
            axes: Vec::new(),
            ignored: Vec::new(),
            flat_axes: Vec::new(),
        };
        // Gram–Schmidt on the data itself: forming the covariance would square its condition.
        let mut basis: Vec<Vec<f64>> = Vec::new();
        let is_pooled = is_first.contains(&true) && is_first.contains(&false);
        let degrees = rows.len().saturating_sub(1 + usize::from(is_pooled)) as f64;
        for (index, mut column) in columns.into_iter().enumerate() {
            checkpoint();
            fitted.scales.push(standardize(&mut column));
            let spread = dot(&column, &column).sqrt();
            for side in [true, false].into_iter().filter(|_| is_pooled) {
                let mut own: Vec<&mut f64> = column
                    .iter_mut()
                    .zip(is_first)
                    .filter(|it| *it.1 == side)
                    .map(|it| it.0)
                    .collect();
                let mean = own.iter().map(|x| **x).sum::<f64>() / own.len() as f64;
                own.iter_mut().for_each(|x| **x -= mean);
            }
            let mut axis = vec![0.0; index + 1];
            axis[index] = 1.0;
            for (whitened, earlier) in basis.iter().zip(&fitted.axes) {
                let share = dot(&column, whitened) / degrees;
                column.iter_mut().zip(whitened).for_each(|(x, w)| *x -= share * w);
                axis.iter_mut().zip(earlier).for_each(|(x, w)| *x -= share * w);
            }
            let residual = dot(&column, &column).sqrt();
            if residual <= COLLINEAR * spread {
                fitted.ignored.push(index);
                fitted.flat_axes.push(axis);
                continue;
            }
            let deviation = residual / degrees.sqrt();
            column.iter_mut().chain(&mut axis).for_each(|x| *x /= deviation);
            basis.push(column);
            fitted.axes.push(axis);
        }
        Ok(fitted)
    }

    /// The columns left out as constant or collinear, counted from 0.
    pub fn ignored_columns(&self) -> &[usize] {
        &self.ignored
    }

    /// The metric after each column's differences are multiplied by its weight.
    ///
    /// Such a difference may point where the rows do not vary. The pseudo-inverse ignores that part,
    /// which leaving out a column does not, so it is projected away first.
    pub(super) fn weighted(mut self, weights: &[f64]) -> Self {
        let units = || self.scales.iter().map(|it| it.1);
        let mut flat: Vec<Vec<f64>> = Vec::new();
        let project = |axis: &[f64], flat: &[Vec<f64>]| {
            let padded = axis.iter().copied().chain(std::iter::repeat(0.0));
            let mut axis: Vec<f64> = padded.zip(units()).map(|(x, unit)| x / unit).collect();
            for direction in flat {
                let share = dot(&axis, direction);
                axis.iter_mut().zip(direction).for_each(|(x, along)| *x -= share * along);
            }
            axis
        };
        for axis in &self.flat_axes {
            let direction = project(axis, &flat);
            let length = Norm::careful(2.0).length(direction.iter().copied());
            flat.push(direction.iter().map(|x| x / length).collect());
        }
        let weigh = |axis: &Vec<f64>| {
            project(axis, &flat)
                .iter()
                .zip(units())
                .zip(weights)
                .map(|((x, unit), weight)| x * unit * weight)
                .collect()
        };
        self.axes = self.axes.iter().map(weigh).collect();
        self
    }

    fn whiten(&self, row: &impl Coordinates) -> Vec<f64> {
        let scaled: Vec<f64> =
            values(row).zip(&self.scales).map(|(x, (mean, unit))| (x - mean) / unit).collect();
        self.axes.iter().map(|axis| dot(axis, &scaled)).collect()
    }
}

/// Centres a column and scales it into [−1, 1]. Returns the mean and the scale.
fn standardize(column: &mut [f64]) -> (f64, f64) {
    // Summing offsets from the first value gives a constant column its exact mean.
    let first = column[0];
    let mean = first + column.iter().map(|x| x - first).sum::<f64>() / column.len() as f64;
    let most = Largest.key(column.iter().map(|x| x - mean));
    let unit = if most > 0.0 { most } else { 1.0 };
    column.iter_mut().for_each(|x| *x = (*x - mean) / unit);
    (mean, unit)
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(x, y)| x * y).sum()
}

impl<C: Coordinates> Metric<C> for Mahalanobis {
    fn distance(&self, a: &C, b: &C) -> f64 {
        if !both_have(self.scales.len(), a, b) {
            return f64::NAN;
        }
        Norm::careful(2.0).between(&self.whiten(a), &self.whiten(b))
    }

    fn validate(&self, items: &[C]) -> Result<()> {
        validate_rows(items, self.scales.len())
    }

    fn embed(&self, items: &[C]) -> Option<Embedding> {
        let whitened = items.iter().flat_map(|item| self.whiten(item)).collect();
        Some(Embedding::new(whitened, self.axes.len(), Euclidean))
    }
}
