//! Searching from many items at once, node against node.
//!
//! Items that lie together would each rule out the same far nodes. So the search walks down the
//! tree of origins with a *frontier*: the nodes that have not been ruled out for all of them. Only
//! in a leaf does each origin go on alone, from that frontier.

use super::box_search::{BoxSearch, SearchJob};
use super::query::Query;
use super::tree_shape::{MAX_DEPTH, ROOT};
use crate::space::norm::Kernel;

/// A frontier node is opened if it is near, and so many times as wide as the origins' node.
const NEAR_RATIO: f64 = 2.0;
/// A far one has to be so many times as wide. Along a line, opening would rule out nothing.
const FAR_RATIO: f64 = 128.0;
/// No more nodes are opened once a frontier is this long, since every descendant tests them all.
const LONG_FRONTIER: usize = 48;
/// A node with fewer origins is the work of one thread.
const SHARE: usize = 1024;
/// A longer one is allowed if it has this many origins for each node, to share the cost of its
/// tests.
const ORIGINS_PER_FRONTIER_NODE: usize = 4;

/// Queries from some of the items, and what rules out partners for many of them at once.
pub(crate) trait DualTree: Sync {
    type Query: Query;
    type Found: Default + Send;

    /// Whether a query starts under this node.
    fn has_origins(&self, node: usize) -> bool;

    /// The query from a position, if it has one.
    fn query(&self, origin: usize) -> Option<Self::Query>;

    /// Whether no query from under `origins` wants an item under `node`, at this key or more.
    fn skips(&self, origins: usize, node: usize, least_key: f64) -> bool;

    /// The same for one item.
    fn skips_item(&self, origins: usize, position: usize, least_key: f64) -> bool;

    fn finish(&self, query: Self::Query, found: &mut Self::Found);

    /// If so, the search ends soon and what it has found is incomplete.
    fn is_stopped(&self) -> bool;
}

pub(super) struct DualTreeJob<'a, C>(pub(super) &'a C);

impl<C: DualTree> SearchJob for DualTreeJob<'_, C> {
    type Output = Vec<C::Found>;

    fn run<K: Kernel, const D: usize>(self, view: BoxSearch<'_, K, D>) -> Self::Output {
        let ratios = [NEAR_RATIO, FAR_RATIO].map(|it| view.kernel.key(std::iter::once(it)));
        Walk { view, traversal: self.0, ratios }.share_out(ROOT, &[ROOT as u32])
    }
}

struct Walk<'a, C, K, const D: usize> {
    view: BoxSearch<'a, K, D>,
    traversal: &'a C,
    /// The near and the far ratio, as keys.
    ratios: [f64; 2],
}

// Both recursions are as deep as the tree, which is less than `MAX_DEPTH`.
impl<C: DualTree, K: Kernel, const D: usize> Walk<'_, C, K, D> {
    fn share_out(&self, origins: usize, inherited: &[u32]) -> Vec<C::Found> {
        if !self.traversal.has_origins(origins) || self.traversal.is_stopped() {
            return Vec::new();
        }
        let mut frontiers = inherited.to_vec();
        if self.view.shape.positions(origins).len() < SHARE {
            let mut found = C::Found::default();
            self.search(origins, &mut frontiers, 0, &mut found);
            return vec![found];
        }
        self.narrow(origins, &mut frontiers, 0);
        let half = |child| self.share_out(child, &frontiers[inherited.len()..]);
        let (mut left, right) = rayon::join(|| half(2 * origins), || half(2 * origins + 1));
        left.extend(right);
        left
    }

    /// `frontiers` is a stack of them, with that of the parent of `origins` from `start` on.
    fn search(&self, origins: usize, frontiers: &mut Vec<u32>, start: usize, found: &mut C::Found) {
        if !self.traversal.has_origins(origins) {
            return;
        }
        let own = frontiers.len();
        self.narrow(origins, frontiers, start);
        if frontiers.len() == own {
            return;
        }
        if self.view.shape.is_leaf(origins) {
            let mut stack = [(0, 0.0); MAX_DEPTH];
            let queries =
                self.view.shape.positions(origins).filter_map(|it| self.traversal.query(it));
            for mut query in queries.take_while(|_| !self.traversal.is_stopped()) {
                let point = &*self.view.point(query.origin());
                for &node in &frontiers[own..] {
                    self.view.descend(&mut query, point, node as usize, &mut stack);
                }
                self.traversal.finish(query, found);
            }
        } else {
            self.search(2 * origins, frontiers, own, found);
            self.search(2 * origins + 1, frontiers, own, found);
        }
        frontiers.truncate(own);
    }

    /// Appends the frontier of `origins`, given its parent's from `start` on.
    fn narrow(&self, origins: usize, frontiers: &mut Vec<u32>, start: usize) {
        let Self { view, traversal, ratios } = self;
        let (own, corners, size) = (frontiers.len(), view.corners(origins), view.size(origins));
        let most = own
            + LONG_FRONTIER.max(view.shape.positions(origins).len() / ORIGINS_PER_FRONTIER_NODE);
        let clears = |position| {
            let point = &*view.point(position);
            traversal.skips_item(origins, position, view.least_key((point, point), origins))
        };
        for at in start..own {
            let top = frontiers[at] as usize;
            let mut node = top;
            loop {
                let least_key = view.least_key(corners, node);
                if !traversal.skips(origins, node, least_key) {
                    let width = view.size(node);
                    let opens = frontiers.len() < most
                        && width > size * ratios[usize::from(least_key >= width)];
                    if opens && !view.shape.is_leaf(node) {
                        node *= 2;
                        continue;
                    }
                    if !(opens && view.shape.positions(node).all(clears)) {
                        frontiers.push(node as u32);
                    }
                }
                // On to the next node under `top`, from left to right.
                while node != top && node % 2 == 1 {
                    node /= 2;
                }
                if node == top {
                    break;
                }
                node += 1;
            }
        }
    }
}
