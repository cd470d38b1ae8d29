//! The pricing step of a round: what is asked, what it proves, and the repair that follows.

use super::bound::Bound;
use super::{Outcome, Rounds};
use crate::abandon::attempt;
use crate::exact::blossom::{CostEdge, Duals};
use crate::exact::ceiling::CeilingSearch;
use crate::exact::problem::{PriceRequest, Prices};
use crate::exact::tuning::{
    COSTLY_PRICING_NODES, NEARBY_PLACES, PRICING_MARGIN, SETTLED_STRIDE_BITS,
};
use crate::exact::units::PROHIBITIVE;

impl Rounds<'_> {
    /// Prices only for a bound, and adds no edges. The optimum of the present ones is likely to be
    /// within the gap of it, and is offered before any further pricing.
    pub(super) fn bound_loosely(&mut self) -> Option<()> {
        let len = self.complete_below.len();
        // The other half of the gap is for the looseness of the bound.
        let few = self.leftovers_within(self.control.gap / 2.0);
        (self.price_at, self.offer_at) = (0, Some(few));
        self.find_pairs(&vec![true; len], 0.0, false).map(drop)
    }

    /// Runs the problem's pricing, and keeps the bound that it proves. `None` if stopped.
    fn find_pairs(
        &mut self,
        is_changed: &[bool],
        margin_share: f64,
        is_settled: bool,
    ) -> Option<Prices> {
        let mut duals = self.read_duals();
        let prices =
            attempt(|| self.problem.price(&self.request(&duals, is_changed, margin_share)))??;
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
        let len = self.complete_below.len();
        let mut is_origin = vec![false; len];
        for v in std::mem::take(&mut self.troubled).into_iter().map(|it| it as usize) {
            is_origin[v.saturating_sub(NEARBY_PLACES)..len.min(v + NEARBY_PLACES)].fill(true);
        }
        let duals = self.read_duals();
        let is_changed = vec![true; len];
        let request =
            PriceRequest { is_origin: &is_origin, ..self.request(&duals, &is_changed, 0.0) };
        let prices = attempt(|| self.problem.price(&request))??;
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
        margin_share: f64,
    ) -> PriceRequest<'r> {
        PriceRequest {
            units: self.goal.units(),
            duals,
            is_changed,
            is_origin: &[],
            arcs: self.solver.arcs(),
            complete_below: &self.complete_below,
            margin_share,
            contrast: self.contrast,
            needs_bound: !self.control.is_patient(),
            should_stop: self.control.should_stop,
        }
    }

    /// Prices, and repairs what it finds. Only a settled matching can turn out to be finished.
    pub(super) fn price(&mut self, is_settled: bool) -> Outcome {
        if is_settled && self.spare == 0 && !self.troubled.is_empty() {
            match self.price_nearby() {
                None => return Outcome::Stopped,
                Some(true) => return Outcome::Paused,
                Some(false) => {}
            }
        }
        let mut is_changed = self.solver.take_risen();
        self.unfinished.iter().for_each(|&v| is_changed[v as usize] = true);
        let margin_share = if is_settled { 0.0 } else { PRICING_MARGIN * self.contrast };
        let Some(prices) = self.find_pairs(&is_changed, margin_share, is_settled) else {
            return Outcome::Stopped;
        };
        self.unfinished = prices.unfinished;
        if is_settled && prices.violated.is_empty() {
            return Outcome::Finished;
        }
        let len = self.complete_below.len();
        let is_costly = prices.work > COSTLY_PRICING_NODES * len && self.control.is_patient();
        self.troubled = if is_settled && is_costly { ends(&prices.violated) } else { Vec::new() };
        if is_costly && prices.violated.is_empty() {
            // Early pricing has saved no repair, and would cost more each time.
            self.price_at = 0;
        }
        self.solver.freeze();
        self.solver.add_edges(&prices.edges, &prices.violated);
        if is_settled || !prices.violated.is_empty() {
            // New edges change what each ceiling gives, but seldom by much.
            let stride = self.solver.ceiling() >> if is_settled { SETTLED_STRIDE_BITS } else { 0 };
            self.ceiling_search = CeilingSearch::new(stride, self.goal.highest_ceiling());
            self.is_crossing = false;
        }
        Outcome::Paused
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
