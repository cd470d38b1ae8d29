//! Sparse graphs whose paths are nearly as short as the distances.

mod budget;
mod cell_tree;
mod cones;
mod delaunay;
mod greedy;
mod mesh;
mod separated;
mod shadow;
mod table;

use std::cmp::Ordering;

use rayon::prelude::*;

pub(crate) use budget::Budget;
pub(crate) use delaunay::{delaunay_edges, planar_delaunay_edges};

use self::cell_tree::CellTree;
use self::separated::Separation;
use super::{Auto, NearestNeighborOracle, NeighborLists};
use crate::graph::{Components, Edge, Pair};
use crate::{Error, Result, Space};

/// The stretch of a Delaunay triangulation, as Imielinska and Kalantari quote it.
const DELAUNAY_STRETCH: f64 = 2.42;

/// A looser graph is hardly sparser, and sums along its paths could overflow.
const LOOSEST_STRETCH: f64 = 1000.0;
/// The neighbours that each point looks at first, at ε = 1 in the plane, where they mostly surround it.
/// Each further dimension takes as many more.
const NEIGHBORS: usize = 10;
/// The neighbours that each item is joined to before any proposal. Most optimal pairs are among them.
const FIRST_EDGES: usize = 2;
/// The most at a small ε, where shadows are narrow. Longer lists would cost more memory than they
/// save searching.
const MOST_NEIGHBORS: usize = 4 * NEIGHBORS;
/// In more dimensions thinning is slower than shadows, but keeps far fewer edges and may fit a budget.
const FEW_DIMENSIONS: usize = 4;

/// A connected graph on a space's items, with a path between any two that is at most
/// [`stretch`](Self::stretch) times their distance.
///
/// ```
/// use metric_matching::{Manhattan, Space, generate, oracle::spanner::Spanner};
///
/// let points: Vec<_> = generate::uniform(200, 3, 1).collect();
/// let spanner = Spanner::from_boxes(&Space::new(&points, Manhattan)?, 1.0, 1 << 30)?;
/// assert_eq!(spanner.stretch(), 2.0);
/// assert!(spanner.edges().len() < 10 * points.len());
/// # Ok::<(), metric_matching::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
pub struct Spanner {
    pub(crate) len: usize,
    pub(crate) edges: Vec<Edge>,
    pub(crate) stretch: f64,
}

impl Spanner {
    /// A spanner of your own. Its stretch is taken on trust;
    /// [`check_spanner`](crate::testkit::check_spanner) tests it.
    ///
    /// # Errors
    ///
    /// [`Error::InvalidEdge`] for a loop or a missing item; [`Error::InvalidParameter`] if the graph
    /// is not connected, or `stretch` is not a finite number of at least 1.
    pub fn new(
        space: &Space<'_>,
        pairs: impl IntoIterator<Item = Pair>,
        stretch: f64,
    ) -> Result<Self> {
        let len = space.len();
        if !(1.0..f64::INFINITY).contains(&stretch) {
            return Err(Error::parameter(
                "stretch",
                format!("{stretch} is not finite and at least 1"),
            ));
        }
        let measure = |(edge, (a, b)): (usize, Pair)| {
            if a == b || a.max(b) >= len {
                let reason = format!("({a}, {b}) does not join two of the {len} items");
                return Err(Error::InvalidEdge { edge, reason });
            }
            Ok(Edge::new(a, b, space.distance(a, b)))
        };
        let edges = pairs.into_iter().enumerate().map(measure).collect::<Result<Vec<_>>>()?;
        if Components::new(len, &edges).count() > 1 {
            return Err(Error::parameter("pairs", "they do not connect all the items"));
        }
        space.check().map(|()| Self { len, edges, stretch })
    }

    /// The Delaunay triangulation of points in the Euclidean plane: at most 3n edges of stretch
    /// 2.42, in O(n log n) time on any input. Identical points are joined in a chain.
    ///
    /// It is built by Guibas and Stolfi's divide and conquer (1985), with exact predicates.
    ///
    /// # Errors
    ///
    /// [`Error::Unsupported`] for any other space, or if the coordinates that are not 0 span more
    /// than 100 orders of magnitude.
    pub fn delaunay(space: &Space<'_>) -> Result<Self> {
        let refusal = "a Delaunay triangulation needs the Euclidean plane, with coordinates that \
                       span at most 100 orders of magnitude";
        let edges = delaunay_edges(space).ok_or_else(|| Error::Unsupported(refusal.into()))?;
        Ok(Self { len: space.len(), edges, stretch: DELAUNAY_STRETCH })
    }

