//! Rows of mixed variables: categories, unlike scales, weights and missing values.

use super::point::{both_have, dimension, validate_cells, values};
use super::variable::{Summary, Variable};
use super::{Coordinates, Embedding, Gower, Mahalanobis, Metric};
use crate::{Error, Result};

/// The most levels of a category that becomes indicators. Each is a dimension to search in.
const MOST_LEVELS: usize = 1000;

/// What the columns of some rows hold, and how much each counts. Fitting it to rows gives a metric.
///
/// A row is a list of numbers. In a category, any number stands for a level. NaN is a missing value.
///
/// ```
/// use metric_matching::{Euclidean, solve, space::Columns};
///
/// // Age, income and site.
/// let rows = [[31.0, 52e3, 0.0], [64.0, 51e3, 1.0], [29.0, f64::NAN, 0.0], [70.0, 30e3, 1.0]];
/// let columns = Columns::new().categories([2]).fill_missing().weights([2.0, 1.0, 1.0]);
/// let metric = columns.standardize().fit(&rows, Euclidean)?;
/// assert_eq!(solve(&rows, metric)?.pairs(), [(0, 2), (1, 3)]);
/// # Ok::<(), metric_matching::Error>(())
/// ```
#[derive(Debug, Clone, Default, PartialEq)]
#[must_use]
pub struct Columns {
    categories: Vec<usize>,
    weights: Option<Vec<f64>>,
    standardizes: bool,
    fills_missing: bool,
}

impl Columns {
    /// Numbers that are measured as they are, with none missing.
    pub fn new() -> Self {
        Self::default()
    }

    /// The columns, counted from 0, that hold categories. Each becomes one 0-or-1 indicator for
    /// each of its levels, except under Gower's distance.
    pub fn categories(self, columns: impl IntoIterator<Item = usize>) -> Self {
        Self { categories: columns.into_iter().collect(), ..self }
    }

    /// Divides each number and indicator by its sample deviation, whose divisor is n − 1.
    pub fn standardize(self) -> Self {
        Self { standardizes: true, ..self }
    }

    /// Multiplies each column's differences, after any standardizing. Give one weight a column.
    pub fn weights(self, weights: impl IntoIterator<Item = f64>) -> Self {
        Self { weights: Some(weights.into_iter().collect()), ..self }
    }

    /// Puts the mean of the other rows in place of each missing number or indicator, before any
    /// statistic is taken. Under Gower's distance a category gets its commonest level.
    pub fn fill_missing(self) -> Self {
        Self { fills_missing: true, ..self }
    }

    /// `metric` on the rows' numbers and indicators. An L<sub>p</sub> metric keeps its index.
    ///
    /// # Errors
    ///
    /// Names the first row that is ragged, infinite or has a missing value that is not to be
    /// filled; or a weight that is negative, or a category of more than 1,000 levels.
    pub fn fit<C: Coordinates, M>(&self, rows: &[C], metric: M) -> Result<Encoded<M>> {
        let mut encoding = self.encoding(rows)?;
        let weights = encoding.weights();
        encoding.factors.iter_mut().zip(weights).for_each(|(factor, weight)| *factor *= weight);
        Ok(Encoded { encoding, metric })
    }

    /// √(ΔᵀW S⁺ WΔ), where Δ is the difference of two rows, W holds the weights and S⁺ is the
    /// pseudo-inverse of the sample covariance.
    ///
    /// # Errors
    ///
    /// As [`fit`](Self::fit).
    pub fn fit_mahalanobis<C: Coordinates>(&self, rows: &[C]) -> Result<Encoded<Mahalanobis>> {
        self.mahalanobis(rows, &[])
    }

    /// The same for two sets, with the covariance pooled within them:
    /// ((n₁ − 1)S₁ + (n₀ − 1)S₀) / (n − 2). `is_first` tells each row's set.
    ///
    /// # Errors
    ///
    /// As [`fit`](Self::fit), or if `is_first` has another length than `rows`.
    pub fn fit_pooled_mahalanobis<C: Coordinates>(
        &self,
        rows: &[C],
        is_first: impl IntoIterator<Item = bool>,
    ) -> Result<Encoded<Mahalanobis>> {
        let is_first: Vec<bool> = is_first.into_iter().collect();
        if is_first.len() != rows.len() {
            return Err(Error::parameter(
                "is_first",
                format!("{} for {} rows", is_first.len(), rows.len()),
            ));
        }
        self.mahalanobis(rows, &is_first)
    }

    fn mahalanobis<C: Coordinates>(
        &self,
        rows: &[C],
        is_first: &[bool],
    ) -> Result<Encoded<Mahalanobis>> {
        let encoding = self.encoding(rows)?;
        let metric = Mahalanobis::fit_within(&encoding.of_all(rows), is_first)?;
        // Two sets may differ where neither varies, just as weighted rows may.
        let is_projected = self.weights.is_some() || !is_first.is_empty();
        Ok(Encoded {
            metric: if is_projected { metric.weighted(&encoding.weights()) } else { metric },
            encoding,
        })
    }

    /// [`Gower`]'s distance, which needs no standardizing and passes over missing values.
    ///
    /// # Errors
    ///
    /// Names the first row that is ragged or infinite, or a weight that is negative.
    pub fn fit_gower<C: Coordinates>(&self, rows: &[C]) -> Result<Gower> {
        Gower::new(self.variables(rows, true)?, self.fills_missing)
    }

