//! One balanced tree over any space, and one search that serves every query.
//!
//! Items with coordinates get a k-d tree, other metrics a vantage-point tree, and costs that are
//! no metric a tree without bounds. Searches speak of *positions*, the items' places in tree
//! order, and of *keys*, numbers that grow with distance and are cheaper to compute.
//! Where a metric must be asked, the keys are its distances.

mod arrange;
mod asked;
mod box_search;
mod boxes;
mod dual_tree;
mod leafwise;
mod near;
mod query;
mod scan;
mod tree_shape;
mod vantage;

use std::sync::OnceLock;

use rayon::prelude::*;

pub(crate) use arrange::{Arranger, Guide};
pub(crate) use boxes::{Boxes, enclose, row};
pub(crate) use dual_tree::DualTree;
pub(crate) use query::{BATCH, Query};
pub(crate) use scan::{Collector, RadiusScan, Scan};
pub(crate) use tree_shape::{ROOT, TreeShape};
pub(crate) use vantage::{Shells, Trail};

use self::dual_tree::DualTreeJob;
use self::leafwise::Leafwise;
use self::near::NearLists;
use crate::Space;
use crate::random::TieBreak;
use crate::space::{Layout, Order, Warp};

/// In more dimensions one query may look at all items, and so has a checkpoint to itself.
const FEW_DIMENSIONS: usize = 4;
/// In fewer, so many share one.
const QUICK_QUERIES: usize = 64;

enum NodeBounds {
    Boxes(Boxes),
    Shells(Box<Shells>),
    None,
}

pub(crate) struct Index<'a> {
    space: Space<'a>,
    /// Each position's index in the space that was indexed.
    order: Vec<u32>,
    shape: TreeShape,
    bounds: NodeBounds,
    /// Present when the tree prunes so little that a blocked scan is faster.
    scan: OnceLock<Option<Box<Scan>>>,
    /// The same for distances that are asked for.
    near: OnceLock<Option<Box<NearLists>>>,
}

/// The same items with near ones close in memory, and each one's index in `space`.
pub(crate) fn arranged<'a>(space: &Space<'a>, ties: TieBreak) -> (Space<'a>, Vec<u32>) {
    arranged_as(space, TreeShape::new(space.len()), &[], ties)
}

fn arranged_as<'a>(
    space: &Space<'a>,
    shape: TreeShape,
    guides: &[Guide],
    ties: TieBreak,
) -> (Space<'a>, Vec<u32>) {
    let ties = ties.salted(if space.is_empty() { 0 } else { space.row(0) as u64 });
    let is_as_asked = ties == TieBreak::InOrder && guides.is_empty();
    match space.layout() {
        Some(layout) if !(layout.is_arranged && is_as_asked) => {
            let arranger = Arranger { ties, watch: space.watch(), guides };
            let (order, coordinates) =
                arranger.in_tree_order(&layout.coordinates, layout.dimension, shape);
            (space.select_placed(&order, coordinates, true), order)
        }
        _ => {
            let order = ties.order(space.len());
            (if ties == TieBreak::InOrder { space.clone() } else { space.select(&order) }, order)
        }
    }
}

impl<'a> Index<'a> {
    /// Takes O(n log n) time, or O(n) on a space that is [`arranged`].
    pub(crate) fn new(space: &Space<'a>) -> Self {
        Self::guided(space, &[], TieBreak::InOrder)
    }

    /// An index whose lowest nodes are also narrow in each guide's values.
    pub(crate) fn guided(space: &Space<'a>, guides: &[Guide], ties: TieBreak) -> Self {
        Self::of_arranged(arranged_as(space, TreeShape::new(space.len()), guides, ties))
    }

    /// An index in whose leaves, too, each `run` of items lies close together.
    pub(crate) fn ordered_within_leaves(
        space: &Space<'a>,
        run: usize,
        guides: &[Guide],
        ties: TieBreak,
    ) -> Self {
        Self::of_arranged(arranged_as(
            space,
            TreeShape::with_leaves_of(space.len(), run),
            guides,
            ties,
        ))
    }

