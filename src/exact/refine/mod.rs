//! Iterative refinement, for costs whose range is beyond the 59 bits of one solve.
//!
//! One solve gives duals whose bound is short of its total by some *gap*. If a huge cost has set the
//! unit, that gap hides the small ones. So most of the duals are put aside as a *layer*, and the solver
//! runs again on the *residual* costs: each cost less what the layers demand of its pair. Those of
//! all the pairs that matter are about as small as the gap, and so get a finer unit.
//!
//! ```text
//! cost = demand of layer 1 + demand of layer 2 + … + residual        for every pair, exactly
//! ```
//!
//! Any duals are a layer, and the layers' bounds add up to a bound on the total. The sum is tight if the
//! residual optimum leaves unpaired, and crosses blossoms, only as the layers' own optimum would. So
//! [`layer`] leaves a little of each such dual in the residual: more than the gap, which no better
//! matching can afford to waste.
//!
//! **Guarantee.** It ends when the exact gap meets the [`Standard`], or says that it could not.
//!
//! **Cost.** None unless the first bound falls short. Each further solve gains 20 to 50 bits, and
//! [`narrowing`] skips the orders of magnitude that no cost has.
//!
//! **Source.** The same scheme as for linear programs: Gleixner, Steffy and Wolter (2016).

mod layer;
mod narrowing;
mod one_set;
mod program;
mod residual;

use self::layer::Layer;
use self::narrowing::Narrowing;
pub(crate) use self::program::{CostKind, Program};
pub(crate) use self::residual::Residual;
use super::certificate::DualSolution;
use super::check::ROUNDING;
use super::dyadic::{Dyadic, scaled};
use super::optimality::{Census, Standard, sum_and_magnitude};
use super::problem::LEEWAY_BITS;
use super::tuning::{FEW_PAIRS, LEAST_GAIN_BITS, MOST_UNINDEXED_PAIRS, TOPS_LEFT};
use crate::abandon::attempt;
use crate::graph::Pair;
use crate::problem::Control;

/// Duals are of no use if the gap has more bits than this in their units.
const USEFUL_GAP_BITS: i32 = 52;

/// A problem that can be solved again under other costs.
pub(crate) trait Refinable {
    fn program(&self) -> Program<'_>;

    fn weights(&self, pairs: &[Pair]) -> Vec<f64>;

    /// Whether any cost may be below 0.
    fn has_gains(&self) -> bool;

    /// A weight of at most 0 that no allowed pair undercuts.
    fn floor(&self) -> f64;

    fn census(&self) -> Census;

    /// The best pairs under the residual costs, and their duals. `None` if that fails or is stopped.
    fn solve(&self, residual: &Residual<'_>) -> Option<(Vec<Pair>, DualSolution)>;

    /// That of the items, if the costs are distances.
    fn spacing(&self) -> f64;
}

/// How the first solve has fared.
#[derive(Clone, Copy)]
pub(crate) struct Finding {
    pub(crate) is_optimal: bool,
    pub(crate) needs_refining: bool,
}

pub(crate) struct Refined {
    pub(crate) pairs: Vec<Pair>,
    /// If they are proved optimal: the bound on their weight, and the layers that prove it.
    pub(crate) proof: Option<(f64, Vec<DualSolution>)>,
}

/// One way to refine.
#[derive(Clone, Copy)]
struct Method<'a> {
    census: &'a Census,
    /// The layers are for the costs as it leaves them.
    narrowing: &'a Narrowing,
    /// The duals of a solve on those costs.
    first: Option<&'a DualSolution>,
    /// Whether light pairs keep their distances as their residual costs, so that an index can serve.
    is_indexed: bool,
}

