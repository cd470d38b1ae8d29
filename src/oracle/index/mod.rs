//! One balanced tree over any space, and one search that serves every query.
//!
//! Items with coordinates get a k-d tree, other metrics a vantage-point tree, and costs that are
//! no metric a tree without bounds. Searches speak of *positions*, the items' places in tree
//! order, and of *keys*, numbers that grow with distance and are cheaper to compute.

mod arrange;
mod boxes;
mod scan;
mod shape;
mod vantage;

use std::sync::OnceLock;

pub(crate) use arrange::{Guide, in_tree_order};
pub(crate) use shape::{ROOT, Shape};

use self::boxes::Boxes;
use self::scan::Panels;
use self::vantage::Shells;
use crate::Space;
use crate::abandon::checkpoint;
use crate::space::Warp;

/// How many queries to hand to [`Index::search_batch`] at a time.
pub(crate) const BATCH: usize = 256;

/// A search from one item, which narrows as it learns.
pub(crate) trait Query {
    /// The position searched from. It is never visited.
    fn origin(&self) -> usize;

    /// Items with a greater key than this are of no interest.
    fn reach(&self) -> f64;

    /// Whether to pass over `node`, none of whose items has a key below `least_key`.
    fn skips(&self, node: usize, least_key: f64) -> bool;

    /// Takes an item within reach.
    fn visit(&mut self, position: usize, key: f64);
}

enum Bounds {
    Boxes(Boxes),
    Shells(Shells),
    None,
}

pub(crate) struct Index<'a> {
    space: Space<'a>,
    /// Each position's index in the space that was indexed.
    order: Vec<u32>,
    shape: Shape,
    bounds: Bounds,
    /// Present when the tree prunes so little that a blocked scan is faster.
    panels: OnceLock<Option<Panels>>,
}

/// The same items with near ones close in memory, and each one's index in `space`.
pub(crate) fn arranged<'a>(space: &Space<'a>) -> (Space<'a>, Vec<u32>) {
    match space.layout() {
        Some(layout) if !layout.is_arranged => {
            let (order, coordinates) = in_tree_order(layout, Shape::new(space.len()));
            (space.select_placed(&order, coordinates, true), order)
        }
        _ => (space.clone(), (0..space.len() as u32).collect()),
    }
}

impl<'a> Index<'a> {
    /// Takes O(n log n) time, or O(n) on a space that is [`arranged`].
    pub(crate) fn new(space: &Space<'a>) -> Self {
        let shape = Shape::new(space.len());
        let (mut space, mut order) = arranged(space);
        let bounds = if let Some(layout) = space.layout() {
            Bounds::Boxes(Boxes::new(layout, shape))
        } else if space.is_metric() {
            let shells = Shells::new(&space, shape, &mut order);
            space = space.select(&order);
            Bounds::Shells(shells)
        } else {
            Bounds::None
        };
        Self { space, order, shape, bounds, panels: OnceLock::new() }
    }

    /// An index in whose leaves, too, each `run` of items lies close together.
    pub(crate) fn ordered_within_leaves(space: &Space<'a>, run: usize) -> Self {
        let Some(layout) = space.layout() else { return Self::new(space) };
        let (order, coordinates) = in_tree_order(layout, Shape::with_leaves_of(space.len(), run));
        let index = Self::new(&space.select_placed(&order, coordinates, true));
        Self { order, ..index }
    }

    /// An index whose lowest nodes are also narrow in each guide's values.
    pub(crate) fn guided(space: &Space<'a>, guides: &[Guide]) -> Self {
        let Some(layout) = space.layout().filter(|_| !guides.is_empty()) else {
            return Self::new(space);
        };
        let (order, coordinates) = arrange::moving_indexes(layout, Shape::new(space.len()), guides);
        let index = Self::new(&space.select_placed(&order, coordinates, true));
        Self { order, ..index }
    }

    /// The items, numbered by position.
    pub(crate) fn space(&self) -> &Space<'a> {
        &self.space
    }

    /// Each position's index in the space that was indexed.
    pub(crate) fn order(&self) -> &[u32] {
        &self.order
    }

    pub(crate) fn shape(&self) -> Shape {
        self.shape
    }

    /// The low and the high corner of a node's box, if the items have coordinates.
    #[inline]
    pub(crate) fn corners(&self, node: usize) -> Option<(&[f64], &[f64])> {
        let Bounds::Boxes(boxes) = &self.bounds else { return None };
        Some(boxes.corners(node, self.space.layout()?.dimension))
    }

    /// For each node, the lowest index among its items.
    pub(crate) fn lowest_indexes(&self) -> Vec<u32> {
        self.shape.summarize(u32::MAX, |position| self.order[position], u32::min)
    }

    /// The distance between two positions whose key is `key`.
    #[inline]
    pub(crate) fn distance(&self, a: usize, b: usize, key: f64) -> f64 {
        match self.space.layout() {
            Some(layout) if matches!(layout.warp, Warp::Monotone(_)) => self.space.distance(a, b),
            _ => self.least_distance(key),
        }
    }

    /// A distance that no pair with at least this key undercuts.
    #[inline]
    pub(crate) fn least_distance(&self, key: f64) -> f64 {
        self.space.layout().map_or(key, |layout| layout.distance_of_key(key))
    }

    /// A key that no pair within `distance` exceeds.
    #[inline]
    pub(crate) fn greatest_key(&self, distance: f64) -> f64 {
        self.space.layout().map_or(distance, |layout| {
            layout.norm.key_of_length(layout.warp.longest_within(distance) * (1.0 + 1e-12))
        })
    }

    /// Runs one query on the tree, nearer nodes first.
    pub(crate) fn search(&self, query: &mut impl Query) {
        self.search_tree(std::slice::from_mut(query));
    }

    /// Runs up to about [`BATCH`] queries, fastest when their origins are in order.
    pub(crate) fn search_batch(&self, queries: &mut [impl Query]) {
        if let (Bounds::Boxes(boxes), Some(layout)) = (&self.bounds, self.space.layout())
            && let Some(panels) = self.panels.get_or_init(|| Panels::if_faster(self, layout))
        {
            return panels.search(layout, boxes, queries);
        }
        self.search_tree(queries);
    }

    /// Runs queries on the tree even where a scan is the rule; for those with a tiny reach.
    pub(crate) fn search_tree(&self, queries: &mut [impl Query]) {
        checkpoint();
        match (&self.bounds, self.space.layout()) {
            (Bounds::Boxes(boxes), Some(layout)) => boxes.search(layout, queries),
            (Bounds::Shells(shells), _) => shells.search(&self.space, queries),
            _ => queries.iter_mut().for_each(|query| self.search_unbounded(query)),
        }
    }

    fn search_unbounded(&self, query: &mut impl Query) {
        checkpoint();
        let origin = query.origin();
        let own = self.shape.leaf_of(origin);
        for offset in 0..self.shape.leaves().len() {
            let leaf = own ^ offset;
            if query.skips(leaf, 0.0) {
                continue;
            }
            for position in self.shape.positions(leaf).filter(|&position| position != origin) {
                let key = self.space.distance(origin, position);
                if key <= query.reach() {
                    query.visit(position, key);
                }
            }
        }
    }
}
