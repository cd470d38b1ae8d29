//! Reads what a study needs: a propensity score, the covariates, and the samples of a test.

use super::conditions::{read_labels, read_values};
use crate::data::dataset::Covariate;
use crate::data::message::{
    Code, ErrorKind, InputError, Notices, Result, counted, listed, readable,
};
use crate::data::plan::{ColumnType, Plan, SCORES};
use crate::data::table::{Column, Numbering, Table};
use crate::study::{Propensity, Scores, probability};

/// A recorded fit passes if no logit is further from today's than this share of 1 + its size.
const FIT_TOLERANCE: f64 = 1e-6;
/// Beyond this logit, a score rounds to 0 or 1 in ten places.
const EXTREME_LOGIT: f64 = 23.0;

/// Fits the score, and fills in its columns. The coefficients of a certificate are checked, and then used.
pub(super) fn score(
    table: &mut Table,
    is_first: &[bool],
    columns: &[usize],
    plan: &Plan,
    notices: &mut Notices,
) -> Result<Scores> {
    let (mut model, types) =
        (Propensity::new(is_first.iter().copied()), plan.types(&table.heading)?);
    for &column in columns {
        let (name, cells) = (table.heading.label(column), &table.columns[column]);
        if types[column] != Some(ColumnType::Category) {
            model = model
                .numbers(name, read_values(table, column, &plan.options, notices)?.iter().copied());
        } else if let Some(row) = (0..table.len()).find(|&row| cells.is_missing(row)) {
            let error = InputError::new("the value is missing")
                .advise("`missing drop` sets such rows aside");
            return Err(table.fault(row, column, error));
        } else {
            let mut levels = Numbering::default();
            let codes: Vec<usize> = cells.labels().iter().map(|it| levels.number(it)).collect();
            levels.doubt_lookalikes(&format!("levels of column {name}"), notices);
            model = model.category(name, codes.into_iter().map(|it| levels.labels.get(it)));
        }
    }
    let mut scores = model.fit().map_err(|it| InputError::from(it).of_kind(ErrorKind::Invalid))?;
    if !plan.coefficients.is_empty() {
        let is_near = |(a, b): (&f64, &f64)| (a - b).abs() <= FIT_TOLERANCE * (1.0 + b.abs());
        let recorded = (plan.coefficients.len() == scores.coefficients().len())
            .then(|| model.scores(plan.coefficients.clone()));
        let refusal = || {
            InputError::new("its propensity score is not the fit of this input")
                .of_kind(ErrorKind::Rejected)
        };
        scores = recorded
            .filter(|it| it.logits().iter().zip(scores.logits()).all(is_near))
            .ok_or_else(refusal)?;
    }
    tell_fit(&scores, notices);
    let (logits, first) = (scores.logits().iter().copied(), table.width() - SCORES.len());
    table.columns.splice(
        first..,
        [Column::numbers(logits.clone().map(probability)), Column::numbers(logits)],
    );
    Ok(scores)
}

fn tell_fit(scores: &Scores, notices: &mut Notices) {
    let terms = scores.coefficients().iter();
    let fitted =
        terms.clone().filter_map(|(name, it)| Some(format!("{name} {}", readable((*it)?))));
    notices.note(
        Code::Propensity,
        format!("the coefficients of the propensity score are {}", listed(fitted)),
    );
    let collinear: Vec<&String> = terms.filter(|it| it.1.is_none()).map(|it| &it.0).collect();
    if !collinear.is_empty() {
        let text = format!(
            "left out of the propensity score as constant or collinear with earlier columns: {}",
            listed(collinear)
        );
        notices
            .warn(Code::Propensity, text)
            .advise("the scores are the same if `propensity` does not name them");
    }
    if let count @ 1.. = scores.logits().iter().filter(|it| it.abs() > EXTREME_LOGIT).count() {
        let text = format!(
            "the propensity of {} is as good as 0 or 1, which is near separation",
            counted(count, "row")
        );
        notices.warn(Code::Propensity, text).advise("look for outliers");
    }
}

/// Whether each row is in the sample of the first.
pub(super) fn samples(table: &Table, column: usize, notices: &mut Notices) -> Result<Vec<bool>> {
    let labels = read_labels(table, column, "samples", notices)?;
    match labels.iter().max().map_or(0, |&last| last as usize + 1) {
        2 => Ok(labels.iter().map(|&it| it == 0).collect()),
        count => {
            let cause = format!(
                "a cross-match test takes two samples, but there {}",
                if count == 1 { "is one".into() } else { format!("are {count}") }
            );
            Err(InputError::new(cause).in_column(table.heading.label(column)))
        }
    }
}

/// Those of the plan's covariates that hold numbers or levels.
pub(super) fn covariates(table: &Table, measured: &[usize], plan: &Plan) -> Result<Vec<Covariate>> {
    let (mut is_measured, types) = (vec![false; table.width()], plan.types(&table.heading)?);
    measured.iter().for_each(|&it| is_measured[it] = true);
    is_measured
        .iter_mut()
        .rev()
        .take(SCORES.len())
        .for_each(|it| *it |= !plan.options.propensity.is_empty());
    let covariate = |&column: &usize| {
        let cells = &table.columns[column];
        let has_levels = || match types[column] {
            Some(kind) => kind == ColumnType::Category,
            None => cells.is_categorical() || (!cells.is_blank() && cells.repeats() > 0),
        };
        let (name, is_measured) = (table.heading.label(column), is_measured[column]);
        (cells.as_numbers().is_some() || has_levels()).then(|| Covariate {
            name,
            cells: cells.clone(),
            is_measured,
        })
    };
    Ok(plan.extras.covariates.iter().filter_map(covariate).collect())
}