    fn of_arranged((mut space, mut order): (Space<'a>, Vec<u32>)) -> Self {
        let shape = TreeShape::new(space.len());
        let bounds = if let Some(layout) = space.layout() {
            NodeBounds::Boxes(Boxes::around_points(layout, shape))
        } else if space.is_metric() {
            let mut sorted: Vec<u32> = (0..space.len() as u32).collect();
            let shells = Shells::new(&space, shape, &mut sorted);
            space = space.select(&sorted);
            order = sorted.iter().map(|&at| order[at as usize]).collect();
            shells.map(Box::new).map_or(NodeBounds::None, NodeBounds::Shells)
        } else {
            NodeBounds::None
        };
        Self { space, order, shape, bounds, scan: OnceLock::new(), near: OnceLock::new() }
    }

    /// The items, numbered by position.
    pub(crate) fn space(&self) -> &Space<'a> {
        &self.space
    }

    /// Each position's index in the space that was indexed.
    pub(crate) fn order(&self) -> &[u32] {
        &self.order
    }

    pub(crate) fn shape(&self) -> TreeShape {
        self.shape
    }

    /// The low and the high corner of a node's box, if the items have coordinates.
    #[inline]
    pub(crate) fn corners(&self, node: usize) -> Option<(&[f64], &[f64])> {
        let NodeBounds::Boxes(boxes) = &self.bounds else { return None };
        Some(boxes.corners(node, self.space.layout()?.dimension))
    }

    /// For each node, the lowest index among its items.
    pub(crate) fn lowest_indexes(&self) -> Vec<u32> {
        self.shape.summarize(u32::MAX, |position| self.order[position], u32::min)
    }

    /// The tree of a metric without coordinates.
    pub(crate) fn shells(&self) -> Option<&Shells> {
        if let NodeBounds::Shells(shells) = &self.bounds { Some(shells) } else { None }
    }

    /// The coordinates, if keys come from them.
    #[inline(always)]
    fn keyed_layout(&self) -> Option<&Layout> {
        self.space.layout().filter(|it| !it.only_screens())
    }

    fn keyed_boxes(&self) -> Option<(&Layout, &Boxes)> {
        let NodeBounds::Boxes(boxes) = &self.bounds else { return None };
        Some((self.keyed_layout()?, boxes))
    }

    /// The distance between two positions whose key is `key`.
    #[inline]
    pub(crate) fn distance(&self, a: usize, b: usize, key: f64) -> f64 {
        match self.keyed_layout() {
            Some(layout) if matches!(layout.warp, Warp::Monotone { .. }) => {
                self.space.distance(a, b)
            }
            _ => self.least_distance(key),
        }
    }

    /// A distance that no pair with at least this key undercuts.
    #[inline]
    pub(crate) fn least_distance(&self, key: f64) -> f64 {
        self.keyed_layout().map_or(key, |layout| layout.distance_of_key(key))
    }

    /// A distance from `a` that no item undercuts whose key is at least that of `b`, which is at `distance`.
    #[inline]
    pub(crate) fn least_beyond(&self, (a, b): (usize, usize), distance: f64) -> f64 {
        match self.space.layout() {
            Some(layout) if matches!(layout.warp, Warp::Monotone { order: Order::Guessed, .. }) => {
                layout.distance_of_key(layout.key_between(a, b))
            }
            _ => distance,
        }
    }

    /// A key that no pair within `distance` exceeds.
    #[inline]
    pub(crate) fn greatest_key(&self, distance: f64) -> f64 {
        self.keyed_layout().map_or(distance, |layout| layout.greatest_key(distance))
    }

    /// Runs one query on the tree, nearer nodes first.
    pub(crate) fn search(&self, query: &mut impl Query) {
        self.search_tree(std::slice::from_mut(query));
    }

    /// Runs up to about [`BATCH`] queries, fastest when their origins are in order.
    pub(crate) fn search_batch(&self, queries: &mut [impl Query]) {
        match self.scan() {
            Some((scan, layout, boxes)) => scan.search(layout, boxes, queries, self.space.watch()),
            None => self.search_tree(queries),
        }
    }

