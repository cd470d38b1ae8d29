//! Reading the duals and the matching out of the solver.

use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use rayon::prelude::*;

use super::ids::{NodeId, VertexId};
use super::nesting::Part;
use super::solver::Solver;
use crate::exact::tuning::BLOSSOM_CHUNK;
use crate::graph::NONE;

/// The duals at one moment, with the vertices ranked so that every blossom is a run of ranks.
#[derive(Clone)]
pub(crate) struct Duals {
    /// Y, by vertex.
    pub(crate) totals: Vec<i64>,
    /// By vertex.
    pub(crate) ranks: Vec<u32>,
    /// By rank: Z of that vertex and the one ranked before it. Z of any two vertices is the least of
    /// these between their ranks. Pricing raises it inside frozen blossoms, to pass over them.
    pub(crate) shared: Vec<i64>,
    /// The first rank, size and dual of each blossom with a positive dual, outer ones first.
    pub(crate) blossoms: Vec<(u32, u32, i64)>,
    /// The first rank and size of each largest blossom that stood when all pairs were last priced.
    /// No slack inside it has changed since.
    pub(crate) frozen: Vec<(u32, u32)>,
    /// The sum of all the vertices' and blossoms' own duals.
    pub(crate) sum: i128,
}

impl Duals {
    pub(crate) fn without_blossoms(totals: Vec<i64>) -> Self {
        Self {
            ranks: (0..totals.len() as u32).collect(),
            shared: vec![0; totals.len()],
            blossoms: Vec::new(),
            frozen: Vec::new(),
            sum: totals.iter().copied().map(i128::from).sum(),
            totals,
        }
    }
}

impl Solver {
    /// The nodes whose leaders are among the [`BLOSSOM_CHUNK`] vertices from `first` on.
    fn chunk_of_nodes(&self, first: usize) -> impl Iterator<Item = NodeId> {
        self.nesting.nodes(first..self.nesting.len().min(first + BLOSSOM_CHUNK))
    }

    fn chunk_starts(&self) -> impl IndexedParallelIterator<Item = usize> {
        (0..self.nesting.len()).into_par_iter().step_by(BLOSSOM_CHUNK)
    }