impl dyn Refinable + '_ {
    fn standard(&self, weights: &[f64], census: &Census) -> Standard {
        let (program, paired) = (self.program(), weights.len());
        match program.is_of_distances() {
            true => Standard::of_distances(&program.terms(weights), paired, || self.spacing()),
            false => Standard::of_costs(&program.terms(weights), census),
        }
    }

    /// What to aim for. Among few items it costs little to get the lowest tier of distances right too.
    fn aim(&self, weights: &[f64], census: &Census) -> Standard {
        match self.program() {
            program if program.is_of_distances() && program.pair_count() <= FEW_PAIRS => {
                Standard::of_lowest_tier(&program.terms(weights))
            }
            _ => self.standard(weights, census),
        }
    }

    /// Judges the weights of a first solve by its bound on them, with room for the checker's margin.
    pub(crate) fn judge(
        &self,
        weights: &[f64],
        lower_bound: f64,
        control: &Control<'_>,
    ) -> Finding {
        let program = self.program();
        let terms = program.terms(weights);
        let ((total, magnitude), forfeits) =
            (sum_and_magnitude(&terms), terms[weights.len()..].iter().sum::<f64>());
        let bound = lower_bound + forfeits;
        let is_met =
            |standard: Standard| standard.is_met_by(&terms, bound - 2.0 * ROUNDING * magnitude);
        let mut meets_aim = is_met(self.aim(weights, &Census::default()));
        if meets_aim && !program.is_of_distances() && self.has_gains() {
            meets_aim = attempt(|| is_met(self.aim(weights, &self.census()))) == Some(true);
        }
        let is_within_gap =
            control.gap > 0.0 && total - bound <= control.gap * bound.abs() && bound.is_finite();
        Finding {
            is_optimal: meets_aim
                || (program.is_of_distances()
                    && is_met(self.standard(weights, &Census::default()))),
            needs_refining: !meets_aim && !is_within_gap && !(control.should_stop)(),
        }
    }

    /// Improves on the pairs and duals of a first solve until they meet the standard. Unless it is to
    /// `certify`, the proof may come without its layers.
    pub(crate) fn refine(
        &self,
        mut pairs: Vec<Pair>,
        duals: Option<DualSolution>,
        certify: bool,
    ) -> Refined {
        let (program, plain) = (self.program(), Narrowing::default());
        let weights = self.weights(&pairs);
        let mut by = |method| attempt(|| self.add_layers(&mut pairs, method)).flatten();
        let proof = if let CostKind::Distances { is_placed, is_quadratic } = program.costs {
            let method = Method {
                census: &Census::default(),
                narrowing: &plain,
                first: duals.as_ref(),
                is_indexed: false,
            };
            // No index serves an outlier, which is about as far from all the items.
            let outliers = self.standard(&weights, method.census).outliers(&weights) as u64;
            let may_index = is_placed
                && program.pair_count() > FEW_PAIRS
                && outliers * program.len as u64 <= MOST_UNINDEXED_PAIRS;
            let may_scan = is_quadratic || program.pair_count() <= MOST_UNINDEXED_PAIRS;
            let indexed = may_index.then(|| by(Method { is_indexed: true, ..method })).flatten();
            indexed.or_else(|| may_scan.then(|| by(method))?)
        } else {
            attempt(|| self.census()).and_then(|census| {
                let forfeit = program.forfeit.filter(|&it| it > 0.0).map(|it| (it, it));
                let ranges = census.ranges().chain(forfeit).collect();
                let narrowing = Narrowing::new(ranges, program.quota).filter(|_| !certify);
                let method = Method {
                    census: &census,
                    narrowing: narrowing.as_ref().unwrap_or(&plain),
                    first: duals.as_ref().filter(|_| narrowing.is_none()),
                    is_indexed: false,
                };
                let (bound, layers) = attempt(|| self.add_layers(&mut pairs, method))??;
                Some((bound, if certify { layers } else { Vec::new() }))
            })
        };
        Refined { pairs, proof }
    }

    /// Keeps the best pairs in `pairs`, and returns their proof.
    fn add_layers(
        &self,
        pairs: &mut Vec<Pair>,
        Method { census, narrowing, first, is_indexed }: Method<'_>,
    ) -> Option<(f64, Vec<DualSolution>)> {
        let stated = self.program();
        let program = Program { forfeit: stated.forfeit.map(|it| narrowing.apply(it)), ..stated };
        let terms_of = |pairs: &[Pair]| -> Vec<f64> {
            stated.terms(&self.weights(pairs)).into_iter().map(|it| narrowing.apply(it)).collect()
        };
        let mut terms = terms_of(pairs);
        let gap_of =
            |terms: &[f64], layers: &[Layer]| Dyadic::total(terms) - layer::bound(layers, &program);
        let is_useful = |layer: &Layer| {
            gap_of(&terms, std::slice::from_ref(layer)).units(layer.exponent())
                < 1 << USEFUL_GAP_BITS
        };
        let first = first.map(|it| Layer::new(it.clone(), &program)).filter(is_useful);
        let level = || Layer::level(narrowing.apply(self.floor()), &terms, &program);
        let mut layers = vec![first.unwrap_or_else(level)];
        // The first duals of a space hold only up to the leeway of pricing, on any pair that they reach.
        let mut doubt = match program.costs {
            CostKind::Listed => Dyadic::default(),
            CostKind::Asked | CostKind::Distances { .. } => {
                let size = sum_and_magnitude(&terms).1 + 2.0 * layers[0].greatest_magnitude();
                Dyadic::of(scaled(size, 3 - LEEWAY_BITS).max(f64::MIN_POSITIVE * f64::EPSILON))
            }
        };
        let (mut last_order, mut reach) = (i32::MAX, f64::INFINITY);
        loop {
            let weights = self.weights(pairs);
            let (weight, standard) = (Dyadic::total(&weights), self.aim(&weights, census));
            let gap = gap_of(&terms, &layers).max(Dyadic::default()) + std::mem::take(&mut doubt);
            let is_first_of_space = layers.len() == 1 && program.costs != CostKind::Listed;
            if let (true, bound) = standard.judge(weight.clone(), weight - gap.clone())
                && narrowing.keeps(&gap)
                && !is_first_of_space
            {
                return Some((bound, layers.into_iter().map(Layer::into_duals).collect()));
            }
            let last = layers.pop()?;
            let mut left = gap.units(last.exponent()).saturating_add(2);
            layers.push(if is_indexed {
                left = left.max(Dyadic::of(TOPS_LEFT * standard.top).units(last.exponent()));
                left = left.max(last.least_left(&program));
                reach = reach.min(scaled(left as f64 / 2.0, last.exponent()));
                last.steps_beyond(left, &program)
            } else {
                last.all_but(left, &program)?
            });

            let (total, reach) = (gap_of(&terms, &layers), is_indexed.then_some(reach));
            let residual = Residual::new(&layers, &program, narrowing, &total, reach);
            // The gap itself may be far below one unit, and so says nothing of progress.
            last_order =
                Some(residual.exponent()).filter(|&it| it <= last_order - LEAST_GAIN_BITS)?;
            let (found, mut duals) = self.solve(&residual)?;
            duals.exponent += residual.exponent();
            let found_terms = terms_of(&found);
            if found_terms.len() == terms.len()
                && Dyadic::total(&found_terms) <= Dyadic::total(&terms)
            {
                (*pairs, terms) = (found, found_terms);
            }
            layers.push(Layer::new(duals, &program));
        }
    }
}
