//! A k-d tree over the enclosures of shapes.
//!
//! An enclosure is a row of numbers: low corner, high corner, radius. The tree splits on any of
//! them, so shapes of very different sizes go to different nodes. A node's bound is the least
//! enclosure around its shapes.

use std::sync::Arc;

use super::Visitor;
use crate::Result;
use crate::intersection::shape::{Enclosures, Family};
use crate::oracle::index::{ROOT, Shape as Tree, in_tree_order};
use crate::space::norm::Norm;
use crate::space::{Layout, Warp};

pub(in crate::intersection) struct ShapeTree<'a> {
    tree: Tree,
    axes: usize,
    order: Vec<u32>,
    /// By position.
    enclosures: Vec<f64>,
    /// By node.
    bounds: Vec<f64>,
    /// The shapes, and each position's place among them. Without them, enclosures are the shapes.
    shapes: Option<(&'a dyn Family, Vec<u32>)>,
}

impl<'a> ShapeTree<'a> {
    pub(super) fn of_family(family: &'a dyn Family) -> Result<Self> {
        let tree = Self::new(family.enclosures()?);
        Ok(Self { shapes: Some((family, tree.order.clone())), ..tree })
    }

    fn new(Enclosures { axes, values }: Enclosures) -> Self {
        let width = 2 * axes + 1;
        let tree = Tree::new(values.len() / width);
        let rows = Layout {
            coordinates: Arc::new(values),
            dimension: width,
            norm: Norm::LInf,
            warp: Warp::Straight,
            is_arranged: false,
        };
        let (order, enclosures) = in_tree_order(&rows, tree);
        let mut bounds = vec![0.0; tree.leaves().end * width];
        for node in (ROOT..tree.leaves().end).rev() {
            let (before, after) = bounds.split_at_mut((node + 1) * width);
            let inside = if tree.is_leaf(node) {
                &enclosures[tree.positions(node).start * width..tree.positions(node).end * width]
            } else {
                &after[(node - 1) * width..][..2 * width]
            };
            enclose(&mut before[node * width..], inside.chunks_exact(width));
        }
        Self { tree, axes, order, enclosures, bounds, shapes: None }
    }

    pub(super) fn select(&self, positions: &[u32]) -> Self {
        let tree = self.enclosing(positions.chunks(1));
        let shapes = self.shapes.as_ref().map(|(family, places)| {
            let place = |&index: &u32| places[positions[index as usize] as usize];
            (*family, tree.order.iter().map(place).collect())
        });
        Self { shapes, ..tree }
    }

    /// A tree of one enclosure around each group of positions.
    pub(in crate::intersection) fn enclosing<'g>(
        &self,
        groups: impl ExactSizeIterator<Item = &'g [u32]>,
    ) -> Self {
        let mut values = vec![0.0; groups.len() * self.width()];
        for (group, outer) in groups.zip(values.chunks_exact_mut(self.width())) {
            enclose(outer, group.iter().map(|&position| self.enclosure(position as usize)));
        }
        Self::new(Enclosures { axes: self.axes, values })
    }

    pub(super) fn order(&self) -> &[u32] {
        &self.order
    }

    /// The family that holds the shape at `position`, and its place there.
    pub(in crate::intersection) fn shape(&self, position: usize) -> Option<(&dyn Family, usize)> {
        self.shapes.as_ref().map(|(family, places)| (*family, places[position] as usize))
    }

    #[inline]
    fn width(&self) -> usize {
        2 * self.axes + 1
    }

    #[inline]
    fn enclosure(&self, position: usize) -> &[f64] {
        &self.enclosures[position * self.width()..][..self.width()]
    }

    pub(super) fn separation(&self, a: usize, b: usize) -> f64 {
        let (a, b) = (self.enclosure(a), self.enclosure(b));
        let gap = |axis: usize| (a[axis] - b[axis]) + (a[self.axes + axis] - b[self.axes + axis]);
        Norm::careful(2.0).length((0..self.axes).map(gap))
    }

    pub(super) fn touch(&self, a: usize, b: usize) -> bool {
        may_meet(self.axes, self.enclosure(a), self.enclosure(b)) && self.confirm(a, b)
    }

    #[inline]
    fn confirm(&self, a: usize, b: usize) -> bool {
        let shapes = self.shapes.as_ref();
        shapes.is_none_or(|(family, at)| family.intersects(at[a] as usize, at[b] as usize))
    }

    pub(super) fn search(&self, visitor: &mut impl Visitor, allows: impl Fn(usize, usize) -> bool) {
        match self.axes {
            2 => self.search_on(2, visitor, allows),
            3 => self.search_on(3, visitor, allows),
            axes => self.search_on(axes, visitor, allows),
        }
    }

    /// Searches the origin's own leaf, then the sibling of each of its ancestors. Inlining makes
    /// `axes` a constant.
    #[inline(always)]
    fn search_on(
        &self,
        axes: usize,
        visitor: &mut impl Visitor,
        allows: impl Fn(usize, usize) -> bool,
    ) {
        let (origin, width) = (visitor.origin(), 2 * axes + 1);
        let own = &self.enclosures[origin * width..][..width];
        let meets = |rows: &[f64], at: usize| may_meet(axes, own, &rows[at * width..][..width]);
        let leaf = self.tree.leaf_of(origin);
        for top in [leaf].into_iter().chain((0..leaf.ilog2()).map(|level| (leaf >> level) ^ 1)) {
            let mut node = top;
            while !visitor.is_done() {
                if meets(&self.bounds, node) && !visitor.skips(node) {
                    if !self.tree.is_leaf(node) {
                        node *= 2;
                        continue;
                    }
                    for other in self.tree.positions(node) {
                        if meets(&self.enclosures, other)
                            && other != origin
                            && !visitor.is_done()
                            && visitor.wants(other)
                            && self.confirm(origin, other)
                            && allows(origin, other)
                        {
                            visitor.visit(other);
                        }
                    }
                }
                // Climbs out of right children, then steps to the sibling.
                node >>= node.trailing_ones().min(node.ilog2() - top.ilog2());
                if node == top {
                    break;
                }
                node += 1;
            }
        }
    }
}

/// Makes `outer` the least enclosure around all of `inner`.
fn enclose<'e>(outer: &mut [f64], inner: impl Iterator<Item = &'e [f64]>) {
    let axes = outer.len() / 2;
    let (least, greatest) = outer.split_at_mut(axes);
    least.fill(f64::INFINITY);
    greatest.fill(f64::NEG_INFINITY);
    for row in inner {
        least.iter_mut().zip(row).for_each(|(bound, x)| *bound = bound.min(*x));
        greatest.iter_mut().zip(&row[axes..]).for_each(|(bound, x)| *bound = bound.max(*x));
    }
}

/// Whether two enclosures meet, erring towards yes.
#[inline(always)]
fn may_meet(axes: usize, a: &[f64], b: &[f64]) -> bool {
    let larger = |a: f64, b: f64| if a > b { a } else { b };
    let gaps = (0..axes).map(|at| larger(larger(a[at] - b[axes + at], b[at] - a[axes + at]), 0.0));
    let (widest, squares) = gaps
        .clone()
        .fold((0.0, 0.0), |(widest, squares), gap| (larger(widest, gap), squares + gap * gap));
    let reach = (a[2 * axes] + b[2 * axes]) * (1.0 + 1e-12);
    if widest > reach {
        false
    } else if (1e-140..1e140).contains(&reach) {
        squares <= reach * reach
    } else {
        widest == 0.0 || Norm::careful(2.0).length(gaps) <= reach
    }
}
