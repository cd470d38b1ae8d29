//! Pricing in many dimensions, where boxes rule out little and a scan is faster.
//!
//! A pair's net cost is below some value if its distance is below that value plus the target's dual.
//! So both are radii, and the index's scan for balls that meet serves many searches in one pass.

use super::search::PairSearch;
use crate::assignment::level::Level;
use crate::exact::Units;
use crate::index::{Collector, RadiusScan};
use crate::space::Warp;

/// In fewer dimensions the tree is faster.
const FEWEST_DIMENSIONS: usize = 9;
/// Making a scan reads all items of both sets, so a stratum gets one only if it has a node for so
/// many of them. Smaller ones use their tree, though it prunes little.
const MOST_ITEMS_PER_SCANNED_NODE: usize = 128;

impl Collector for PairSearch<'_> {
    fn origin(&self) -> usize {
        self.item
    }

    fn radius(&self) -> f64 {
        // Costs are rounded down to even numbers, so a distance may be up to 2 units more.
        self.targets.units.weight((self.to_beat + 2) as f64)
    }

    fn visit(&mut self, position: usize, key: f64) {
        let stratum = self.targets.stratum;
        if let Some(index) = &stratum.index {
            self.consider(stratum.nodes.start + position, index.least_distance(key));
        }
    }
}

/// A stratum's duals as radii, if it is better scanned.
pub(super) fn as_radii<'a>(
    level: &'a Level<'a>,
    (side, group): (usize, usize),
    duals: &[i64],
    units: Units,
) -> Option<RadiusScan<'a>> {
    let (weights, stratum) = (level.weights, &level.parts[side].strata[group]);
    let (whole, index) = (weights.indexable()?.layout()?, stratum.index.as_ref()?);
    if units.is_free()
        || whole.dimension < FEWEST_DIMENSIONS
        || stratum.nodes.len() * MOST_ITEMS_PER_SCANNED_NODE < whole.len()
        || stratum.screen.as_ref().is_some_and(|it| it.is_selective)
        || matches!(whole.warp, Warp::Monotone { .. })
    {
        return None;
    }
    let scan = stratum.scan.get_or_init(|| index.scan_from(whole)).as_ref()?;
    let radii: Vec<f64> =
        duals[stratum.nodes.clone()].iter().map(|&it| units.weight(it as f64)).collect();
    let max_distance = weights.conditions.max_distance().unwrap_or(f64::INFINITY);
    let layouts = (index.space().layout()?, Some(whole));
    Some(RadiusScan::new(scan, layouts, &radii, max_distance, weights.watch))
}
