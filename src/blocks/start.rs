//! A first seating, and the most blocks that there can be.

use ordered_float::OrderedFloat;
use petgraph::unionfind::UnionFind;

use super::costs::{Costs, Penalized};
use super::reassign::assign_kinds;
use super::shape::{Seating, places, with_bench};

/// No seating has more blocks of this size. It counts each kind, and the items that can reach each other.
pub(super) fn most_blocks(costs: &Costs<'_>, size: usize) -> usize {
    let (neighbors, mut pieces) = (&costs.neighbors, UnionFind::<u32>::new(costs.len()));
    let may_sit = |it: u32| {
        neighbors.radii[it as usize] < f64::INFINITY || neighbors.allowed(it).len() + 1 >= size
    };
    let (able, mut open): (Vec<u32>, _) =
        ((0..costs.len() as u32).filter(|&it| may_sit(it)).collect(), None);
    for &item in &able {
        let partners = neighbors.allowed(item).iter().map(|it| it.0).filter(|&it| may_sit(it));
        // Any two items whose lists are cut short may be partners.
        let unlisted =
            (neighbors.radii[item as usize] < f64::INFINITY).then(|| *open.get_or_insert(item));
        partners.chain(unlisted).for_each(|it| _ = pieces.union(item, it));
    }
    let mut sizes = vec![0; costs.len()];
    able.iter().for_each(|&it| sizes[pieces.find_mut(it) as usize] += 1);
    let most: usize = sizes.iter().map(|it| it / size).sum();
    let Some(kinds) = costs.kinds() else { return most };
    let counts: Vec<usize> = (1..=most).collect();
    counts.partition_point(|&count| {
        kinds.iter().map(|it| it.len().min(count)).sum::<usize>() >= count * size
    })
}

/// So many blocks of this size, of which some may break a condition.
pub(super) fn first_seating(
    costs: Penalized<'_>,
    size: usize,
    count: usize,
    should_stop: &(dyn Fn() -> bool + Sync),
) -> Seating {
    let (plain, neighbors) = (costs.costs, &costs.costs.neighbors);
    let remoteness = |it: u32| {
        neighbors.allowed(it).get(size - 2).map_or(neighbors.radii[it as usize], |it| it.1)
    };
    let in_runs = |mut seating: Seating| {
        seating.truncate(count);
        let mut rest = with_bench(&seating, plain.len()).pop().unwrap_or_default();
        rest.sort_by_key(|&it| (OrderedFloat(-costs.turn(it)), OrderedFloat(remoteness(it))));
        rest.truncate((count - seating.len()) * size);
        rest.sort_unstable();
        seating.extend(rest.chunks(size).map(Vec::from));
        seating
    };
    let runs = in_runs(one_of_each_kind(plain, size, should_stop).unwrap_or_default());
    if plain.is_free() || 2 * runs.iter().filter(|it| plain.is_valid(it)).count() > count {
        return runs;
    }
    let mut greedy = Vec::new();
    add_greedily(plain, &mut greedy, size);
    in_runs(greedy)
}

/// With as many kinds as seats, each other kind is assigned to the rarest. Under a metric and with kinds of
/// equal number, the triangle inequality keeps that within a small factor of the optimum.
fn one_of_each_kind(
    costs: &Costs<'_>,
    size: usize,
    should_stop: &(dyn Fn() -> bool + Sync),
) -> Option<Seating> {
    let (kinds, space) = (costs.kinds().filter(|it| it.len() == size)?, costs.space.as_ref()?);
    let mut seating: Seating = kinds[0].iter().map(|&it| vec![it]).collect();
    for kind in &kinds[1..] {
        let (pairs, _) = assign_kinds(space, [&kinds[0], kind], seating.len(), should_stop)?;
        pairs.into_iter().for_each(|(a, b)| seating[a].push(kind[b - kinds[0].len()]));
    }
    Some(seating)
}

/// Adds valid blocks of benched items, beginning with those that have the fewest partners.
pub(super) fn add_greedily(costs: &Costs<'_>, seating: &mut Seating, size: usize) {
    let (mut bench, mut is_free) =
        (with_bench(seating, costs.len()).pop().unwrap_or_default(), vec![false; costs.len()]);
    bench.iter().for_each(|&it| is_free[it as usize] = true);
    bench.sort_by_key(|&it| costs.neighbors.allowed(it).len());
    for first in bench {
        let free: Vec<u32> = costs
            .neighbors
            .allowed(first)
            .iter()
            .map(|it| it.0)
            .filter(|&it| is_free[it as usize])
            .collect();
        let grown = |skipped: usize| {
            let mut block = vec![first];
            for &item in &free[skipped..] {
                block.extend((block.len() < size && costs.bans(item, &block) == 0).then_some(item));
            }
            Some(block).filter(|it| it.len() == size)
        };
        if let Some(block) =
            (0..free.len().min(size * size)).filter(|_| is_free[first as usize]).find_map(grown)
        {
            block.iter().for_each(|&it| is_free[it as usize] = false);
            seating.push(block);
        }
    }
}

/// Adds each benched item to one of the smallest blocks, or with `is_strict` only to one that allows it.
pub(super) fn seat_the_rest(costs: Penalized<'_>, seating: &mut Seating, is_strict: bool) {
    /// Beyond this many tries in all, an item tries only the blocks of its neighbours.
    const MOST_TRIES: usize = 1 << 22;
    let (plain, count) = (costs.costs, seating.len());
    let (block_of, bench) =
        (places(seating, plain.len()), with_bench(seating, plain.len()).pop().unwrap_or_default());
    let all = if is_strict && bench.len() * count > MOST_TRIES { 0 } else { count };
    for item in bench {
        let near = plain.neighbors.allowed(item).iter().map(|it| block_of[it.0 as usize] as usize);
        let open = near
            .chain(0..all)
            .filter(|&it| it < count && (!is_strict || plain.bans(item, &seating[it]) == 0));
        let cost = |block: &[u32]| {
            block.iter().map(|&it| costs.pair(item, it) + costs.turn(it)).sum::<f64>()
        };
        if let Some(block) =
            open.min_by_key(|&it| (seating[it].len(), OrderedFloat(cost(&seating[it]))))
        {
            seating[block].push(item);
        }
    }
}