    fn variables<C: Coordinates>(&self, rows: &[C], may_be_missing: bool) -> Result<Vec<Variable>> {
        let width = if rows.is_empty() {
            self.weights.as_ref().map_or(0, Vec::len)
        } else {
            dimension(rows)
        };
        validate_cells(rows, width, may_be_missing)?;
        let weights = self.weights.clone().unwrap_or_else(|| vec![1.0; width]);
        if weights.len() != width {
            return Err(Error::parameter(
                "weights",
                format!("there are {} for {width} columns", weights.len()),
            ));
        }
        if let Some(weight) = weights.iter().find(|it| !(0.0..f64::INFINITY).contains(*it)) {
            return Err(Error::parameter(
                "weights",
                format!("{weight} is not finite and at least 0"),
            ));
        }
        if let Some(column) = self.categories.iter().find(|&&it| it >= width && !rows.is_empty()) {
            return Err(Error::parameter(
                "categories",
                format!("there is no column {column} among {width}"),
            ));
        }
        let fit = |(column, weight)| {
            Variable::fit(rows, column, self.categories.contains(&column), weight)
        };
        Ok(weights.into_iter().enumerate().map(fit).collect())
    }

    fn encoding<C: Coordinates>(&self, rows: &[C]) -> Result<Encoding> {
        let variables = self.variables(rows, self.fills_missing)?;
        if let Some(levels) = variables.iter().map(Variable::width).find(|&it| it > MOST_LEVELS) {
            let (needed, limit) = (levels as u64, MOST_LEVELS as u64);
            return Err(Error::TooLarge {
                what: "levels of a category",
                needed,
                limit,
                advice: "use Gower's distance",
            });
        }
        let deviations = variables.iter().flat_map(|it| it.deviations(rows.len()));
        let factor = |deviation: f64| {
            if self.standardizes && deviation.is_normal() { deviation.recip() } else { 1.0 }
        };
        Ok(Encoding {
            factors: deviations.map(factor).collect(),
            variables,
            fills_missing: self.fills_missing,
        })
    }
}

/// The map from a row to its coordinates.
#[derive(Debug, Clone, PartialEq)]
struct Encoding {
    variables: Vec<Variable>,
    /// For each coordinate.
    factors: Vec<f64>,
    fills_missing: bool,
}

impl Encoding {
    /// For each coordinate.
    fn weights(&self) -> Vec<f64> {
        self.variables.iter().flat_map(|it| std::iter::repeat_n(it.weight, it.width())).collect()
    }

    fn of(&self, row: &impl Coordinates) -> Vec<f64> {
        let mut coordinates = Vec::with_capacity(self.factors.len());
        for (x, variable) in values(row).zip(&self.variables) {
            match &variable.summary {
                Summary::Numbers { mean, .. } => {
                    coordinates.push(if x.is_nan() { *mean } else { x })
                }
                Summary::Levels(levels) => {
                    let share = |count: usize| count as f64 / variable.present as f64;
                    let indicator = |&(level, count): &(f64, usize)| {
                        if x.is_nan() { share(count) } else { f64::from(x == level) }
                    };
                    coordinates.extend(levels.iter().map(indicator));
                }
            }
        }
        coordinates.iter_mut().zip(&self.factors).for_each(|(x, factor)| *x *= factor);
        coordinates
    }

    fn of_all<C: Coordinates>(&self, rows: &[C]) -> Vec<Vec<f64>> {
        rows.iter().map(|row| self.of(row)).collect()
    }
}

/// A metric on rows of mixed variables, from [`Columns`]. It is `M` on their scaled numbers and
/// indicators. A level that the fitted rows lacked sets no indicator.
#[derive(Debug, Clone, PartialEq)]
pub struct Encoded<M> {
    encoding: Encoding,
    metric: M,
}

impl Encoded<Mahalanobis> {
    /// The columns of numbers that add nothing, being constant or collinear with earlier ones.
    #[cfg(feature = "io")]
    pub(crate) fn ignored_numbers(&self) -> Vec<usize> {
        let owner = |(column, it): (usize, &Variable)| {
            std::iter::repeat_n(
                matches!(it.summary, Summary::Numbers { .. }).then_some(column),
                it.width(),
            )
        };
        let owners: Vec<_> = self.encoding.variables.iter().enumerate().flat_map(owner).collect();
        self.metric.ignored_columns().iter().filter_map(|&it| owners[it]).collect()
    }
}

impl<C: Coordinates, M: Metric<Vec<f64>>> Metric<C> for Encoded<M> {
    fn distance(&self, a: &C, b: &C) -> f64 {
        if !both_have(self.encoding.variables.len(), a, b) {
            return f64::NAN;
        }
        self.metric.distance(&self.encoding.of(a), &self.encoding.of(b))
    }

    fn precision(&self) -> f64 {
        self.metric.precision()
    }

    fn obeys_triangle_inequality(&self) -> bool {
        self.metric.obeys_triangle_inequality()
    }

    fn is_costly(&self) -> bool {
        true
    }

    fn validate(&self, items: &[C]) -> Result<()> {
        validate_cells(items, self.encoding.variables.len(), self.encoding.fills_missing)?;
        self.metric.validate(&self.encoding.of_all(items))
    }

    fn embed(&self, items: &[C]) -> Option<Embedding> {
        self.metric.embed(&self.encoding.of_all(items))
    }
}
