//! The Delaunay triangulation, by divide and conquer with cuts along both axes.
//!
//! A merge is linear in its halves, so lines, circles and lattices take O(n log n) time like any
//! other input, and the halves are built in parallel. Sweeps and insertion offer neither.

use std::cmp::Ordering;

use rayon::prelude::*;
use robust::Coord;

use super::mesh::{HalfEdge, Mesh, SLOTS};
use crate::Space;
use crate::graph::{Edge, NONE};
use crate::space::Warp;

/// Runs of at most this many sites are built on one thread.
const SEQUENTIAL: usize = 1 << 12;
/// About how many sites choose the axis of a cut. A poor choice only makes one merge longer.
const AXIS_SAMPLE: usize = 16;

#[derive(Clone, Copy)]
struct Site {
    at: Coord<f64>,
    index: u32,
}

/// The edges, unless the space is not the Euclidean plane or its magnitudes span too much.
pub(crate) fn delaunay_edges(space: &Space<'_>) -> Option<Vec<Edge>> {
    if space.is_empty() {
        return Some(Vec::new());
    }
    space.layout().filter(|it| it.norm.p() == 2.0 && matches!(it.warp, Warp::Straight))?;
    planar_delaunay_edges(space)
}

/// The triangulation of any coordinates in the plane, measured by the space's own distances.
pub(crate) fn planar_delaunay_edges(space: &Space<'_>) -> Option<Vec<Edge>> {
    let layout = space.layout().filter(|it| it.dimension == 2)?;
    let scale = exact_scale(&layout.coordinates)?;
    let site = |(index, point): (usize, &[f64])| {
        // Adding 0 turns −0 into 0.
        let [x, y] = [point[0], point[1]].map(|it| it * scale * scale + 0.0);
        Site { at: Coord { x, y }, index: index as u32 }
    };
    let mut sites: Vec<Site> =
        layout.coordinates.par_chunks_exact(2).enumerate().map(site).collect();
    sites.par_sort_unstable_by(|a, b| Axis::X.order(a, b).then(a.index.cmp(&b.index)));
    let edge =
        |a: u32, b: u32| Edge::new(a as usize, b as usize, space.distance(a as usize, b as usize));
    let mut edges = Vec::with_capacity(3 * sites.len());
    let twins = sites.windows(2).filter(|it| it[0].at == it[1].at);
    edges.extend(twins.map(|it| edge(it[0].index, it[1].index)));
    sites.dedup_by_key(|site| site.at);
    if sites.len() > 1 {
        let mut slots = vec![HalfEdge::UNUSED; SLOTS * sites.len()];
        build(&mut sites, 0, &mut slots);
        let index = |half: HalfEdge| sites[half.origin as usize].index;
        let used = slots.chunks_exact(2).filter(|halves| halves[0].origin != NONE);
        edges.extend(used.map(|halves| edge(index(halves[0]), index(halves[1]))));
    }
    Some(edges)
}

/// A power of two whose square brings the coordinates between 2⁻¹⁴² and 2²⁰¹, where the exact
/// predicates neither overflow nor underflow.
fn exact_scale(coordinates: &[f64]) -> Option<f64> {
    let sizes = coordinates.iter().map(|x| x.abs()).filter(|&size| size > 0.0);
    let (least, most) = sizes.fold((f64::MAX, 0.0f64), |(a, b), size| (a.min(size), b.max(size)));
    if most == 0.0 {
        return Some(1.0);
    }
    let scale = 2f64.powi((198 - most.log2() as i32) / 2);
    (least * scale * scale >= 2f64.powi(-142)).then_some(scale)
}

#[derive(Clone, Copy)]
enum Axis {
    X,
    Y,
}

impl Axis {
    /// Left to right, or the same after a quarter turn, which no predicate notices.
    #[inline]
    fn order(self, a: &Site, b: &Site) -> Ordering {
        let key = |site: &Site| match self {
            Self::X => (site.at.x, site.at.y),
            Self::Y => (site.at.y, -site.at.x),
        };
        let precedes = |a: (f64, f64), b: (f64, f64)| (a.0 < b.0) | ((a.0 == b.0) & (a.1 < b.1));
        precedes(key(b), key(a)).cmp(&precedes(key(a), key(b)))
    }

    /// Moves the lower half of the sites to the front, along the axis where a sample spreads more.
    fn halve(sites: &mut [Site]) -> Self {
        let spread = |coordinate: fn(&Site) -> f64| {
            let sample = sites.iter().step_by((sites.len() / AXIS_SAMPLE) | 1).map(coordinate);
            let (low, high) = sample.fold((f64::MAX, f64::MIN), |(a, b), x| (a.min(x), b.max(x)));
            high - low
        };
        let middle = sites.len() / 2;
        if spread(|site| site.at.x) >= spread(|site| site.at.y) {
            sites.select_nth_unstable_by(middle, |a, b| Self::X.order(a, b));
            Self::X
        } else {
            sites.select_nth_unstable_by(middle, |a, b| Self::Y.order(a, b));
            Self::Y
        }
    }
}

