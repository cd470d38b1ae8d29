//! Blocks and rounds, against brute force and known schedules.

use std::collections::HashSet;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::time::Duration;

use metric_matching::blocks::{Blocks, Design};
use metric_matching::graph::{Bump, Edge, Graph, Pair};
use metric_matching::{Euclidean, Matcher, Space};

use crate::conditions::Terms;
use crate::support::*;

fn within(block: &[usize]) -> impl Iterator<Item = Pair> {
    (0..block.len()).flat_map(move |at| block[at + 1..].iter().map(move |&b| (block[at], b)))
}

/// The least total of disjoint blocks of these sizes. A pair that is not allowed weighs infinitely much.
fn least_total(len: usize, sizes: &[usize], weight: &dyn Fn(Pair) -> f64) -> f64 {
    let members = |set: usize| (0..len).filter(|it| set >> it & 1 == 1).collect::<Vec<_>>();
    let mut least = vec![(0, 0.0)];
    for &size in sizes {
        let mut next = vec![f64::INFINITY; 1 << len];
        for block in (0..1_usize << len).filter(|it| it.count_ones() as usize == size) {
            let own: f64 = within(&members(block)).map(weight).sum();
            for &(set, sum) in least.iter().filter(|it| it.0 & block == 0) {
                next[set | block] = next[set | block].min(sum + own);
            }
        }
        least = next.into_iter().enumerate().filter(|it| it.1.is_finite()).collect();
    }
    least.iter().map(|it| it.1).fold(f64::INFINITY, f64::min)
}

/// Each round seats everyone once at most, within the conditions and at the stated weight.
fn assert_valid(found: &Blocks, len: usize, weight: &dyn Fn(Pair) -> f64) -> f64 {
    for round in found.rounds() {
        let mut all = [&round.blocks().concat()[..], round.unmatched()].concat();
        all.sort_unstable();
        assert!(all.into_iter().eq(0..len));
    }
    let total: f64 = found
        .rounds()
        .iter()
        .flat_map(|it| it.blocks())
        .flat_map(|it| within(it))
        .map(weight)
        .sum();
    assert!(
        (total.abs() - found.weight().abs()).abs() <= 1e-9 * (1.0 + total.abs()),
        "{total} {found:?}"
    );
    total
}