    /// Whether a search has to look at nearly all items, and scans them.
    pub(crate) fn scans_all(&self) -> bool {
        self.scan().is_some_and(|it| !it.0.prunes)
    }

    /// The same, or the boxes prune but are so wide that testing them costs a good part of a scan.
    pub(crate) fn scans_much(&self) -> bool {
        self.scan().is_some_and(|(scan, layout, _)| !scan.prunes || layout.dimension > scan::WIDE)
    }

    /// Runs one query from each position, in order and on all cores. Where the index
    /// [`scans_all`](Self::scans_all), that takes half the time of separate batches.
    pub(crate) fn search_all(&self, queries: &mut [impl Query + Send]) {
        match self.scan().filter(|it| !it.0.prunes) {
            Some((scan, layout, boxes)) => {
                scan.search_all(layout, boxes, queries, self.space.watch())
            }
            None => queries
                .par_chunks_mut(BATCH)
                .filter(|_| !self.space.is_cancelled())
                .for_each(|batch| self.search_batch(batch)),
        }
    }

    /// Runs the queries of a dual-tree traversal on all cores. What they find comes in the order of their origins.
    pub(crate) fn search_dual_tree<C: DualTree>(&self, traversal: &C) -> Vec<C::Found> {
        let scan = self.scan();
        if let (Some((layout, boxes)), None) = (self.keyed_boxes(), scan) {
            return boxes.run(layout, DualTreeJob(traversal));
        }
        let origins: Vec<usize> =
            (0..self.space.len()).filter(|&it| traversal.query(it).is_some()).collect();
        let search = |origins: &[usize]| {
            let mut queries: Vec<_> =
                origins.iter().filter_map(|&it| traversal.query(it)).collect();
            match scan {
                Some((scan, layout, boxes)) => {
                    scan.search(layout, boxes, &mut queries, self.space.watch())
                }
                None => queries.iter_mut().for_each(|query| self.search_asked(query)),
            }
            let mut found = C::Found::default();
            queries.into_iter().for_each(|query| traversal.finish(query, &mut found));
            found
        };
        origins.par_chunks(BATCH).filter(|_| !traversal.is_stopped()).map(search).collect()
    }

    /// A quicker way to most items' `k` nearest neighbours, if the space has few dimensions.
    pub(crate) fn leafwise(&self, k: usize) -> Option<Leafwise<'_>> {
        let (layout, boxes) = self.keyed_boxes()?;
        Leafwise::if_suited(layout, boxes, k)
    }

    /// A search for the pairs within the sum of their radii, if the index scans.
    pub(crate) fn with_radii(&self, radii: &[f64], max_distance: f64) -> Option<RadiusScan<'_>> {
        self.scan().map(|(scan, layout, _)| {
            RadiusScan::new(scan, (layout, None), radii, max_distance, self.space.watch())
        })
    }

    /// A scan for searches from any point of `whole`, if they would look at nearly all items.
    pub(crate) fn scan_from(&self, whole: &Layout) -> Option<Scan> {
        let (layout, boxes) = self.keyed_boxes()?;
        Scan::if_faster(layout, boxes, whole).filter(|it| !it.prunes)
    }

    fn scan(&self) -> Option<(&Scan, &Layout, &Boxes)> {
        let (layout, boxes) = self.keyed_boxes()?;
        Some((
            self.scan
                .get_or_init(|| Scan::if_faster(layout, boxes, layout).map(Box::new))
                .as_deref()?,
            layout,
            boxes,
        ))
    }

    /// Runs queries on the tree even where a scan is the rule; for those with a tiny reach.
    pub(crate) fn search_tree(&self, queries: &mut [impl Query]) {
        match self.keyed_boxes() {
            Some((layout, boxes)) => {
                let run = if layout.dimension > FEW_DIMENSIONS { 1 } else { QUICK_QUERIES };
                for queries in queries.chunks_mut(run) {
                    self.space.watch().checkpoint();
                    boxes.search(layout, queries);
                }
            }
            None => queries.iter_mut().for_each(|query| self.search_asked(query)),
        }
    }
}
