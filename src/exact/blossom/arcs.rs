//! Adjacency lists with integer costs, which can take more edges.

use rayon::prelude::*;

use crate::exact::tuning::{LIST_CHUNK, LONGEST_LIST_SEARCHED, VERTICES_PER_RESERVED_ARC};

/// Two vertices and an even cost of at least 0.
pub(crate) type CostEdge = (u32, u32, i64);

/// An *arc* is an edge as one end, its *tail*, sees it; the other end is its *head*.
///
/// Each vertex has `width` arcs in a table, where neighbour lists can stay as they were found, and
/// any number more in a list. An arc from a vertex to itself is padding.
pub(crate) struct Arcs {
    width: usize,
    table_heads: Vec<u32>,
    table_costs: Vec<i64>,
    /// Where each vertex's list starts, and where the last one ends.
    starts: Vec<u32>,
    lists: Vec<Arc>,
}

#[derive(Clone, Copy, Default)]
#[repr(Rust, packed(4))]
struct Arc {
    head: u32,
    cost: i64,
}

fn both_ways((u, v, cost): CostEdge) -> [CostEdge; 2] {
    [(u, v, cost), (v, u, cost)]
}

impl Arcs {
    pub(crate) fn from_edges(len: usize, edges: impl Iterator<Item = CostEdge> + Clone) -> Self {
        Self::new(len, (Vec::new(), Vec::new()), std::iter::empty(), edges)
    }

    /// Puts each list in the order of its heads, so that it forgets the order it came in.
    pub(crate) fn sort_lists(&mut self) {
        let (mut rest, mut shares) = (&mut self.lists[..], Vec::new());
        for first in (0..self.starts.len() - 1).step_by(LIST_CHUNK) {
            let starts = &self.starts[first..self.starts.len().min(first + LIST_CHUNK + 1)];
            let own;
            (own, rest) = rest.split_at_mut((starts[starts.len() - 1] - starts[0]) as usize);
            shares.push((starts, own));
        }
        shares.into_par_iter().for_each(|(starts, arcs)| {
            for ends in starts.windows(2) {
                arcs[(ends[0] - starts[0]) as usize..(ends[1] - starts[0]) as usize]
                    .sort_unstable_by_key(|arc| arc.head);
            }
        });
    }

    /// Gives each arc the cost that `reprice` makes of it. It must treat an arc and its reverse alike.
    pub(crate) fn change_costs(&mut self, reprice: impl Fn(CostEdge) -> i64) {
        for tail in 0..self.vertex_count() {
            let changed = |head: u32, cost: i64| match head == tail as u32 {
                true => cost,
                false => reprice((tail as u32, head, cost)),
            };
            for at in tail * self.width..(tail + 1) * self.width {
                self.table_costs[at] = changed(self.table_heads[at], self.table_costs[at]);
            }
            for arc in &mut self.lists[self.starts[tail] as usize..self.starts[tail + 1] as usize] {
                arc.cost = changed(arc.head, arc.cost);
            }
        }
    }

    /// The table and the `one_way` arcs must together hold the reverse of each of their arcs.
    pub(crate) fn new(
        len: usize,
        (table_heads, table_costs): (Vec<u32>, Vec<i64>),
        one_way: impl Iterator<Item = CostEdge> + Clone,
        edges: impl Iterator<Item = CostEdge> + Clone,
    ) -> Self {
        let arcs = one_way.chain(edges.flat_map(both_ways));
        let mut starts = vec![0u32; len + 2];
        arcs.clone().for_each(|(tail, ..)| starts[tail as usize + 2] += 1);
        for at in 1..starts.len() {
            starts[at] += starts[at - 1];
        }
        let count = starts[len + 1] as usize;
        // Spare capacity, to grow without moving; untouched pages cost no memory.
        let mut lists = Vec::with_capacity(count + len / VERTICES_PER_RESERVED_ARC);
        lists.resize(count, Arc::default());
        arcs.for_each(|(tail, head, cost)| {
            let slot = &mut starts[tail as usize + 1];
            lists[*slot as usize] = Arc { head, cost };
            *slot += 1;
        });
        starts.pop();
        Self { width: table_heads.len() / len.max(1), table_heads, table_costs, starts, lists }
    }

    pub(crate) fn vertex_count(&self) -> usize {
        self.starts.len() - 1
    }

    #[inline(always)]
    fn list(&self, v: u32) -> &[Arc] {
        &self.lists[self.starts[v as usize] as usize..self.starts[v as usize + 1] as usize]
    }

    /// The head and cost of each arc out of `v`, in two parts: one loop over each is the faster.
    #[inline(always)]
    pub(crate) fn parts(
        &self,
        v: u32,
    ) -> (impl Iterator<Item = (u32, i64)>, impl Iterator<Item = (u32, i64)>) {
        let row = v as usize * self.width..(v as usize + 1) * self.width;
        let (heads, costs) = (&self.table_heads[row.clone()], &self.table_costs[row]);
        let listed = self.list(v).iter().map(|arc| (arc.head, arc.cost));
        (heads.iter().copied().zip(costs.iter().copied()), listed)
    }

    pub(crate) fn of(&self, v: u32) -> impl Iterator<Item = (u32, i64)> {
        let (table, list) = self.parts(v);
        table.chain(list).filter(move |&(head, _)| head != v)
    }

    #[inline]
    pub(crate) fn contains(&self, u: u32, v: u32) -> bool {
        let (from, to) = if self.list(u).len() <= LONGEST_LIST_SEARCHED { (u, v) } else { (v, u) };
        self.of(from).any(|(head, _)| head == to)
    }

    /// Adds edges by sliding the lists up in place.
    pub(crate) fn extend(&mut self, edges: &[CostEdge]) {
        if edges.is_empty() {
            return;
        }
        let mut added: Vec<CostEdge> = edges.iter().copied().flat_map(both_ways).collect();
        added.sort_unstable();
        added.dedup();
        let (mut end, mut moved_from) = (self.lists.len(), self.starts.len());
        self.lists.resize(end + added.len(), Arc::default());
        for (before, &(tail, head, cost)) in added.iter().enumerate().rev() {
            let following = tail as usize + 1;
            if following < moved_from {
                let start = self.starts[following] as usize;
                self.lists.copy_within(start..end, start + before + 1);
                self.starts[following..moved_from]
                    .iter_mut()
                    .for_each(|at| *at += before as u32 + 1);
                (end, moved_from) = (start, following);
            }
            self.lists[end + before] = Arc { head, cost };
        }
    }
}