fn assert_best(
    random: &mut Random,
    len: usize,
    distance: &dyn Fn(Pair) -> f64,
    solve: impl Fn(&Matcher<'_>, Design) -> Blocks,
) {
    let mut terms =
        Terms::random(random, len, |it| distance((it.below(len), it.below(len))).abs().min(9.0));
    terms.leave_out = 0;
    let (size, joins, sign) =
        (2 + random.below(3), random.below(2) == 0, [1.0, 1.0, -1.0][random.below(3)]);
    let weight = |(a, b): Pair| {
        Some(distance((a, b)))
            .filter(|&it| it.is_finite() && terms.allows(a, b, it))
            .map_or(f64::INFINITY, |it| sign * it)
    };
    let design = if joins { Design::of_size(size).join_spare() } else { Design::of_size(size) };
    let found = solve(&terms.matcher().maximize(sign < 0.0), design);
    let (total, sizes): (_, Vec<usize>) =
        (assert_valid(&found, len, &weight), found.blocks().iter().map(Vec::len).collect());
    assert!(sizes.iter().all(|&it| it == size || (joins && it > size)));
    assert!(found.has_most_blocks());
    assert_eq!(least_total(len, &vec![size; sizes.len() + 1], &weight), f64::INFINITY);
    let (least, bound) = (
        least_total(len, &sizes, &weight),
        if sign < 0.0 { -found.upper_bound() } else { found.lower_bound() },
    );
    let slack = 1e-9 * (1.0 + least.abs());
    assert!(bound <= least + slack && total <= least + slack, "{least} {found:?}");
    assert!(found.is_optimal() || joins || least.abs() < 1e-6, "{found:?}");
}

#[test]
fn small_spaces_agree_with_brute_force() {
    for seed in seeds(400) {
        println!("seed {seed}");
        let mut random = Random::new(seed);
        let (len, dimension) = (1 + random.below(11), 1 + random.below(3));
        let mut points = random.uniform(len, dimension);
        points
            .iter_mut()
            .flatten()
            .filter(|_| seed % 3 == 0)
            .for_each(|it| *it = (3.0 * *it).floor());
        let space = under_metric(&points, seed);
        assert_best(&mut random, len, &|(a, b)| space.distance(a, b), |matcher, design| {
            matcher.blocks(&space, design).unwrap()
        });
    }
}

#[test]
fn small_graphs_agree_with_brute_force() {
    for seed in seeds(300) {
        println!("seed {seed}");
        let mut random = Random::new(seed);
        let (len, shift, arena) = (2 + random.below(10), 4 * random.below(2), Bump::new());
        let all: Vec<Pair> =
            within(&(0..len).collect::<Vec<_>>()).filter(|_| random.below(4) > 0).collect();
        let edges: Vec<Edge> = all
            .iter()
            .map(|&(a, b)| Edge::new(a, b, random.below(9) as f64 - shift as f64))
            .collect();
        let graph = Graph::new_in(&arena, len, &edges).unwrap();
        let distance = |(a, b): Pair| graph.weight_between(a, b).unwrap_or(f64::INFINITY);
        assert_best(&mut random, len, &distance, |matcher, design| {
            matcher.blocks_of_graph(&graph, design).unwrap()
        });
    }
}

/// Far clusters of one block each have a known optimum, at sizes where lists are cut short.
#[test]
fn a_planted_optimum_is_never_undercut_by_the_bound() {
    for seed in seeds(8) {
        let mut random = Random::new(seed);
        let (size, count) = (3 + random.below(3), [50, 200][seed as usize % 2]);
        let point = |at: usize| {
            vec![
                (at / size % 15 * 9) as f64 + random.unit(),
                (at / size / 15 * 9) as f64 + random.unit(),
            ]
        };
        let points: Vec<_> = (0..size * count).map(point).collect();
        let space = under_metric(&points, 0);
        let planted: f64 = (0..size * count)
            .collect::<Vec<_>>()
            .chunks(size)
            .flat_map(within)
            .map(|(a, b)| space.distance(a, b))
            .sum();
        let matcher = if seed % 4 < 2 {
            Matcher::new()
        } else {
            Matcher::new().apart((0..size * count).map(|it| it % size))
        };
        let found = matcher.gap(1e-3).blocks(&space, Design::of_size(size)).unwrap();
        assert!(is_close(
            assert_valid(&found, size * count, &|(a, b)| space.distance(a, b)),
            planted
        ));
        assert!((0.95 * planted..=planted * (1.0 + 1e-9)).contains(&found.lower_bound()));
    }
}

/// With no repeat, and with turns that differ by one at most.
fn assert_rota(len: usize, size: usize, design: Design) -> Blocks {
    let points = Random::new(len as u64).uniform(len, 2);
    let space = Space::new(&points, Euclidean).unwrap();
    let found = Matcher::new().blocks(&space, design).unwrap();
    assert!(
        found.lower_bound()
            <= assert_valid(&found, len, &|(a, b)| space.distance(a, b)) * (1.0 + 1e-9)
    );
    let (mut met, mut turns) = (HashSet::new(), vec![0; len]);
    for round in found.rounds() {
        assert_eq!(round.blocks().len(), len / size);
        assert!(
            round.blocks().iter().flat_map(|it| within(it)).all(|it| met.insert(it)),
            "{len} {design:?}"
        );
        round
            .blocks()
            .iter()
            .filter(|it| it.len() > size)
            .flatten()
            .chain(round.unmatched())
            .for_each(|&it| turns[it] += 1);
    }
    assert!(turns.iter().max().unwrap() - turns.iter().min().unwrap() <= 1, "{turns:?}");
    found
}

#[test]
fn everyone_meets_everyone_in_rounds_of_pairs() {
    for len in 2..=20 {
        assert!(
            assert_rota(len, 2, Design::of_size(2).repeat((len - 1) | 1)).is_optimal(),
            "{len}"
        );
        assert_eq!(assert_rota(len, 2, Design::of_size(2).repeat(len / 2)).repeats(), 0);
    }
}

#[test]
fn known_schedules_are_found() {
    // Two affine planes, tables with byes, and a year of coffee with one trio a month.
    assert_rota(9, 3, Design::of_size(3).repeat(4));
    assert_rota(16, 4, Design::of_size(4).repeat(5));
    assert_rota(26, 4, Design::of_size(4).repeat(5));
    assert_rota(21, 2, Design::of_size(2).join_spare().repeat(12));
}

#[test]
fn repeats_that_cannot_be_avoided_are_few() {
    let space = Space::new(&[[0.0], [1.0], [3.0], [7.0], [8.0], [20.0]], Euclidean).unwrap();
    assert_eq!(Matcher::new().blocks(&space, Design::of_size(2).repeat(7)).unwrap().repeats(), 6);
    let found = Matcher::new().blocks(&space, Design::of_size(2).repeat(6)).unwrap();
    assert_eq!(
        found.rounds()[..5].iter().flat_map(|it| it.blocks()).collect::<HashSet<_>>().len(),
        15
    );
    // Three against three allow nine pairs.
    let matcher = Matcher::new().apart([0, 0, 0, 1, 1, 1]);
    assert_eq!(matcher.blocks(&space, Design::of_size(2).repeat(4)).unwrap().repeats(), 3);
}

#[test]
fn blocks_do_not_depend_on_the_threads_and_each_has_every_arm() {
    let points = Random::new(1).uniform(1502, 3);
    let space = Space::new(&points, Euclidean).unwrap();
    let [one, three] = [1, 3].map(|threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| {
            Matcher::new().gap(0.5).blocks(&space, Design::of_size(3).join_spare()).unwrap()
        })
    });
    assert_eq!(one, three);
    let arms = one.rounds()[0].arms(7);
    assert!(arms.iter().all(|it| (0..3).all(|arm| it.contains(&arm))));
    assert!(
        (0..3).all(
            |arm| (500..=501).contains(&arms.iter().flatten().filter(|&&it| it == arm).count())
        )
    );
}