/// Triangulates the sites numbered from `first`. Returns a counterclockwise edge of their hull, and
/// the unused edges. Both this and [`Builder::triangulate`] recurse log₂ n deep.
fn build(sites: &mut [Site], first: usize, slots: &mut [HalfEdge]) -> (u32, Vec<u32>) {
    let (len, first_slot) = (sites.len(), (SLOTS * first) as u32);
    if len <= SEQUENTIAL {
        let unused = (0..slots.len() as u32 / 2).rev().map(|edge| first_slot + 2 * edge).collect();
        let mut builder = Builder { sites, first, mesh: Mesh::new(slots, first_slot, unused) };
        return (builder.triangulate(0, len), builder.mesh.unused);
    }
    let axis = Axis::halve(sites);
    let (left_sites, right_sites) = sites.split_at_mut(len / 2);
    let (left_slots, right_slots) = slots.split_at_mut(SLOTS * (len / 2));
    let ((left, mut unused), (right, more)) = rayon::join(
        || build(left_sites, first, left_slots),
        || build(right_sites, first + len / 2, right_slots),
    );
    unused.extend(more);
    let mut builder = Builder { sites, first, mesh: Mesh::new(slots, first_slot, unused) };
    (builder.merge(left, right, axis), builder.mesh.unused)
}

struct Builder<'a> {
    sites: &'a mut [Site],
    first: usize,
    mesh: Mesh<'a>,
}

impl Builder<'_> {
    #[inline]
    fn start(&self, edge: u32) -> &Site {
        &self.sites[self.mesh.origin(edge) as usize - self.first]
    }

    #[inline]
    fn end(&self, edge: u32) -> Coord<f64> {
        self.start(edge ^ 1).at
    }

    #[inline]
    fn is_right_of(&self, point: Coord<f64>, edge: u32) -> bool {
        robust::orient2d(point, self.end(edge), self.start(edge).at) > 0.0
    }

    fn triangulate(&mut self, start: usize, end: usize) -> u32 {
        if end - start > 3 {
            let (axis, middle) = (Axis::halve(&mut self.sites[start..end]), start.midpoint(end));
            let (left, right) = (self.triangulate(start, middle), self.triangulate(middle, end));
            return self.merge(left, right, axis);
        }
        self.sites[start..end].sort_unstable_by(|a, b| Axis::X.order(a, b));
        let vertex = (self.first + start) as u32;
        let a = self.mesh.edge(vertex, vertex + 1);
        if end - start == 2 {
            return a;
        }
        let b = self.mesh.edge(vertex + 1, vertex + 2);
        self.mesh.attach(b, a ^ 1);
        let turn = robust::orient2d(self.start(a).at, self.end(a), self.end(b));
        if turn == 0.0 {
            return a;
        }
        let c = self.mesh.connect(b, a);
        if turn > 0.0 { a } else { c ^ 1 }
    }

    /// The counterclockwise edges of the hull that `edge` lies on.
    fn hull(&self, edge: u32) -> impl Iterator<Item = u32> {
        let next = move |&at: &u32| Some(self.mesh.ccw(at ^ 1)).filter(|&next| next != edge);
        std::iter::successors(Some(edge), next)
    }

    /// The lower common tangent of two hulls, as a new edge from right to left.
    fn lower_tangent(&mut self, left: u32, right: u32, axis: Axis) -> u32 {
        let order = |a: &u32, b: &u32| axis.order(self.start(*a), self.start(*b));
        let mut left = self.hull(left).map(|edge| edge ^ 1).max_by(order).unwrap_or(left);
        let mut right = self.hull(right).min_by(order).unwrap_or(right);
        loop {
            if self.is_right_of(self.start(right).at, left ^ 1) {
                left = self.mesh.cw(left ^ 1);
            } else if self.is_right_of(self.start(left).at, right) {
                right = self.mesh.ccw(right ^ 1);
            } else {
                return self.mesh.connect(right ^ 1, left);
            }
        }
    }

    /// Deletes the edges from `edge` on that the next triangle over `base` rules out. Returns the
    /// first that stays, if it rises above `base`.
    #[inline]
    fn candidate(
        &mut self,
        base: u32,
        mut edge: u32,
        turn: impl Fn(&Mesh<'_>, u32) -> u32,
    ) -> Option<u32> {
        if !self.is_right_of(self.end(edge), base) {
            return None;
        }
        let (left, right) = (self.end(base), self.start(base).at);
        loop {
            let next = turn(&self.mesh, edge);
            // A ring that has come round to the base is the common case that needs no arithmetic.
            if next | 1 == base | 1
                || robust::incircle(left, right, self.end(edge), self.end(next)) <= 0.0
            {
                return Some(edge);
            }
            self.mesh.delete(edge);
            edge = next;
        }
    }

    /// Zips two triangulations together from the bottom up.
    fn merge(&mut self, left: u32, right: u32, axis: Axis) -> u32 {
        let tangent = self.lower_tangent(left, right, axis);
        let mut base = tangent;
        loop {
            let left = self.candidate(base, self.mesh.ccw(base ^ 1), |mesh, edge| mesh.ccw(edge));
            let right = self.candidate(base, self.mesh.cw(base), |mesh, edge| mesh.cw(edge));
            let beats = |right: u32, left: u32| {
                let (a, b) = (self.start(left).at, self.start(right).at);
                robust::incircle(self.end(left), a, b, self.end(right)) > 0.0
            };
            base = match (left, right) {
                (_, Some(right)) if left.is_none_or(|left| beats(right, left)) => {
                    self.mesh.connect(right, base ^ 1)
                }
                (Some(left), _) => self.mesh.connect(base ^ 1, left ^ 1),
                (None, _) => return tangent ^ 1,
            };
        }
    }
}
