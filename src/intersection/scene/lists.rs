//! Adjacency lists of bounded length: whole for most vertices of a sparse graph, a sample for
//! crowded ones.

use std::ops::Range;

use rayon::prelude::*;

use super::{Scene, Visitor};
use crate::index::{BATCH, TreeShape};
use crate::intersection::tuning;

/// The lists of [`BATCH`] consecutive vertices: `BATCH + 1` offsets into the block itself, and
/// then the neighbours. One allocation each lets threads fill them with no copying afterwards.
type PackedLists = Box<[u32]>;

pub(in crate::intersection) struct Lists {
    blocks: Vec<PackedLists>,
    capacity: usize,
}

impl Lists {
    /// Lists all neighbours of each vertex that has fewer than `capacity`.
    ///
    /// A crowded vertex gets `capacity` of them, and one more in the sibling of each of its ancestors
    /// in the tree. Its nearest alone would never lead out of a dense clump.
    pub(in crate::intersection) fn new(scene: &Scene<'_>, capacity: usize) -> Self {
        let tree = scene.tree();
        let sides = scene.sides().map(|sides| tree.shared_labels(sides));
        let block = |found: &mut Vec<Vec<u32>>, number: usize| {
            let origins = number * BATCH..scene.len();
            found.iter_mut().for_each(Vec::clear);
            let lister = |(found, origin): (_, usize)| Lister {
                tree,
                origin,
                leaf: tree.leaf_of(origin),
                own_side: scene.sides().map(|sides| sides[origin]).zip(sides.as_deref()),
                capacity,
                found,
            };
            scene.search_batch(&mut found.iter_mut().zip(origins).map(lister).collect::<Vec<_>>());
            pack(found)
        };
        let numbers = (0..scene.len().div_ceil(BATCH)).into_par_iter();
        Self { blocks: numbers.map_init(|| vec![Vec::new(); BATCH], block).collect(), capacity }
    }

    /// The listed edges among a range of vertices, which are numbered from 0.
    pub(in crate::intersection) fn induced(&self, range: Range<usize>) -> Self {
        let mut found = vec![Vec::new(); BATCH];
        let block = |first: usize| {
            found.iter_mut().for_each(Vec::clear);
            for (list, vertex) in found.iter_mut().zip(first..range.end) {
                let shifted = self.of(vertex).iter().map(|it| it.wrapping_sub(range.start as u32));
                list.extend(shifted.filter(|&it| (it as usize) < range.len()));
            }
            pack(&found)
        };
        Self { blocks: range.clone().step_by(BATCH).map(block).collect(), capacity: 0 }
    }

    #[inline]
    pub(in crate::intersection) fn of(&self, vertex: usize) -> &[u32] {
        let (block, at) = (&self.blocks[vertex / BATCH], vertex % BATCH);
        &block[block[at] as usize..block[at + 1] as usize]
    }

    /// Whether the vertex may have neighbours that are not listed.
    #[inline]
    pub(in crate::intersection) fn is_crowded(&self, vertex: usize) -> bool {
        self.of(vertex).len() >= self.capacity
    }
}

fn pack(lists: &[Vec<u32>]) -> PackedLists {
    let mut block = Vec::with_capacity(BATCH + 1 + lists.iter().map(Vec::len).sum::<usize>());
    block.push(BATCH as u32 + 1);
    lists.iter().for_each(|list| block.push(block[block.len() - 1] + list.len() as u32));
    lists.iter().for_each(|list| block.extend_from_slice(list));
    block.into_boxed_slice()
}

struct Lister<'l> {
    tree: TreeShape,
    origin: usize,
    leaf: usize,
    /// The origin's side, and for each node the side of all its items, or `NONE`.
    own_side: Option<(u32, &'l [u32])>,
    capacity: usize,
    found: &'l mut Vec<u32>,
}

impl Lister<'_> {
    /// Whether the list is full and already leads into the branch that holds `node`. Searches
    /// finish one branch before the next, so only the last neighbour can.
    #[inline]
    fn has_enough_of(&self, node: impl FnOnce() -> usize) -> bool {
        self.found.len() >= self.capacity
            && self.found.last().is_some_and(|&last| {
                let (last, node) = (self.tree.leaf_of(last as usize), node());
                let height = self.leaf.ilog2() - node.ilog2();
                let branch = |node: usize| (node ^ (self.leaf >> height)).checked_ilog2();
                let holds_origin = branch(node).is_none() && height > 0;
                self.found.len() >= self.capacity + tuning::MOST_FAR_NEIGHBORS
                    || (!holds_origin && branch(node) == branch(last >> height))
            })
    }
}

impl Visitor for Lister<'_> {
    #[inline]
    fn origin(&self) -> usize {
        self.origin
    }

    #[inline]
    fn is_done(&self) -> bool {
        false
    }

    #[inline]
    fn skips(&self, node: usize) -> bool {
        self.own_side.is_some_and(|(side, shared)| shared[node] == side)
            || self.has_enough_of(|| node)
    }

    #[inline]
    fn wants(&self, position: usize) -> bool {
        !self.has_enough_of(|| self.tree.leaf_of(position))
    }

    #[inline]
    fn visit(&mut self, position: usize) {
        self.found.push(position as u32);
    }
}
