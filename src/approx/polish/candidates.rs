//! The partners that an item may be given.

use super::paired_item::PairedItem;
use super::tuning;
use crate::approx::toolkit::neighbor_lists;
use crate::graph::NONE;
use crate::oracle::NeighborLists;
use crate::{NearestNeighborOracle, Result, Space};

/// Each item's nearest neighbours, and its nearest in each of a nest of ever smaller subsets.
///
/// Near neighbours alone never lead from one cluster to the next. The ends of the longest pairs do.
pub(super) struct Candidates {
    nearest: NeighborLists,
    layers: Vec<Layer>,
}

struct Layer {
    /// For each member of the layer before, its place in this one or `NONE`.
    places: Vec<u32>,
    members: Vec<u32>,
    lists: NeighborLists,
}

impl Candidates {
    pub(super) fn nearest(space: &Space<'_>, oracle: &dyn NearestNeighborOracle) -> Result<Self> {
        Ok(Self { nearest: neighbor_lists(oracle, space, tuning::NEIGHBORS)?, layers: Vec::new() })
    }

    /// Builds the nest from the ends of the longest pairs, and returns its widest layer.
    pub(super) fn add_among_longest(
        &mut self,
        space: &Space<'_>,
        oracle: &dyn NearestNeighborOracle,
        items: &[PairedItem],
    ) -> Result<Vec<u32>> {
        let all: Vec<u32> = (0..items.len() as u32).collect();
        loop {
            let before = self.layers.last().map_or(&all, |layer| &layer.members);
            let mut lengths: Vec<f64> =
                before.iter().map(|&it| items[it as usize].length).collect();
            if lengths.len() < 2 * tuning::THINNING {
                return Ok(self
                    .layers
                    .first()
                    .map_or_else(Vec::new, |layer| layer.members.clone()));
            }
            let shorter = lengths.len() - lengths.len() / tuning::THINNING - 1;
            let threshold = *lengths.select_nth_unstable_by(shorter, f64::total_cmp).1;
            let (mut places, mut members) = (vec![NONE; before.len()], Vec::new());
            for (place, &item) in places.iter_mut().zip(before) {
                if items[item as usize].length > threshold {
                    *place = members.len() as u32;
                    members.push(item);
                }
            }
            let lists = neighbor_lists(oracle, &space.select(&members), tuning::NEIGHBORS)?;
            self.layers.push(Layer { places, members, lists });
        }
    }

    /// How far away the last of an item's nearest neighbours is.
    pub(super) fn spacing(&self, item: u32) -> f64 {
        self.nearest.of(item as usize).last().map_or(0.0, |it| it.distance)
    }

    /// Appends the candidates of `item` that are nearer than `limit`, with their distances.
    #[inline]
    pub(super) fn gather(&self, item: u32, limit: f64, found: &mut Vec<(u32, f64)>) {
        let near = self.nearest.of(item as usize).take_while(|it| it.distance < limit);
        found.extend(near.map(|it| (it.index as u32, it.distance)));
        if found.len() < self.nearest.k() {
            return;
        }
        let mut place = item;
        for layer in &self.layers {
            place = layer.places[place as usize];
            if place == NONE {
                return;
            }
            let near = layer.lists.of(place as usize).take_while(|it| it.distance < limit);
            found.extend(near.map(|it| (layer.members[it.index], it.distance)));
        }
    }
}
