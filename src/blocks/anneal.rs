//! Simulated annealing on exchanges of two items (Kirkpatrick, Gelatt and Vecchi, 1983).
//!
//! At each temperature the blocks are dealt into regions, which are searched at once. A region touches only
//! its own blocks, and has its own random numbers, so the result does not depend on the threads.

use std::sync::atomic::{AtomicU32, AtomicU64, Ordering::Relaxed};

use rayon::prelude::*;

use super::costs::Penalized;
use super::shape::{Seating, usual_size, with_bench};
use crate::graph::NONE;
use crate::random::SplitMix64;
use crate::space::Layout;

/// The first and the last temperature, in an item's [scale].
const HOTTEST: f64 = 0.75;
const COLDEST: f64 = 0.12;
const TEMPERATURES: usize = 48;
/// A region has about this many items, and there are at least two from the second number on.
const REGION_LEN: usize = 1 << 13;
const FEWEST_TO_SPLIT: usize = 1 << 10;
/// One partner in this many is any item, and not a near one.
const FAR_ONE_IN: u64 = 32;
/// So many waiting times of the exponential distribution are tabled, to spare a logarithm each try.
const WAITS: usize = 256;
/// With so few other members, to end a sum early saves less than the test costs.
const MOST_WITHOUT_EARLY_END: usize = 4;

/// An item's seat, and what it costs there.
#[derive(Default)]
struct Seat {
    block: AtomicU32,
    cost: AtomicU64,
}

struct Search<'a, Pair> {
    costs: Penalized<'a>,
    /// What `costs` gives for a pair.
    pair: Pair,
    /// The members of each block, and then the bench.
    members: Vec<AtomicU32>,
    starts: Vec<u32>,
    seats: Vec<Seat>,
    usual_size: usize,
    /// So many for each item, with `NONE` for any item.
    near: Vec<u32>,
    breadth: usize,
    scales: Vec<f64>,
    /// The least that a pair may cost, or 0 if that is more.
    floor: f64,
    waits: [f64; WAITS],
}

/// A seating of the same shape, after measuring about `work` distances for each item.
pub(super) fn anneal(
    costs: Penalized<'_>,
    seating: &Seating,
    effort: (usize, f64),
    seed: u64,
    should_stop: &(dyn Fn() -> bool + Sync),
) -> Seating {
    match costs.plain_points() {
        Some(it) if it.dimension <= 2 => {
            cool((costs, padded::<2>(it)), seating, effort, seed, should_stop)
        }
        Some(it) if it.dimension <= 8 => {
            cool((costs, padded::<8>(it)), seating, effort, seed, should_stop)
        }
        _ => cool((costs, |a, b| costs.pair(a, b)), seating, effort, seed, should_stop),
    }
}

/// Euclidean distances by a loop of known length, which makes the whole search twice as fast.
fn padded<const D: usize>(layout: &Layout) -> impl Fn(u32, u32) -> f64 + Sync {
    let point = |row: &[f64]| std::array::from_fn(|it| row.get(it).copied().unwrap_or(0.0));
    let points: Vec<[f64; D]> = (0..layout.len()).map(|it| point(&layout.row(it))).collect();
    move |a, b| {
        let (a, b, mut sums) = (&points[a as usize], &points[b as usize], [0.0; 2]);
        for at in 0..D {
            sums[at % 2] += (a[at] - b[at]) * (a[at] - b[at]);
        }
        layout.distance_of_key(sums[0] + sums[1])
    }
}

