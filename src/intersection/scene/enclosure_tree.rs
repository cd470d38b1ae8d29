//! The index's k-d tree over the enclosures of shapes, and the search for those that meet.
//!
//! An enclosure is a row of numbers: low corner, high corner, radius. The tree splits on any of
//! them, so shapes of very different sizes go to different nodes. A node's bound is the least
//! enclosure around its shapes.

use super::Visitor;
use crate::Result;
use crate::index::{Arranger, Boxes, TreeShape, enclose, row};
use crate::intersection::shapes::{Enclosures, SQUARABLE, ShapeList};
use crate::random::TieBreak;
use crate::space::norm::Norm;
use crate::space::{Block, Watch};

/// Factors on radii that outweigh any rounding.
const WIDER: f64 = 1.0 + 1e-11;
const NARROWER: f64 = 1.0 - 1e-11;

pub(in crate::intersection) struct EnclosureTree<'a> {
    axes: usize,
    order: Vec<u32>,
    /// By position.
    enclosures: Vec<f64>,
    is_exact: bool,
    boxes: Boxes,
    /// The shapes, and each position's place among them. Without them, enclosures are the shapes.
    shapes: Option<(&'a dyn ShapeList, Vec<u32>)>,
}

impl<'a> EnclosureTree<'a> {
    pub(super) fn of_list(list: &'a dyn ShapeList, ties: TieBreak) -> Result<Self> {
        let tree = Self::new(list.enclosures()?, ties);
        Ok(Self { shapes: Some((list, tree.order.clone())), ..tree })
    }

    fn new(Enclosures { axes, values, is_exact }: Enclosures, ties: TieBreak) -> Self {
        let width = width(axes);
        let shape = TreeShape::new(values.len() / width);
        let arranger = Arranger { ties, watch: Watch::NONE, guides: &[] };
        let (order, enclosures) = arranger.in_tree_order(&Block::Plain(values), width, shape);
        let enclosures = enclosures.into_doubles();
        let boxes = Boxes::around_boxes(&enclosures, width, shape);
        Self { axes, order, enclosures, is_exact, boxes, shapes: None }
    }

    pub(super) fn select(&self, positions: &[u32]) -> Self {
        let tree = self.enclosing(positions.chunks(1));
        let shapes = self.shapes.as_ref().map(|(list, places)| {
            let place = |&index: &u32| places[positions[index as usize] as usize];
            (*list, tree.order.iter().map(place).collect())
        });
        Self { shapes, is_exact: self.is_exact, ..tree }
    }

