//! Candidate pairs, as the nodes of either side list them.

/// A pair, seen from one of its nodes: its *tail*.
#[derive(Debug, Clone, Copy, Default)]
#[repr(Rust, packed(4))]
pub(in crate::assignment) struct Arc {
    /// A node of the other side.
    pub(in crate::assignment) head: u32,
    pub(in crate::assignment) cost: i64,
}

impl Arc {
    /// Its cost less the dual of its head: the highest dual that it allows its tail.
    #[inline(always)]
    pub(in crate::assignment) fn net_cost(&self, duals: &[i64]) -> i64 {
        self.cost - duals[self.head as usize]
    }
}

/// The arcs of each node of one side.
#[derive(Clone, Copy)]
pub(in crate::assignment) enum Lists<'a> {
    OfSources(&'a [Vec<Arc>]),
    OfSinks(&'a Transposed),
}

impl<'a> Lists<'a> {
    #[inline(always)]
    pub(in crate::assignment) fn of(self, node: usize) -> &'a [Arc] {
        match self {
            Self::OfSources(lists) => &lists[node],
            Self::OfSinks(Transposed { starts, arcs }) => &arcs[starts[node]..starts[node + 1]],
        }
    }
}

/// The sources' pairs, listed by sink.
#[derive(Default)]
pub(in crate::assignment) struct Transposed {
    starts: Vec<usize>,
    arcs: Vec<Arc>,
}

impl Transposed {
    /// Lists them afresh, in the memory that it has.
    pub(in crate::assignment) fn refill(&mut self, lists: &[Vec<Arc>], sinks: usize) {
        let Self { starts, arcs } = self;
        starts.clear();
        starts.resize(sinks + 1, 0);
        lists.iter().flatten().for_each(|arc| starts[arc.head as usize] += 1);
        (0..sinks).for_each(|sink| starts[sink + 1] += starts[sink]);
        if arcs.capacity() < starts[sinks] {
            // The lists will grow, and room costs nothing until it is used.
            *arcs = Vec::with_capacity(2 * starts[sinks]);
        }
        arcs.resize(starts[sinks], Arc::default());
        for (tail, list) in lists.iter().enumerate().rev() {
            crate::abandon::step();
            for arc in list {
                let start = &mut starts[arc.head as usize];
                *start -= 1;
                arcs[*start] = Arc { head: tail as u32, cost: arc.cost };
            }
        }
    }
}
