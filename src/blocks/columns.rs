//! A tighter bound for small blocks: the Lagrangian dual of set partitioning, over all the likely blocks.
//!
//! For any values y, a round weighs the sum of y over its members plus its blocks' *reduced* weights. A block
//! that is not listed has a member beyond the radius of the member with the greatest y. So a cap on each y
//! keeps its reduced weight at 0 or more.

use rayon::prelude::*;

use super::costs::Costs;
use super::neighbors::Neighbors;

/// The search is on the few blocks of least reduced weight, so many for each item. All are priced between.
const CORE_EACH: usize = 12;
const PRICINGS: usize = 8;
const STEPS: usize = 80;
/// Leaves room for the rounding of distances in the triangle inequality.
const ROUNDING: f64 = 1e-6;

/// The valid blocks of one size among neighbours.
pub(super) struct Columns {
    pub(super) size: usize,
    /// How many of them a round has.
    pub(super) count: usize,
    members: Vec<u32>,
    pub(super) weights: Vec<f64>,
}

pub(super) struct Partition {
    pub(super) sizes: Vec<Columns>,
    caps: Vec<f64>,
    /// Whether every valid block is listed.
    pub(super) is_whole: bool,
}

impl Columns {
    /// Those of an item and its `length` lightest partners. With `is_once`, the item is the lowest member.
    fn new(costs: &Costs<'_>, (size, count): (usize, usize), length: usize, is_once: bool) -> Self {
        let of_item = |first: u32| {
            let near = costs.neighbors.allowed(first).iter().take(length).map(|it| it.0);
            let near: Vec<u32> = near.filter(|&it| !is_once || it > first).collect();
            // Each member so far, with its place among the neighbours and the weight up to it.
            let (mut path, mut next, mut found) =
                (vec![(first, 0, 0.0)], 0, (Vec::new(), Vec::new()));
            while let Some(&(_, resume, weight)) = path.last() {
                if path.len() == size {
                    found.0.extend(path.iter().map(|it| it.0));
                    found.1.push(weight);
                }
                if path.len() == size || next + size > near.len() + path.len() {
                    (next, _) = (resume, path.pop());
                    continue;
                }
                let sum =
                    weight + path.iter().map(|it| costs.weight(it.0, near[next])).sum::<f64>();
                path.extend((sum < f64::INFINITY).then_some((near[next], next + 1, sum)));
                next += 1;
            }
            found
        };
        let (members, weights): (Vec<Vec<u32>>, Vec<Vec<f64>>) =
            (0..costs.len() as u32).into_par_iter().map(of_item).unzip();
        Self { size, count, members: members.concat(), weights: weights.concat() }
    }

    #[inline(always)]
    pub(super) fn block(&self, at: usize) -> &[u32] {
        &self.members[at * self.size..][..self.size]
    }

    #[inline(always)]
    pub(super) fn reduced(&self, at: usize, y: &[f64]) -> f64 {
        self.weights[at] - self.block(at).iter().map(|&it| y[it as usize]).sum::<f64>()
    }

    /// So many distinct blocks of the least reduced weight, each with that.
    fn least(&self, y: &[f64], count: usize) -> Vec<(f64, usize)> {
        let mut all: Vec<_> = (0..self.weights.len()).map(|at| (self.reduced(at, y), at)).collect();
        if count < all.len() {
            all.select_nth_unstable_by(count, |a, b| a.0.total_cmp(&b.0));
            all.truncate(count);
        }
        all
    }

    fn select(&self, places: impl Iterator<Item = usize>) -> Self {
        let mut blocks: Vec<(Vec<u32>, f64)> =
            places.map(|at| (self.block(at).into(), self.weights[at])).collect();
        blocks.iter_mut().for_each(|it| it.0.sort_unstable());
        blocks.sort_unstable_by(|a, b| a.0.cmp(&b.0));
        blocks.dedup_by(|a, b| a.0 == b.0);
        Self {
            members: blocks.iter().flat_map(|it| &it.0).copied().collect(),
            weights: blocks.iter().map(|it| it.1).collect(),
            ..*self
        }
    }
}

fn choose(from: usize, count: usize) -> f64 {
    (0..count.min(from + 1)).map(|it| (from - it) as f64 / (it + 1) as f64).product()
}

