//! Finding the pairs that violate the duals, without listing all pairs.
//!
//! The blossom solver sees few edges, so its duals may leave another pair with negative slack. If none
//! does, they prove its matching optimal among all pairs. Three tests rule pairs out, cheapest first:
//!
//! 1. A vertex whose Y is at most half the cost to its farthest neighbour has nothing to find
//!    ([`pricer`]).
//! 2. Two nodes of the index are held against each other, for all the pairs between them (here).
//! 3. Each vertex that is left searches the nodes that are left ([`tightest`]).
//!
//! [`summary`] derives the tests of 2 and 3, clause by clause. In this module:
//!
//! - a *node* is one of the spatial index, not of the blossom solver;
//! - a *key* is the index's quick stand-in for a distance, such as its square;
//! - an *origin* is a vertex that searches;
//! - a *stratum* is a group of items that may pair only among themselves, and has its own index;
//! - the *margin* is the slack below which a pair is wanted: 0, or a little more in early rounds;
//! - the *leeway* is a tiny violation that is let pass; see [`with_leeway`](super::problem::with_leeway).

mod pricer;
mod summary;
mod tightest;

use self::pricer::{NO_ORIGINS, NodeSummary, Pricer, may_find_pairs};
use self::summary::Summary;
use self::tightest::Tightest;
use super::problem::{PriceRequest, Prices};
use super::range_min::RangeMin;
use crate::index::DualTree;
use crate::problem::Stratum;

/// Prices one stratum, in batches. `None` if stopped.
pub(super) fn price(
    stratum: &Stratum<'_>,
    request: &PriceRequest<'_>,
    shared: &RangeMin<'_>,
) -> Option<Vec<Prices>> {
    let pricer = Pricer::new(stratum, request, shared);
    let found = stratum.index.search_dual_tree(&&pricer);
    (!(request.should_stop)()).then_some(found)
}

impl Pricer<'_> {
    /// Whether no vertex under `origins` wants a pair with one of `partners`, at this key or more.
    #[inline(always)]
    fn clears(&self, origins: &NodeSummary, partners: Summary, least_key: f64) -> bool {
        let limit = || self.least_cost(least_key) - origins.margin;
        least_key > self.stratum.screen.greatest_key
            || partners.clears_all(origins.all, limit, self.shared)
    }
}

impl<'a> DualTree for &'a Pricer<'a> {
    type Query = Tightest<'a>;
    type Found = Prices;

    #[inline(always)]
    fn has_origins(&self, node: usize) -> bool {
        self.nodes[node].margin > NO_ORIGINS
    }

    #[inline(always)]
    fn query(&self, origin: usize) -> Option<Tightest<'a>> {
        may_find_pairs(self.request, self.stratum.first + origin)
            .then(|| Tightest::new(self, origin))
    }

    #[inline]
    fn skips(&self, origins: usize, node: usize, least_key: f64) -> bool {
        let origins = &self.nodes[origins];
        self.clears(origins, self.nodes[node].partners(!origins.changed.is_empty()), least_key)
    }

    fn skips_item(&self, origins: usize, position: usize, least_key: f64) -> bool {
        let (v, duals) = (self.stratum.first + position, self.request.duals);
        self.clears(&self.nodes[origins], Summary::of(duals.ranks[v], duals.totals[v]), least_key)
    }

    fn finish(&self, query: Tightest<'a>, prices: &mut Prices) {
        query.report(prices);
    }

    fn is_stopped(&self) -> bool {
        (self.request.should_stop)()
    }
}
