//! The pairs of cells that are far apart for their size.
//!
//! Take cells with representatives a and b at distance D, and radii that sum to s < D / 2. Any p
//! and q in them are at least D − s apart. By induction on distance, the paths from p to a and from
//! b to q weigh at most t·s together. So stretch t holds for p and q if a and b have a path within
//! their *allowance*, t·(D − 2s). Cells are split until that leaves some room above D.

use super::budget::check_budget;
use super::cell_tree::{Cell, CellTree};
use crate::graph::Edge;
use crate::random::SplitMix64;
use crate::{Result, Space};

/// The least share of ε that is left for thinning. More gives more proposals and fewer edges.
const THINNING_SHARE: f64 = 0.3;
/// The most items that are followed to foretell the number of proposals.
const MOST_SAMPLES: usize = 32;
/// At most one in so many is, so that the estimate costs little beside the proposals.
const ITEMS_PER_SAMPLE: usize = 64;
/// Erring high spares the list from growing, which would briefly hold it twice.
const ESTIMATE_HEADROOM: f64 = 1.2;

pub(super) struct Separation<'a> {
    space: &'a Space<'a>,
    tree: &'a CellTree,
    stretch: f64,
}

impl<'a> Separation<'a> {
    pub(super) fn new(space: &'a Space<'a>, tree: &'a CellTree, stretch: f64) -> Self {
        Self { space, tree, stretch }
    }

    /// Pairs of items, with their allowance for a length. Any graph that meets them is a spanner.
    pub(super) fn proposals(&self, memory_budget: u64) -> Result<Vec<Edge>> {
        let mut proposals = Vec::new();
        make_room(&mut proposals, self.estimate_count() as usize, memory_budget)?;
        for cell in &self.tree.cells {
            let Some(children) = cell.children() else {
                let items = &self.tree.items[cell.places.start as usize..cell.places.end as usize];
                proposals.extend(
                    items.windows(2).map(|it| Edge::new(it[0] as usize, it[1] as usize, 0.0)),
                );
                continue;
            };
            self.space.watch().check()?;
            let mut stack = vec![children];
            while let Some((_, proposal)) = self.next(&mut stack, |_| true) {
                make_room(&mut proposals, 1, memory_budget)?;
                proposals.push(proposal);
            }
        }
        Ok(proposals)
    }

    /// Follows a few items through all their pairs, each of which they share with their cell.
    fn estimate_count(&self) -> f64 {
        let len = self.tree.items.len();
        let (samples, mut random, mut sum) =
            ((len / ITEMS_PER_SAMPLE).min(MOST_SAMPLES), SplitMix64(0), 0.0);
        for _ in 0..samples {
            let place = random.below(len) as u32;
            let holds = |cell: &Cell| cell.places.contains(&place);
            let mut stack: Vec<[u32; 2]> = Vec::new();
            let mut cell = &self.tree.cells[0];
            while let Some(children) = cell.children() {
                stack.push(children);
                let [left, right] = self.cells(children);
                cell = if holds(left) { left } else { right };
            }
            while let Some(([a, b], _)) = self.next(&mut stack, holds) {
                sum += 0.5 / if holds(a) { a } else { b }.places.len() as f64;
            }
        }
        ESTIMATE_HEADROOM * sum * len as f64 / samples.max(1) as f64
    }

    fn cells(&self, pair: [u32; 2]) -> [&'a Cell; 2] {
        pair.map(|cell| &self.tree.cells[cell as usize])
    }

    /// Splits the pairs on `stack` that have a cell of interest, until one is separated.
    fn next(
        &self,
        stack: &mut Vec<[u32; 2]>,
        is_of_interest: impl Fn(&Cell) -> bool,
    ) -> Option<([&'a Cell; 2], Edge)> {
        let least_stretch = 1.0 + THINNING_SHARE * (self.stretch - 1.0);
        while let Some(pair) = stack.pop() {
            let [a, b] = self.cells(pair);
            if !is_of_interest(a) && !is_of_interest(b) {
                continue;
            }
            let (from, to) = (a.representative as usize, b.representative as usize);
            let distance = self.space.distance(from, to);
            let allowance = self.stretch * (distance - 2.0 * (a.radius + b.radius));
            let (larger, other) = if a.radius >= b.radius { (a, pair[1]) } else { (b, pair[0]) };
            match larger.children() {
                Some(children) if allowance <= least_stretch * distance => {
                    stack.extend(children.map(|child| [child, other]));
                }
                _ => return Some(([a, b], Edge::new(from, to, allowance))),
            }
        }
        None
    }
}

/// Reserves for `more` proposals, if both the budget and the allocator allow it.
fn make_room(proposals: &mut Vec<Edge>, more: usize, memory_budget: u64) -> Result<()> {
    let bytes = |count: usize| (count as u64).saturating_mul(size_of::<Edge>() as u64);
    let (held, needed) = (bytes(proposals.len()), bytes(proposals.len().saturating_add(more)));
    check_budget(needed, memory_budget)?;
    proposals.try_reserve(more).or_else(|_| check_budget(needed, held))
}
