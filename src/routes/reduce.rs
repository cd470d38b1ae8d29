//! Takes dead ends and chains out of a T-join problem, and puts them back into its answer.
//!
//! A dead end's edge is in the join just if its vertex is odd. Of the two edges at a vertex of degree
//! two, the heavier one decides the lighter, so they become one edge:
//!
//! ```text
//! a ──3── v ──5── b      v even: both or neither     a ──8── b
//!                        v odd: take 3, or swap it   a ──2── b, with a's parity turned
//! ```

use std::ops::Neg;

use num_traits::Num;

use crate::abandon::checkpoint;
use crate::graph::{Graph, NONE};

/// Floats for solving, and whole numbers for proofs.
pub(super) trait Length: Num + Neg<Output = Self> + PartialOrd + Copy {}

impl<L: Num + Neg<Output = L> + PartialOrd + Copy> Length for L {}

/// How a vertex was taken out.
struct Removal<L> {
    vertex: u32,
    was_odd: bool,
    /// Its lighter edge, and any other, which stands for both from then on.
    edges: [u32; 2],
    /// Where each led, and what it adds to the join to turn it.
    neighbors: [(u32, L); 2],
}

/// What is left is the *core*.
pub(super) struct Reduction<L> {
    /// The ends of each edge of the graph by now, or `NONE`.
    pub(super) ends: Vec<[u32; 2]>,
    pub(super) lengths: Vec<L>,
    pub(super) is_odd: Vec<bool>,
    removals: Vec<Removal<L>>,
}

impl<L: Length> Reduction<L> {
    /// If `keeps_odd`, only even vertices go, so that any odd one can still be let off. If `is_lossless`,
    /// two edges become one only if their sum needs no rounding.
    pub(super) fn new(
        graph: Graph<'_>,
        mut lengths: Vec<L>,
        mut is_odd: Vec<bool>,
        keeps_odd: bool,
        is_lossless: bool,
    ) -> Self {
        checkpoint();
        let len = graph.vertex_count();
        let mut ends: Vec<[u32; 2]> =
            graph.edge_list().iter().map(|it| [it.low, it.high]).collect();
        let mut degrees: Vec<usize> = (0..len).map(|it| graph.degree(it)).collect();
        // For an edge that was merged, the one that took its place at its far end.
        let (mut heirs, mut removals) = (vec![NONE; ends.len()], Vec::new());
        for first in 0..len {
            let mut next = Some(first);
            while let Some(vertex) =
                next.take().filter(|&it| matches!(degrees[it], 1 | 2) && !(keeps_odd && is_odd[it]))
            {
                let mut own =
                    graph.arcs(vertex).iter().filter_map(|arc| heir(&mut heirs, &ends, arc.edge));
                let mut edges = [own.next(), own.next()].map(|it| it.unwrap_or(NONE));
                if edges[1] != NONE && lengths[edges[1] as usize] < lengths[edges[0] as usize] {
                    edges.swap(0, 1);
                }
                let way = |edge: u32| {
                    (
                        ends[edge as usize][0] ^ ends[edge as usize][1] ^ vertex as u32,
                        lengths[edge as usize],
                    )
                };
                let (was_odd, (a, light)) = (is_odd[vertex], way(edges[0]));
                let near = (a, if was_odd { -light } else { light });
                let far @ (b, heavy) = if edges[1] == NONE { near } else { way(edges[1]) };
                if is_lossless && edges[1] != NONE && (heavy + near.1) - heavy != near.1 {
                    break;
                }
                is_odd[vertex] = false;
                removals.push(Removal {
                    vertex: vertex as u32,
                    was_odd,
                    edges,
                    neighbors: [near, far],
                });
                (degrees[vertex], ends[edges[0] as usize]) = (0, [NONE; 2]);
                is_odd[a as usize] ^= was_odd;
                if edges[1] != NONE && a != b {
                    (
                        ends[edges[1] as usize],
                        lengths[edges[1] as usize],
                        heirs[edges[0] as usize],
                    ) = ([a, b], heavy + near.1, edges[1]);
                    continue;
                }
                // A loop is in no lightest join.
                ends.get_mut(edges[1] as usize).into_iter().for_each(|it| *it = [NONE; 2]);
                degrees[a as usize] -= 1 + usize::from(edges[1] != NONE);
                next = Some(a as usize);
            }
        }
        Self { ends, lengths, is_odd, removals }
    }

    /// Completes a join of the core, which says for each edge of the graph whether it is chosen.
    pub(super) fn restore_join(&self, is_chosen: &mut [bool]) {
        for &Removal { was_odd, edges: [light, heavy], .. } in self.removals.iter().rev() {
            is_chosen[light as usize] = was_odd ^ (heavy != NONE && is_chosen[heavy as usize]);
        }
    }

    /// Completes the potentials of a proof for the core.
    pub(super) fn restore_potentials(&self, potentials: &mut [L]) {
        for Removal { vertex, neighbors, .. } in self.removals.iter().rev() {
            let [near, far] =
                neighbors.map(|(neighbor, added)| potentials[neighbor as usize] + added);
            potentials[*vertex as usize] = if far < near { far } else { near };
        }
    }
}

/// The edge that now stands in the place of one of the graph, if any. The way there is shortened.
fn heir(heirs: &mut [u32], ends: &[[u32; 2]], mut edge: u32) -> Option<u32> {
    while heirs[edge as usize] != NONE {
        let next = heirs[edge as usize];
        if heirs[next as usize] != NONE {
            heirs[edge as usize] = heirs[next as usize];
        }
        edge = next;
    }
    (ends[edge as usize][0] != NONE).then_some(edge)
}
