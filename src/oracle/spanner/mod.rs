//! Sparse graphs whose paths are nearly as short as the distances.

mod box_tree;
mod delaunay;
mod greedy;
mod mesh;
mod separated;
mod table;

pub(crate) use delaunay::{delaunay_edges, planar_delaunay_edges};

use self::box_tree::BoxTree;
use self::separated::Separation;
use crate::graph::{Components, Edge, Pair};
use crate::{Error, Result, Space};

/// The stretch of a Delaunay triangulation, as Imielinska and Kalantari quote it.
const DELAUNAY_STRETCH: f64 = 2.42;

/// A connected graph on a space's items, with a path between any two that is at most
/// [`stretch`](Self::stretch) times their distance.
///
/// ```
/// use metric_matching::{Manhattan, Space, generate, oracle::spanner::Spanner};
///
/// let points: Vec<_> = generate::uniform(200, 3, 1).collect();
/// let spanner = Spanner::from_boxes(&Space::new(&points, Manhattan)?, 1.0, 1 << 30)?;
/// assert_eq!(spanner.stretch(), 2.0);
/// assert!(spanner.edges().len() < 5 * points.len());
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
    /// It proposes an edge between the representatives of each pair of boxes that are far apart for
    /// their size, and keeps those that no short path replaces. Items without coordinates are
    /// split into balls instead of boxes. In d dimensions there are O(n / ε<sup>d</sup>) proposals.
    ///
    /// # Errors
    ///
    /// [`Error::InvalidParameter`] unless `epsilon` is positive and finite; [`Error::TooLarge`] if
    /// the proposals would take more than `memory_budget` bytes, which a sample shows early.
    pub fn from_boxes(space: &Space<'_>, epsilon: f64, memory_budget: u64) -> Result<Self> {
        let stretch = stretch_of(epsilon)?;
        let tree = BoxTree::new(space);
        let proposals = Separation::new(space, &tree, stretch).proposals(memory_budget)?;
        let edges = if table::suits(space.len(), &proposals, memory_budget) {
            table::thin(space, proposals)
        } else {
            greedy::thin(space, proposals)
        };
        space.check().map(|()| Self { len: space.len(), edges, stretch })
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

/// Refuses a graph that needs more bytes than the budget has.
pub(crate) fn check_budget(needed: u64, limit: u64) -> Result<()> {
    if needed <= limit {
        return Ok(());
    }
    let advice =
        "raise epsilon or the memory budget, or use the exact algorithm, which needs far less";
    Err(Error::TooLarge { what: "bytes for the sparse graph", needed, limit, advice })
}
