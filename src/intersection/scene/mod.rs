//! The intersection graph, held as a spatial index and never as a list of edges.
//!
//! Vertices are *positions*: the items' places in the order of the tree.

mod census;
mod lists;
mod points;
mod shape_tree;
mod sweep;

pub(super) use census::Census;
pub(super) use lists::Lists;
pub(super) use points::Points;
pub(super) use shape_tree::ShapeTree;
pub(super) use sweep::Sweep;

use super::shape::Family;
use crate::oracle::index::Shape as Tree;
use crate::space::Watch;
use crate::{Error, Result, Space};

/// A search among the neighbours of one vertex, roughly nearest first.
pub(super) trait Visitor {
    /// The position searched from.
    fn origin(&self) -> usize;

    /// Whether to stop.
    fn is_done(&self) -> bool;

    /// Whether to pass over a node of the tree.
    fn skips(&self, node: usize) -> bool;

    /// Whether it is worth finding out if `position` is a neighbour.
    fn wants(&self, position: usize) -> bool;

    /// Takes a wanted neighbour.
    fn visit(&mut self, position: usize);
}

type Filter<'a> = &'a (dyn Fn(usize, usize) -> bool + Send + Sync + 'a);

/// Which of the pairs that touch are edges, by index.
#[derive(Clone, Copy, Default)]
pub(super) struct Subgraph<'a> {
    pub(super) sides: Option<&'a [u32]>,
    pub(super) filter: Option<Filter<'a>>,
}

pub(super) enum Geometry<'a> {
    Points(Points<'a>),
    Shapes(ShapeTree<'a>),
}

pub(super) struct Scene<'a> {
    geometry: Geometry<'a>,
    /// By position.
    sides: Option<Vec<u32>>,
    filter: Option<Filter<'a>>,
    /// Once it is cancelled, searches find nothing, so that every stage soon runs out of work.
    watch: Watch<'a>,
}

impl<'a> Scene<'a> {
    pub(super) fn of_points(space: &Space<'a>, distance: f64, edges: Subgraph<'a>) -> Result<Self> {
        if distance.is_nan() || distance < 0.0 {
            return Err(Error::parameter("within", format!("{distance:?} is not a distance")));
        }
        Self::around(space, distance).restricted(edges)
    }

    pub(super) fn of_shapes(family: &'a dyn Family, edges: Subgraph<'a>) -> Result<Self> {
        Self::whole(Geometry::Shapes(ShapeTree::of_family(family)?)).restricted(edges)
    }

    /// All pairs of `space` within a valid `distance`.
    pub(super) fn around(space: &Space<'a>, distance: f64) -> Self {
        Self::whole(Geometry::Points(Points::new(space, distance)))
    }

    pub(super) fn whole(geometry: Geometry<'a>) -> Self {
        Self { geometry, sides: None, filter: None, watch: Watch::NONE }
    }

    pub(super) fn watched(self, watch: Watch<'a>) -> Self {
        Self { watch, ..self }
    }

