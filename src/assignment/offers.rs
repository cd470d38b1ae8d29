//! Finds an item's best partners under the duals of the other side, without listing all pairs.
//!
//! A node's *offer* to an item is their cost less the node's dual. The least offer is the highest
//! dual that the item can have.
//!
//! Where pairs are long, the duals climb as steeply as the costs do, and a box's least distance less
//! its greatest dual says next to nothing. So each box also keeps a plane that lies above its duals.
//! The cost lies above its own tangent plane, and the difference of two planes is least at a corner.

use rayon::prelude::*;

use super::level::{Level, Shelf, SideNodes};
use super::slope;
use super::tuning;
use super::weights::Weights;
use crate::exact::Units;
use crate::graph::NONE;
use crate::index::{Index, ROOT, RadiusScan};
use crate::random::SplitMix64;
use crate::space::norm::Kernel;
use crate::space::{Layout, Warp};

/// A bound in floating point is lowered by this share of its terms, so that it is surely a bound.
const ROUNDING: f64 = 1e-14;
/// The share by which a metric in floating point may break the triangle inequality.
const TRIANGLE_ROUNDING: f64 = 1e-13;
/// More nodes than ever wait in a search of a tree, which leaves one for each level.
const MOST_WAITING: usize = 64;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct Offer {
    pub(super) value: i64,
    pub(super) node: u32,
}

/// What one search seeks.
#[derive(Clone, Copy)]
pub(super) struct Wish {
    pub(super) item: usize,
    pub(super) group: usize,
    /// If the item is an asker of the same level, its place within its group.
    pub(super) place: usize,
    pub(super) count: usize,
    /// Only offers below this are of interest.
    pub(super) below: i64,
}

impl Wish {
    /// The one best offer to a node of `part`.
    pub(super) fn best_for(part: &SideNodes<'_>, node: usize, below: i64) -> Self {
        let group = part.shelves.partition_point(|it| it.nodes.end <= node);
        Self {
            item: part.items[node] as usize,
            group,
            place: node - part.shelves[group].nodes.start,
            count: 1,
            below,
        }
    }
}

/// One side of a level, at one moment's duals.
pub(super) struct Market<'a> {
    weights: Weights<'a>,
    pub(super) part: &'a SideNodes<'a>,
    duals: &'a [i64],
    pub(super) units: Units,
    /// Offers that are better by no more than this may be missed.
    tolerance: i64,
    bounds: Vec<DualBounds>,
    /// For each group that is scanned, its duals as radii.
    radii: Vec<Option<RadiusScan<'a>>>,
}

/// For each node of one group's tree.
#[derive(Default)]
struct DualBounds {
    greatest_duals: Vec<i64>,
    /// A height and a slope along each axis, from the middle of the box; or nothing.
    planes: Vec<f64>,
}