impl Partition {
    /// For a round of this shape, unless `budget` blocks are too few to be of use.
    pub(super) fn new(costs: &Costs<'_>, shape: &[(usize, usize)], budget: f64) -> Option<Self> {
        let (len, neighbors, largest): (_, &Neighbors, _) =
            (costs.len(), &costs.neighbors, shape.last()?.0);
        let lens = || (0..len as u32).map(|it| neighbors.allowed(it).len());
        let listed = |length: usize| {
            lens()
                .map(|it| shape.iter().map(|own| choose(it.min(length), own.0 - 1)).sum::<f64>())
                .sum::<f64>()
        };
        let is_whole = neighbors.are_whole() && listed(len) / largest as f64 <= budget;
        let length = if is_whole {
            len
        } else {
            (2 * largest..=lens().max()?.min(64)).take_while(|&it| listed(it) <= budget).last()?
        };
        let has_gains =
            (0..len as u32).any(|it| neighbors.allowed(it).first().is_some_and(|it| it.1 < 0.0));
        (is_whole || !has_gains).then_some(())?;
        // Under a metric, every other member lies at least as far from the two together.
        let is_metric = costs.space.as_ref().is_some_and(|it| it.is_metric());
        let share = if is_metric {
            (1.0 - ROUNDING) * (1.0 - 1.0 / shape[0].0 as f64)
        } else {
            1.0 / largest as f64
        };
        let cap = |item: u32| {
            share
                * neighbors
                    .allowed(item)
                    .get(length)
                    .map_or(neighbors.radii[item as usize], |it| it.1)
        };
        let sizes = shape.iter().map(|&it| Columns::new(costs, it, length, is_whole)).collect();
        Some(Self { sizes, caps: (0..len as u32).map(cap).collect(), is_whole })
    }

    /// The bound under these values if `sizes` have all the blocks that matter, and its subgradient.
    fn value(&self, sizes: &[Columns], y: &[f64]) -> (f64, Vec<f64>) {
        let (mut order, mut slopes, mut sum): (Vec<usize>, _, _) =
            ((0..y.len()).collect(), vec![0.0; y.len()], 0.0);
        let seated: usize = sizes.iter().map(|it| it.size * it.count).sum();
        order.select_nth_unstable_by(seated - 1, |&a, &b| y[a].total_cmp(&y[b]));
        order[..seated].iter().for_each(|&it| (sum, slopes[it]) = (sum + y[it], 1.0));
        for columns in sizes {
            for (reduced, at) in
                columns.least(y, columns.count).into_iter().filter(|it| self.is_whole || it.0 < 0.0)
            {
                sum += reduced;
                columns.block(at).iter().for_each(|&it| slopes[it as usize] -= 1.0);
            }
        }
        (sum, slopes)
    }

    /// The best bound that subgradient steps find from these values, and its values. `known` is the weight
    /// of some round.
    pub(super) fn bound(
        &self,
        mut y: Vec<f64>,
        known: f64,
        should_stop: &dyn Fn() -> bool,
    ) -> (f64, Vec<f64>) {
        let cap =
            |y: &mut [f64]| y.iter_mut().zip(&self.caps).for_each(|(y, cap)| *y = y.min(*cap));
        cap(&mut y);
        // Steps follow the size of each value, since the items may be dense here and sparse there.
        let mean = y.iter().map(|it| it.abs()).sum::<f64>() / y.len() as f64;
        let scales: Vec<f64> =
            y.iter().map(|it| if mean > 0.0 { 0.1 + it.abs() / mean } else { 1.0 }).collect();
        let (mut best, mut pace, mut heading) =
            ((f64::NEG_INFINITY, y.clone()), 0.5, vec![0.0; y.len()]);
        for pricing in 0..=PRICINGS {
            // A block may be listed once by each member.
            let core_of = |it: &Columns| {
                it.select(
                    it.least(&y, CORE_EACH * y.len() * if self.is_whole { 1 } else { it.size })
                        .into_iter()
                        .map(|it| it.1),
                )
            };
            let core: Vec<Columns> = self.sizes.iter().map(core_of).collect();
            let value = self.value(&core, &y).0;
            if value > best.0 {
                best = (value, y.clone());
            }
            if pricing == PRICINGS || should_stop() {
                break;
            }
            let mut peak = (value, y.clone());
            for _ in 0..STEPS {
                let (value, slopes) = self.value(&core, &y);
                if value > peak.0 {
                    peak = (value, y.clone());
                }
                heading
                    .iter_mut()
                    .zip(slopes)
                    .for_each(|(it, slope)| *it = 0.7 * *it + 0.3 * slope);
                let square: f64 =
                    heading.iter().zip(&scales).map(|(it, scale)| it * it * scale).sum();
                let step = pace * (known - peak.0).max(0.0) / square.max(1.0);
                y.iter_mut()
                    .zip(&heading)
                    .zip(&scales)
                    .for_each(|((y, slope), scale)| *y += step * slope * scale);
                cap(&mut y);
                pace *= 0.994;
            }
            y = peak.1;
        }
        best
    }
}
