//! How alike the two sets are in each column, before and after matching.

use super::pairing::Pairing;
use crate::data::dataset::Covariate;
use crate::data::table::Numbering;

/// A category with more levels is left out, unless it is measured.
const MOST_LEVELS: usize = 20;

/// One column of numbers, or one level of a category.
#[derive(Debug)]
pub(crate) struct Balance {
    pub(crate) name: String,
    pub(crate) is_measured: bool,
    /// Before and after matching, the mean of each set. It is NaN if there are no values.
    pub(crate) means: [[f64; 2]; 2],
    /// The sample deviation of the whole first set.
    deviation: f64,
}

impl Balance {
    /// The standardised mean difference before and after matching, where there is one.
    pub(crate) fn differences(&self) -> [Option<f64>; 2] {
        self.means.map(|[a, b]| {
            Some(if a == b { 0.0 } else { (a - b) / self.deviation }).filter(|it| it.is_finite())
        })
    }
}

impl Pairing<'_> {
    /// After matching, each paired row of the first set counts once, and its partners share one count.
    pub(crate) fn balance(&self) -> Vec<Balance> {
        let Some(sets) = self.dataset.sets() else { return Vec::new() };
        let before: Vec<f64> = (0..self.dataset.len())
            .map(|row| self.dataset.kept.item(row).is_some().into())
            .collect();
        let mut after = vec![0.0; before.len()];
        for partners in self.pairs().chunk_by(|x, y| x.0 == y.0) {
            for (a, b) in partners.iter().map(|&it| self.dataset.rows_of(it)) {
                (after[a], after[b]) = (1.0, (partners.len() as f64).recip());
            }
        }
        let balance = |name: String, is_measured: bool, value: &dyn Fn(usize) -> f64| {
            let sums = |weights: &[f64], is_first: bool, of: &dyn Fn(f64) -> f64| {
                let rows = (0..weights.len())
                    .filter(|&row| sets.is_first[row] == is_first && value(row).is_finite());
                rows.fold((0.0, 0.0), |(sum, count), row| {
                    (sum + weights[row] * of(value(row)), count + weights[row])
                })
            };
            let means = [&before, &after].map(|weights| {
                [true, false]
                    .map(|is_first| sums(weights, is_first, &|it| it))
                    .map(|(sum, count)| sum / count)
            });
            let (squares, count) = sums(&before, true, &|it| (it - means[0][0]).powi(2));
            Balance { name, is_measured, means, deviation: (squares / (count - 1.0)).sqrt() }
        };
        let mut found = Vec::new();
        for Covariate { name, cells, is_measured } in &sets.covariates {
            if cells.as_numbers().is_some() {
                found.push(balance(name.clone(), *is_measured, &|row| cells.number(row)));
                continue;
            }
            let mut levels = Numbering::default();
            let rows: Vec<Option<usize>> = (0..cells.len())
                .map(|row| (!cells.is_missing(row)).then(|| levels.number(&cells.label(row))))
                .collect();
            let mut order: Vec<usize> = (0..levels.labels.len())
                .filter(|_| *is_measured || levels.labels.len() <= MOST_LEVELS)
                .collect();
            order.sort_by_key(|&it| levels.labels.get(it));
            found.extend(order.into_iter().map(|level| {
                let share = |row: usize| rows[row].map_or(f64::NAN, |it| (it == level).into());
                balance(format!("{name}={}", levels.labels.get(level)), *is_measured, &share)
            }));
        }
        found
    }
}