impl<'a> Market<'a> {
    /// `partner` gives an item of the other side that a node has been tight with, or `NONE`. The
    /// duals slope as the cost of that pair does.
    pub(super) fn new(
        level: &'a Level<'a>,
        side: usize,
        duals: &'a [i64],
        partner: impl Fn(usize) -> u32 + Sync,
        units: Units,
        tolerance: i64,
    ) -> Self {
        let (weights, part) = (level.weights, &level.parts[side]);
        let all = weights
            .indexable()
            .and_then(|it| it.layout())
            .filter(|it| slope::applies(it) && !units.is_free());
        let bounds = |shelf: &Shelf<'_>| {
            let Some(index) = &shelf.index else { return DualBounds::default() };
            let duals = &duals[shelf.nodes.clone()];
            let greatest_duals = index.shape().summarize(i64::MIN, |at| duals[at], i64::max);
            let is_sloping = duals.iter().filter(|&&it| it < greatest_duals[ROOT]).count()
                * tuning::DUALS_PER_LOWER_DUAL
                > duals.len();
            let planes = all.filter(|_| is_sloping).map_or_else(Vec::new, |all| {
                let partner = |at: usize| {
                    Some(partner(shelf.nodes.start + at))
                        .filter(|&it| it != NONE)
                        .map(|it| all.point(it as usize))
                };
                planes(
                    index,
                    |node, at| units.weight((greatest_duals[node] - duals[at]) as f64),
                    partner,
                )
            });
            DualBounds { greatest_duals, planes }
        };
        let bounds = part.shelves.par_iter().map(bounds).collect();
        let radii = part.shelves.iter().map(|it| as_radii(weights, it, duals, units)).collect();
        Self { weights, part, duals, units, tolerance, bounds, radii }
    }

    pub(super) fn radii(&self, group: usize) -> Option<&RadiusScan<'a>> {
        self.radii[group].as_ref()
    }

    pub(super) fn start<'s>(&'s self, wish: Wish, found: &'s mut Vec<Offer>) -> OfferSearch<'s> {
        let (shelf, bounds) = (&self.part.shelves[wish.group], &self.bounds[wish.group]);
        OfferSearch { market: self, wish, shelf, bounds, found, to_beat: wish.below }
    }

    pub(super) fn dual(&self, node: u32) -> i64 {
        self.duals[node as usize]
    }

    /// Sets `found` to the best offers of allowed partners, best first. Equal ones are chosen in a
    /// way that differs from item to item, so that ties spread the choices.
    pub(super) fn search(&self, wish: Wish, found: &mut Vec<Offer>) {
        self.weights.watch.checkpoint();
        found.clear();
        let shelf = &self.part.shelves[wish.group];
        let mut search = self.start(wish, found);
        let Some(index) = &shelf.index else {
            let start = shelf.nodes.start + SplitMix64(wish.place as u64).below(shelf.nodes.len());
            return [start..shelf.nodes.end, shelf.nodes.start..start]
                .into_iter()
                .for_each(|nodes| search.scan(nodes));
        };
        match index.space().layout().map(|it| it.dimension) {
            Some(2) => search.descend::<2>(index),
            Some(3) => search.descend::<3>(index),
            _ => search.descend::<0>(index),
        }
    }
}

/// A shelf's duals as radii, if it is better scanned.
fn as_radii<'a>(
    weights: Weights<'a>,
    shelf: &'a Shelf<'a>,
    duals: &[i64],
    units: Units,
) -> Option<RadiusScan<'a>> {
    let (whole, index) = (weights.indexable()?.layout()?, shelf.index.as_ref()?);
    if units.is_free()
        || shelf.nodes.len() * tuning::MOST_ITEMS_PER_SCANNED_NODE < whole.len()
        || shelf.screen.as_ref().is_some_and(|it| it.is_selective)
        || matches!(whole.warp, Warp::Monotone { .. })
    {
        return None;
    }
    let scan = shelf.scan.get_or_init(|| index.scan_from(whole)).as_ref()?;
    let radii: Vec<f64> =
        duals[shelf.nodes.clone()].iter().map(|&it| units.weight(it as f64)).collect();
    let max_distance = weights.conditions.max_distance().unwrap_or(f64::INFINITY);
    Some(RadiusScan::new(
        scan,
        (index.space().layout()?, Some(whole)),
        &radii,
        max_distance,
        weights.watch,
    ))
}

/// For each node of a tree, a plane below its items' `drop` from the node's greatest dual.
///
/// Under squared distance, what the tangent leaves out is the square of an item's distance from the
/// middle, whoever asks. So that is added to the drop, and nothing is lost.
fn planes<'p>(
    index: &Index<'_>,
    drop: impl Fn(usize, usize) -> f64 + Sync,
    partner: impl Fn(usize) -> Option<&'p [f64]> + Sync,
) -> Vec<f64> {
    let (tree, layout) = (index.shape(), index.space().layout().expect("planes need coordinates"));
    let (dimension, curvature) = (layout.dimension, f64::from(slope::is_squared_euclidean(layout)));
    let mut planes = vec![0.0; tree.leaves().end * (dimension + 1)];
    // First, in place of each slope, the sum over the items of the gradient of the drop.
    planes.par_chunks_mut(dimension + 1).enumerate().skip(tree.leaves().start).for_each(
        |(leaf, plane)| {
            let origin = layout.point(0);
            for at in tree.positions(leaf) {
                let (point, mut gradient) =
                    (layout.point(at), [0.0; tuning::MOST_PLANE_DIMENSIONS]);
                if let Some(partner) = partner(at) {
                    (0..dimension).for_each(|axis| gradient[axis] = point[axis] - partner[axis]);
                    slope::tangent(layout, &mut gradient[..dimension]);
                }
                (0..dimension).for_each(|axis| {
                    plane[axis + 1] +=
                        2.0 * curvature * (point[axis] - origin[axis]) - gradient[axis]
                });
            }
        },
    );
    for at in (dimension + 1..tree.leaves().start * (dimension + 1)).rev() {
        let left = at + at / (dimension + 1) * (dimension + 1);
        planes[at] = planes[left] + planes[left + dimension + 1];
    }
    planes.par_chunks_mut(dimension + 1).enumerate().skip(ROOT).for_each(|(node, plane)| {
        let (positions, (low, high)) =
            (tree.positions(node), index.corners(node).expect("it has coordinates"));
        let mut middle = [0.0; tuning::MOST_PLANE_DIMENSIONS];
        for (axis, slope) in plane[1..].iter_mut().enumerate() {
            middle[axis] = 0.5 * (low[axis] + high[axis]);
            *slope = *slope / positions.len() as f64
                - 2.0 * curvature * (middle[axis] - layout.point(0)[axis]);
        }
        let height = |at: usize| {
            let offsets = layout.point(at).iter().zip(&middle).map(|(x, middle)| x - middle);
            drop(node, at)
                + offsets
                    .zip(&plane[1..])
                    .map(|(offset, slope)| offset * (curvature * offset - slope))
                    .sum::<f64>()
        };
        plane[0] = positions.map(height).fold(f64::INFINITY, f64::min);
    });
    planes
}

