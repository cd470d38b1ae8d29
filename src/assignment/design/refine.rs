//! [Refinement](crate::exact::refine) under general bounds.
//!
//! With y the duals so far, a flow costs a constant, plus the reduced costs of its pairs, plus a *price*
//! y − (the cost of an unused place) for each place that it fills. Once a threshold is taken off the
//! prices of each set, the best flow so far is within some *gap* of having only the cheaper pairs and
//! places. So no better flow can afford anything beyond that gap, and all such terms may be clipped.
//! The clipped problem is solved in a finer unit, and its duals are the next layer.

use crate::assignment::bounds::Bounds;
use crate::assignment::certificate::Duals;
use crate::assignment::optimize::{Solution, solve_once};
use crate::assignment::refine::by_row;
use crate::assignment::weights::Weights;
use crate::assignment::{Costs, Sides};
use crate::exact::{DualSolution, Dyadic, MOST_UNINDEXED_PAIRS, Standard, scaled};
use crate::graph::{Bump, Edge, Graph, Pair, ends};
use crate::problem::{Conditions, Control, Rule};
use crate::{Result, Space};

/// Terms are clipped at 2 to this power times the gap, or a little more.
const CLIP_BITS: i32 = 2;
/// Each solve must narrow the gap by this many bits, or refining gives up.
const LEAST_GAIN_BITS: i32 = 2;
/// In the clipped problem this is added to the cost of each unused place, and twice to that of each pair,
/// so that none is negative.
const LIFT: f64 = 2.0;
/// A reduced cost in floating point is off by at most this share of its terms.
const FLOAT_ERROR: f64 = 1e-15;
/// An error above this share of the clip is not accepted, and the reduced cost is found exactly.
const MOST_ERROR: f64 = 1e-13;
/// The duals of a space may exceed a weight by this share of it, since vector code rounds otherwise.
const DOUBT: f64 = 1e-12;

/// The standard for some pairs, and their weight.
type Judge<'a> = &'a dyn Fn(&[Pair]) -> (Standard, f64);
/// Takes out pairs that a flow may have and a design may not.
type Tidy<'a> = &'a dyn Fn(Vec<Pair>) -> Vec<Pair>;

struct Refinement<'a> {
    weights: Weights<'a>,
    quota: usize,
    /// In order.
    pairs: Vec<Pair>,
    /// The sum of each item's layers.
    duals: Vec<Dyadic>,
}

/// The places, as the duals price them.
struct Prices {
    /// By item, less the threshold of its set.
    of_items: Vec<Dyadic>,
    /// The sum of the two thresholds: what each further pair adds. It is nothing if their number is set.
    of_pair: Option<Dyadic>,
    gap: Dyadic,
}

/// Improves on a first solution until it meets the standard, and else leaves it as it is.
pub(super) fn refine(
    weights: Weights<'_>,
    solution: &mut Solution,
    control: &Control<'_>,
    (judge, tidy): (Judge<'_>, Tidy<'_>),
) -> Option<()> {
    let (sides, quota) = (weights.sides, solution.quota);
    let is_asked = matches!(sides.costs, Costs::Space(_));
    (!is_asked || sides.lens[0] as u64 * sides.lens[1] as u64 <= MOST_UNINDEXED_PAIRS)
        .then_some(())?;
    let (pairs, duals) = (solution.pairs.clone(), vec![Dyadic::default(); sides.len()]);
    let (mut state, mut layers) = (Refinement { weights, quota, pairs, duals }, Vec::new());
    state.pairs.sort_unstable();
    // The first duals need not hold for every pair, so long as the first clip covers their faults.
    let mut doubt = Dyadic::of(-solution.least) * quota;
    if let Some(first) = solution.certificate.duals.as_ref().and_then(|it| layer_of(it, sides)) {
        state.add(&first);
        let greatest = state.duals.iter().map(|it| it.floor().abs()).fold(0.0, f64::max);
        doubt = Dyadic::of(if is_asked {
            (DOUBT * greatest).clamp(f64::MIN_POSITIVE, f64::MAX)
        } else {
            0.0
        }) * quota;
        layers.push(first);
    }
    let mut last_clip = i32::MAX;
    loop {
        let (prices, is_sure) = (state.prices(), doubt == Dyadic::default() && !layers.is_empty());
        let (standard, weight) = judge(&state.pairs);
        if let (true, bound) =
            standard.judge(Dyadic::of(weight), Dyadic::of(weight) - prices.gap.clone())
            && is_sure
        {
            (solution.pairs, solution.lower_bound, solution.is_lightest) =
                (state.pairs, bound, true);
            (solution.certificate.duals, solution.certificate.layers) = (None, layers);
            return Some(());
        }
        let clip =
            (prices.gap.clone() + std::mem::take(&mut doubt)).order().unwrap_or(0) + CLIP_BITS;
        last_clip = Some(clip).filter(|&it| it <= last_clip - LEAST_GAIN_BITS)?;
        let (pairs, layer) = state.solve_clipped(&prices, clip, control).ok()??;
        state.add(&layer);
        layers.push(layer);
        let old = std::mem::replace(&mut state.pairs, tidy(pairs));
        state.pairs.sort_unstable();
        // Only a pair that is made may stay below its duals.
        let holds =
            |pair: &Pair| state.is_exempt(*pair) || state.reduced_cost(*pair) >= Dyadic::default();
        old.iter().all(holds).then_some(())?;
    }
}

