//! Screens all pairs of wide rows in single precision, where no ball is far enough away to be passed over.
//!
//! The rows are centred and scaled to at most 1. A squared length is then |x|² + |y|² − 2·x·y. Rounding each
//! coordinate to single precision and adding d products moves that by less than (d + 8)·2⁻²³·(|x|² + |y|²),
//! and underflow by less than [`UNDERFLOW`]. Every pair that may be short enough to fail is handed on.

use fearless_simd::prelude::*;
use fearless_simd::{Level, Simd, dispatch, f32x16};
use rayon::prelude::*;

use crate::Space;
use crate::graph::Pair;
use crate::space::Layout;

const LANES: usize = 16;
/// The rows that are multiplied with a panel at once, which fills the registers of AVX2.
const ROWS: usize = 6;
/// Items of about the same dual share a threshold, so many at a time. Their rows fit the second cache.
const BAND: usize = 96;
const UNDERFLOW: f64 = 1e-30;
/// With fewer dimensions, or with tight pairs so many times shorter than typical ones, a tree is quicker.
const LEAST_DIMENSION: usize = 12;
const GREATEST_CONTRAST: f64 = 8.0;
/// Room for the rounding of a threshold.
const MARGIN: f64 = 1e-6;

/// The duals that a pair's distance must cover.
pub(crate) struct Sieve<'a> {
    pub(crate) space: &'a Space<'a>,
    pub(crate) dual: &'a (dyn Fn(usize) -> i128 + Sync),
    /// It never decreases, and gives 0 or more for a distance.
    pub(crate) in_units: &'a (dyn Fn(f64) -> f64 + Sync),
}

/// Items with their coordinates, in panels of [`LANES`], axis by axis.
struct Band<'b> {
    items: &'b [usize],
    panels: Vec<[f32; LANES]>,
    /// Half of each |x|², less its share of the error. Infinite beyond the items.
    halves: [f32; BAND],
}

impl Sieve<'_> {
    /// A pair of the two lists that `fails`, or of the first alone if there is no second. Nothing at all if the
    /// space does not suit a sieve.
    pub(crate) fn find(
        &self,
        first: &[usize],
        second: Option<&[usize]>,
        fails: &(dyn Fn(usize, usize) -> bool + Sync),
    ) -> Option<Option<Pair>> {
        let layout = self
            .space
            .layout()
            .filter(|it| it.dimension >= LEAST_DIMENSION && it.norm.p() == 2.0)?;
        let lists = [first, second.unwrap_or(first)].map(|items| {
            let mut items = items.to_vec();
            items.sort_by_key(|&it| std::cmp::Reverse((self.dual)(it)));
            items
        });
        let middle = [*lists[0].get(lists[0].len() / 2)?, *lists[1].get(lists[1].len() / 2)?];
        let mut sample: Vec<f64> = lists[1]
            .iter()
            .step_by(lists[1].len() / BAND + 1)
            .map(|&it| layout.length(middle[0], it))
            .collect();
        sample.sort_by(f64::total_cmp);
        let tight = self.safe_length(layout, middle);
        (tight.is_finite() && GREATEST_CONTRAST * tight > sample[sample.len() / 2]).then_some(())?;

        let centre = layout.row(middle[0]);
        let extent = |&item: &usize| {
            layout
                .row(item)
                .iter()
                .zip(&*centre)
                .map(|(x, centre)| (x - centre).abs())
                .fold(0.0, f64::max)
        };
        let scale = Some(lists.iter().flatten().map(extent).fold(0.0, f64::max).recip())
            .filter(|it| it.is_normal())?;
        let bands = |list: usize| {
            lists[list]
                .par_chunks(BAND)
                .map(|it| Band::new(layout, it, &centre, scale))
                .collect::<Vec<_>>()
        };
        let (own, others) = (bands(0), second.map(|_| bands(1)));
        let level = Level::new();
        Some((0..own.len()).into_par_iter().with_max_len(1).find_map_first(|at| {
            let (rows, strips) = (&own[at], own[at].strips());
            others.as_deref().unwrap_or(&own[..=at]).iter().find_map(|columns| {
                self.space.watch().checkpoint();
                let length = scale * self.safe_length(layout, [rows.items[0], columns.items[0]]);
                let limit = (length * length * (1.0 + MARGIN) / 2.0 + UNDERFLOW) as f32;
                let mut near = Vec::new();
                dispatch!(level, simd => rows.near_pairs(simd, &strips, columns, limit, &mut near));
                near.into_iter().find(|&(a, b)| a != b && fails(a, b))
            })
        }))
    }

    /// No pair with duals of at most those of these two items can fail from this length on.
    fn safe_length(&self, layout: &Layout, [a, b]: [usize; 2]) -> f64 {
        let demand = ((self.dual)(a) + (self.dual)(b)).max(0) as f64 * (1.0 + MARGIN);
        let length = layout.warp.longest_within(demand * (1.0 + MARGIN) / (self.in_units)(1.0));
        // The length is only a guess until it is seen to cover the demand.
        match (self.in_units)(layout.warp.apply(length)) >= demand {
            true => length * (1.0 + MARGIN) + 2.0 * self.space.rounding().slack(length),
            false => f64::INFINITY,
        }
    }
}

