//! The search of a k-d tree in few dimensions, eight boxes or points at a time.
//!
//! It steps from a node to the eight that lie three levels below it. Floating point only orders them
//! and rules out those that are far too dear; whole numbers decide the rest.

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, f64x8, mask64x8};

use super::lanes::{LANES, Lanes, PackedTree, distances, keys, load, steps};
use super::planes::{self, ROUNDING};
use super::search::PairSearch;
use crate::exact::Units;
use crate::index::{Index, ROOT, TreeShape};
use crate::random::SplitMix64;
use crate::space::{Layout, Warp};

/// In units: more than floating point can be off in a net cost.
const SLACK: f64 = 4096.0;
/// More than the steps from the root of any tree to a leaf.
const MOST_STEPS: usize = 12;

/// What changes with the duals, packed likewise.
pub(super) struct PackedDuals<'a> {
    tree: &'a PackedTree,
    duals: Vec<Lanes>,
    greatest: Vec<Lanes>,
    /// As [`planes::fit`] gives them, or nothing.
    planes: Vec<Lanes>,
}

impl<'a> PackedDuals<'a> {
    pub(super) fn new(
        tree: &'a PackedTree,
        duals: &[i64],
        greatest: &[i64],
        planes: Vec<Lanes>,
    ) -> Self {
        let pack = |all: &[i64]| {
            all.chunks(LANES)
                .map(|run| std::array::from_fn(|at| run.get(at).map_or(0.0, |&it| it as f64)))
                .collect()
        };
        Self { tree, duals: pack(duals), greatest: pack(greatest), planes }
    }
}

/// Eight nodes with one ancestor.
#[derive(Clone, Copy, Default)]
struct Siblings {
    first: usize,
    /// A bit for each that is yet to be searched.
    waiting: u8,
    /// A weight that nothing in it undercuts, once what its dual lacks of the greatest is added.
    least: Lanes,
    /// About its least net cost.
    estimates: Lanes,
}

