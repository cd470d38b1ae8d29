//! The weights of a dataset's pairs, and the balance of its columns under them.

use serde::Serialize;

use crate::data::dataset::{Covariate, Dataset};
use crate::data::message::Result;
use crate::data::table::Numbering;
use crate::graph::Pair;
use crate::study::{Balance, Estimand, Weights};

/// A category with more levels is left out, unless it is measured.
const MOST_LEVELS: usize = 20;

/// Two sets that are compared: treated and controls, or two arms of a trial.
#[derive(Debug, Clone)]
pub(crate) struct Study {
    /// As results count them, each with its row of the first set first.
    pub(crate) pairs: Vec<Pair>,
    /// In their place: the rows of two arms.
    pub(crate) arms: Option<[Vec<usize>; 2]>,
    pub(crate) estimand: Estimand,
}

/// A [`Study`] of a dataset, with its weights.
pub(crate) struct Weighted<'s> {
    pub(crate) dataset: &'s Dataset,
    pub(crate) study: &'s Study,
    pub(crate) weights: Weights,
}

/// One column of numbers, or one level of a category.
#[derive(Debug)]
pub(crate) struct Compared {
    pub(crate) name: String,
    pub(crate) is_measured: bool,
    /// Arms have nothing before.
    pub(crate) before: Option<Balance>,
    pub(crate) after: Balance,
}

/// What became of the rows of one set.
#[derive(Debug, Serialize)]
pub(crate) struct Counts {
    pub(crate) matched: usize,
    pub(crate) unmatched: usize,
    /// For a missing value.
    pub(crate) dropped: usize,
    pub(crate) effective_size: f64,
}

impl Study {
    pub(crate) fn of<'s>(&'s self, dataset: &'s Dataset) -> Result<Weighted<'s>> {
        let (lens, has_subclasses) =
            ([dataset.len(), dataset.len() - dataset.offset()], dataset.options().has_subclasses());
        let mut weights = Weights::of_pairs(&self.pairs, lens, has_subclasses, self.estimand)?;
        for (own, rows) in weights.of_sets.iter_mut().zip(self.arms.iter().flatten()) {
            rows.iter().for_each(|&row| own[row] = 1.0);
        }
        Ok(Weighted { dataset, study: self, weights })
    }
}

impl Weighted<'_> {
    pub(crate) fn names(&self) -> [&str; 2] {
        let arms = if self.study.arms.is_some() {
            ["one arm", "another"]
        } else {
            ["treatment", "control"]
        };
        self.dataset.sets().map_or(arms, |it| it.names.each_ref().map(|it| &**it))
    }

    /// A row's set and weight. A row of a trial that is in no arm has neither.
    pub(crate) fn of_row(&self, row: usize) -> Option<(usize, f64)> {
        let weight = |set: usize| self.weights.of_sets[set][row - set * self.dataset.offset()];
        let set = match self.dataset.sets() {
            Some(sets) => usize::from(!sets.is_first[row]),
            None => (0..2).find(|&it| weight(it) > 0.0)?,
        };
        Some((set, weight(set)))
    }

    /// By row, its subclass or 0, if the design has subclasses.
    pub(crate) fn subclasses(&self) -> Option<Vec<usize>> {
        let mut of_rows = vec![0; self.dataset.len()];
        for (&pair, &number) in self.study.pairs.iter().zip(self.weights.subclasses()?) {
            let (a, b) = self.dataset.rows_of(pair);
            (of_rows[a], of_rows[b]) = (number, number);
        }
        Some(of_rows)
    }

    pub(crate) fn counts(&self) -> [Counts; 2] {
        let mut counts = self.weights.effective_sizes().map(|effective_size| Counts {
            matched: 0,
            unmatched: 0,
            dropped: 0,
            effective_size,
        });
        for row in 0..self.dataset.len() {
            match self.of_row(row) {
                Some((set, _)) if self.dataset.kept.item(row).is_none() => counts[set].dropped += 1,
                Some((set, 0.0)) => counts[set].unmatched += 1,
                Some((set, _)) => counts[set].matched += 1,
                None => {}
            }
        }
        counts
    }

    pub(crate) fn balance(&self) -> Vec<Compared> {
        let dataset = self.dataset;
        let place = |row: usize| Some((self.of_row(row)?.0, dataset.kept.item(row)?));
        let places: Vec<Option<(usize, usize)>> = (0..dataset.len()).map(place).collect();
        let compare = |name: String, is_measured: bool, value: &dyn Fn(usize) -> f64| {
            let [before, after] = self.weights.balance_by(|set, index| {
                places[index + set * dataset.offset()]
                    .filter(|it| it.0 == set)
                    .map_or(f64::NAN, |it| value(it.1))
            });
            Compared { name, is_measured, before: dataset.sets().map(|_| before), after }
        };
        let mut found = Vec::new();
        for Covariate { name, cells, is_measured } in &dataset.records.covariates {
            if cells.as_numbers().is_some() {
                found.push(compare(name.clone(), *is_measured, &|item| cells.number(item)));
                continue;
            }
            let mut levels = Numbering::default();
            let codes: Vec<Option<usize>> = (0..cells.len())
                .map(|item| (!cells.is_missing(item)).then(|| levels.number(&cells.label(item))))
                .collect();
            let mut order: Vec<usize> = (0..levels.labels.len())
                .filter(|_| *is_measured || levels.labels.len() <= MOST_LEVELS)
                .collect();
            order.sort_by_key(|&it| levels.labels.get(it));
            found.extend(order.into_iter().map(|level| {
                let share = |item: usize| codes[item].map_or(f64::NAN, |it| (it == level).into());
                compare(format!("{name}={}", levels.labels.get(level)), *is_measured, &share)
            }));
        }
        found
    }
}
