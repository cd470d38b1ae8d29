//! Moves optimal duals towards the middle of all the duals that are optimal.
//!
//! Searches leave the duals as steep as the flows allow, over whole regions. A finer level allows only
//! half as much, and undoing that slope takes it hundreds of searches across all its nodes. So the duals
//! of every flow are shifted, by weighted least squares, until the two crosswise pairs of each two
//! neighbouring flows have about the same reduced cost.

use petgraph::unionfind::UnionFind;
use rayon::prelude::*;

use crate::assignment::flow::{Arc, SINKS, SOURCES};
use crate::assignment::rounds::Rounds;
use crate::graph::NONE;
use crate::space::Watch;

/// Reduced costs are counted in so many tolerances, which keeps them within the range of `f32`.
const UNIT: f64 = 1e6;
/// A few tolerances, in those units: as good as none.
const NOISE: f64 = 1e-5;
/// Each cycle's cost is raised by this share of its source's mean, so that none outweighs all others.
const LEAST_CYCLE: f64 = 0.25;
/// The preconditioner's runs are 2 to this power times as long from scale to scale.
const RUN_BITS: usize = 2;
/// The steps of conjugate gradients end after so many, or with this share of the residual left.
const MOST_STEPS: usize = 25;
const RESIDUAL: f64 = 1e-5;
/// The fewest sources that are worth a thread.
const SOURCES_PER_TASK: usize = 256;

/// A term of the sum of squares: the shift of one end should exceed that of the other by `gap`. `NONE`
/// stands for no shift.
#[derive(Clone, Copy)]
struct Term {
    ends: [u32; 2],
    weight: f32,
    gap: f32,
}

/// The sources' duals, centred. They are a guess, and need not hold for all pairs.
pub(super) fn centred_duals(rounds: &Rounds<'_>) -> Vec<i64> {
    let [sources, sinks] = &rounds.network.nodes;
    let [own, others] = &rounds.network.duals;
    // Flows that share a node move as one, and not at all if one of their nodes has spare mass.
    let (mut owners, mut sets) = (vec![NONE; sinks.len()], UnionFind::<u32>::new(sources.len()));
    let (flows, mut partners) = (rounds.network.flows(), vec![NONE; sources.len()]);
    for &[source, sink] in flows.iter().map(|it| &it.ends) {
        partners[source as usize] = sink;
        let owner = std::mem::replace(&mut owners[sink as usize], source);
        if owner != NONE {
            sets.union(owner, source);
        }
    }
    let mut movers = sets.into_labeling();
    let mut is_fixed = vec![false; sources.len()];
    let with_spare = flows
        .iter()
        .filter(|it| sinks[it.ends[SINKS] as usize].spare > 0)
        .map(|it| it.ends[SOURCES] as usize);
    with_spare
        .chain((0..sources.len()).filter(|&it| sources[it].spare > 0))
        .for_each(|it| is_fixed[movers[it] as usize] = true);
    movers.iter_mut().filter(|it| is_fixed[**it as usize]).for_each(|it| *it = NONE);

    let unit = (rounds.settings.tolerance as f64).max(1.0) * UNIT;
    let terms_of = |source: usize| {
        let arcs = if partners[source] == NONE { &[] } else { rounds.lists().of(source) };
        let crossing = |arc: &Arc| {
            let (owner, there) =
                (owners[arc.head as usize], arc.cost - own[source] - others[arc.head as usize]);
            let Some(other) = own.get(owner as usize) else { return Some((NONE, there, there)) };
            let weight = (movers[owner as usize] != movers[source])
                .then(|| rounds.level.weight([owner, partners[source]]))?;
            let back =
                rounds.settings.units.any_cost(weight) - other - others[partners[source] as usize];
            Some((movers[owner as usize], there, back.max(0)))
        };
        let crossings: Vec<(u32, i64, i64)> = arcs.iter().filter_map(crossing).collect();
        // The cost of the cycle through both flows does not depend on the shifts. A cheap one pins them.
        let cycle = |it: &(u32, i64, i64)| (it.1 as f64 + it.2 as f64) / unit + NOISE;
        let floor = LEAST_CYCLE * crossings.len() as f64
            / crossings.iter().map(|it| cycle(it).recip()).sum::<f64>();
        let ends = |other| [movers[source], other];
        let term = move |it: (u32, i64, i64)| Term {
            ends: ends(it.0),
            weight: (cycle(&it) + floor).powi(-2) as f32,
            gap: ((it.1 - it.2) as f64 / unit / 2.0) as f32,
        };
        crossings.iter().copied().map(term).collect::<Vec<_>>()
    };
    let terms: Vec<Term> = (0..sources.len())
        .into_par_iter()
        .with_min_len(SOURCES_PER_TASK)
        .flat_map_iter(terms_of)
        .collect();
    let shifts = relax(sources.len(), &terms, rounds.level.weights.watch);
    let shifted = |(dual, &mover): (&i64, &u32)| {
        dual.saturating_add(shifts.get(mover as usize).map_or(0, |it| (it * unit) as i64))
    };
    let capped = |(node, dual): (u32, i64)| dual.min(rounds.network.next_to_empty(SOURCES, node).0);
    (0..).zip(own.iter().zip(&movers).map(shifted)).map(capped).collect()
}

