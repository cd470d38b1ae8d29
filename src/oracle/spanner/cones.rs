//! A spanner of points in a few dimensions, with no path searches.
//!
//! Each point p looks outward, and gets an edge to every point that is in the [`Shadow`] of none of
//! its edges so far. A point q in the shadow of the edge to r is nearer to r than to p, so by
//! induction on distance r has a path to q of stretch t. With the edge, so has p. The order of the
//! points does not matter to this proof, but near ones first give the fewest edges.

use std::array::from_fn;
use std::cell::Cell;

use rayon::prelude::*;

use super::budget::Budget;
use super::shadow::{Region, Shadow, surround};
use crate::graph::Edge;
use crate::index::{BATCH, Index, Query};
use crate::oracle::NeighborLists;
use crate::space::norm::Norm;
use crate::space::{Layout, Warp};
use crate::{Result, Space};

/// In more dimensions a shadow is so narrow that searching for paths gives far fewer edges.
const MOST_DIMENSIONS: usize = 8;
/// In more, showing that shadows surround a point takes longer than the search that it spares.
const MOST_SURROUNDED_DIMENSIONS: usize = 2;
/// Keeps rounding from leaving the corner of a cube out of reach.
const REACH_ROUNDING: f64 = 1e-9;

/// Whether the space has few coordinates that give its distances.
pub(super) fn suits(space: &Space<'_>) -> bool {
    space.layout().is_some_and(|it| {
        it.dimension <= MOST_DIMENSIONS && matches!(it.warp, Warp::Straight | Warp::Arc { .. })
    })
}

/// The edges for a space that [`suits`], in which no two points are the same.
pub(super) fn edges(
    space: &Space<'_>,
    lists: &NeighborLists,
    stretch: f64,
    budget: Budget,
) -> Result<Vec<Edge>> {
    let index = Index::new(space);
    let layout = index.space().layout().expect("the space suits");
    let mut positions = vec![0; space.len()];
    (0..).zip(index.order()).for_each(|(position, &at)| positions[at as usize] = position);
    let setting = Setting { index: &index, layout, lists, positions: &positions, stretch };
    let mut edges = match layout.dimension {
        1 => setting.edges::<1>(budget),
        2 => setting.edges::<2>(budget),
        3 => setting.edges::<3>(budget),
        4 => setting.edges::<4>(budget),
        5 | 6 => setting.edges::<6>(budget),
        _ => setting.edges::<MOST_DIMENSIONS>(budget),
    }?;
    edges.par_sort_unstable_by_key(|edge| (edge.low, edge.high));
    edges.dedup();
    Ok(edges)
}

struct Setting<'a> {
    index: &'a Index<'a>,
    layout: &'a Layout,
    lists: &'a NeighborLists,
    /// Each index's position in the tree.
    positions: &'a [u32],
    stretch: f64,
}

impl Setting<'_> {
    fn edges<const D: usize>(&self, budget: Budget) -> Result<Vec<Edge>> {
        /// The points whose edges foretell the size of the graph.
        const SAMPLE: usize = 32;
        /// The points between two looks at the budget.
        const STRIDE: usize = 64 * BATCH;
        let len = self.positions.len();
        // Most edges are found from both their ends.
        let check = |found: usize| budget.check_edges(found / 2);
        let most = (budget.most_edges() / len.max(1)).saturating_mul(2 * SAMPLE);
        let mut search = OutwardSearch::<D>::new(self, most);
        let sampled: usize =
            (0..len).step_by(len.div_ceil(SAMPLE).max(1)).map(|it| search.from(it).len()).sum();
        check(sampled.saturating_mul(len) / SAMPLE.min(len).max(1))?;
        let mut edges = Vec::new();
        for first in (0..len).step_by(STRIDE) {
            let batch = |start: usize| {
                let (mut search, mut found) =
                    (OutwardSearch::<D>::new(self, usize::MAX), Vec::<Edge>::new());
                let origins = (start..len.min(start + BATCH))
                    .take_while(|_| !self.index.space().is_cancelled());
                origins.for_each(|origin| found.extend(search.from(origin)));
                found
            };
            edges.par_extend(
                (first..len.min(first + STRIDE))
                    .into_par_iter()
                    .step_by(BATCH)
                    .flat_map_iter(batch),
            );
            self.index.space().check()?;
            check(edges.len())?;
        }
        Ok(edges)
    }
}

/// With zeros for any coordinates that it lacks.
#[inline(always)]
fn padded<const D: usize>(point: &[f64]) -> [f64; D] {
    from_fn(|axis| point.get(axis).copied().unwrap_or(0.0))
}