impl<'b> Band<'b> {
    fn new(layout: &Layout, items: &'b [usize], centre: &[f64], scale: f64) -> Self {
        let (mut panels, mut halves) =
            (vec![[0.0; LANES]; BAND / LANES * centre.len()], [f32::INFINITY; BAND]);
        let error = (centre.len() + 8) as f64 * f64::from(f32::EPSILON) + MARGIN;
        for (at, &item) in items.iter().enumerate() {
            let mut square = 0.0;
            for (axis, (x, own)) in layout.row(item).iter().zip(centre).enumerate() {
                panels[at / LANES * centre.len() + axis][at % LANES] = ((x - own) * scale) as f32;
                square += ((x - own) * scale).powi(2);
            }
            halves[at] = (square * (1.0 - error) / 2.0) as f32;
        }
        Self { items, panels, halves }
    }

    /// The same coordinates in strips of [`ROWS`].
    fn strips(&self) -> Vec<[f32; ROWS]> {
        let dimension = self.panels.len() / (BAND / LANES);
        let strip = |first: usize| {
            (0..dimension).map(move |axis| {
                std::array::from_fn(|row| {
                    self.panels[(first + row) / LANES * dimension + axis][(first + row) % LANES]
                })
            })
        };
        (0..BAND).step_by(ROWS).flat_map(strip).collect()
    }

    /// Adds the pairs for which half the squared length may be at most `limit`.
    #[cfg_attr(not(target_family = "wasm"), inline(always))]
    fn near_pairs<S: Simd>(
        &self,
        simd: S,
        strips: &[[f32; ROWS]],
        columns: &Self,
        limit: f32,
        near: &mut Vec<Pair>,
    ) {
        let dimension = self.panels.len() / (BAND / LANES);
        for (first, rows) in (0..self.items.len()).step_by(ROWS).zip(strips.chunks_exact(dimension))
        {
            for (panel, axes) in columns.panels.chunks_exact(dimension).enumerate() {
                let mut products = [f32x16::splat(simd, 0.0); ROWS];
                for (x, y) in rows.iter().zip(axes) {
                    let y = f32x16::load_array_ref(simd, y);
                    for row in 0..ROWS {
                        products[row] = f32x16::splat(simd, x[row]).mul_add(y, products[row]);
                    }
                }
                let halves = f32x16::from_slice(simd, &columns.halves[panel * LANES..][..LANES]);
                for (at, products) in (first..self.items.len()).zip(products) {
                    let mut marks = (halves + self.halves[at] - products)
                        .simd_le(f32x16::splat(simd, limit))
                        .to_bitmask();
                    while marks != 0 {
                        near.extend(
                            columns
                                .items
                                .get(panel * LANES + marks.trailing_zeros() as usize)
                                .map(|&it| (self.items[at], it)),
                        );
                        marks &= marks - 1;
                    }
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use std::sync::Mutex;

    use super::*;
    use crate::Euclidean;
    use crate::random::SplitMix64;

    /// Items of two kinds lie far apart, so that single precision cannot tell the lengths within one.
    #[test]
    fn every_pair_that_may_fail_is_handed_on() {
        for (seed, offset) in [0.0, 1.0, 300.0, 1e6].into_iter().enumerate() {
            let mut random = SplitMix64(seed as u64);
            let mut point = |at: usize| {
                (0..40).map(|_| random.unit() + offset * f64::from(at.is_multiple_of(9))).collect()
            };
            let points: Vec<Vec<f64>> = (0..401).map(&mut point).collect();
            let (space, items) =
                (Space::new(&points, Euclidean).unwrap(), (0..401).collect::<Vec<_>>());
            let (dual, in_units) = (|it: usize| 1_100_000 + (it % 3) as i128, |it: f64| it * 1e6);
            for (first, second) in [(&items[..], None), (&items[..150], Some(&items[150..]))] {
                let handed = Mutex::new(Vec::new());
                let note = |a: usize, b: usize| {
                    handed.lock().unwrap().push((a.min(b), a.max(b)));
                    false
                };
                assert_eq!(
                    Sieve { space: &space, dual: &dual, in_units: &in_units }
                        .find(first, second, &note),
                    Some(None)
                );
                let handed: std::collections::HashSet<Pair> =
                    handed.into_inner().unwrap().into_iter().collect();
                let all = first
                    .iter()
                    .flat_map(|&a| second.unwrap_or(first).iter().map(move |&b| (a, b)));
                let failing: Vec<Pair> = all
                    .filter(|&(a, b)| {
                        a < b && in_units(space.distance(a, b)) < (dual(a) + dual(b)) as f64
                    })
                    .collect();
                assert!(failing.len() > 500 && failing.iter().all(|it| handed.contains(it)));
                assert!(offset > 0.0 || handed.len() < failing.len() + 50);
            }
        }
    }
}