/// Nothing, unless the duals hold for all the pairs that were not made.
fn layer_of(duals: &Duals, sides: &Sides<'_>) -> Option<DualSolution> {
    duals.exempt.is_empty().then(|| by_row(duals, sides))
}

impl Refinement<'_> {
    fn add(&mut self, layer: &DualSolution) {
        for (&item, &units) in layer.rows.iter().zip(&layer.totals) {
            let dual = &mut self.duals[item as usize];
            *dual = std::mem::take(dual) + Dyadic::new(units.into(), layer.exponent);
        }
    }

    fn is_exempt(&self, pair: Pair) -> bool {
        self.weights.sides.is_once_only() && self.pairs.binary_search(&pair).is_ok()
    }

    fn reduced_cost(&self, (a, b): Pair) -> Dyadic {
        Dyadic::of(self.weights.between(a, b)) - self.duals[a].clone() - self.duals[b].clone()
    }

    fn prices(&self) -> Prices {
        let (sides, zero) = (self.weights.sides, Dyadic::default);
        let mut flows = vec![0; sides.len()];
        ends(&self.pairs).for_each(|item| flows[item] += 1);
        let (spare, optional) =
            (|it| sides.capacity(it) - flows[it], |it| flows[it] - sides.lower_bound(it));
        let price = |item: usize| self.duals[item].clone() - Dyadic::of(sides.unused_cost(item));
        // A threshold is best between the dearest place that could be emptied and the cheapest unused one.
        let [lows, highs] = [
            [0, 1].map(|set| sides.items_of(set).filter(|&it| optional(it) > 0).map(price).max()),
            [0, 1].map(|set| sides.items_of(set).filter(|&it| spare(it) > 0).map(price).min()),
        ];
        let mut thresholds =
            [0, 1].map(|set| highs[set].clone().or(lows[set].clone()).unwrap_or_default());
        for set in (0..2).filter(|_| sides.has_unused_costs()) {
            let (free, own) = (zero() - thresholds[1 - set].clone(), thresholds[set].clone());
            let free = lows[set].iter().fold(free, |it, low| it.max(low.clone().min(own.clone())));
            thresholds[set] = highs[set].iter().cloned().fold(free, Dyadic::min);
        }
        let of_items: Vec<Dyadic> =
            (0..sides.len()).map(|it| price(it) - thresholds[sides.set_of(it)].clone()).collect();
        let of_pair = sides.has_unused_costs().then(|| thresholds.into_iter().sum::<Dyadic>());
        let waste = |price: &Dyadic, filled: usize, unused: usize| match *price > zero() {
            true => price.clone() * filled,
            false => (zero() - price.clone()) * unused,
        };
        let places =
            of_items.iter().enumerate().map(|(item, it)| waste(it, optional(item), spare(item)));
        let count =
            of_pair.iter().map(|it| waste(it, self.pairs.len(), self.quota - self.pairs.len()));
        let pairs = self.pairs.iter().map(|&pair| self.reduced_cost(pair).max(zero()));
        Prices { gap: places.chain(count).chain(pairs).sum(), of_items, of_pair }
    }

    /// The best pairs with all terms clipped at 2 to the power `clip`, and the layer of their duals.
    fn solve_clipped(
        &self,
        prices: &Prices,
        clip: i32,
        control: &Control<'_>,
    ) -> Result<Option<(Vec<Pair>, DualSolution)>> {
        let (Weights { sides, conditions, .. }, weights) = (self.weights, self.weights);
        let clipped = |term: &Dyadic| term.scaled(-clip).floor().clamp(-1.0, 1.0);
        let rough: Vec<f64> = self.duals.iter().map(|it| it.scaled(-clip).floor()).collect();
        // It is never too high. NaN ends the refinement, if the duals are further off than was thought.
        let cost = |(a, b): Pair, weight: f64| {
            let terms = [scaled(weight, -clip), -rough[a], -rough[b]];
            let error = FLOAT_ERROR * terms.iter().map(|it| it.abs()).sum::<f64>();
            let reduced = match terms.iter().sum::<f64>() - error {
                least if least >= 1.0 || error <= MOST_ERROR => least,
                _ => (Dyadic::of(weight) - self.duals[a].clone() - self.duals[b].clone())
                    .scaled(-clip)
                    .floor(),
            };
            let is_sound = reduced >= -1.0 || self.is_exempt((a, b));
            if is_sound { (reduced.clamp(-1.0, 1.0) + 2.0 * LIFT).next_down() } else { f64::NAN }
        };
        let allowed = |(a, b): Pair, weight: f64| weights.allows(a, b, weight).then_some(weight);
        let mut rules = Conditions { ties: conditions.ties, ..Conditions::default() };
        let (arena, space);
        let costs = if let Costs::Graph(graph) = &sides.costs {
            let edge = |it: &Edge| {
                Some(Edge {
                    length: cost(it.ends(), allowed(it.ends(), weights.of_cost(it.length))?),
                    ..*it
                })
            };
            arena = Bump::new();
            let edges: Vec<Edge> = graph.edge_list().iter().filter_map(edge).collect();
            Sides::of_graph(&Graph::new_in(&arena, sides.len(), &edges)?, sides.lens[0])?
        } else {
            let weight = move |a: usize, b: usize| {
                let is_open = sides.set_of(a) != sides.set_of(b)
                    && sides.capacity(a).min(sides.capacity(b)) > 0;
                is_open.then(|| allowed((a, b), weights.between(a, b)))?
            };
            rules.add(Rule::Filter(std::sync::Arc::new(move |a, b| weight(a, b).is_some())));
            space = Space::of_costs(sides.len(), false, move |a, b| {
                weight(a, b).map_or(0.0, |it| cost((a.min(b), a.max(b)), it))
            });
            Sides::of_space(&space, sides.lens[0])?
        };
        // Where the number of pairs is set, each is worth the whole clip.
        let half_pair = prices.of_pair.as_ref().map_or(-1.0, clipped) / 2.0;
        let unused_costs =
            prices.of_items.iter().map(|it| LIFT - clipped(it) - half_pair).collect();
        let bounds = Bounds { unused_costs, ..sides.bounds.cloned().unwrap_or_default() };
        let control = Control { should_stop: control.should_stop, ..control.unhurried() };
        let found =
            solve_once(Weights::new(&costs.bounded(&bounds), &rules, None), self.quota, &control);
        costs.check()?;

        let mut flows = vec![0; sides.len()];
        ends(&found.pairs).for_each(|item| flows[item] += 1);
        let is_valid = (0..sides.len()).all(|it| flows[it] >= sides.lower_bound(it))
            && found.pairs.len() <= self.quota
            && (prices.of_pair.is_some() || found.pairs.len() == self.quota);
        let layer = found.certificate.duals.and_then(|it| layer_of(&it, sides));
        let Some(mut layer) = layer.filter(|_| is_valid && !(control.should_stop)()) else {
            return Ok(None);
        };
        let lift = Dyadic::of(LIFT).units(layer.exponent);
        layer.totals.iter_mut().for_each(|it| *it -= lift);
        layer.exponent += clip;
        Ok(Some((found.pairs, layer)))
    }
}