    pub(super) fn watch(&self) -> Watch<'a> {
        self.watch
    }

    /// Reports how many vertices are still free.
    pub(super) fn report(&self, free: usize) {
        (self.watch.report)(free, 0.0);
    }

    fn restricted(self, Subgraph { sides, filter }: Subgraph<'a>) -> Result<Self> {
        if let Some(sides) = sides.filter(|sides| sides.len() != self.len()) {
            let reason = format!("there are {} labels for {} items", sides.len(), self.len());
            return Err(Error::parameter("sides", reason));
        }
        let sides = sides.map(|sides| self.order().iter().map(|&at| sides[at as usize]).collect());
        Ok(Self { sides, filter, ..self })
    }

    /// The whole intersection graph of the items at `positions`, indexed by their place there.
    pub(super) fn select(&self, positions: &[u32]) -> Self {
        let part = match &self.geometry {
            Geometry::Points(points) => {
                Self::around(&points.space().select(positions), points.distance())
            }
            Geometry::Shapes(shapes) => Self::whole(Geometry::Shapes(shapes.select(positions))),
        };
        part.watched(self.watch)
    }

    pub(super) fn geometry(&self) -> &Geometry<'a> {
        &self.geometry
    }

    pub(super) fn len(&self) -> usize {
        self.order().len()
    }

    pub(super) fn tree(&self) -> Tree {
        Tree::new(self.len())
    }

    /// Each position's index.
    pub(super) fn order(&self) -> &[u32] {
        match &self.geometry {
            Geometry::Points(points) => points.order(),
            Geometry::Shapes(shapes) => shapes.order(),
        }
    }

    /// Whether every pair that touches is an edge.
    pub(super) fn is_whole(&self) -> bool {
        self.sides.is_none() && self.filter.is_none()
    }

    /// Each position's side, if edges only join different sides.
    pub(super) fn sides(&self) -> Option<&[u32]> {
        self.sides.as_deref()
    }

    /// A number that grows with the distance between two items' centres.
    pub(super) fn separation(&self, a: usize, b: usize) -> f64 {
        match &self.geometry {
            Geometry::Points(points) => points.space().distance(a, b),
            Geometry::Shapes(shapes) => shapes.separation(a, b),
        }
    }

    pub(super) fn has_edge(&self, a: usize, b: usize) -> bool {
        let touch = match &self.geometry {
            Geometry::Points(points) => points.space().distance(a, b) <= points.distance(),
            Geometry::Shapes(shapes) => shapes.touch(a, b),
        };
        touch && self.allows(a, b)
    }

    #[inline]
    fn allows(&self, a: usize, b: usize) -> bool {
        self.sides.as_ref().is_none_or(|sides| sides[a] != sides[b])
            && self.filter.is_none_or(|allows| {
                let (a, b) = (self.order()[a] as usize, self.order()[b] as usize);
                allows(a.min(b), a.max(b))
            })
    }

    pub(super) fn search(&self, visitor: &mut impl Visitor) {
        match &self.geometry {
            _ if (self.watch.is_cancelled)() => {}
            Geometry::Points(points) => points.search(visitor, |a, b| self.allows(a, b)),
            Geometry::Shapes(shapes) => {
                shapes.search(std::slice::from_mut(visitor), |a, b| self.allows(a, b))
            }
        }
    }

    /// Appends up to `most` neighbours of `origin` to `found`; see [`Visitor`] for the tests.
    pub(super) fn gather(
        &self,
        origin: usize,
        most: usize,
        skips: impl Fn(usize) -> bool,
        wants: impl Fn(usize) -> bool,
        found: &mut Vec<u32>,
    ) {
        self.search(&mut Gatherer { origin, room: most, skips, wants, found });
    }

    /// Up to `most` neighbours of `origin`.
    pub(super) fn neighbors(&self, origin: usize, most: usize) -> Vec<u32> {
        let mut found = Vec::new();
        self.gather(origin, most, |_| false, |_| true, &mut found);
        found
    }

    /// Runs many searches, fastest when their origins are in order.
    pub(super) fn search_batch(&self, visitors: &mut [impl Visitor]) {
        match &self.geometry {
            _ if (self.watch.is_cancelled)() => {}
            Geometry::Points(points) => points.search_batch(visitors, |a, b| self.allows(a, b)),
            Geometry::Shapes(shapes) => shapes.search(visitors, |a, b| self.allows(a, b)),
        }
    }
}

struct Gatherer<'g, S, W> {
    origin: usize,
    room: usize,
    skips: S,
    wants: W,
    found: &'g mut Vec<u32>,
}

impl<S: Fn(usize) -> bool, W: Fn(usize) -> bool> Visitor for Gatherer<'_, S, W> {
    fn origin(&self) -> usize {
        self.origin
    }

    fn is_done(&self) -> bool {
        self.room == 0
    }

    fn skips(&self, node: usize) -> bool {
        (self.skips)(node)
    }

    fn wants(&self, position: usize) -> bool {
        (self.wants)(position)
    }

    fn visit(&mut self, position: usize) {
        self.found.push(position as u32);
        self.room -= 1;
    }
}