    /// The sparse graph from section 4 of Vaidya's paper, of stretch 1 + `epsilon` in any metric.
    ///
    /// Of points in up to 8 dimensions, each is joined to those that none of its shorter edges leads
    /// towards, and whole boxes are passed over at once. That takes about O(n log n) time, though
    /// above 4 dimensions only beyond many thousands of points.
    ///
    /// For any other space, an edge is proposed between the representatives of each pair of boxes
    /// that are far apart for their size, and kept unless a short path replaces it. Items without
    /// coordinates are split into balls instead of boxes. In d dimensions there are
    /// O(n / ε<sup>d</sup>) proposals.
    ///
    /// # Errors
    ///
    /// [`Error::InvalidParameter`] unless `epsilon` is positive and finite; [`Error::TooLarge`] if
    /// the edges or proposals would take more than `memory_budget` bytes, which a sample shows early.
    pub fn from_boxes(space: &Space<'_>, epsilon: f64, memory_budget: u64) -> Result<Self> {
        let budget = Budget { bytes: memory_budget, bytes_per_edge: size_of::<Edge>() as u64 };
        Self::around_neighbors(space, epsilon, budget, |space, k| Auto.nearest_neighbors(space, k))
    }

    /// [`from_boxes`](Self::from_boxes), whose first edges lead to the neighbours in these lists.
    /// The stretch holds even if they are not the nearest.
    pub(crate) fn around_neighbors(
        space: &Space<'_>,
        epsilon: f64,
        budget: Budget,
        lists: impl Fn(&Space<'_>, usize) -> Result<NeighborLists>,
    ) -> Result<Self> {
        let stretch = stretch_of(epsilon)?;
        let tight = stretch.min(LOOSEST_STRETCH);
        let by_shadows = || {
            let (distinct, mut edges) = join_identical(space);
            let points = space.select(&distinct);
            let around = NEIGHBORS * space.layout().map_or(1, |it| it.dimension.max(2) - 1);
            let count = (around as f64 / (tight - 1.0).sqrt().min(1.0)).min(MOST_NEIGHBORS as f64);
            let points = if edges.is_empty() { space } else { &points };
            let found = cones::edges(points, &lists(points, count as usize)?, tight, budget)?;
            let renamed = |it: Edge| Edge {
                low: distinct[it.low as usize],
                high: distinct[it.high as usize],
                ..it
            };
            edges.extend(found.into_iter().map(renamed));
            budget.check_edges(edges.len()).map(|()| edges)
        };
        let by_thinning = || {
            let tree = CellTree::new(space);
            let proposals = Separation::new(space, &tree, tight).proposals(budget.bytes)?;
            let mut first: Vec<Edge> = lists(space, FIRST_EDGES)?.edges().collect();
            first.sort_unstable();
            first.dedup();
            Ok::<_, Error>(if table::suits(space.len(), &proposals, budget.bytes) {
                table::thin(space, first, proposals)
            } else {
                greedy::thin(space, first, proposals)
            })
        };
        let is_wide = space.layout().is_some_and(|it| it.dimension > FEW_DIMENSIONS);
        let edges = match cones::suits(space).then(by_shadows) {
            None => by_thinning()?,
            Some(Err(Error::TooLarge { .. })) if is_wide => by_thinning()?,
            Some(found) => found?,
        };
        space.check()?;
        budget.check_edges(edges.len()).map(|()| Self { len: space.len(), edges, stretch })
    }

    /// Refuses a spanner of another space.
    pub(crate) fn check_len(&self, space: &Space<'_>) -> Result<()> {
        if self.len == space.len() {
            return Ok(());
        }
        Err(Error::parameter(
            "spanner",
            format!("it spans {} items, not {}", self.len, space.len()),
        ))
    }

    /// The edges, each with its true length.
    pub fn edges(&self) -> &[Edge] {
        &self.edges
    }

    /// The most by which a shortest path exceeds a distance, as a factor.
    pub fn stretch(&self) -> f64 {
        self.stretch
    }
}

/// 1 + `epsilon`, if that is in range.
pub(crate) fn stretch_of(epsilon: f64) -> Result<f64> {
    if epsilon > 0.0 && epsilon.is_finite() {
        return Ok(1.0 + epsilon);
    }
    Err(Error::parameter("epsilon", format!("{epsilon} is not a positive, finite number")))
}

/// The lowest index of each distinct point, in order, and edges from those to their copies.
fn join_identical(space: &Space<'_>) -> (Vec<u32>, Vec<Edge>) {
    let point = |index: u32| space.coordinates(index as usize);
    let mut indexes: Vec<u32> = (0..space.len() as u32).collect();
    indexes.par_sort_unstable_by(|&a, &b| {
        point(a).partial_cmp(&point(b)).unwrap_or(Ordering::Equal).then(a.cmp(&b))
    });
    let runs = || indexes.chunk_by(|&a, &b| point(a) == point(b));
    let copies = runs()
        .flat_map(|run| run.windows(2).map(|it| Edge::new(it[0] as usize, it[1] as usize, 0.0)));
    let mut distinct: Vec<u32> = runs().map(|run| run[0]).collect();
    distinct.par_sort_unstable();
    (distinct, copies.collect())
}
