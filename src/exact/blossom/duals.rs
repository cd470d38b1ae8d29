//! Reading the duals and the matching out of the solver.

use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use rayon::prelude::*;

use super::Solver;
use super::region::Link;
use crate::graph::NONE;

/// How many vertices one thread takes at a time.
const SHARE: usize = 1 << 13;

/// The duals at one moment, with the vertices ranked so that every blossom is a run of ranks.
#[derive(Clone)]
pub(crate) struct Duals {
    /// Y, by vertex.
    pub(crate) totals: Vec<i64>,
    /// By vertex.
    pub(crate) ranks: Vec<u32>,
    /// By rank: Z of that vertex and the one ranked before it.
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

/// A blossom or vertex at any depth.
#[derive(Clone, Copy)]
struct Part {
    leader: u32,
    size: u32,
    first_light: u32,
    /// The leader's Y, counting no blossom around this part.
    dual: i64,
    /// The edge into it in its parent's ring.
    link: Link,
}

impl Solver {
    fn part(&self, leader: u32) -> Part {
        let (vertex, ring) = (&self.vertices[leader as usize], &self.rings[leader as usize]);
        let (first_light, link) = (ring.first_light, ring.link);
        Part { leader, size: vertex.size, first_light, dual: vertex.dual, link }
    }

    /// A blossom's children in ring order, largest first.
    fn children(&self, blossom: Part) -> impl Iterator<Item = Part> + '_ {
        let shell = self.rings[blossom.first_light as usize].shell;
        let (size, first_light, dual, link) =
            (shell.size, shell.first_light, shell.dual, shell.link);
        let (mut light, mut remaining) = (blossom.first_light, blossom.size - size);
        let lights = std::iter::from_fn(move || {
            (remaining > 0).then(|| {
                let child = self.part(light);
                remaining -= child.size;
                light = self.vertices[self.rings[light as usize].last as usize].next;
                child
            })
        });
        std::iter::once(Part { leader: blossom.leader, size, first_light, dual, link })
            .chain(lights)
    }