    /// Splits `by_rank` among the chunks of nodes. Gives each one's first vertex and first rank.
    fn split_among_chunks<'r, T>(
        &self,
        mut by_rank: &'r mut [T],
    ) -> Vec<(usize, u32, &'r mut [T])> {
        let size = |first| self.chunk_of_nodes(first).map(|node| self.nesting.size(node)).sum();
        let sizes: Vec<(usize, u32)> = self.chunk_starts().map(|it| (it, size(it))).collect();
        let (mut chunks, mut rank) = (Vec::new(), 0);
        for (first, size) in sizes {
            let own;
            (own, by_rank) = by_rank.split_at_mut(size as usize);
            chunks.push((first, rank, own));
            rank += size;
        }
        chunks
    }

    /// The present duals.
    pub(crate) fn duals(&self) -> Duals {
        let len = self.nesting.len();
        let (mut duals, mut shared) = (Duals::without_blossoms(Vec::new()), vec![0; len]);
        let ranks = (0..len).into_par_iter().with_min_len(BLOSSOM_CHUNK);
        let ranks: Vec<AtomicU32> = ranks.map(|_| AtomicU32::new(0)).collect();
        let read = |(first, rank, shared)| self.read_duals(first, rank, shared, &ranks);
        for chunk in
            self.split_among_chunks(&mut shared).into_par_iter().map(read).collect::<Vec<_>>()
        {
            duals.blossoms.extend(chunk.blossoms);
            duals.frozen.extend(chunk.frozen);
            duals.sum += chunk.sum;
        }
        let ranks = ranks.into_iter().map(AtomicU32::into_inner).collect();
        Duals { totals: self.totals(), ranks, shared, ..duals }
    }

    /// Ranks the members of one chunk of the nodes, and returns their blossoms and sum.
    fn read_duals(
        &self,
        first: usize,
        first_rank: u32,
        shared: &mut [i64],
        ranks: &[AtomicU32],
    ) -> Duals {
        let (mut duals, mut next_rank) = (Duals::without_blossoms(Vec::new()), first_rank);
        // Each entry: a blossom, its first rank, the sum of the duals around it, and whether one of
        // those blossoms is frozen.
        let (nesting, mut stack) = (&self.nesting, Vec::new());
        for node in self.chunk_of_nodes(first) {
            if nesting.is_blossom(node) {
                stack.push((nesting.part(node), next_rank, 0, false));
            } else {
                ranks[node.leader.index()].store(next_rank, Relaxed);
                duals.sum += i128::from(nesting[node].intercept);
            }
            next_rank += nesting.size(node);
            while let Some((blossom, mut rank, around, is_in_frozen)) = stack.pop() {
                let (own, is_frozen) = (nesting.dual(blossom), nesting.round(blossom) < self.round);
                duals.blossoms.extend((own > 0).then_some((rank, blossom.size, own)));
                duals.frozen.extend((is_frozen && !is_in_frozen).then_some((rank, blossom.size)));
                duals.sum += i128::from(own);
                for child in nesting.children(blossom) {
                    // The first child starts where the blossom does, at a gap that lies outside it.
                    if child.leader != blossom.leader {
                        shared[(rank - first_rank) as usize] = around + own;
                    }
                    if child.size > 1 {
                        stack.push((child, rank, around + own, is_frozen));
                    } else {
                        ranks[child.leader.index()].store(rank, Relaxed);
                        duals.sum += i128::from(nesting.dual(child));
                    }
                    rank += child.size;
                }
            }
        }
        duals
    }

    /// Each vertex's partner, or `NONE`.
    pub(crate) fn mates(&self) -> Vec<u32> {
        let mates: Vec<AtomicU32> = (0..self.nesting.len()).map(|_| AtomicU32::new(NONE)).collect();
        self.chunk_starts().for_each(|first| self.read_mates(first, &mates));
        mates.into_iter().map(AtomicU32::into_inner).collect()
    }

    /// For the members of one chunk of the nodes. In each blossom, the child that holds the base keeps
    /// it, and the others pair off along the ring, whose edges end at their bases.
    fn read_mates(&self, first: usize, mates: &[AtomicU32]) {
        let nesting = &self.nesting;
        let (mut stack, mut ring, mut pairs) = (Vec::new(), Vec::new(), Vec::new());
        for node in self.chunk_of_nodes(first) {
            if nesting.is_blossom(node) {
                // A member's place in the list of members tells which child holds it. To save an
                // array, the places lie in `mates` until this node's pairs are all known.
                let (mut members, mut place) = (nesting.members(node), 0);
                while let Some(member) = nesting.next_member(&mut members) {
                    mates[member.index()].store(place, Relaxed);
                    place += 1;
                }
                stack.push((nesting.part(node), nesting[node].base));
            }
            while let Some((blossom, base)) = stack.pop() {
                ring.clear();
                ring.extend(nesting.children(blossom));
                let place = |v: VertexId| mates[v.index()].load(Relaxed);
                let with_base = ring.partition_point(|it| place(it.leader) <= place(base)) - 1;
                ring.rotate_left(with_base);
                let mut descend =
                    |part: Part, base| stack.extend((part.size > 1).then_some((part, base)));
                descend(ring[0], base);
                for couple in ring[1..].chunks_exact(2) {
                    let pair = couple[1].link;
                    pairs.push(pair);
                    descend(couple[0], pair.from);
                    descend(couple[1], pair.to);
                }
            }
            mates[nesting[node].base.index()].store(nesting[node].mate.0, Relaxed);
            for pair in pairs.drain(..) {
                mates[pair.from.index()].store(pair.to.0, Relaxed);
                mates[pair.to.index()].store(pair.from.0, Relaxed);
            }
        }
    }
}
