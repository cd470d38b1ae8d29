//! The network simplex method, on any list of arcs that has a flow already.
//!
//! Each node keeps the net flow that the arcs give it. So any part of a network is a problem of its own,
//! and whatever improves that improves the whole.

use super::basis::{Basis, ROOT};
use crate::assignment::flow::Mass;
use crate::graph::NONE;

/// The pivots between looks at the clock.
const PIVOTS_PER_STOP_CHECK: usize = 256;
/// Of m arcs, a run has √m over this. Longer runs give better pivots, which saves less than they take.
const RUNS_PER_ROOT: usize = 4;
const SHORTEST_RUN: usize = 16;

/// It runs from its first end to its second, and has no upper bound.
#[derive(Clone, Copy)]
pub(super) struct Arc {
    pub(super) ends: [u32; 2],
    pub(super) cost: i64,
    pub(super) amount: Mass,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Ending {
    Optimal,
    Stopped,
    /// The costs are in too fine a unit.
    Overflow,
}

/// What a solve goes by.
#[derive(Clone, Copy)]
pub(super) struct Terms<'a> {
    /// A guess for each node. Only one counts in each piece of the flow.
    pub(super) potentials: &'a [i64],
    /// A node that is part of the problem even if no flow touches it.
    pub(super) hub: u32,
    /// No arc enters unless its reduced cost is below minus this.
    pub(super) tolerance: i64,
    pub(super) should_stop: &'a (dyn Fn() -> bool + Sync),
}

/// The memory that solves share.
#[derive(Default)]
pub(super) struct Simplex {
    /// By node, its number in the basis or `NONE`; and the reverse.
    numbers: Vec<u32>,
    nodes: Vec<u32>,
}

/// An arc by the numbers of the basis.
#[derive(Clone, Copy)]
struct Priced {
    ends: [u32; 2],
    cost: i64,
}

impl Simplex {
    /// Makes the flow of these arcs the cheapest, and a forest. Returns each node with its potential too.
    pub(super) fn solve(
        &mut self,
        arcs: &mut [Arc],
        terms: Terms<'_>,
    ) -> (Ending, impl Iterator<Item = (u32, i64)>) {
        let (mut basis, surplus) = self.first_basis(arcs, terms);
        let number = |ends: [u32; 2]| ends.map(|it| self.numbers[it as usize]);
        for at in surplus {
            let Arc { ends, cost, amount } = arcs[at as usize];
            basis.pivot(at, number(ends), basis.reduced_cost(number(ends), cost), amount);
        }
        // An arc with an end outside the problem becomes a loop, which never enters.
        let priced = |arc: &Arc| match number(arc.ends) {
            ends if ends.contains(&NONE) => Priced { ends: [ROOT; 2], cost: 0 },
            ends => Priced { ends, cost: arc.cost },
        };
        let ending =
            pivot_until_optimal(&mut basis, &arcs.iter().map(priced).collect::<Vec<_>>(), terms);
        arcs.iter_mut().for_each(|it| it.amount = 0);
        basis
            .branches
            .iter()
            .filter(|it| it.arc != NONE)
            .for_each(|it| arcs[it.arc as usize].amount = it.amount);
        self.nodes.iter().for_each(|&it| self.numbers[it as usize] = NONE);
        (ending, self.nodes.iter().copied().zip((1..).map(move |it| basis.potentials.of(it))))
    }

    /// A spanning tree of the flow, in preorder, and the arcs with flow that it has no room for.
    fn first_basis(&mut self, arcs: &[Arc], terms: Terms<'_>) -> (Basis, Vec<u32>) {
        let Self { numbers, nodes } = self;
        numbers.resize(terms.potentials.len(), NONE);
        // Each node's arcs with flow, as a list that starts at its place in `numbers`.
        let (mut entries, mut touched): (Vec<[u32; 2]>, _) = (Vec::new(), Vec::new());
        for (at, arc) in (0..).zip(arcs).filter(|it| it.1.amount > 0) {
            for end in arc.ends {
                let later = std::mem::replace(&mut numbers[end as usize], entries.len() as u32);
                touched.extend((later == NONE).then_some(end));
                entries.push([at, later]);
            }
        }
        touched.extend((numbers[terms.hub as usize] == NONE).then_some(terms.hub));
        // Once a node has its number, that is stored beyond the entries.
        let beyond = entries.len() as u32;
        let is_placed = |number: u32| (beyond..NONE).contains(&number);
        let (mut basis, mut surplus, mut waiting) =
            (Basis::with_capacity(touched.len()), Vec::new(), Vec::new());
        nodes.clear();
        for first in touched {
            waiting.extend((!is_placed(numbers[first as usize])).then_some((first, ROOT, NONE)));
            while let Some((node, parent, by)) = waiting.pop() {
                let mut entry = numbers[node as usize];
                if is_placed(entry) {
                    surplus.push(by);
                    continue;
                }
                let number = match arcs.get(by as usize) {
                    None => basis.push(ROOT, (NONE, true), 0, terms.potentials[node as usize]),
                    Some(arc) => {
                        let (is_upward, above) = (arc.ends[0] == node, basis.potentials.of(parent));
                        let potential =
                            above.wrapping_add(if is_upward { arc.cost } else { -arc.cost });
                        basis.push(parent, (by, is_upward), arc.amount, potential)
                    }
                };
                numbers[node as usize] = beyond + number;
                nodes.push(node);
                while let Some(&[at, later]) = entries.get(entry as usize) {
                    let other = arcs[at as usize].ends[0] ^ arcs[at as usize].ends[1] ^ node;
                    waiting.extend(
                        (!is_placed(numbers[other as usize])).then_some((other, number, at)),
                    );
                    entry = later;
                }
            }
        }
        nodes.iter().for_each(|&it| numbers[it as usize] -= beyond);
        basis.thread();
        (basis, surplus)
    }
}

/// Goes round the arcs run by run, and brings in the best of each run.
fn pivot_until_optimal(basis: &mut Basis, arcs: &[Priced], terms: Terms<'_>) -> Ending {
    let run_len = (arcs.len().isqrt() / RUNS_PER_ROOT).max(SHORTEST_RUN);
    let (runs, mut idle, mut pivots) = (arcs.chunks(run_len).enumerate(), 0, 0);
    for (run, some) in runs.clone().cycle() {
        if basis.potentials.has_overflowed || idle == runs.len() {
            break;
        }
        crate::abandon::step();
        let (mut least, mut best) = (-terms.tolerance, None);
        for (at, arc) in some.iter().enumerate() {
            let reduced_cost = basis.reduced_cost(arc.ends, arc.cost);
            if reduced_cost < least {
                (least, best) = (reduced_cost, Some(at));
            }
        }
        idle += 1;
        if let Some(at) = best {
            basis.pivot((run * run_len + at) as u32, some[at].ends, least, 0);
            (idle, pivots) = (0, pivots + 1);
            if pivots % PIVOTS_PER_STOP_CHECK == 0 && (terms.should_stop)() {
                return Ending::Stopped;
            }
        }
    }
    basis.potentials.merge();
    if basis.potentials.has_overflowed { Ending::Overflow } else { Ending::Optimal }
}
