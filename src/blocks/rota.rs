//! All the rounds at once: few repeated meetings, and turns that go round. Distances do not count here.

use super::check::within;
use super::costs::{Costs, repeat_penalty, turn_penalty};
use super::shape::{Seating, exchange, places, usual_size, with_bench};
use crate::random::SplitMix64;

/// Beyond this many items there is no table of meetings. Rounds that are made one by one do well there.
const MOST_ITEMS: usize = 2048;
const TRIES: f64 = 3e7;
/// Each cooling goes from the first of these to the second, in penalties.
const TEMPERATURES: [f64; 2] = [0.30, 0.13];
const COOLINGS: usize = 3;
const STAGES: usize = 200;

/// The round robin, by the circle method (Kirkman, 1847): every two of `order` meet once before any meet
/// again, and of an odd number each has one bye.
pub(super) fn round_robin(order: &[u32], rounds: usize) -> Vec<Seating> {
    let ring = (order.len() - 1) | 1;
    let round = |at: usize| {
        let across = (1..=ring / 2)
            .map(|step| vec![order[(at + step) % ring], order[(at + ring - step) % ring]]);
        across.chain(order.get(ring).map(|&it| vec![it, order[at % ring]])).collect()
    };
    (0..rounds).map(round).collect()
}

/// How many meetings are repeats, and how many of them must be, since there are only so many pairs.
pub(super) fn repeats(costs: &Costs<'_>, rounds: &[Seating]) -> [usize; 2] {
    let all = rounds.iter().flatten().filter(|_| rounds.len() > 1).flat_map(|it| within(it));
    let mut pairs: Vec<(u32, u32)> = all.map(|(a, b)| (a.min(b), a.max(b))).collect();
    let (count, len) = (pairs.len(), costs.len());
    pairs.sort_unstable();
    pairs.dedup();
    [
        count - pairs.len(),
        count.saturating_sub(costs.neighbors.pair_count().unwrap_or(len * (len - 1) / 2)),
    ]
}

pub(super) fn is_fair(turns: &[u32]) -> bool {
    turns.iter().min().zip(turns.iter().max()).is_none_or(|(least, most)| most - least <= 1)
}

/// Anneals on exchanges within a round that break no condition. `share` is that of the group in the whole.
pub(super) fn spread_out(
    costs: &Costs<'_>,
    rounds: &mut [Seating],
    mut turns: Vec<u32>,
    share: f64,
    random: &mut SplitMix64,
    should_stop: &dyn Fn() -> bool,
) {
    let (len, [count, fewest]) = (costs.len(), repeats(costs, rounds));
    if len > MOST_ITEMS {
        return;
    }
    let mut met = vec![0_u32; len * len];
    let cell = |a: u32, b: u32| a.min(b) as usize * len + a.max(b) as usize;
    rounds.iter().flatten().flat_map(|it| within(it)).for_each(|(a, b)| met[cell(a, b)] += 1);
    let mut all: Vec<_> =
        rounds.iter().map(|it| with_bench(it, len)).map(|it| (places(&it, len), it)).collect();
    let (usual, is_free): (Vec<usize>, _) =
        (rounds.iter().map(usual_size).collect(), costs.is_free());
    let (mut count, mut energy, mut least) = (count, 0.0, 0.0);
    let tries = (TRIES * share / (COOLINGS * STAGES) as f64) as usize / usual[0].max(1) * 3 + 1;
    for stage in (0..COOLINGS * STAGES).take_while(|_| !should_stop()) {
        let heat = TEMPERATURES[0]
            + (TEMPERATURES[1] - TEMPERATURES[0]) * (stage % STAGES) as f64 / STAGES as f64;
        for _ in 0..tries {
            let (round, items) =
                (random.below(all.len()), [(); 2].map(|()| random.below(len) as u32));
            let (block_of, lists) = &mut all[round];
            let blocks = items.map(|it| block_of[it as usize] as usize);
            if blocks[0] == blocks[1] {
                continue;
            }
            let is_bench = |end: usize| blocks[end] + 1 == lists.len();
            let mates = |end: usize| {
                lists[blocks[end]]
                    .iter()
                    .copied()
                    .filter(move |&it| it != items[end] && !is_bench(end))
            };
            let has_turn =
                [0, 1].map(|end| is_bench(end) || lists[blocks[end]].len() > usual[round]);
            let mut change = 0.0;
            for (end, [old, new]) in [items, [items[1], items[0]]].into_iter().enumerate() {
                change += mates(end)
                    .map(|it| {
                        repeat_penalty(met[cell(it, new)]) - repeat_penalty(met[cell(it, old)] - 1)
                    })
                    .sum::<f64>();
                if has_turn[end] && !has_turn[1 - end] {
                    change +=
                        turn_penalty(turns[new as usize]) - turn_penalty(turns[old as usize] - 1);
                }
            }
            let is_allowed = |end: usize| {
                is_free || mates(end).all(|it| costs.weight(it, items[1 - end]) < f64::INFINITY)
            };
            if (change > 0.0 && change > -heat * libm::log(random.unit()))
                || !is_allowed(0)
                || !is_allowed(1)
            {
                continue;
            }
            for (end, [old, new]) in [items, [items[1], items[0]]].into_iter().enumerate() {
                for mate in mates(end) {
                    met[cell(mate, old)] -= 1;
                    count = count + usize::from(met[cell(mate, new)] > 0)
                        - usize::from(met[cell(mate, old)] > 0);
                    met[cell(mate, new)] += 1;
                }
                turns[new as usize] += u32::from(has_turn[end]);
                turns[old as usize] -= u32::from(has_turn[end]);
            }
            exchange(lists, block_of, items);
            energy += change;
            let is_done = count == fewest && is_fair(&turns);
            if energy < least || is_done {
                least = energy;
                rounds.iter_mut().zip(&all).for_each(|(kept, (_, lists))| {
                    kept.clone_from_slice(&lists[..lists.len() - 1])
                });
            }
            if is_done {
                return;
            }
        }
    }
}