#[test]
fn the_bound_on_a_greatest_total_holds_where_pairs_are_too_many_to_scan() {
    // No block weighs more than the one with all three corners.
    let (corners, count) = ([[0.0, 0.0], [3.0, 0.0], [0.0, 4.0]], 7000);
    let points: Vec<[f64; 2]> = (0..3 * count).map(|it| corners[it % 3]).collect();
    let space = Space::new(&points, Euclidean).unwrap();
    let found = Matcher::new().maximize(true).gap(1.0).blocks(&space, Design::of_size(3)).unwrap();
    let greatest = 12.0 * count as f64;
    assert!(found.weight() <= greatest && greatest <= found.upper_bound());
    assert!(found.upper_bound() < 2.0 * greatest);
}

#[test]
fn a_whole_round_robin_does_not_wait_for_its_time_limit() {
    let space = Space::new(&[[0.0], [1.0], [3.0], [7.0], [8.0], [20.0]], Euclidean).unwrap();
    let passes = AtomicUsize::new(0);
    let matcher = Matcher::new().time_limit(Duration::from_secs(60));
    let counting = matcher.on_progress(|it| _ = passes.fetch_max(it.round, Relaxed));
    assert_eq!(counting.blocks(&space, Design::of_size(2).repeat(7)).unwrap().repeats(), 6);
    assert!(passes.load(Relaxed) <= 1);
}
