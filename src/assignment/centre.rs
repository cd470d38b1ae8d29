//! Moves optimal duals towards the middle of all the duals that are optimal.
//!
//! Searches leave the duals as steep as the flows allow, over whole regions. A finer level allows only
//! half as much, and undoing that slope takes it hundreds of searches across all its nodes. So each two
//! neighbouring flows ask that their two crosswise pairs have equal slack, and the duals of every flow
//! are shifted to meet those wishes in least squares.

use petgraph::unionfind::UnionFind;
use rayon::prelude::*;

use super::arcs::Arc;
use super::network::{ASKERS, HOLDERS, Node};
use super::rounds::Rounds;
use super::tuning;
use crate::graph::NONE;
use crate::space::Watch;

/// Slacks are counted in so many tolerances, which keeps them within the range of `f32`.
const UNIT: f64 = 1e6;

/// A play of a few tolerances, in those units, is as good as none.
const NOISE: f64 = 1e-5;

/// Asks that the shift of one end exceed that of the other by `gap`. `NONE` stands for no shift.
#[derive(Clone, Copy)]
struct Spring {
    ends: [u32; 2],
    stiffness: f32,
    gap: f32,
}

/// The askers' duals, centred. They are a guess, and need not hold for all pairs.
pub(super) fn centred_duals(rounds: &Rounds<'_>) -> Vec<i64> {
    let [askers, holders] = &rounds.network.nodes;
    // Flows that share a node move as one, and not at all if one of their nodes has room.
    let (mut owners, mut sets) = (vec![NONE; holders.len()], UnionFind::<u32>::new(askers.len()));
    let (flows, mut partners) = (rounds.network.flows(), vec![NONE; askers.len()]);
    for &[asker, holder] in flows.iter().map(|it| &it.ends) {
        partners[asker as usize] = holder;
        let owner = std::mem::replace(&mut owners[holder as usize], asker);
        if owner != NONE {
            sets.union(owner, asker);
        }
    }
    let mut movers = sets.into_labeling();
    let mut is_fixed = vec![false; askers.len()];
    let with_room = flows
        .iter()
        .filter(|it| holders[it.ends[HOLDERS] as usize].room > 0)
        .map(|it| it.ends[ASKERS] as usize);
    with_room
        .chain((0..askers.len()).filter(|&it| askers[it].room > 0))
        .for_each(|it| is_fixed[movers[it] as usize] = true);
    movers.iter_mut().filter(|it| is_fixed[**it as usize]).for_each(|it| *it = NONE);

    let unit = (rounds.tolerance as f64).max(1.0) * UNIT;
    let springs_of = |asker: usize| {
        let arcs = if partners[asker] == NONE { &[] } else { rounds.candidates().of(asker as u32) };
        let crossing = |arc: &Arc| {
            let (owner, there) = (
                owners[arc.head as usize],
                arc.cost - askers[asker].dual - holders[arc.head as usize].dual,
            );
            let Some(other) = askers.get(owner as usize) else { return Some((NONE, there, there)) };
            let weight = (movers[owner as usize] != movers[asker])
                .then(|| rounds.level.weight([owner, partners[asker]]))?;
            let back =
                rounds.units.any_cost(weight) - other.dual - holders[partners[asker] as usize].dual;
            Some((movers[owner as usize], there, back.max(0)))
        };
        let crossings: Vec<(u32, i64, i64)> = arcs.iter().filter_map(crossing).collect();
        // The sum of the two slacks does not depend on the shifts. Where it is small, it pins them.
        let play = |it: &(u32, i64, i64)| (it.1 as f64 + it.2 as f64) / unit + NOISE;
        let floor = tuning::LEAST_PLAY * crossings.len() as f64
            / crossings.iter().map(|it| play(it).recip()).sum::<f64>();
        let ends = |other| [movers[asker], other];
        let spring = move |it: (u32, i64, i64)| Spring {
            ends: ends(it.0),
            stiffness: (play(&it) + floor).powi(-2) as f32,
            gap: ((it.1 - it.2) as f64 / unit / 2.0) as f32,
        };
        crossings.iter().copied().map(spring).collect::<Vec<_>>()
    };
    let springs: Vec<Spring> = (0..askers.len())
        .into_par_iter()
        .with_min_len(tuning::SPRING_ASKERS_PER_TASK)
        .flat_map_iter(springs_of)
        .collect();
    let shifts = relax(askers.len(), &springs, rounds.level.weights.watch);
    let ceiling = rounds.network.ceilings[ASKERS];
    let shifted = |(node, &mover): (&Node, &u32)| {
        node.dual
            .saturating_add(shifts.get(mover as usize).map_or(0, |it| (it * unit) as i64))
            .clamp(0, ceiling)
    };
    askers.iter().zip(&movers).map(shifted).collect()
}

