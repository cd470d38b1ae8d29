//! Adjacency lists with integer costs, which can take more edges.

/// Two vertices and an even cost of at least 0.
pub(crate) type CostEdge = (u32, u32, i64);

#[derive(Clone, Default)]
pub(crate) struct Arcs {
    /// Where each vertex's arcs start, and where the last one's end.
    starts: Vec<usize>,
    heads: Vec<u32>,
    costs: Vec<i64>,
}

impl Arcs {
    /// `edges` is called twice and must give the same edges each time.
    pub(crate) fn new<I: Iterator<Item = CostEdge>>(len: usize, edges: impl Fn() -> I) -> Self {
        let mut starts = vec![0; len + 2];
        edges().for_each(|(u, v, _)| {
            starts[u as usize + 2] += 1;
            starts[v as usize + 2] += 1;
        });
        for at in 1..starts.len() {
            starts[at] += starts[at - 1];
        }
        let count = starts[len + 1];
        // Room to grow without moving; untouched pages cost no memory.
        let (mut heads, mut costs) = (vec![0; count + count / 2], vec![0; count + count / 2]);
        heads.truncate(count);
        costs.truncate(count);
        edges().for_each(|(u, v, cost)| {
            for (tail, head) in [(u, v), (v, u)] {
                let slot = &mut starts[tail as usize + 1];
                (heads[*slot], costs[*slot]) = (head, cost);
                *slot += 1;
            }
        });
        starts.pop();
        Self { starts, heads, costs }
    }

    pub(crate) fn vertex_count(&self) -> usize {
        self.starts.len() - 1
    }

    #[inline(always)]
    pub(crate) fn of(&self, v: u32) -> impl Iterator<Item = (u32, i64)> + '_ {
        let slots = self.starts[v as usize]..self.starts[v as usize + 1];
        self.heads[slots.clone()].iter().copied().zip(self.costs[slots].iter().copied())
    }

    #[inline]
    pub(crate) fn contains(&self, u: u32, v: u32) -> bool {
        let heads = |v: u32| &self.heads[self.starts[v as usize]..self.starts[v as usize + 1]];
        if heads(u).len() <= 32 { heads(u).contains(&v) } else { heads(v).contains(&u) }
    }

    pub(crate) fn cheapest(&self, v: u32) -> Option<i64> {
        self.of(v).map(|(_, cost)| cost).min()
    }

    /// Adds edges by sliding the lists up in place.
    pub(crate) fn extend(&mut self, edges: &[CostEdge]) {
        let mut added: Vec<CostEdge> =
            edges.iter().flat_map(|&(u, v, cost)| [(u, v, cost), (v, u, cost)]).collect();
        added.sort_unstable();
        added.dedup();
        let (mut end, mut moved_from) = (self.heads.len(), self.starts.len());
        self.heads.resize(end + added.len(), 0);
        self.costs.resize(end + added.len(), 0);
        for (before, &(tail, head, cost)) in added.iter().enumerate().rev() {
            let following = tail as usize + 1;
            if following < moved_from {
                let start = self.starts[following];
                self.heads.copy_within(start..end, start + before + 1);
                self.costs.copy_within(start..end, start + before + 1);
                self.starts[following..moved_from].iter_mut().for_each(|at| *at += before + 1);
                (end, moved_from) = (start, following);
            }
            (self.heads[end + before], self.costs[end + before]) = (head, cost);
        }
    }
}
