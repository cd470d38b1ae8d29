//! The statistics of one column of some rows.

use num_traits::ToPrimitive;

use super::Coordinates;
use super::norm::Norm;

#[derive(Debug, Clone, PartialEq)]
pub(super) struct Variable {
    pub(super) weight: f64,
    pub(super) summary: Summary,
    /// How many rows have a value.
    pub(super) present: usize,
    pub(super) is_complete: bool,
}

#[derive(Debug, Clone, PartialEq)]
pub(super) enum Summary {
    Numbers {
        least: f64,
        range: f64,
        mean: f64,
        /// The root of the sum of the squared differences from the mean.
        spread: f64,
    },
    /// Each level, in order, and how many rows have it.
    Levels(Vec<(f64, usize)>),
}

impl Variable {
    pub(super) fn fit<C: Coordinates>(
        rows: &[C],
        column: usize,
        is_category: bool,
        weight: f64,
    ) -> Self {
        let cells = rows.iter().filter_map(|row| row.coordinates()[column].to_f64());
        let mut cells: Vec<f64> = cells.filter(|x| !x.is_nan()).collect();
        let summary = if is_category {
            cells.sort_unstable_by(f64::total_cmp);
            Summary::Levels(cells.chunk_by(|a, b| a == b).map(|run| (run[0], run.len())).collect())
        } else {
            let least = cells.iter().copied().reduce(f64::min).unwrap_or(0.0);
            // Summing offsets gives a constant column its exact mean.
            let mean =
                least + cells.iter().map(|x| x - least).sum::<f64>() / cells.len().max(1) as f64;
            let range = cells.iter().fold(0.0, |range, x| (x - least).max(range));
            let spread = Norm::careful(2.0).length(cells.iter().map(|x| x - mean));
            Summary::Numbers { least, range, mean, spread }
        };
        Self { weight, summary, present: cells.len(), is_complete: cells.len() == rows.len() }
    }

    /// How many coordinates it becomes.
    pub(super) fn width(&self) -> usize {
        match &self.summary {
            Summary::Numbers { .. } => 1,
            Summary::Levels(levels) => levels.len(),
        }
    }

    /// The sample deviation of each of those over `rows` rows, with the mean for a missing value.
    pub(super) fn deviations(&self, rows: usize) -> Vec<f64> {
        let root = (rows.saturating_sub(1) as f64).sqrt();
        match &self.summary {
            Summary::Numbers { spread, .. } => vec![spread / root],
            Summary::Levels(levels) => {
                let squares = |count: usize| {
                    count as f64 * (self.present - count) as f64 / self.present as f64
                };
                levels.iter().map(|it| squares(it.1).sqrt() / root).collect()
            }
        }
    }
}
