//! The pricing step of a round: what is asked, what it proves, and the repair that follows.

use super::{Outcome, Rounds};
use crate::exact::blossom::{CostEdge, Duals};
use crate::exact::ceiling::CeilingSearch;
use crate::exact::problem::{PriceRequest, Prices};
use crate::exact::units::PROHIBITIVE;

/// Early pricing also takes pairs whose slack is within this share of the span from a vertex's
/// nearest neighbour to its farthest.
const MARGIN: f64 = 0.3;

/// A pricing that comes to so many nodes for each vertex takes longer than reading the duals twice.
const COSTLY_PRICING: usize = 5;

/// Duals that hold for all allowed pairs.
pub(in crate::exact) struct Bound {
    /// Kept only for a certificate.
    pub(in crate::exact) duals: Option<Duals>,
    /// They prove that no matching with the wanted number of pairs costs less than this.
    pub(in crate::exact) cost: i128,
}

impl Bound {
    pub(super) fn without_blossoms(totals: Vec<i64>, spare: usize, is_kept: bool) -> Self {
        let ceiling = totals.iter().copied().max().unwrap_or(0);
        let sum: i128 = totals.iter().copied().map(i128::from).sum();
        let duals = is_kept.then(|| Duals::without_blossoms(totals));
        Self { cost: sum - spare as i128 * i128::from(ceiling), duals }
    }

    fn new(duals: Duals, spare: usize, is_kept: bool) -> Self {
        let ceiling = duals.totals.iter().copied().max().unwrap_or(0);
        Self {
            cost: duals.sum - spare as i128 * i128::from(ceiling),
            duals: is_kept.then_some(duals),
        }
    }
}

impl Rounds<'_> {
    /// Prices only for a bound, and adds no edges. The optimum of the present ones is likely to be
    /// within the gap of it, and is offered before any further pricing.
    pub(super) fn bound_loosely(&mut self) -> Option<()> {
        let len = self.complete_below.len();
        // The other half of the gap is for the looseness of the bound.
        let few = self.leftovers_within(self.control.gap / 2.0);
        (self.checkpoint, self.offer_at) = (0, Some(few));
        self.find_pairs(&vec![true; len], 0.0, false).map(drop)
    }

    /// Runs the problem's pricing, and keeps the bound that it proves. `None` if stopped.
    fn find_pairs(&mut self, is_changed: &[bool], margin: f64, is_settled: bool) -> Option<Prices> {
        let mut duals = self.read_duals();
        let prices = self.problem.price(&self.request(&duals, is_changed, margin))?;
        self.round += 1;
        for &(v, excess) in &prices.excess {
            duals.totals[v as usize] -= excess;
            duals.sum -= i128::from(excess);
        }
        let bound = Bound::new(duals, self.spare, self.control.certify);
        if (is_settled && prices.violated.is_empty())
            || (!prices.is_partial && bound.cost > self.bound.cost)
        {
            self.bound = bound;
        }
        Some(prices)
    }

    /// Prices only from around the last violations. A repair's after-effects are mostly there, and
    /// may take many rounds to die down. Says whether any were found.
    fn price_nearby(&mut self) -> Option<bool> {
        /// Vertices are numbered along the index, so those up to this far apart lie together.
        const AROUND: usize = 32;
        let len = self.complete_below.len();
        let mut is_origin = vec![false; len];
        for v in std::mem::take(&mut self.troubled).into_iter().map(|it| it as usize) {
            is_origin[v.saturating_sub(AROUND)..len.min(v + AROUND)].fill(true);
        }
        let duals = self.read_duals();
        let prices = self.problem.price(&PriceRequest {
            is_origin: &is_origin,
            ..self.request(&duals, &vec![true; len], 0.0)
        })?;
        self.troubled = ends(&prices.violated);
        self.solver.add_edges(&prices.edges, &prices.violated);
        Some(!prices.violated.is_empty())
    }

    fn read_duals(&self) -> Duals {
        let mut duals = self.solver.duals();
        hide_frozen(&mut duals, &self.unfinished);
        duals
    }

    fn request<'r>(
        &'r self,
        duals: &'r Duals,
        is_changed: &'r [bool],
        margin: f64,
    ) -> PriceRequest<'r> {
        PriceRequest {
            units: self.goal.units(),
            duals,
            is_changed,
            is_origin: &[],
            arcs: self.solver.arcs(),
            complete_below: &self.complete_below,
            margin,
            contrast: self.contrast,
            needs_bound: !self.control.is_patient(),
            should_stop: self.control.should_stop,
        }
    }

    pub(super) fn price(&mut self, is_settled: bool) -> Outcome {
        if is_settled && self.spare == 0 && !self.troubled.is_empty() {
            match self.price_nearby() {
                None => return Outcome::Stopped,
                Some(true) => return Outcome::Priced,
                Some(false) => {}
            }
        }
        let mut is_changed = self.solver.take_risen();
        self.unfinished.iter().for_each(|&v| is_changed[v as usize] = true);
        let margin = if is_settled { 0.0 } else { MARGIN * self.contrast };
        let Some(prices) = self.find_pairs(&is_changed, margin, is_settled) else {
            return Outcome::Stopped;
        };
        self.unfinished = prices.unfinished;
        if is_settled && prices.violated.is_empty() {
            return Outcome::Finished;
        }
        let len = self.complete_below.len();
        let is_costly = prices.work > COSTLY_PRICING * len && self.control.is_patient();
        self.troubled = if is_settled && is_costly { ends(&prices.violated) } else { Vec::new() };
        if is_costly && prices.violated.is_empty() {
            // Early pricing has saved no repair, and would cost more each time.
            self.checkpoint = 0;
        }
        self.solver.freeze();
        self.solver.add_edges(&prices.edges, &prices.violated);
        if is_settled || !prices.violated.is_empty() {
            // New edges change what each ceiling gives, but seldom by much.
            let stride = self.solver.ceiling() >> if is_settled { 10 } else { 0 };
            self.search = CeilingSearch::new(stride, self.goal.highest_ceiling());
            self.is_crossing = false;
        }
        Outcome::Priced
    }
}

fn ends(edges: &[CostEdge]) -> Vec<u32> {
    edges.iter().flat_map(|&(u, v, _)| [u, v]).collect()
}

/// Raises Z beyond all costs inside each frozen blossom, so that pricing passes over its pairs.
/// The last pricing found them to hold, unless it left one of the members `unfinished`.
fn hide_frozen(duals: &mut Duals, unfinished: &[u32]) {
    let mut unfinished: Vec<u32> = unfinished.iter().map(|&v| duals.ranks[v as usize]).collect();
    unfinished.sort_unstable();
    for &(first, size) in &duals.frozen {
        let next = unfinished.get(unfinished.partition_point(|&rank| rank < first));
        if next.is_none_or(|&rank| rank >= first + size) {
            duals.shared[first as usize..][1..size as usize].fill(PROHIBITIVE);
        }
    }
}