    /// The leaders of nodes among the `SHARE` vertices from `first` on.
    fn leaders(&self, first: u32) -> impl Iterator<Item = u32> + '_ {
        let run = (first..).zip(&self.vertices[first as usize..]).take(SHARE);
        run.filter(|(v, vertex)| vertex.node == *v).map(|(v, _)| v)
    }

    /// Splits `by_rank` among the nodes that each run of `SHARE` vertices leads. Gives each run's
    /// first vertex and first rank.
    fn share_out<'r, T>(&self, mut by_rank: &'r mut [T]) -> Vec<(u32, u32, &'r mut [T])> {
        let firsts = (0..self.vertices.len() as u32).into_par_iter().step_by(SHARE);
        let size = |first| self.leaders(first).map(|it| self.vertices[it as usize].size).sum();
        let runs: Vec<(u32, u32)> = firsts.map(|first| (first, size(first))).collect();
        let (mut shares, mut rank) = (Vec::new(), 0);
        for (first, size) in runs {
            let own;
            (own, by_rank) = by_rank.split_at_mut(size as usize);
            shares.push((first, rank, own));
            rank += size;
        }
        shares
    }

    pub(crate) fn duals(&self) -> Duals {
        let vertices = || (0..self.vertices.len() as u32).into_par_iter().with_min_len(SHARE);
        let mut duals = Duals::without_blossoms(Vec::new());
        duals.totals = vertices().map(|v| self.dual(v)).collect();
        let mut shared = vec![0; self.vertices.len()];
        let ranks: Vec<AtomicU32> = vertices().map(|_| AtomicU32::new(0)).collect();
        let read = |(first, rank, shared)| self.read_nodes(first, rank, shared, &ranks);
        for part in self.share_out(&mut shared).into_par_iter().map(read).collect::<Vec<_>>() {
            duals.blossoms.extend(part.blossoms);
            duals.frozen.extend(part.frozen);
            duals.sum += part.sum;
        }
        Duals { ranks: ranks.into_iter().map(AtomicU32::into_inner).collect(), shared, ..duals }
    }

    /// Ranks the members of the nodes that one run leads, and returns their blossoms and sum.
    fn read_nodes(
        &self,
        first: u32,
        first_rank: u32,
        shared: &mut [i64],
        ranks: &[AtomicU32],
    ) -> Duals {
        let (mut duals, mut next_rank) = (Duals::without_blossoms(Vec::new()), first_rank);
        // Each entry: a blossom, its first rank, the sum of the duals around it, and whether one of
        // those blossoms is frozen.
        let mut stack = Vec::new();
        for leader in self.leaders(first) {
            let vertex = &self.vertices[leader as usize];
            if vertex.size == 1 {
                ranks[leader as usize].store(next_rank, Relaxed);
                duals.sum += i128::from(vertex.dual);
            } else {
                stack.push((self.part(leader), next_rank, 0, false));
            }
            next_rank += vertex.size;
            while let Some((blossom, mut rank, around, is_in_frozen)) = stack.pop() {
                let shell = self.rings[blossom.first_light as usize].shell;
                let (own, is_frozen) = (blossom.dual - shell.dual, shell.round < self.round);
                duals.blossoms.extend((own > 0).then_some((rank, blossom.size, own)));
                duals.frozen.extend((is_frozen && !is_in_frozen).then_some((rank, blossom.size)));
                duals.sum += i128::from(own);
                for child in self.children(blossom) {
                    if child.leader != blossom.leader {
                        shared[(rank - first_rank) as usize] = around + own;
                    }
                    if child.size > 1 {
                        stack.push((child, rank, around + own, is_frozen));
                    } else {
                        ranks[child.leader as usize].store(rank, Relaxed);
                        duals.sum += i128::from(child.dual);
                    }
                    rank += child.size;
                }
            }
        }
        duals
    }

    /// Each vertex's partner, or `NONE`.
    pub(crate) fn mates(&self) -> Vec<u32> {
        let len = self.vertices.len();
        let mates: Vec<AtomicU32> = (0..len).map(|_| AtomicU32::new(NONE)).collect();
        let firsts = (0..len as u32).into_par_iter().step_by(SHARE);
        firsts.for_each(|first| self.read_mates(first, &mates));
        mates.into_iter().map(AtomicU32::into_inner).collect()
    }

    /// For the members of the nodes that one run leads.
    fn read_mates(&self, first: u32, mates: &[AtomicU32]) {
        let (mut stack, mut ring, mut pairs) = (Vec::new(), Vec::new(), Vec::new());
        for leader in self.leaders(first) {
            let node = &self.vertices[leader as usize];
            if node.size > 1 {
                // The list of members has each child's members together, in ring order. Until a
                // member's mate is known, its place in that list stands there.
                let mut member = leader as usize;
                for place in 0..node.size {
                    mates[member].store(place, Relaxed);
                    member = self.vertices[member].next as usize;
                }
                stack.push((self.part(leader), node.base));
            }
            while let Some((blossom, base)) = stack.pop() {
                ring.clear();
                ring.extend(self.children(blossom));
                let place = |v: u32| mates[v as usize].load(Relaxed);
                let holder = ring.partition_point(|child| place(child.leader) <= place(base)) - 1;
                ring.rotate_left(holder);
                let mut descend =
                    |part: Part, base| stack.extend((part.size > 1).then_some((part, base)));
                descend(ring[0], base);
                for couple in ring[1..].chunks_exact(2) {
                    let (u, v) = couple[1].link;
                    pairs.push((u, v));
                    descend(couple[0], u);
                    descend(couple[1], v);
                }
            }
            mates[node.base as usize].store(node.mate, Relaxed);
            for (u, v) in pairs.drain(..) {
                mates[u as usize].store(v, Relaxed);
                mates[v as usize].store(u, Relaxed);
            }
        }
    }
}