    /// A tree of one enclosure around each group of positions.
    pub(in crate::intersection) fn enclosing<'g>(
        &self,
        groups: impl ExactSizeIterator<Item = &'g [u32]>,
    ) -> Self {
        let mut values = vec![0.0; groups.len() * width(self.axes)];
        for (group, outer) in groups.zip(values.chunks_exact_mut(width(self.axes))) {
            enclose(outer, group.iter().map(|&position| self.enclosure(position as usize)));
        }
        Self::new(Enclosures { axes: self.axes, values, is_exact: false }, TieBreak::InOrder)
    }

    pub(super) fn order(&self) -> &[u32] {
        &self.order
    }

    /// The list that holds the shape at `position`, and its place there.
    pub(in crate::intersection) fn shape(
        &self,
        position: usize,
    ) -> Option<(&dyn ShapeList, usize)> {
        self.shapes.as_ref().map(|(list, places)| (*list, places[position] as usize))
    }

    #[inline]
    fn enclosure(&self, position: usize) -> &[f64] {
        row(&self.enclosures, width(self.axes), position)
    }

    pub(super) fn separation(&self, a: usize, b: usize) -> f64 {
        let (a, b) = (self.enclosure(a), self.enclosure(b));
        let gap = |axis: usize| (a[axis] - b[axis]) + (a[self.axes + axis] - b[self.axes + axis]);
        Norm::careful(2.0).length((0..self.axes).map(gap))
    }

    pub(super) fn touch(&self, a: usize, b: usize) -> bool {
        meet(self.axes, self.enclosure(a), self.enclosure(b), WIDER)
            && self.confirm(self.axes, a, b)
    }

    /// Whether two shapes whose enclosures may meet do so. The shapes themselves are far apart in
    /// memory, so they are asked only in doubt.
    #[inline(always)]
    fn confirm(&self, axes: usize, a: usize, b: usize) -> bool {
        let asked = |(list, at): &(&dyn ShapeList, Vec<u32>)| {
            list.intersects(at[a] as usize, at[b] as usize)
        };
        self.is_exact && meet(axes, self.enclosure(a), self.enclosure(b), NARROWER)
            || self.shapes.as_ref().is_none_or(asked)
    }

    pub(super) fn search(
        &self,
        visitors: &mut [impl Visitor],
        allows: impl Fn(usize, usize) -> bool,
    ) {
        match self.axes {
            2 => self.search_on(2, visitors, allows),
            3 => self.search_on(3, visitors, allows),
            axes => self.search_on(axes, visitors, allows),
        }
    }

    /// Searches each origin's own leaf, then the sibling of each of its ancestors. Inlining makes
    /// `axes` a constant.
    #[inline(always)]
    fn search_on(
        &self,
        axes: usize,
        visitors: &mut [impl Visitor],
        allows: impl Fn(usize, usize) -> bool,
    ) {
        let bound = |node: usize| self.boxes.of(node, width(axes));
        // The leaf of the last origin, and as bits the levels whose branch comes near that leaf.
        let (mut leaf, mut near_levels) = (0, 0u32);
        let branch =
            |leaf: usize, level: u32| if level == 0 { leaf } else { (leaf >> (level - 1)) ^ 1 };
        let is_alone = visitors.len() == 1;
        for visitor in visitors {
            if std::mem::replace(&mut leaf, self.boxes.shape.leaf_of(visitor.origin())) != leaf {
                near_levels = 0;
                for level in 0..=leaf.ilog2() {
                    let is_near =
                        is_alone || meet(axes, bound(leaf), bound(branch(leaf, level)), WIDER);
                    near_levels |= u32::from(is_near) << level;
                }
            }
            let mut levels = near_levels;
            while levels != 0 && !visitor.is_done() {
                self.descend(axes, branch(leaf, levels.trailing_zeros()), visitor, &allows);
                levels &= levels - 1;
            }
        }
    }

    #[inline(always)]
    fn descend(
        &self,
        axes: usize,
        top: usize,
        visitor: &mut impl Visitor,
        allows: &impl Fn(usize, usize) -> bool,
    ) {
        let (origin, mut node) = (visitor.origin(), top);
        let own = row(&self.enclosures, width(axes), origin);
        while !visitor.is_done() {
            if meet(axes, own, self.boxes.of(node, width(axes)), WIDER) && !visitor.skips(node) {
                if !self.boxes.shape.is_leaf(node) {
                    node *= 2;
                    continue;
                }
                // Marking the candidates first keeps the unpredictable branches out of this loop.
                let (positions, mut candidates) = (self.boxes.shape.positions(node), 0u64);
                for (slot, other) in positions.clone().enumerate() {
                    let is_near = meet(axes, own, row(&self.enclosures, width(axes), other), WIDER);
                    candidates |= u64::from(is_near & (other != origin)) << slot;
                }
                while candidates != 0 && !visitor.is_done() {
                    let other = positions.start + candidates.trailing_zeros() as usize;
                    candidates &= candidates - 1;
                    if visitor.wants(other)
                        && self.confirm(axes, origin, other)
                        && allows(origin, other)
                    {
                        visitor.visit(other);
                    }
                }
            }
            // Climbs out of right children, then steps to the sibling.
            node >>= node.trailing_ones().min(node.ilog2() - top.ilog2());
            if node == top {
                return;
            }
            node += 1;
        }
    }
}

/// How many numbers make an enclosure.
#[inline(always)]
fn width(axes: usize) -> usize {
    2 * axes + 1
}

/// Whether two enclosures meet once their radii are multiplied by `factor`.
#[inline(always)]
fn meet(axes: usize, a: &[f64], b: &[f64], factor: f64) -> bool {
    let larger = |a: f64, b: f64| if a > b { a } else { b };
    let gap = |at: usize| larger(larger(a[at] - b[axes + at], b[at] - a[axes + at]), 0.0);
    let (mut widest, mut squares) = (0.0, 0.0);
    for at in 0..axes {
        widest = larger(widest, gap(at));
        squares += gap(at) * gap(at);
    }
    let reach = (a[2 * axes] + b[2 * axes]) * factor;
    if reach == 0.0 {
        widest == 0.0
    } else if SQUARABLE.contains(&reach) {
        squares <= reach * reach
    } else {
        widest <= reach && Norm::careful(2.0).length((0..axes).map(gap)) <= reach
    }
}
