//! Optimal transport: a flow between real masses.
//!
//! Every node has several partners here, and a shortest augmenting path moves only a sliver of mass. So
//! this shares the levels and the pricing of the solver for pairs, but searches by the network simplex
//! method, whose flow is valid throughout and ends as a forest.
//!
//! | module | its job |
//! | --- | --- |
//! | `masses`, `outcome` | the question and the answer |
//! | `basis`, `potentials`, `simplex` | the network simplex method on a list of arcs |
//! | `network`, `candidates` | a level as such a list, solved region by region |
//! | `solve`, `proof` | the levels in turn, and the bound |

mod basis;
mod candidates;
mod masses;
mod network;
mod outcome;
mod potentials;
mod proof;
mod simplex;
mod solve;

use self::proof::Proof;
use self::solve::{Solution, Task, moved};
use super::Certificate;
use super::certificate::Duals;
use super::weights::Weights;
use crate::abandon::attempt;
use crate::exact::{TOLERANCE, total};
use crate::graph::Pair;
use crate::problem::Control;

pub(crate) use masses::Counted;
pub use masses::Masses;
pub use outcome::Transport;

/// The cheapest plan on the weights, whose sides have the bounds of these masses. Also returns the costs of
/// the mass that stays.
pub(crate) fn optimize(
    weights: Weights<'_>,
    masses: &Counted,
    control: &Control<'_>,
) -> (Transport, f64) {
    let (sides, limit, watched) =
        (weights.sides, masses.limit, Weights { watch: control.watch, ..weights });
    let least = attempt(|| watched.lightest().into_iter().fold(0.0, f64::min))
        .unwrap_or_else(|| weights.quick_floor());
    let solve =
        |quota| Task { control, quota, penalty: 0.0, least, unit: masses.mass(1.0) }.solve(weights);
    // The total is convex in the mass that moves, so a limit below the best is met exactly.
    let free = sides.has_unused_costs().then(|| solve(None)).filter(|it| moved(&it.flows) <= limit);
    let Solution { mut flows, mut proof, cover, may_be_short, is_void } =
        free.unwrap_or_else(|| solve(Some(limit)));
    flows.sort_unstable();
    flows.dedup_by(|next, kept| {
        (next.ends == kept.ends).then(|| kept.amount += next.amount).is_some()
    });

    let pairs: Vec<Pair> =
        flows.iter().map(|it| it.ends.map(|item| item as usize).into()).collect();
    let (distances, mut unused) = (weights.of_all(&pairs), masses.bounds.upper.clone());
    flows.iter().for_each(|flow| {
        flow.ends.into_iter().for_each(|item| unused[item as usize] -= flow.amount)
    });
    let amounts: Vec<f64> = flows.iter().map(|it| masses.mass(it.amount as f64)).collect();
    let weight = total(
        &amounts.iter().zip(&distances).map(|(amount, cost)| amount * cost).collect::<Vec<_>>(),
    );
    let costs = total(
        &masses
            .bounds
            .unused_costs
            .iter()
            .zip(&unused)
            .map(|(cost, &it)| cost * masses.mass(it as f64))
            .collect::<Vec<_>>(),
    );
    let (count, is_priced) = (moved(&flows), sides.has_unused_costs());
    let floor = least * masses.mass(if is_priced { limit } else { count } as f64);
    let bound = match &proof {
        _ if is_void || limit == 0 || (count == 0 && !is_priced) => weight + costs,
        found => found.as_ref().map_or(floor, |it| floor.max(masses.mass(it.bound))),
    };
    let certificate = control.certify.then(|| Certificate {
        version: Certificate::LATEST_VERSION,
        amounts: flows.iter().map(|it| it.amount as u64).collect(),
        ..Certificate::new(cover, proof.as_ref().map(Proof::in_units))
    });
    let is_extended =
        proof.as_mut().and_then(|it| attempt(|| it.extend_to_massless(watched))).is_some();
    let has_spare = [0, 1].map(|set| sides.items_of(set).any(|it| unused[it] > 0));
    let is_optimal = !may_be_short && weight + costs - bound <= TOLERANCE * (weight + costs).abs();
    let found = Transport {
        pairs: pairs.into_iter().map(|(a, b)| (a, b - sides.lens[0])).collect(),
        amounts,
        distances,
        weight,
        moved: masses.mass(count as f64),
        bounds: [(bound - costs).min(weight), weight],
        guarantee: is_optimal.then_some(1.0),
        is_optimal,
        shortfall: (masses.mass((limit - count) as f64), !may_be_short),
        duals: proof.filter(|_| is_extended).map(|it| it.in_weights(sides, has_spare)),
        certificate,
    };
    (found, costs)
}

impl Proof {
    fn in_units(&self) -> Duals {
        let values = self.duals.iter().map(|it| it + self.units.half_shift).collect();
        Duals { exponent: self.units.exponent.unwrap_or(0), values, exempt: Vec::new() }
    }

    /// Any amount may pass from the duals of one set to those of the other. Mass that stays gets a dual
    /// of 0, or if none does, both sets get the same mean.
    fn in_weights(&self, sides: &super::Sides<'_>, has_spare: [bool; 2]) -> [Vec<f64>; 2] {
        let dual = |item: usize| i128::from(self.duals[item]) + i128::from(self.units.half_shift);
        let massive = |set: usize| sides.items_of(set).filter(|&it| sides.capacity(it) > 0);
        let sum =
            |set: usize| massive(set).map(|it| dual(it) * sides.capacity(it) as i128).sum::<i128>();
        let passed = match has_spare {
            [true, _] => massive(0).map(dual).max().unwrap_or(0),
            [_, true] => -massive(1).map(dual).max().unwrap_or(0),
            _ => (sum(0) - sum(1)) / (2 * sides.places()[0].max(1) as i128),
        };
        [0, 1].map(|set| {
            sides
                .items_of(set)
                .map(|it| self.units.weight((dual(it) + [-passed, passed][set]) as f64))
                .collect()
        })
    }
}
