//! Candidate pairs, as the nodes of one side list them.

use std::ops::Range;

use rayon::prelude::*;

/// So many neighbouring nodes keep their lists end to end in one allocation, which is rewritten
/// whenever one of them changes. More make that slower; fewer scatter the lists over the heap.
const NODES_PER_BLOCK: usize = 128;
/// The fewest blocks that are worth a thread.
const BLOCKS_PER_TASK: usize = 4;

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

    /// The same pair, made dearer if its net cost is below `least`.
    pub(in crate::assignment) fn with_net_cost_from(self, least: i64, duals: &[i64]) -> Self {
        Self { cost: self.cost.max(least + duals[self.head as usize]), ..self }
    }
}

/// The arcs of each node of one side.
#[derive(Default)]
pub(in crate::assignment) struct Lists {
    blocks: Vec<Block>,
    len: usize,
}

#[derive(Clone)]
struct Block {
    starts: [u32; NODES_PER_BLOCK + 1],
    arcs: Vec<Arc>,
}

impl Block {
    #[inline(always)]
    fn list(&self, at: usize) -> &[Arc] {
        &self.arcs[self.starts[at] as usize..self.starts[at + 1] as usize]
    }

    /// Gives it room for `len` arcs, and little more.
    fn clear_for(&mut self, len: usize) {
        assert!(len <= u32::MAX as usize, "no block has 50 GB of arcs");
        self.arcs.clear();
        if !(len..=len + len / 4).contains(&self.arcs.capacity()) {
            self.arcs = Vec::with_capacity(len);
        }
    }
}

impl Lists {
    /// So many empty lists.
    pub(in crate::assignment) fn new(len: usize) -> Self {
        let empty = Block { starts: [0; NODES_PER_BLOCK + 1], arcs: Vec::new() };
        Self { blocks: vec![empty; len.div_ceil(NODES_PER_BLOCK)], len }
    }

    pub(in crate::assignment) fn len(&self) -> usize {
        self.len
    }

    #[inline(always)]
    pub(in crate::assignment) fn of(&self, node: usize) -> &[Arc] {
        self.blocks[node / NODES_PER_BLOCK].list(node % NODES_PER_BLOCK)
    }

    /// Lets `change` edit the lists of some `nodes`, which are in order, on all cores. It is told the
    /// node's place among them. A node that is there twice is edited twice.
    pub(in crate::assignment) fn edit<T: Send>(
        &mut self,
        nodes: &[u32],
        change: impl Fn(usize, &mut Vec<Arc>) -> T + Sync,
    ) -> Vec<T> {
        let block_of = |node: u32| node as usize / NODES_PER_BLOCK;
        let (mut rest, mut passed, mut first, mut runs) =
            (self.blocks.iter_mut(), 0, 0, Vec::new());
        for run in nodes.chunk_by(|&a, &b| block_of(a) == block_of(b)) {
            let block = rest.nth(block_of(run[0]) - passed);
            runs.extend(block.map(|block| (block, first..first + run.len())));
            (passed, first) = (block_of(run[0]) + 1, first + run.len());
        }
        type Scratch = [Vec<Arc>; 2];
        let rewrite = |[all, list]: &mut Scratch, (block, places): (&mut Block, Range<usize>)| {
            crate::abandon::step();
            let (mut starts, mut results) = (block.starts, Vec::with_capacity(places.len()));
            let mut places = places.peekable();
            all.clear();
            for at in 0..NODES_PER_BLOCK {
                let is_here = |place: &usize| nodes[*place] as usize % NODES_PER_BLOCK == at;
                if places.peek().is_some_and(is_here) {
                    block.list(at).clone_into(list);
                    while let Some(place) = places.next_if(is_here) {
                        results.push(change(place, list));
                    }
                    all.extend_from_slice(list);
                } else {
                    all.extend_from_slice(block.list(at));
                }
                starts[at + 1] = all.len() as u32;
            }
            block.clear_for(all.len());
            block.arcs.extend_from_slice(all);
            block.starts = starts;
            results
        };
        let runs = runs.into_par_iter().with_min_len(BLOCKS_PER_TASK);
        runs.map_init(Scratch::default, rewrite).flatten_iter().collect()
    }