/// The search outward from one point.
struct OutwardSearch<'a, const D: usize> {
    setting: &'a Setting<'a>,
    norm: Norm,
    origin: usize,
    center: [f64; D],
    shadows: Vec<Shadow<D>>,
    last_shadow: Cell<usize>,
    edges: Vec<Edge>,
    most_edges: usize,
    reach: f64,
    patches: Vec<[[f64; D]; 2]>,
}

impl<'a, const D: usize> OutwardSearch<'a, D> {
    fn new(setting: &'a Setting<'a>, most_edges: usize) -> Self {
        let (shadows, last_shadow, edges, patches) = Default::default();
        Self {
            setting,
            norm: setting.layout.norm,
            origin: 0,
            center: [0.0; D],
            shadows,
            last_shadow,
            edges,
            most_edges,
            reach: 0.0,
            patches,
        }
    }

    fn from(&mut self, origin: usize) -> &[Edge] {
        let Setting { index, layout, lists, positions, .. } = *self.setting;
        (self.origin, self.center) = (origin, padded(layout.point(origin)));
        self.reach = f64::INFINITY;
        self.shadows.clear();
        self.edges.clear();
        for neighbor in lists.of(index.order()[origin] as usize) {
            self.offer(positions[neighbor.index] as usize);
        }
        self.narrow();
        index.search(self);
        &self.edges
    }

    #[inline(always)]
    fn relative(&self, point: &[f64]) -> [f64; D] {
        let point: [f64; D] = padded(point);
        from_fn(|axis| point[axis] - self.center[axis])
    }

    /// Adds an edge to a point unless it is in a shadow. Returns whether it did.
    #[inline(always)]
    fn offer(&mut self, position: usize) -> bool {
        let Setting { index, layout, stretch, .. } = *self.setting;
        let end = self.relative(layout.point(position));
        let length = self.norm.length(end.into_iter());
        if self.is_any_shadow(|it| it.holds(self.norm, &end, length)) || self.has_edge_to(position)
        {
            return false;
        }
        let distance = index.space().distance(self.origin, position);
        // An arc grows at least as fast as its chord, so this gain in chords is enough in arcs.
        self.shadows.push(Shadow::new(end, layout.warp.longest_within(distance / stretch)));
        let [a, b] = [self.origin, position].map(|it| index.order()[it] as usize);
        self.edges.push(Edge::new(a, b, distance));
        true
    }

    /// Neighbouring points and boxes mostly lie in one shadow, so the last to hold is tried first.
    #[inline(always)]
    fn is_any_shadow(&self, holds: impl Fn(&Shadow<D>) -> bool) -> bool {
        self.shadows.get(self.last_shadow.get()).is_some_and(&holds)
            || self.shadows.iter().position(holds).map(|it| self.last_shadow.set(it)).is_some()
    }

    fn has_edge_to(&self, position: usize) -> bool {
        let end = self.setting.index.order()[position];
        self.edges.iter().any(|edge| edge.low == end || edge.high == end)
    }

    /// Keeps the search within a cube, once the shadows hold all that is outside it.
    fn narrow(&mut self) {
        /// Shadows begin at the ends of their edges, and are near their full width this far out.
        const FULL_WIDTH: f64 = 2.0;
        if self.edges.len() > self.most_edges {
            self.reach = -1.0;
        } else if self.reach == f64::INFINITY && D <= MOST_SURROUNDED_DIMENSIONS {
            let extent =
                self.shadows.iter().flat_map(|it| it.end).fold(0.0, |most, it| it.abs().max(most));
            if surround(&self.shadows, self.norm, FULL_WIDTH * extent, &mut self.patches) {
                let corner = self.norm.length([FULL_WIDTH * extent; D].into_iter());
                self.reach = self.norm.key_of_length(corner * (1.0 + REACH_ROUNDING));
            }
        }
    }
}

impl<const D: usize> Query for OutwardSearch<'_, D> {
    fn origin(&self) -> usize {
        self.origin
    }

    #[inline]
    fn reach(&self) -> f64 {
        self.reach
    }

    #[inline]
    fn skips(&self, node: usize, least_key: f64) -> bool {
        let Some((low, high)) = self.setting.index.corners(node).filter(|_| least_key > 0.0) else {
            return false;
        };
        let region = Region::new(self.relative(low), self.relative(high));
        !region.is_wide() && self.is_any_shadow(|it| it.holds_box(self.norm, &region))
    }

    #[inline]
    fn visit(&mut self, position: usize, _: f64) {
        if self.offer(position) {
            self.narrow();
        }
    }
}