/// The shifts that strain the springs least, by conjugate gradients.
///
/// Runs of nodes are regions of space, so moving runs of every length at once makes a good
/// preconditioner (Bramble, Pasciak and Xu, 1990).
fn relax(len: usize, springs: &[Spring], watch: Watch<'_>) -> Vec<f64> {
    let slot = |end: u32| (end as usize).min(len);
    let forces = |stretch: &dyn Fn(&Spring) -> f64, forces: &mut Vec<f64>| {
        watch.checkpoint();
        forces.fill(0.0);
        for spring in springs {
            let force = f64::from(spring.stiffness) * stretch(spring);
            forces[slot(spring.ends[0])] += force;
            forces[slot(spring.ends[1])] -= force;
        }
        forces[len] = 0.0;
    };
    // For each length and each run, the stiffness of the springs that leave it.
    let scales = (0..).step_by(tuning::CENTRING_RUN_BITS).take_while(|&bits| len >> bits > 1);
    let mut leaving: Vec<Vec<f64>> = scales.map(|bits| vec![0.0; (len >> bits) + 1]).collect();
    for spring in springs {
        for (leaving, bits) in leaving.iter_mut().zip((0..).step_by(tuning::CENTRING_RUN_BITS)) {
            let runs = spring.ends.map(|end| end as usize >> bits);
            if runs[0] == runs[1] {
                break;
            }
            runs.into_iter()
                .zip(spring.ends)
                .filter(|it| it.1 != NONE)
                .for_each(|(run, _)| leaving[run] += f64::from(spring.stiffness));
        }
    }
    let precondition = |residual: &[f64]| {
        let mut sums = vec![residual.to_vec()];
        while sums.len() < leaving.len() {
            sums.push(
                sums[sums.len() - 1]
                    .chunks(1 << tuning::CENTRING_RUN_BITS)
                    .map(|run| run.iter().sum())
                    .collect(),
            );
        }
        let mut moves = vec![0.0; len + 1];
        for (sums, leaving) in sums.iter().zip(&leaving).rev() {
            let own = |(run, (sum, &stiffness)): (usize, (&f64, &f64))| {
                moves[run >> tuning::CENTRING_RUN_BITS]
                    + if stiffness > 0.0 { sum / stiffness } else { 0.0 }
            };
            moves = sums.iter().zip(leaving).enumerate().map(own).collect();
        }
        moves[len] = 0.0;
        moves
    };
    let dot = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(x, y)| x * y).sum::<f64>();
    let [mut shifts, mut residual, mut response] = [(); 3].map(|()| vec![0.0; len + 1]);
    forces(&|it| f64::from(it.gap), &mut residual);
    let mut direction = precondition(&residual);
    let (first, mut size) = (dot(&residual, &direction), dot(&residual, &direction));
    for _ in 0..tuning::MOST_CENTRING_STEPS {
        forces(&|it| direction[slot(it.ends[0])] - direction[slot(it.ends[1])], &mut response);
        let step = size / dot(&direction, &response);
        if size <= tuning::CENTRING_RESIDUAL * first || !step.is_finite() {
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
