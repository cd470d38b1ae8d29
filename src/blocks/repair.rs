//! Exchanges items until no block breaks a condition, or as few as it can. Distances do not count here.

use super::costs::Costs;
use super::shape::{Seating, exchange, places, with_bench};
use crate::random::SplitMix64;

const STAGES: usize = 32;
/// The tries of a stage: so many for each faulty block, within these limits.
const TRIES_EACH: usize = 128;
const TRIES: [usize; 2] = [8000, 1 << 19];
/// One more ban is accepted about once in 150 tries.
const TEMPERATURE: f64 = 0.2;

/// Returns whether all the blocks are valid now. `share` is that of the group in the whole.
pub(super) fn repair(
    costs: &Costs<'_>,
    seating: &mut Seating,
    share: f64,
    random: &mut SplitMix64,
    should_stop: &dyn Fn() -> bool,
) -> bool {
    let (len, count) = (costs.len(), seating.len());
    if costs.is_free() {
        return true;
    }
    let mut lists = with_bench(seating, len);
    let of_block =
        |block: &Vec<u32>| block.iter().map(|&it| costs.bans(it, block)).sum::<usize>() / 2;
    let (mut bans, mut block_of): (Vec<usize>, _) =
        (seating.iter().map(of_block).chain([0]).collect(), places(&lists, len));
    let (mut fewest, least_tries) = (usize::MAX, (TRIES[0] as f64 * share.sqrt()) as usize);
    for stage in 0..=STAGES {
        let mut faulty: Vec<usize> = (0..count).filter(|&it| bans[it] > 0).collect();
        if faulty.len() < fewest {
            (fewest, *seating) = (faulty.len(), lists[..count].into());
        }
        if fewest == 0 || stage == STAGES || should_stop() {
            break;
        }
        // In the end a block's further bans count little, so that those that must stay gather in few blocks.
        let further = (2.0 - 2.0 * stage as f64 / STAGES as f64).clamp(0.1, 1.0);
        let energy = |bans: usize| if bans == 0 { 0.0 } else { 1.0 + further * (bans - 1) as f64 };
        for _ in 0..(TRIES_EACH * faulty.len()).clamp(least_tries, TRIES[1]) {
            let at = random.below(faulty.len());
            let Some(&from) = faulty.get(at) else { break };
            if bans[from] == 0 {
                faulty.swap_remove(at);
                continue;
            }
            let [item, member] = [(); 2].map(|()| lists[from][random.below(lists[from].len())]);
            let near = costs.neighbors.allowed(member);
            let neighbor = near
                .get(random.below(near.len() + 1 + near.len() / 8))
                .map_or_else(|| random.below(len) as u32, |it| it.0);
            let to = block_of[neighbor as usize] as usize;
            // Either the item joins its own neighbour, or a neighbour of another member takes its seat.
            let other = if member == item && to < count {
                lists[to][random.below(lists[to].len())]
            } else {
                neighbor
            };
            if from == to {
                continue;
            }
            let after = |block: usize, old: u32, new: u32| match block < count {
                true => {
                    bans[block] + costs.bans(new, &lists[block])
                        - costs.bans(new, &[old])
                        - costs.bans(old, &lists[block])
                }
                false => 0,
            };
            let (here, there) = (after(from, item, other), after(to, other, item));
            if energy(here) + energy(there) - energy(bans[from]) - energy(bans[to])
                <= -TEMPERATURE * libm::log(random.unit())
            {
                faulty.extend((bans[to] == 0 && there > 0).then_some(to));
                (bans[from], bans[to]) = (here, there);
                exchange(&mut lists, &mut block_of, [item, other]);
            }
        }
    }
    fewest == 0
}
