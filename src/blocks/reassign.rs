//! Moves by the exact solvers, which carry items along chains too long for a search by exchanges.

use super::costs::Penalized;
use super::shape::{Seating, places, usual_size, with_bench};
use crate::assignment::weights::Weights;
use crate::assignment::{Sides, optimize};
use crate::exact;
use crate::graph::{Bump, Edge, Graph, NONE, Pair};
use crate::problem::{Conditions, Control, Source};
use crate::random::SplitMix64;
use crate::{Result, Space};

/// An assignment between two kinds is long to prove and quick to come near, so it stops at this gap.
const GAP_OF_KINDS: f64 = 1e-3;

/// Nearly the cheapest so many pairs between two lists of items, by their places in both lists together, and a
/// bound on their total.
pub(super) fn assign_kinds(
    space: &Space<'_>,
    kinds: [&[u32]; 2],
    count: usize,
    should_stop: &(dyn Fn() -> bool + Sync),
) -> Option<(Vec<Pair>, f64)> {
    let sides = Sides::of_space(&space.select(&kinds.concat()), kinds[0].len()).ok()?;
    let control = |stops: Control<'_>| {
        let found = optimize(
            Weights::new(&sides, &Conditions::default(), None),
            count,
            &Control { gap: GAP_OF_KINDS, ..stops },
        );
        (found.pairs.len() == count).then(|| (found.bound_on_weight(), found.pairs))
    };
    Control::with_stops(should_stop, &|| true, control).map(|(bound, pairs)| (pairs, bound))
}

/// Takes one member from each block, and puts those and the benched items back by an exact assignment.
pub(super) fn reassign(
    costs: Penalized<'_>,
    seating: &Seating,
    breadth: usize,
    random: &mut SplitMix64,
) -> Result<Seating> {
    let (len, usual, count) = (costs.costs.len(), usual_size(seating), seating.len());
    let mut lists = with_bench(seating, len);
    // Items of one kind can take each other's seats.
    let kinds =
        costs.costs.kinds().map(|kinds| (places(&kinds, len), random.below(kinds.len()) as u32));
    for list in &mut lists[..count] {
        random.shuffle(list);
        kinds.iter().for_each(|(of, kind)| list.sort_by_key(|&it| of[it as usize] != *kind));
    }
    let (block_of, moving): (_, Vec<u32>) = (
        places(&lists, len),
        lists[..count].iter().map(|it| it[0]).chain(lists[count].iter().copied()).collect(),
    );
    let mut edges = Vec::new();
    for (at, &item) in moving.iter().enumerate() {
        let mut blocks: Vec<u32> = costs
            .costs
            .neighbors
            .near(item, breadth)
            .chain([item])
            .map(|it| block_of[it as usize])
            .collect();
        blocks.sort_unstable();
        blocks.dedup();
        for block in blocks.into_iter().map(|it| it as usize).filter(|&it| it < count) {
            // Each item has its turn on the bench unless it gets a seat.
            let spared = if lists[block].len() > usual { 0.0 } else { costs.turn(item) };
            let cost =
                lists[block][1..].iter().map(|&it| costs.pair(item, it)).sum::<f64>() - spared;
            edges.extend(
                (cost < costs.costs.penalty / 2.0 || at == block)
                    .then(|| Edge::new(block, count + at, cost)),
            );
        }
    }
    let arena = Bump::new();
    let sides = Sides::of_graph(&Graph::new_in(&arena, count + moving.len(), &edges)?, count)?;
    for (block, at) in
        optimize(Weights::new(&sides, &Conditions::default(), None), count, &Control::default())
            .pairs
    {
        lists[block][0] = moving[at - count];
    }
    lists.truncate(count);
    Ok(lists)
}

/// Pairs the members of all the blocks of two anew, by an exact matching among neighbours.
pub(super) fn rematch(costs: Penalized<'_>, seating: &Seating) -> Result<Seating> {
    let (pairs, mut rest): (Seating, Seating) =
        seating.iter().cloned().partition(|it| it.len() == 2);
    let (items, mut numbers) = (pairs.concat(), vec![NONE; costs.costs.len()]);
    (0..).zip(&items).for_each(|(at, &item)| numbers[item as usize] = at);
    let edge = |a: u32, b: u32| {
        Edge::new(numbers[a as usize] as usize, numbers[b as usize] as usize, costs.pair(a, b))
    };
    let near = items
        .iter()
        .flat_map(|&a| costs.costs.neighbors.allowed(a).iter().map(move |it| (a, it.0)));
    let near = near
        .filter(|it| numbers[it.1 as usize] != NONE)
        .map(|(a, b)| edge(a, b))
        .filter(|it| it.length < costs.costs.penalty / 2.0);
    let (edges, arena): (Vec<Edge>, _) =
        (near.chain(pairs.iter().map(|it| edge(it[0], it[1]))).collect(), Bump::new());
    let found = exact::optimize(
        Source::Graph(Graph::new_in(&arena, items.len(), &edges)?),
        &Conditions::default(),
        &Control::default(),
    )?;
    rest.extend(found.pairs.into_iter().map(|(a, b)| vec![items[a], items[b]]));
    Ok(rest)
}
