//! The scene: a graph that answers for its edges by searching.

use super::enclosure_tree::EnclosureTree;
use super::points::Points;
use super::visitor::{Gatherer, Visitor};
use crate::index::TreeShape;
use crate::intersection::shapes::ShapeList;
use crate::random::TieBreak;
use crate::space::Watch;
use crate::{Error, Result, Space};

type Filter<'a> = &'a (dyn Fn(usize, usize) -> bool + Send + Sync + 'a);

/// Which of the pairs that touch are edges, by index.
#[derive(Clone, Copy, Default)]
pub(in crate::intersection) struct Subgraph<'a> {
    pub(in crate::intersection) sides: Option<&'a [u32]>,
    pub(in crate::intersection) filter: Option<Filter<'a>>,
    /// It orders the vertices.
    pub(in crate::intersection) ties: TieBreak,
}

pub(in crate::intersection) enum Geometry<'a> {
    Points(Points<'a>),
    Shapes(EnclosureTree<'a>),
}

pub(in crate::intersection) struct Scene<'a> {
    geometry: Geometry<'a>,
    /// By position.
    sides: Option<Vec<u32>>,
    filter: Option<Filter<'a>>,
    /// Once it is cancelled, searches find nothing, so that every stage soon runs out of work.
    watch: Watch<'a>,
}

impl<'a> Scene<'a> {
    pub(in crate::intersection) fn of_points(
        space: &Space<'a>,
        distance: f64,
        edges: Subgraph<'a>,
    ) -> Result<Self> {
        if distance.is_nan() || distance < 0.0 {
            return Err(Error::parameter("within", format!("{distance:?} is not a distance")));
        }
        Self::whole(Geometry::Points(Points::new(space, distance, edges.ties))).restricted(edges)
    }

    pub(in crate::intersection) fn of_shapes(
        list: &'a dyn ShapeList,
        edges: Subgraph<'a>,
    ) -> Result<Self> {
        Self::whole(Geometry::Shapes(EnclosureTree::of_list(list, edges.ties)?)).restricted(edges)
    }

    /// All pairs of `space` within a valid `distance`.
    pub(in crate::intersection) fn around(space: &Space<'a>, distance: f64) -> Self {
        Self::whole(Geometry::Points(Points::new(space, distance, TieBreak::InOrder)))
    }

    pub(in crate::intersection) fn whole(geometry: Geometry<'a>) -> Self {
        Self { geometry, sides: None, filter: None, watch: Watch::NONE }
    }

    pub(in crate::intersection) fn watched(self, watch: Watch<'a>) -> Self {
        Self { watch, ..self }
    }

    pub(in crate::intersection) fn watch(&self) -> Watch<'a> {
        self.watch
    }

    /// Reports how many vertices are still free.
    pub(in crate::intersection) fn report(&self, free: usize) {
        (self.watch.report)(free, 0.0);
    }

    fn restricted(self, Subgraph { sides, filter, .. }: Subgraph<'a>) -> Result<Self> {
        if let Some(sides) = sides.filter(|sides| sides.len() != self.len()) {
            let reason = format!("there are {} labels for {} items", sides.len(), self.len());
            return Err(Error::parameter("sides", reason));
        }
        let sides = sides.map(|sides| self.order().iter().map(|&at| sides[at as usize]).collect());
        Ok(Self { sides, filter, ..self })
    }

    /// The whole intersection graph of the items at `positions`, indexed by their place there.
    pub(in crate::intersection) fn select(&self, positions: &[u32]) -> Self {
        let part = match &self.geometry {
            Geometry::Points(points) => {
                Self::around(&points.space().select(positions), points.distance())
            }
            Geometry::Shapes(shapes) => Self::whole(Geometry::Shapes(shapes.select(positions))),
        };
        part.watched(self.watch)
    }

    pub(in crate::intersection) fn geometry(&self) -> &Geometry<'a> {
        &self.geometry
    }

    pub(in crate::intersection) fn len(&self) -> usize {
        self.order().len()
    }

    pub(in crate::intersection) fn tree(&self) -> TreeShape {
        TreeShape::new(self.len())
    }

    /// Each position's index.
    pub(in crate::intersection) fn order(&self) -> &[u32] {
        match &self.geometry {
            Geometry::Points(points) => points.order(),
            Geometry::Shapes(shapes) => shapes.order(),
        }
    }

    /// Whether every pair that touches is an edge.
    pub(in crate::intersection) fn is_whole(&self) -> bool {
        self.sides.is_none() && self.filter.is_none()
    }

    /// Each position's side, if edges only join different sides.
    pub(in crate::intersection) fn sides(&self) -> Option<&[u32]> {
        self.sides.as_deref()
    }

    /// A number that grows with the distance between two items' centres.
    pub(in crate::intersection) fn separation(&self, a: usize, b: usize) -> f64 {
        match &self.geometry {
            Geometry::Points(points) => points.space().distance(a, b),
            Geometry::Shapes(shapes) => shapes.separation(a, b),
        }
    }

    pub(in crate::intersection) fn has_edge(&self, a: usize, b: usize) -> bool {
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

    pub(in crate::intersection) fn search(&self, visitor: &mut impl Visitor) {
        match &self.geometry {
            _ if (self.watch.is_cancelled)() => {}
            Geometry::Points(points) => points.search(visitor, |a, b| self.allows(a, b)),
            Geometry::Shapes(shapes) => {
                shapes.search(std::slice::from_mut(visitor), |a, b| self.allows(a, b))
            }
        }
    }

    /// Appends up to `most` neighbours of `origin` to `found`; see [`Visitor`] for the tests.
    pub(in crate::intersection) fn gather(
        &self,
        origin: usize,
        most: usize,
        skips: impl Fn(usize) -> bool,
        wants: impl Fn(usize) -> bool,
        found: &mut Vec<u32>,
    ) {
        self.search(&mut Gatherer { origin, capacity: most, skips, wants, found });
    }

    /// Up to `most` neighbours of `origin`.
    pub(in crate::intersection) fn neighbors(&self, origin: usize, most: usize) -> Vec<u32> {
        let mut found = Vec::new();
        self.gather(origin, most, |_| false, |_| true, &mut found);
        found
    }

    /// Runs many searches, fastest when their origins are in order.
    pub(in crate::intersection) fn search_batch(&self, visitors: &mut [impl Visitor]) {
        match &self.geometry {
            _ if (self.watch.is_cancelled)() => {}
            Geometry::Points(points) => points.search_batch(visitors, |a, b| self.allows(a, b)),
            Geometry::Shapes(shapes) => shapes.search(visitors, |a, b| self.allows(a, b)),
        }
    }
}