fn cool(
    (costs, pair): (Penalized<'_>, impl Fn(u32, u32) -> f64 + Sync),
    seating: &Seating,
    (breadth, work): (usize, f64),
    seed: u64,
    should_stop: &(dyn Fn() -> bool + Sync),
) -> Seating {
    let (len, mut random, search) =
        (costs.costs.len(), SplitMix64(seed), Search::new(costs, pair, seating, breadth));
    let sweeps = (work / (2 * (search.usual_size - 1)) as f64) as usize + 1;
    let (count, temperatures) = (
        if len < FEWEST_TO_SPLIT { 1 } else { (len / REGION_LEN).max(2) },
        TEMPERATURES.min(sweeps),
    );
    for step in 1..=temperatures {
        let is_last = step == temperatures || should_stop();
        let heat = if is_last {
            0.0
        } else {
            HOTTEST * (COLDEST / HOTTEST).powf(step as f64 / temperatures as f64)
        };
        let (mut regions, mut region_of) = (vec![Vec::new(); count], vec![0; len]);
        // The borders move from step to step, unless there are few: the index's first cuts are the shortest.
        let shift = if count > 4 { random.below(len) } else { len / 4 * (step % 2) };
        for block in 0..search.starts.len() as u32 - 1 {
            let members = search.block(block);
            let first = members.get(random.below(members.len())).map_or(0, |it| it.load(Relaxed));
            let region = (first as usize + shift) % len * count / len;
            members.iter().for_each(|it| region_of[it.load(Relaxed) as usize] = region as u32);
        }
        (0..).zip(&region_of).for_each(|(item, &region)| regions[region as usize].push(item));
        let seed = random.next();
        regions.par_iter().enumerate().for_each(|(region, items)| {
            let mut random = SplitMix64(SplitMix64(seed ^ region as u64).next());
            // Sums that are kept up to date by differences drift.
            items.iter().for_each(|&it| search.measure(it));
            for _ in (0..sweeps / temperatures).take_while(|&it| it % 8 != 7 || !should_stop()) {
                items
                    .iter()
                    .for_each(|&it| search.try_one(it, heat, (items, &region_of), &mut random));
            }
        });
        if is_last {
            break;
        }
    }
    (0..seating.len() as u32)
        .map(|it| search.block(it).iter().map(|it| it.load(Relaxed)).collect())
        .collect()
}

/// By how much an exchange near an item typically changes the total. It follows the density of the items.
fn scale(costs: Penalized<'_>, item: u32, (size, breadth): (usize, usize)) -> f64 {
    let list = costs.costs.neighbors.allowed(item);
    let near = &list[..list.len().min(breadth)];
    let spread = near.first().zip(near.last()).map_or(0.0, |(first, last)| last.1 - first.1);
    spread * ((size - 1) as f64).sqrt()
}

impl<'a, Pair: Fn(u32, u32) -> f64> Search<'a, Pair> {
    fn new(costs: Penalized<'a>, pair: Pair, seating: &Seating, breadth: usize) -> Self {
        let (len, neighbors) = (costs.costs.len() as u32, &costs.costs.neighbors);
        let (lists, usual_size) = (with_bench(seating, len as usize), usual_size(seating));
        let (seats, mut starts): (Vec<Seat>, _) =
            ((0..len).map(|_| Seat::default()).collect(), vec![0]);
        for (block, list) in (0..).zip(&lists) {
            list.iter().for_each(|&it| seats[it as usize].block.store(block, Relaxed));
            starts.push(starts[block as usize] + list.len() as u32);
        }
        let floor = (0..len)
            .map(|it| neighbors.allowed(it).first().map_or(neighbors.radii[it as usize], |it| it.1))
            .fold(0.0, f64::min);
        // Where the total is to be greatest, all items have the same few lightest partners.
        let near = |item| {
            neighbors.near(item, if floor < 0.0 && costs.costs.is_free() { 0 } else { breadth })
        };
        let width = (0..len).map(|it| near(it).count()).max().unwrap_or(0).max(1);
        let padded = |item| {
            near(item)
                .collect::<Vec<_>>()
                .into_iter()
                .cycle()
                .chain(std::iter::repeat(NONE))
                .take(width)
        };
        let own: Vec<f64> = (0..len).map(|it| scale(costs, it, (usual_size, breadth))).collect();
        // A mean over the neighbours is steadier.
        let mean = |item: u32| {
            neighbors
                .near(item, breadth)
                .chain([item])
                .fold((0.0, 0.0), |(sum, count), it| (sum + own[it as usize], count + 1.0))
        };
        Self {
            members: lists.into_iter().flatten().map(AtomicU32::new).collect(),
            near: (0..len).flat_map(padded).collect(),
            breadth: width,
            scales: (0..len).map(mean).map(|(sum, count)| sum / count).collect(),
            waits: std::array::from_fn(|it| -libm::log((it as f64 + 0.5) / WAITS as f64)),
            costs,
            pair,
            starts,
            seats,
            usual_size,
            floor,
        }
    }

    #[inline(always)]
    fn block(&self, block: u32) -> &[AtomicU32] {
        &self.members
            [self.starts[block as usize] as usize..self.starts[block as usize + 1] as usize]
    }

    #[inline(always)]
    fn is_bench(&self, block: u32) -> bool {
        block as usize + 2 == self.starts.len()
    }

    /// What `item` would cost in the seat of `old`. Once that is sure to pass the limit, it may be less.
    #[inline(always)]
    fn cost(&self, item: u32, (block, old): (u32, u32), limit: f64) -> f64 {
        let members = self.block(block);
        if self.is_bench(block) {
            return self.costs.turn(item);
        }
        let mut sum = if members.len() > self.usual_size { self.costs.turn(item) } else { 0.0 };
        // The last member stands in for the old one, which spares a branch that cannot be foreseen.
        let Some((last, rest)) = members.split_last() else { return sum };
        let last = last.load(Relaxed);
        for other in rest {
            let other = other.load(Relaxed);
            sum += (self.pair)(item, if other == old { last } else { other });
            if rest.len() > MOST_WITHOUT_EARLY_END && sum > limit {
                break;
            }
        }
        sum
    }

    fn measure(&self, item: u32) {
        let seat = &self.seats[item as usize];
        seat.cost.store(
            self.cost(item, (seat.block.load(Relaxed), item), f64::INFINITY).to_bits(),
            Relaxed,
        );
    }

    /// Tries to exchange `item` with a member of a neighbour's block.
    #[inline(always)]
    fn try_one(
        &self,
        item: u32,
        heat: f64,
        (items, region_of): (&[u32], &[u32]),
        random: &mut SplitMix64,
    ) {
        let bits = random.next();
        let below = |shift: u32, end: usize| ((bits >> shift & 0xFFFF) as usize * end) >> 16;
        let neighbor = match self.near[item as usize * self.breadth + below(0, self.breadth)] {
            near if near != NONE && !(bits >> 40).is_multiple_of(FAR_ONE_IN) => near,
            _ => items[random.below(items.len())],
        };
        if region_of[neighbor as usize] != region_of[item as usize] {
            return;
        }
        let [from, to] = [item, neighbor].map(|it| self.seats[it as usize].block.load(Relaxed));
        if from == to {
            return;
        }
        let members = self.block(to);
        let other = if self.is_bench(to) {
            neighbor
        } else {
            members[below(16, members.len())].load(Relaxed)
        };
        let now = |it: u32| f64::from_bits(self.seats[it as usize].cost.load(Relaxed));
        let slack = heat
            * self.scales[item as usize].min(self.scales[other as usize])
            * self.waits[below(48, WAITS)];
        let (limit, early) =
            (
                now(item) + now(other) + slack,
                |it: f64| if self.floor < 0.0 { f64::INFINITY } else { it },
            );
        let first = self.cost(other, (from, item), early(limit));
        if first > early(limit) {
            return;
        }
        let second = self.cost(item, (to, other), early(limit - first));
        if second <= limit - first {
            self.replace((from, item), other, first);
            self.replace((to, other), item, second);
        }
    }

    fn replace(&self, (block, old): (u32, u32), new: u32, cost: f64) {
        for member in self.block(block) {
            match member.load(Relaxed) {
                other if other == old => member.store(new, Relaxed),
                _ if self.is_bench(block) => {}
                other => {
                    let (own, change) = (
                        &self.seats[other as usize].cost,
                        (self.pair)(other, new) - (self.pair)(other, old),
                    );
                    own.store((f64::from_bits(own.load(Relaxed)) + change).to_bits(), Relaxed);
                }
            }
        }
        self.seats[new as usize].block.store(block, Relaxed);
        self.seats[new as usize].cost.store(cost.to_bits(), Relaxed);
    }
}