/// The shifts with the least sum of squares, by conjugate gradients.
///
/// Runs of nodes are regions of space, so moving runs of every length at once makes a good
/// preconditioner (Bramble, Pasciak and Xu, 1990).
fn relax(len: usize, terms: &[Term], watch: Watch<'_>) -> Vec<f64> {
    let slot = |end: u32| (end as usize).min(len);
    let gradient = |error: &dyn Fn(&Term) -> f64, gradient: &mut Vec<f64>| {
        watch.checkpoint();
        gradient.fill(0.0);
        for term in terms {
            let pull = f64::from(term.weight) * error(term);
            gradient[slot(term.ends[0])] += pull;
            gradient[slot(term.ends[1])] -= pull;
        }
        gradient[len] = 0.0;
    };
    // For each length and each run, the weight of the terms that leave it.
    let scales = (0..).step_by(RUN_BITS).take_while(|&bits| len >> bits > 1);
    let mut leaving: Vec<Vec<f64>> = scales.map(|bits| vec![0.0; (len >> bits) + 1]).collect();
    for term in terms {
        for (leaving, bits) in leaving.iter_mut().zip((0..).step_by(RUN_BITS)) {
            let runs = term.ends.map(|end| end as usize >> bits);
            if runs[0] == runs[1] {
                break;
            }
            runs.into_iter()
                .zip(term.ends)
                .filter(|it| it.1 != NONE)
                .for_each(|(run, _)| leaving[run] += f64::from(term.weight));
        }
    }
    let precondition = |residual: &[f64]| {
        let mut sums = vec![residual.to_vec()];
        while sums.len() < leaving.len() {
            sums.push(
                sums[sums.len() - 1].chunks(1 << RUN_BITS).map(|run| run.iter().sum()).collect(),
            );
        }
        let mut moves = vec![0.0; len + 1];
        for (sums, leaving) in sums.iter().zip(&leaving).rev() {
            let own = |(run, (sum, &weight)): (usize, (&f64, &f64))| {
                moves[run >> RUN_BITS] + if weight > 0.0 { sum / weight } else { 0.0 }
            };
            moves = sums.iter().zip(leaving).enumerate().map(own).collect();
        }
        moves[len] = 0.0;
        moves
    };
    let dot = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(x, y)| x * y).sum::<f64>();
    let [mut shifts, mut residual, mut response] = [(); 3].map(|()| vec![0.0; len + 1]);
    gradient(&|it| f64::from(it.gap), &mut residual);
    let mut direction = precondition(&residual);
    let (first, mut size) = (dot(&residual, &direction), dot(&residual, &direction));
    for _ in 0..MOST_STEPS {
        gradient(&|it| direction[slot(it.ends[0])] - direction[slot(it.ends[1])], &mut response);
        let step = size / dot(&direction, &response);
        if size <= RESIDUAL * first || !step.is_finite() {
            break;
        }
        shifts.iter_mut().zip(&direction).for_each(|(shift, along)| *shift += step * along);
        residual.iter_mut().zip(&response).for_each(|(left, along)| *left -= step * along);
        let next = precondition(&residual);
        let previous = std::mem::replace(&mut size, dot(&residual, &next));
        direction
            .iter_mut()
            .zip(next)
            .for_each(|(along, next)| *along = next + size / previous * *along);
    }
    shifts.truncate(len);
    shifts
}
