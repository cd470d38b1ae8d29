//! Distances given as a table.

use super::{MAX_DISTANCE, Metric};
use crate::abandon::checkpoint;
use crate::{Error, Result};

/// Mirrored cells may differ by this share, as they do if each was computed on its own.
const ASYMMETRY: f64 = 1e-12;

/// A symmetric table of distances: a metric on the row numbers `0..len`.
///
/// A table is not trusted to obey the triangle inequality unless
/// [`assume_metric`](Self::assume_metric) says so.
///
/// ```
/// use metric_matching::{Matcher, Space, space::DistanceMatrix};
///
/// let table = DistanceMatrix::from_fn(4, |a, b| ((a + b) % 3) as f64)?;
/// let matching = Matcher::new().solve_space(&Space::from_matrix(&table))?;
/// assert_eq!(matching.pairs(), [(0, 3), (1, 2)]);
/// # Ok::<(), metric_matching::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
pub struct DistanceMatrix {
    len: usize,
    below_diagonal: Vec<f64>,
    is_metric: bool,
}

/// The place of the pair of two different rows in a lower triangle without its diagonal.
pub(super) fn triangle_index(a: usize, b: usize) -> usize {
    let (low, high) = (a.min(b), a.max(b));
    high * (high - 1) / 2 + low
}

impl DistanceMatrix {
    /// Calls `distance(a, b)` once for each `a < b < len`.
    ///
    /// # Errors
    ///
    /// [`Error::InvalidDistance`] for a negative or non-finite cell; [`Error::TooLarge`] above
    /// 65,536 rows or when memory runs out.
    pub fn from_fn(len: usize, mut distance: impl FnMut(usize, usize) -> f64) -> Result<Self> {
        const MAX_ROWS: usize = 1 << 16;
        let mut below_diagonal = Vec::new();
        if len > MAX_ROWS || below_diagonal.try_reserve(len * len.saturating_sub(1) / 2).is_err() {
            return Err(Error::TooLarge {
                what: "matrix rows",
                needed: len as u64,
                limit: MAX_ROWS.min(len - 1) as u64,
                advice: "give coordinates, a metric or an edge list instead",
            });
        }
        for b in 0..len {
            checkpoint();
            for a in 0..b {
                let value = distance(a, b);
                if !(0.0..=MAX_DISTANCE).contains(&value) {
                    return Err(Error::InvalidDistance { a, b, value });
                }
                below_diagonal.push(value);
            }
        }
        Ok(Self { len, below_diagonal, is_metric: false })
    }

    /// Takes a full square table. Its diagonal is ignored.
    ///
    /// # Errors
    ///
    /// As [`from_fn`](Self::from_fn); [`Error::DimensionMismatch`] if it is not square, and
    /// [`Error::Asymmetric`] if mirrored cells differ by more than one part in 10¹².
    pub fn from_rows(rows: &[impl AsRef<[f64]>]) -> Result<Self> {
        let expected = rows.len();
        if let Some(row) = rows.iter().position(|row| row.as_ref().len() != expected) {
            return Err(Error::DimensionMismatch {
                row,
                expected,
                found: rows[row].as_ref().len(),
            });
        }
        let matrix = Self::from_fn(expected, |a, b| rows[a].as_ref()[b])?;
        for (b, row) in rows.iter().enumerate() {
            for (a, &backward) in row.as_ref()[..b].iter().enumerate() {
                let forward = matrix.between(a, b);
                if backward.is_nan() || (forward - backward).abs() > ASYMMETRY * forward {
                    return Err(Error::Asymmetric { a, b, forward, backward });
                }
            }
        }
        Ok(matrix)
    }

    /// Promises the triangle inequality, which gives the approximations their guarantees.
    #[must_use]
    pub fn assume_metric(self) -> Self {
        Self { is_metric: true, ..self }
    }

    /// The number of rows.
    pub fn len(&self) -> usize {
        self.len
    }

    /// Whether there are no rows.
    pub fn is_empty(&self) -> bool {
        self.len == 0
    }

    /// The distance between two rows that the table is known to have.
    #[inline]
    pub(super) fn between(&self, a: usize, b: usize) -> f64 {
        if a == b { 0.0 } else { self.below_diagonal[triangle_index(a, b)] }
    }
}

impl Metric<usize> for DistanceMatrix {
    fn distance(&self, a: &usize, b: &usize) -> f64 {
        if *a.max(b) < self.len { self.between(*a, *b) } else { f64::NAN }
    }

    fn obeys_triangle_inequality(&self) -> bool {
        self.is_metric
    }

    fn validate(&self, items: &[usize]) -> Result<()> {
        match items.iter().position(|&item| item >= self.len) {
            Some(row) => Err(Error::invalid_item(row, "the matrix has no such row")),
            None => Ok(()),
        }
    }
}