    /// [`edit`](Self::edit) for every node.
    pub(in crate::assignment) fn edit_all<T: Send>(
        &mut self,
        change: impl Fn(usize, &mut Vec<Arc>) -> T + Sync,
    ) -> Vec<T> {
        self.edit(&(0..self.len as u32).collect::<Vec<_>>(), change)
    }

    /// Makes these the pairs of the `other` side's lists.
    pub(in crate::assignment) fn transpose_from(&mut self, other: &Self) {
        // Each half reads all the arcs, so more parts would gain little.
        let half = (self.blocks.len() / 2).max(BLOCKS_PER_TASK);
        self.blocks.par_chunks_mut(half).enumerate().for_each(|(part, blocks)| {
            let place = |arc: &Arc| {
                let node = (arc.head as usize).wrapping_sub(part * half * NODES_PER_BLOCK);
                (node / NODES_PER_BLOCK, node % NODES_PER_BLOCK)
            };
            blocks.iter_mut().for_each(|it| it.starts.fill(0));
            for (block, at) in other.blocks.iter().flat_map(|it| &it.arcs).map(place) {
                blocks.get_mut(block).into_iter().for_each(|it| it.starts[at] += 1);
            }
            for block in &mut *blocks {
                (0..NODES_PER_BLOCK).for_each(|at| block.starts[at + 1] += block.starts[at]);
                let len = block.starts[NODES_PER_BLOCK] as usize;
                block.clear_for(len);
                block.arcs.resize(len, Arc::default());
            }
            // Each start is at its list's end, and moves back as the list fills.
            for tail in (0..other.len).rev() {
                crate::abandon::step();
                for arc in other.of(tail) {
                    let (block, at) = place(arc);
                    if let Some(Block { starts, arcs }) = blocks.get_mut(block) {
                        starts[at] -= 1;
                        arcs[starts[at] as usize] = Arc { head: tail as u32, cost: arc.cost };
                    }
                }
            }
        });
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::random::SplitMix64;

    fn pairs(lists: &Lists) -> Vec<(u32, u32, i64)> {
        let of = |tail: usize| lists.of(tail).iter().map(move |it| (tail as u32, it.head, it.cost));
        (0..lists.len()).flat_map(of).collect()
    }

    #[test]
    fn edits_and_transposes_agree_with_a_plain_list_of_pairs() {
        let (tails, heads) = (3 * NODES_PER_BLOCK + 5, 11 * NODES_PER_BLOCK + 1);
        let (mut lists, mut by_head) = (Lists::new(tails), Lists::new(heads));
        let (mut random, mut expected) = (SplitMix64(1), Vec::new());
        for count in [0, 1, 2000, 3, 50] {
            let mut draw = |len| random.below(len) as u32;
            let mut added: Vec<_> =
                (0..count).map(|cost| (draw(tails), draw(heads), cost)).collect();
            added.sort_unstable();
            let nodes: Vec<u32> = added.iter().map(|it| it.0).collect();
            let places = lists.edit(&nodes, |at, list| {
                list.push(Arc { head: added[at].1, cost: added[at].2 });
                at
            });
            assert!(places.into_iter().eq(0..added.len()));
            lists.edit_all(|_, list| list.retain(|it| it.cost % 7 != count % 7));
            expected.extend(added);
            expected.retain(|it| it.2 % 7 != count % 7);
            expected.sort_by_key(|it| it.0);
            assert_eq!(pairs(&lists), expected);

            by_head.transpose_from(&lists);
            let mut back: Vec<_> = pairs(&by_head).iter().map(|it| (it.1, it.0, it.2)).collect();
            let mut sorted = expected.clone();
            back.sort_unstable();
            sorted.sort_unstable();
            assert_eq!(back, sorted);
        }
    }
}
