//! Pricing in a table of costs, which is read in the order that it lies in memory.
//!
//! The nodes are shuffled, so that ties fall fairly. Each search therefore copies its net costs into the
//! nodes' order, in floating point, where one comparison rules out nearly all of them.

use super::lanes::LANES;
use super::planes::ROUNDING;
use super::search::{PairSearch, Targets};
use crate::exact::Units;
use crate::random::SplitMix64;

/// So many columns are read together, which is two cache lines if they are neighbours.
const COLUMNS_AT_ONCE: usize = 16;

/// The nodes of one stratum, in the order of their items.
pub(super) struct TableDuals {
    targets: Vec<Target>,
}

struct Target {
    item: u32,
    /// Its node's place in the stratum.
    place: u32,
    /// Its dual as a weight, rounded up.
    dual: f64,
}

fn weight_above(units: Units, cost: i64) -> f64 {
    let weight = units.weight(cost as f64);
    weight + ROUNDING * weight.abs()
}

impl TableDuals {
    /// Nothing if these units cannot be told apart as weights.
    pub(super) fn new(items: &[u32], duals: &[i64], units: Units) -> Option<Self> {
        units.weight(1.0).is_normal().then(|| {
            let target = |(place, (&item, &dual)): (u32, (&u32, &i64))| Target {
                item,
                place,
                dual: weight_above(units, dual),
            };
            let mut targets: Vec<Target> = (0..).zip(items.iter().zip(duals)).map(target).collect();
            targets.sort_unstable_by_key(|it| it.item);
            Self { targets }
        })
    }

    /// It is fastest if the items that search are in order.
    pub(super) fn search(&self, searches: &mut [PairSearch<'_>]) {
        let Some(first) = searches.first() else { return };
        let (weights, len) = (first.targets.level.weights, self.targets.len());
        let Some((_, stride, first_item)) = weights.table_costs(first.item) else { return };
        let sign = if weights.negated_up_to.is_some() { -1.0 } else { 1.0 };
        let at_once = if stride == 1 { 1 } else { COLUMNS_AT_ONCE.min(searches.len()) };
        let mut net_costs = vec![0.0; at_once * len];
        for searches in searches.chunks_mut(at_once) {
            weights.watch.checkpoint();
            let lines: Vec<&[f64]> =
                searches.iter().filter_map(|it| Some(weights.table_costs(it.item)?.0)).collect();
            // Copying a few rows' worth at a time keeps those rows in the cache for all the columns.
            for targets in
                self.targets.chunks(if stride == 1 { len.max(1) } else { COLUMNS_AT_ONCE })
            {
                for (costs, net_costs) in lines.iter().zip(net_costs.chunks_mut(len)) {
                    for &Target { item, place, dual } in targets {
                        net_costs[place as usize] =
                            sign * costs[(item as usize - first_item) * stride] - dual;
                    }
                }
            }
            for (search, net_costs) in searches.iter_mut().zip(net_costs.chunks(len.max(1))) {
                screen(search, net_costs);
            }
        }
    }
}

/// Reads those of the stratum's nodes whose net costs may be of interest.
///
/// It takes runs of them in an order of its own. If tied nodes all took neighbouring candidates, a
/// chance surplus would have to be passed on along the whole stratum.
fn screen(search: &mut PairSearch<'_>, net_costs: &[f64]) {
    let Targets { units, stratum, tolerance, .. } = *search.targets;
    // Costs are shifted, and rounded down to even numbers.
    let margin = 2 * units.half_shift + 2 - tolerance;
    let mut limit = weight_above(units, search.to_beat + margin);
    let (mut random, runs) =
        (SplitMix64(search.place as u64), net_costs.len().div_ceil(LANES).next_power_of_two());
    let (start, step) = (random.below(runs), random.below(runs) | 1);
    for first in
        (0..runs).map(|it| (it.wrapping_mul(step).wrapping_add(start) & (runs - 1)) * LANES)
    {
        let rest = net_costs.get(first..).unwrap_or_default();
        if rest
            .first_chunk::<LANES>()
            .is_some_and(|run| run.iter().fold(true, |all, &it| all & (it > limit)))
        {
            continue;
        }
        for (node, &net_cost) in (stratum.nodes.start + first..).zip(rest).take(LANES) {
            if net_cost <= limit || net_cost.is_nan() {
                search.read(node..node + 1);
                limit = weight_above(units, search.to_beat + margin);
            }
        }
    }
}