pub(super) struct OfferSearch<'s> {
    pub(super) market: &'s Market<'s>,
    pub(super) wish: Wish,
    pub(super) shelf: &'s Shelf<'s>,
    bounds: &'s DualBounds,
    found: &'s mut Vec<Offer>,
    pub(super) to_beat: i64,
}

impl OfferSearch<'_> {
    #[inline(always)]
    pub(super) fn consider(&mut self, node: usize, weight: f64) {
        let Market { weights, part, duals, units, .. } = self.market;
        let value = units.any_cost(weight) - duals[node];
        if value < self.to_beat && weights.allows(self.wish.item, part.items[node] as usize, weight)
        {
            let offer = Offer { value, node: node as u32 };
            self.found.truncate(self.wish.count - 1);
            self.found.push(offer);
            let mut place = self.found.len() - 1;
            while place > 0 && self.found[place - 1].value > value {
                self.found[place] = self.found[place - 1];
                place -= 1;
            }
            self.found[place] = offer;
            if self.found.len() == self.wish.count {
                self.to_beat = self.found[self.wish.count - 1].value;
            }
        }
    }

    fn scan(&mut self, nodes: std::ops::Range<usize>) {
        let Market { weights, part, duals, units, .. } = self.market;
        if let Some((costs, stride, first)) = weights.table_costs(self.wish.item) {
            // Most costs of a table are ruled out by one comparison in floating point.
            let (scale, sign) =
                (units.weight(1.0), if weights.negated_up_to.is_some() { -1.0 } else { 1.0 });
            let slack = 2 * units.half_shift + 2;
            for node in nodes {
                let cost = costs[(part.items[node] as usize - first) * stride];
                let most = (self.to_beat + slack + duals[node]) as f64 * scale;
                if !scale.is_normal() || sign * cost <= most + ROUNDING * most.abs() {
                    self.consider(node, weights.of_cost(cost));
                }
            }
            return;
        }
        for node in nodes {
            // No cost is below 0.
            if -duals[node] < self.to_beat {
                self.consider(node, weights.between(self.wish.item, part.items[node] as usize));
            }
        }
    }

    /// `D` is the dimension, or 0 if that is known only at run time.
    fn descend<const D: usize>(&mut self, index: &Index<'_>) {
        let (tree, first) = (index.shape(), self.shelf.nodes.start);
        let all = self.market.weights.indexable().and_then(|it| it.layout());
        let point = all.map(|it| it.row(self.wish.item));
        let placed = index
            .space()
            .layout()
            .zip(point.as_deref())
            .map(|(layout, point)| (layout, &point[..if D == 0 { point.len() } else { D }]));
        let (mut stack, mut waiting) = ([(ROOT, (i64::MIN, 0.0)); MOST_WAITING], 1);
        let mut turns = SplitMix64(self.wish.place as u64).next();
        while waiting > 0 {
            waiting -= 1;
            let (node, (bound, _)) = stack[waiting];
            if bound >= self.to_beat - self.market.tolerance {
                continue;
            }
            if !tree.is_leaf(node) {
                turns = turns.rotate_right(1);
                let first = 2 * node + (turns & 1) as usize;
                let a = (first, self.least_offer(index, placed, first));
                let b = (first ^ 1, self.least_offer(index, placed, first ^ 1));
                (stack[waiting], stack[waiting + 1]) = if a.1 < b.1 { (b, a) } else { (a, b) };
                waiting += 2;
                continue;
            }
            let positions = tree.positions(node);
            if self.market.units.is_free() {
                // All offers tie, and the first few of a leaf must not be everyone's.
                let start =
                    first + positions.start + (turns >> 32) as usize % positions.len().max(1);
                self.scan(start..first + positions.end);
                self.scan(first + positions.start..start);
                continue;
            }
            match placed.filter(|it| !matches!(it.0.warp, Warp::Monotone { .. })) {
                Some((layout, point)) if D == 0 => positions.for_each(|at| {
                    let key = layout.norm.between(point, &layout.row(at));
                    self.consider(first + at, layout.distance_of_key(key));
                }),
                Some((layout, point)) => {
                    let others = layout.coordinates[positions.start * point.len()..]
                        .chunks_exact(point.len());
                    for (at, other) in positions.zip(others) {
                        self.consider(
                            first + at,
                            layout.distance_of_key(layout.norm.between(point, other)),
                        );
                    }
                }
                None => self.scan(first + positions.start..first + positions.end),
            }
        }
    }

    /// An offer that none under a node of the tree undercuts. Where all pairs are free, nearness
    /// comes with it to break ties: random turns would crowd the askers onto the rims of their reach.
    #[inline(always)]
    fn least_offer(
        &self,
        index: &Index<'_>,
        placed: Option<(&Layout, &[f64])>,
        node: usize,
    ) -> (i64, f64) {
        let (Market { weights, part, units, .. }, shelf) = (self.market, self.shelf);
        let (key, weight) = match placed.zip(index.corners(node)) {
            Some(((layout, point), (low, high))) => {
                let (low, high) = (&low[..point.len()], &high[..point.len()]);
                let larger = |a: f64, b: f64| if a > b { a } else { b };
                let key = layout.norm.least_key(
                    (0..point.len())
                        .map(|it| larger(larger(low[it] - point[it], point[it] - high[it]), 0.0)),
                );
                let mut least = layout.distance_of_key(key) * (1.0 - ROUNDING);
                let width = point.len() + 1;
                if let Some(plane) = self.bounds.planes.get(node * width..(node + 1) * width) {
                    least = larger(between_planes(layout, point, [low, high], plane), least);
                }
                (key, least)
            }
            None => {
                let center = part.items[shelf.nodes.start + index.shape().positions(node).start];
                let distance = weights.between(self.wish.item, center as usize);
                let least = (distance * (1.0 - TRIANGLE_ROUNDING)
                    - shelf.radii[node] * (1.0 + TRIANGLE_ROUNDING))
                    .max(0.0);
                (least, least)
            }
        };
        let origin = shelf.nodes.len() + self.wish.place;
        if shelf
            .screen
            .as_ref()
            .is_some_and(|it| key > it.greatest_key || it.bans_node(origin, node))
        {
            return (i64::MAX, 0.0);
        }
        (
            units.cost(weight) - self.bounds.greatest_duals[node],
            if units.is_free() { key } else { 0.0 },
        )
    }
}

/// The least, over a box, of the tangent plane of the distance from `point` plus `plane`.
#[inline(always)]
fn between_planes(layout: &Layout, point: &[f64], [low, high]: [&[f64]; 2], plane: &[f64]) -> f64 {
    let mut gradient = [0.0; tuning::MOST_PLANE_DIMENSIONS];
    let (gradient, middle) =
        (&mut gradient[..point.len()], |axis: usize| 0.5 * (low[axis] + high[axis]));
    (0..point.len()).for_each(|axis| gradient[axis] = middle(axis) - point[axis]);
    let distance = slope::tangent(layout, gradient);
    let (mut least, mut size) = (distance + plane[0], distance + plane[0].abs());
    for axis in 0..point.len() {
        let (below, above) = (middle(axis) - low[axis], high[axis] - middle(axis));
        let half = if below > above { below } else { above };
        least -= (gradient[axis] + plane[axis + 1]).abs() * half;
        size += (gradient[axis].abs() + plane[axis + 1].abs()) * half;
    }
    least - ROUNDING * size
}
