//! Logistic regression by Newton's method.
//!
//! Every sum has a fixed order and `exp` is portable, so a fit has the same bits on every machine.

use rayon::prelude::*;

/// The rows are summed in so many parts, whatever the number of threads.
const PARTS: usize = 8;
/// A term is collinear if the earlier ones leave less than this share of its sum of squares.
const COLLINEAR: f64 = 1e-10;
/// Under the weights of a fit, a share below this is rounding.
const SINGULAR: f64 = 1e-14;
/// The last step moves no logit by more than this share of 1 + its size. Steps shrink quadratically, so
/// the fit is then off by about the square.
const LAST_STEP: f64 = 1e-7;
/// A fit takes under 30 steps. Under separation each step moves some logits by about 1, for ever.
const MOST_STEPS: usize = 60;
/// A step that lowers the likelihood by more than this share of it is halved, at most so often.
const LIKELIHOOD_ROUNDING: f64 = 1e-12;
const MOST_HALVINGS: usize = 30;

/// A sparse model matrix.
pub(super) trait Terms: Sync {
    fn count(&self) -> usize;
    /// Fills in the terms of a row that may be other than 0, in order, each with its value.
    fn row(&self, row: usize, terms: &mut Vec<(usize, f64)>);
}

pub(super) enum Fit {
    /// A term that is collinear with earlier ones has no coefficient.
    Found(Vec<Option<f64>>),
    /// The likelihood rises for ever in about this direction.
    Separated(Vec<f64>),
}

/// The logistic function.
#[cfg(feature = "io")]
pub(crate) fn probability(logit: f64) -> f64 {
    (1.0 + libm::exp(-logit)).recip()
}

/// The log-likelihood at some coefficients, with its derivatives.
struct Likelihood {
    value: f64,
    gradient: Vec<f64>,
    /// The lower triangle of minus the Hessian, in a square.
    information: Vec<f64>,
    /// The most that the step which led here moved a logit, as a share of 1 + its size.
    moved: f64,
}

pub(super) fn fit(terms: &impl Terms, outcomes: &[bool]) -> Fit {
    let (mut coefficients, mut step) = (vec![0.0; terms.count()], vec![0.0; terms.count()]);
    let mut here = Likelihood::at(terms, outcomes, &coefficients, &step);
    let is_used = factor(&mut here.information.clone(), &vec![true; terms.count()], COLLINEAR);
    for _ in 0..MOST_STEPS {
        if factor(&mut here.information, &is_used, SINGULAR) != is_used {
            break;
        }
        step = solve(&here.information, &is_used, &here.gradient);
        let (start, least) = (coefficients.clone(), here.value * (1.0 + LIKELIHOOD_ROUNDING));
        for halvings in 0..MOST_HALVINGS {
            coefficients = start.iter().zip(&step).map(|(from, by)| from + by).collect();
            here = Likelihood::at(terms, outcomes, &coefficients, &step);
            if halvings == 0 && here.moved <= LAST_STEP {
                return Fit::Found(
                    is_used.iter().zip(coefficients).map(|it| it.0.then_some(it.1)).collect(),
                );
            } else if here.value >= least {
                break;
            }
            step.iter_mut().for_each(|it| *it /= 2.0);
        }
    }
    Fit::Separated(step)
}

impl Likelihood {
    fn at(terms: &impl Terms, outcomes: &[bool], coefficients: &[f64], step: &[f64]) -> Self {
        let (count, part_len) = (terms.count(), outcomes.len().div_ceil(PARTS));
        let zero = || Self {
            value: 0.0,
            gradient: vec![0.0; count],
            information: vec![0.0; count * count],
            moved: 0.0,
        };
        let of_part = |(part, outcomes): (usize, &[bool])| {
            let (mut sum, mut own) = (zero(), Vec::new());
            for (row, &outcome) in (part * part_len..).zip(outcomes) {
                crate::abandon::step();
                terms.row(row, &mut own);
                let [logit, moved] = [coefficients, step]
                    .map(|by| own.iter().map(|&(term, x)| by[term] * x).sum::<f64>());
                // Both probabilities come from the smaller, which keeps its digits far out in the tails.
                let odds = libm::exp(-logit.abs());
                let (greater, is_expected) = ((1.0 + odds).recip(), outcome == (logit > 0.0));
                let residual = if is_expected { odds * greater } else { greater }
                    * if outcome { 1.0 } else { -1.0 };
                sum.value -= libm::log1p(odds) + if is_expected { 0.0 } else { logit.abs() };
                sum.moved = sum.moved.max(moved.abs() / (1.0 + logit.abs()));
                for (at, &(term, x)) in own.iter().enumerate() {
                    sum.gradient[term] += residual * x;
                    let (line, weighted) =
                        (&mut sum.information[term * count..], odds * greater * greater * x);
                    own[..=at].iter().for_each(|&(earlier, y)| line[earlier] += weighted * y);
                }
            }
            sum
        };
        let parts: Vec<Self> = outcomes.par_chunks(part_len).enumerate().map(of_part).collect();
        parts.into_iter().fold(zero(), |mut sum, part| {
            let own = sum.gradient.iter_mut().chain(&mut sum.information);
            own.zip(part.gradient.iter().chain(&part.information))
                .for_each(|(sum, more)| *sum += more);
            Self { value: sum.value + part.value, moved: sum.moved.max(part.moved), ..sum }
        })
    }
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(x, y)| x * y).sum()
}

/// Cholesky's factor, in place, of the wanted terms whose pivots keep the `least` share. Returns which do.
fn factor(matrix: &mut [f64], is_wanted: &[bool], least: f64) -> Vec<bool> {
    let (count, mut is_used) = (is_wanted.len(), is_wanted.to_vec());
    for term in 0..count {
        let (above, line) = matrix.split_at_mut(term * count);
        for (earlier, other) in above.chunks_exact(count).enumerate() {
            let rest = line[earlier] - dot(&line[..earlier], other);
            line[earlier] = if is_used[earlier] { rest / other[earlier] } else { 0.0 };
        }
        let pivot = line[term] - dot(&line[..term], line);
        is_used[term] &= pivot > least * line[term];
        line[term] = pivot.max(0.0).sqrt();
    }
    is_used
}

/// By substitution in a [`factor`]. Unused terms get 0.
fn solve(factor: &[f64], is_used: &[bool], gradient: &[f64]) -> Vec<f64> {
    let (count, mut step) = (is_used.len(), vec![0.0; is_used.len()]);
    let used = (0..count).filter(|&it| is_used[it]).map(|it| (it, &factor[it * count..][..=it]));
    for (term, line) in used.clone() {
        step[term] = (gradient[term] - dot(&step[..term], line)) / line[term];
    }
    for (term, line) in used.rev() {
        step[term] /= line[term];
        (0..term).for_each(|earlier| step[earlier] -= line[earlier] * step[term]);
    }
    step
}
