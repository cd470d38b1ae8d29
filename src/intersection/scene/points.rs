//! Items within a distance of each other, on the crate's index for any space.

use super::Visitor;
use crate::Space;
use crate::index::{Index, Query};
use crate::random::TieBreak;
use crate::space::Warp;

/// A pair whose key is within this share of the distance needs no measuring, whatever the rounding.
const SURELY_WITHIN: f64 = 0.999_999;
/// Nearer to underflow, that share could be lost, and every pair is measured.
const LEAST_PRECISE_DISTANCE: f64 = 1e-290;

pub(in crate::intersection) struct Points<'a> {
    index: Index<'a>,
    distance: f64,
    /// No pair within the distance has a greater key.
    greatest_key: f64,
    /// Every pair with a lesser key is within the distance.
    safe_key: f64,
}

impl<'a> Points<'a> {
    pub(super) fn new(space: &Space<'a>, distance: f64, ties: TieBreak) -> Self {
        let index = Index::guided(space, &[], ties);
        let safe_key = match space.layout().map(|layout| &layout.warp) {
            Some(Warp::Straight) if distance > LEAST_PRECISE_DISTANCE => {
                index.greatest_key(distance * SURELY_WITHIN)
            }
            _ => 0.0,
        };
        Self { greatest_key: index.greatest_key(distance), safe_key, index, distance }
    }

    /// The items, numbered by position.
    pub(in crate::intersection) fn space(&self) -> &Space<'a> {
        self.index.space()
    }

    pub(in crate::intersection) fn distance(&self) -> f64 {
        self.distance
    }

    pub(super) fn order(&self) -> &[u32] {
        self.index.order()
    }

    pub(super) fn search(&self, visitor: &mut impl Visitor, allows: impl Fn(usize, usize) -> bool) {
        self.index.search(&mut Within { points: self, visitor, allows });
    }

    pub(super) fn search_batch(
        &self,
        visitors: &mut [impl Visitor],
        allows: impl Fn(usize, usize) -> bool + Copy,
    ) {
        let queries = visitors.iter_mut().map(|visitor| Within { points: self, visitor, allows });
        self.index.search_batch(&mut queries.collect::<Vec<_>>());
    }
}

struct Within<'s, V, A> {
    points: &'s Points<'s>,
    visitor: &'s mut V,
    allows: A,
}

impl<V: Visitor, A: Fn(usize, usize) -> bool> Query for Within<'_, V, A> {
    #[inline]
    fn origin(&self) -> usize {
        self.visitor.origin()
    }

    #[inline]
    fn reach(&self) -> f64 {
        if self.visitor.is_done() { f64::NEG_INFINITY } else { self.points.greatest_key }
    }

    #[inline]
    fn skips(&self, node: usize, _: f64) -> bool {
        self.visitor.is_done() || self.visitor.skips(node)
    }

    #[inline]
    fn visit(&mut self, position: usize, key: f64) {
        let (Points { index, distance, safe_key, .. }, origin) = (self.points, self.origin());
        if self.visitor.wants(position)
            && (key < *safe_key || index.distance(origin, position, key) <= *distance)
            && (self.allows)(origin, position)
        {
            self.visitor.visit(position);
        }
    }
}
