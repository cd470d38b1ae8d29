//! The propensity score: each subject's chance of treatment, given their covariates.

use std::collections::BTreeMap;

use super::logistic::{Fit, Terms, fit};
use crate::space::point::validate_value;
use crate::{Error, Result};

/// Each step of the fit takes time that grows as the cube of the number of terms.
const MOST_TERMS: usize = 1000;
/// A column is blamed for a separation if it moves by this share of the one that moves most.
const BLAMED_SHARE: f64 = 0.1;

/// A logistic regression of treatment on covariates, with an intercept.
///
/// **Guarantee.** The fit of greatest likelihood, as R's `glm` finds it, or an error if there is none.
/// It has the same bits on every machine.
///
/// **Cost.** About seven passes over the rows, each quadratic in the number of columns.
///
/// **Source.** Rosenbaum and Rubin (1983), for the score. See [the module](super) for an example.
#[derive(Debug, Clone)]
#[must_use]
pub struct Propensity {
    is_treated: Vec<bool>,
    columns: Vec<(String, Covariate)>,
}

#[derive(Debug, Clone)]
enum Covariate {
    /// They are fitted less their mean and over their range, so that no scale swamps another.
    Numbers { values: Vec<f64>, mean: f64, range: f64 },
    /// Each row's place among the sorted levels. The first has no term.
    Category { codes: Vec<usize>, levels: Vec<String> },
}

/// A fitted [`Propensity`].
#[derive(Debug, Clone, PartialEq)]
pub struct Scores {
    logits: Vec<f64>,
    coefficients: Vec<(String, Option<f64>)>,
}

impl Scores {
    /// Each row's log odds of treatment. Match on these rather than on the probabilities.
    pub fn logits(&self) -> &[f64] {
        &self.logits
    }

    /// Those of `(intercept)`, of each column of numbers, and of each `column=level` but the first. A
    /// term that is constant or collinear with earlier ones has none, which changes no score.
    pub fn coefficients(&self) -> &[(String, Option<f64>)] {
        &self.coefficients
    }
}

impl Propensity {
    /// A model with no covariates yet, for rows that are treated or not.
    pub fn new(is_treated: impl IntoIterator<Item = bool>) -> Self {
        Self { is_treated: is_treated.into_iter().collect(), columns: Vec::new() }
    }

    /// Adds a covariate with a number for each row.
    pub fn numbers(
        mut self,
        name: impl Into<String>,
        values: impl IntoIterator<Item = f64>,
    ) -> Self {
        let values: Vec<f64> = values.into_iter().collect();
        let [low, high] =
            [f64::min, f64::max].map(|pick| values.iter().copied().reduce(pick).unwrap_or(0.0));
        let mean = low + values.iter().map(|it| (it - low) / values.len() as f64).sum::<f64>();
        let range = if high > low { high - low } else { 1.0 };
        self.columns.push((name.into(), Covariate::Numbers { values, mean, range }));
        self
    }

    /// Adds a covariate with a level for each row.
    pub fn category<L: Ord + ToString>(
        mut self,
        name: impl Into<String>,
        levels: impl IntoIterator<Item = L>,
    ) -> Self {
        let mut seen = BTreeMap::new();
        let number = |level| {
            let next = seen.len();
            *seen.entry(level).or_insert(next)
        };
        let mut codes: Vec<usize> = levels.into_iter().map(number).collect();
        let mut ranks = vec![0; seen.len()];
        seen.values().enumerate().for_each(|(rank, &code)| ranks[code] = rank);
        codes.iter_mut().for_each(|code| *code = ranks[*code]);
        let levels = seen.keys().map(L::to_string).collect();
        self.columns.push((name.into(), Covariate::Category { codes, levels }));
        self
    }

    /// Finds the coefficients, and scores the rows.
    ///
    /// # Errors
    ///
    /// [`Error::InvalidParameter`] names a column of the wrong length or with a value that is not finite,
    /// or the columns that *separate* the treated from the rest, so that no fit is best.
    pub fn fit(&self) -> Result<Scores> {
        self.validate().map_err(|reason| Error::parameter("propensity", reason))?;
        let mut fitted = match fit(self, &self.is_treated) {
            Fit::Found(coefficients) => coefficients,
            Fit::Separated(direction) => return Err(self.separation(&direction)),
        };
        let mut names = vec!["(intercept)".to_owned()];
        for (name, column) in &self.columns {
            match column {
                Covariate::Numbers { mean, range, .. } => {
                    let own = fitted[names.len()].map(|it| it / range);
                    (fitted[0], fitted[names.len()]) =
                        (fitted[0].map(|it| it - own.unwrap_or(0.0) * mean), own);
                    names.push(name.clone());
                }
                Covariate::Category { levels, .. } => {
                    names.extend(levels[1..].iter().map(|it| format!("{name}={it}")))
                }
            }
        }
        Ok(self.scores(names.into_iter().zip(fitted).collect()))
    }