impl PackedDuals<'_> {
    /// `whole` has the points of the items that search.
    pub(super) fn search(
        &self,
        index: &Index<'_>,
        whole: &Layout,
        searches: &mut [PairSearch<'_>],
    ) {
        let Some(layout) = index.space().layout() else { return };
        // The items lie all over memory. Fetched together, their points arrive at once.
        let mut points = Vec::with_capacity(searches.len() * whole.dimension);
        searches.iter().for_each(|it| points.extend_from_slice(&whole.row(it.item)));
        let screen = searches.first().and_then(|it| it.targets.stratum.screen.as_ref());
        let reach = screen.map_or(f64::INFINITY, |it| layout.greatest_key(it.max_distance));
        let mut stack = [Siblings::default(); MOST_STEPS];
        dispatch!(Level::new(), simd => for (at, search) in searches.iter_mut().enumerate() {
            search.targets.level.weights.watch.measuring(search.item, search.place, false);
            let point = &points[at * whole.dimension..][..whole.dimension];
            let tree = (index.shape(), layout, reach);
            self.descend(simd, tree, point, search, &mut stack);
        });
    }

    #[cfg_attr(not(target_family = "wasm"), inline(always))]
    fn descend<S: Simd>(
        &self,
        simd: S,
        (tree, layout, reach): (TreeShape, &Layout, f64),
        point: &[f64],
        search: &mut PairSearch<'_>,
        stack: &mut [Siblings; MOST_STEPS],
    ) {
        let targets = search.targets;
        let (units, dimension) = (targets.units, point.len());
        let mut turns = SplitMix64(search.place as u64).next();
        let first = steps(tree).next().unwrap_or(ROOT);
        let (mut depth, mut opened) = (0, Some((0, ((1u32 << (2 * first)) - (1 << first)) as u8)));
        loop {
            if let Some((parent, waiting)) = opened.take() {
                let (boxes, width) =
                    (&self.tree.boxes[parent * dimension..][..dimension], dimension + 1);
                let keys = keys(
                    simd,
                    layout.norm,
                    dimension,
                    true,
                    #[inline(always)]
                    |axis: usize| {
                        let [low, high] =
                            [load(simd, &boxes[axis][0]), load(simd, &boxes[axis][1])];
                        (low - point[axis]).max(-high + point[axis]).max(0.0)
                    },
                );
                let mut least = distances(simd, layout, keys) * (1.0 - ROUNDING);
                let waiting = waiting & keys.simd_le(reach).to_bitmask() as u8;
                if let Some(plane) = self.planes.get(parent * width..(parent + 1) * width) {
                    let sloped = planes::least_sums(simd, layout, point, boxes, plane);
                    least = sloped.simd_gt(least).select(sloped, least);
                }
                // Where all pairs are free, near ones come first: random turns would crowd the
                // searchers onto the rims of their reach.
                let estimates = if units.is_free() {
                    least
                } else {
                    net_costs(simd, units, least, &self.greatest[parent])
                };
                stack[depth] = Siblings {
                    first: parent * LANES,
                    waiting,
                    least: least.to_array(),
                    estimates: estimates.to_array(),
                };
                depth += 1;
            }
            let siblings = &mut stack[depth - 1];
            siblings.waiting &=
                load(simd, &siblings.estimates).simd_le(limit(search)).to_bitmask() as u8;
            if siblings.waiting == 0 {
                depth -= 1;
                if depth == 0 {
                    return;
                }
                continue;
            }
            turns = turns.rotate_right(LANES.ilog2());
            let estimates = load(simd, &siblings.estimates);
            let is_waiting = mask64x8::from_bitmask(simd, siblings.waiting.into());
            let least =
                is_waiting.select(estimates, f64x8::splat(simd, f64::INFINITY)).reduce_min();
            let best = siblings.waiting & estimates.simd_le(least).to_bitmask() as u8;
            let lane = lanes_of(best, turns).next().unwrap_or(0);
            siblings.waiting &= !(1 << lane);
            let node = siblings.first + lane;
            if search.passes_over(node, siblings.least[lane]) {
                continue;
            }
            if !tree.is_leaf(node) {
                opened = Some((node, u8::MAX));
                continue;
            }
            crate::abandon::step();
            let positions = tree.positions(node);
            for run in positions.start / LANES..positions.end.div_ceil(LANES) {
                let points = &self.tree.points[run * dimension..][..dimension];
                let keys = keys(
                    simd,
                    layout.norm,
                    dimension,
                    false,
                    #[inline(always)]
                    |axis| load(simd, &points[axis]) - point[axis],
                );
                let weights = distances(simd, layout, keys);
                let hits = net_costs(simd, units, weights, &self.duals[run])
                    .simd_le(limit(search))
                    .to_bitmask();
                let [start, end] = [positions.start, positions.end]
                    .map(|it| it.saturating_sub(run * LANES).min(LANES));
                let hits = (hits & ((1 << end) - (1 << start))) as u8;
                if hits != 0 {
                    let (weights, first) =
                        (weights.to_array(), targets.stratum.nodes.start + run * LANES);
                    for lane in lanes_of(hits, turns) {
                        match layout.warp {
                            Warp::Monotone { .. } => search.read(first + lane..first + lane + 1),
                            _ => search.consider(first + lane, weights[lane]),
                        }
                    }
                }
            }
        }
    }
}

/// The greatest estimate that may be of interest.
#[inline(always)]
fn limit(search: &PairSearch<'_>) -> f64 {
    if search.targets.units.is_free() { f64::INFINITY } else { search.to_beat as f64 + SLACK }
}

/// The lanes whose bits are set, from one that `turns` chooses, so that ties spread the choices.
#[inline(always)]
fn lanes_of(bits: u8, turns: u64) -> impl Iterator<Item = usize> {
    let turn = turns as u32 % LANES as u32;
    let mut bits = bits.rotate_right(turn);
    std::iter::from_fn(move || {
        let lane = (bits != 0).then(|| (bits.trailing_zeros() + turn) as usize % LANES);
        bits &= bits.wrapping_sub(1);
        lane
    })
}

#[cfg_attr(not(target_family = "wasm"), inline(always))]
fn net_costs<S: Simd>(simd: S, units: Units, weights: f64x8<S>, duals: &Lanes) -> f64x8<S> {
    let [coarse, fine] = units.factors;
    weights * coarse * (2.0 * fine) - load(simd, duals)
}
