//! The candidate pairs, as lists from the nodes of one side.

use super::tuning;

#[derive(Clone, Copy, Default)]
#[repr(Rust, packed(4))]
pub(super) struct Arc {
    /// A node of the other side.
    pub(super) head: u32,
    pub(super) cost: i64,
}

/// The lists of a run of nodes, each run in its own allocation so that threads can rewrite them.
#[derive(Clone, Default)]
pub(super) struct ArcRun {
    ends: Vec<u32>,
    arcs: Vec<Arc>,
}

impl ArcRun {
    #[inline]
    pub(super) fn of(&self, place: usize) -> &[Arc] {
        let start = place
            .checked_sub(1)
            .map_or(0, |before| self.ends.get(before).map_or(0, |&it| it as usize));
        self.ends.get(place).map_or(&[], |&end| &self.arcs[start..end as usize])
    }

    /// Adds the list of the next node.
    pub(super) fn push(&mut self, arcs: impl IntoIterator<Item = Arc>) {
        self.arcs.extend(arcs);
        self.ends.push(self.arcs.len() as u32);
    }

    pub(super) fn shrink_to_fit(&mut self) {
        self.arcs.shrink_to_fit();
    }
}

pub(super) struct Arcs {
    pub(super) runs: Vec<ArcRun>,
}

impl Arcs {
    /// The lists of `len` nodes, from each arc and its tail.
    pub(super) fn new(len: usize, arcs: impl Iterator<Item = (u32, Arc)> + Clone) -> Self {
        let mut runs = vec![
            ArcRun { ends: vec![0; tuning::NODES_PER_ARC_RUN], arcs: Vec::new() };
            len.div_ceil(tuning::NODES_PER_ARC_RUN)
        ];
        let slot = |tail: u32| {
            (tail as usize / tuning::NODES_PER_ARC_RUN, tail as usize % tuning::NODES_PER_ARC_RUN)
        };
        arcs.clone().map(|it| slot(it.0)).for_each(|(run, place)| runs[run].ends[place] += 1);
        for run in &mut runs {
            let mut count = 0;
            run.ends.iter_mut().for_each(|end| (*end, count) = (count, count + *end));
            run.arcs.resize(count as usize, Arc::default());
        }
        arcs.for_each(|(tail, arc)| {
            let (run, place) = slot(tail);
            let ArcRun { ends, arcs } = &mut runs[run];
            arcs[ends[place] as usize] = arc;
            ends[place] += 1;
        });
        Self { runs }
    }

    #[inline]
    pub(super) fn of(&self, node: u32) -> &[Arc] {
        self.runs[node as usize / tuning::NODES_PER_ARC_RUN]
            .of(node as usize % tuning::NODES_PER_ARC_RUN)
    }

    /// The same pairs, as lists from the `len` nodes of the other side.
    pub(super) fn reversed(&self, len: usize) -> Self {
        let tails = 0..(self.runs.len() * tuning::NODES_PER_ARC_RUN) as u32;
        Self::new(
            len,
            tails.flat_map(|tail| {
                self.of(tail).iter().map(move |arc| (arc.head, Arc { head: tail, cost: arc.cost }))
            }),
        )
    }
}
