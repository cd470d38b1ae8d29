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

    /// From the head and cost of each arc out of each vertex. They must hold each one's reverse.
    /// If `is_sorted`, each list is put in the order of its heads, and forgets the one it came in.
    pub(crate) fn from_lists<I: ExactSizeIterator<Item = (u32, i64)>>(
        len: usize,
        arcs_of: impl Fn(u32) -> I + Sync,
        is_sorted: bool,
    ) -> Self {
        let mut starts = Vec::with_capacity(len + 1);
        starts.push(0);
        (0..len).for_each(|v| starts.push(starts[v] + arcs_of(v as u32).len() as u32));
        let mut lists = vec![Arc::default(); starts[len] as usize];
        let (mut rest, mut shares) = (&mut lists[..], Vec::new());
        for first in (0..len).step_by(LIST_CHUNK) {
            let (end, own) = (len.min(first + LIST_CHUNK), std::mem::take(&mut rest));
            let (own, after) = own.split_at_mut((starts[end] - starts[first]) as usize);
            shares.push((first as u32..end as u32, own));
            rest = after;
        }
        shares.into_par_iter().for_each(|(vertices, mut slots)| {
            for arcs in vertices.map(&arcs_of) {
                let list;
                (list, slots) = slots.split_at_mut(arcs.len());
                list.iter_mut()
                    .zip(arcs)
                    .for_each(|(slot, (head, cost))| *slot = Arc { head, cost });
                if is_sorted {
                    list.sort_unstable_by_key(|arc| arc.head);
                }
            }
        });
        Self { width: 0, table_heads: Vec::new(), table_costs: Vec::new(), starts, lists }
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
        // Room to grow without moving; untouched pages cost no memory.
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