    /// The scores under these coefficients, of which there must be one for each term.
    pub(crate) fn scores(&self, coefficients: Vec<(String, Option<f64>)>) -> Scores {
        let of = |term: usize| coefficients[term].1.unwrap_or(0.0);
        let (mut logits, mut term) = (vec![of(0); self.is_treated.len()], 1);
        for (_, column) in &self.columns {
            for (row, logit) in logits.iter_mut().enumerate() {
                *logit += match column {
                    Covariate::Numbers { values, .. } => of(term) * values[row],
                    Covariate::Category { codes, .. } => {
                        codes[row].checked_sub(1).map_or(0.0, |it| of(term + it))
                    }
                };
            }
            term += column.term_count();
        }
        Scores { logits, coefficients }
    }

    fn validate(&self) -> Result<(), String> {
        if !(self.is_treated.contains(&true) && self.is_treated.contains(&false)) {
            return Err("one of the two sets is empty".into());
        }
        for (name, column) in &self.columns {
            let len = match column {
                Covariate::Numbers { values, .. } => values.len(),
                Covariate::Category { codes, .. } => codes.len(),
            };
            if len != self.is_treated.len() {
                return Err(format!(
                    "column {name} has {len} values for {} rows",
                    self.is_treated.len()
                ));
            }
            column.validate(&self.is_treated).map_err(|it| format!("column {name} {it}"))?;
        }
        match self.count() {
            ..=MOST_TERMS => Ok(()),
            count => Err(format!(
                "its columns and their levels make {count} terms, and the limit is {MOST_TERMS}"
            )),
        }
    }

    fn separation(&self, direction: &[f64]) -> Error {
        let mut steps = direction[1..].iter().map(|it| it.abs());
        let most = steps.clone().fold(0.0, f64::max);
        let is_blamed = |it: &&(String, Covariate)| {
            steps.by_ref().take(it.1.term_count()).fold(0.0, f64::max) >= BLAMED_SHARE * most
        };
        let names: Vec<&str> = self.columns.iter().filter(is_blamed).map(|it| &*it.0).collect();
        let reason = format!(
            "separation: the set of some rows can be told for certain from {}, so no fit is best; \
             leave out such columns or rows",
            names.join(", ")
        );
        Error::parameter("propensity", reason)
    }
}

impl Covariate {
    fn term_count(&self) -> usize {
        if let Self::Category { levels, .. } = self { levels.len() - 1 } else { 1 }
    }

    fn validate(&self, is_treated: &[bool]) -> Result<(), String> {
        let fault = match self {
            Self::Numbers { values, .. } => {
                let row = values.iter().position(|&it| validate_value(0, 0, it).is_err());
                row.map(|row| format!("has the value {:?} in row {row}", values[row]))
            }
            Self::Category { codes, levels } => {
                let mut is_seen = vec![[false; 2]; levels.len()];
                codes
                    .iter()
                    .zip(is_treated)
                    .for_each(|(&code, &set)| is_seen[code][usize::from(set)] = true);
                is_seen.iter().position(|it| it[0] != it[1]).map(|at| {
                    format!(
                        "has the level {:?} in one set only, which is separation, so no fit is best; \
                         merge that level with another, or leave the column out and match within its groups",
                        levels[at]
                    )
                })
            }
        };
        fault.map_or(Ok(()), Err)
    }
}

impl Terms for Propensity {
    fn count(&self) -> usize {
        1 + self.columns.iter().map(|it| it.1.term_count()).sum::<usize>()
    }

    fn row(&self, row: usize, terms: &mut Vec<(usize, f64)>) {
        terms.clear();
        terms.push((0, 1.0));
        let mut first = 1;
        for (_, column) in &self.columns {
            terms.extend(match column {
                Covariate::Numbers { values, mean, range } => {
                    Some((first, (values[row] - mean) / range))
                }
                Covariate::Category { codes, .. } => {
                    codes[row].checked_sub(1).map(|it| (first + it, 1.0))
                }
            });
            first += column.term_count();
        }
    }
}
