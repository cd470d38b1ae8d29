//! Each stage alone against petgraph. Through the public API, the final search would repair
//! their mistakes unseen.

use petgraph::graph::UnGraph;

use super::matching::Solution;
use super::scene::{Scene, Subgraph};
use super::sparsify::Subfamily;
use super::{Aabb, Ball, ConvexPolygon, algebraic, combinatorial};
use crate::graph::NONE;
use crate::random::SplitMix64;
use crate::{Euclidean, Space};

fn maximum(scene: &Scene<'_>) -> usize {
    let pairs = (0..scene.len()).flat_map(|b| (0..b).map(move |a| (a, b)));
    let edges = pairs.filter(|&(a, b)| scene.has_edge(a, b)).map(|(a, b)| (a as u32, b as u32));
    petgraph::algo::maximum_matching(&UnGraph::<(), ()>::from_edges(edges)).len()
}

/// The number of pairs, which must form a matching.
fn size(scene: &Scene<'_>, mates: &[u32]) -> usize {
    let matched = mates.iter().enumerate().filter(|(_, mate)| **mate != NONE);
    let checked = matched.inspect(|&(a, &b)| {
        assert!(
            mates[b as usize] as usize == a && a != b as usize && scene.has_edge(a, b as usize)
        );
    });
    checked.count() / 2
}

/// The size of the subfamily, and the number of pairs that its maximum matching extends to.
fn through_subfamily(scene: &Scene<'_>, subfamily: Subfamily) -> (usize, usize) {
    let part = scene.select(subfamily.kept());
    (part.len(), size(scene, &subfamily.lift(scene, &part, &combinatorial::solve(&part)).mates))
}

/// Calls `test` on every kind of scene, with items of about unit size at `centers`.
fn for_each_kind(centers: &[[f64; 2]], random: &mut SplitMix64, mut test: impl FnMut(&Scene<'_>)) {
    let whole = Subgraph::default();
    test(&Scene::around(&Space::new(centers, Euclidean).unwrap(), 1.0));
    let opaque = |a: &[f64; 2], b: &[f64; 2]| (a[0] - b[0]).abs() + (a[1] - b[1]).abs();
    test(&Scene::around(&Space::new(centers, opaque).unwrap(), 1.0));
    let balls: Vec<_> =
        centers.iter().map(|&it| Ball::new(it, 0.4 + 0.2 * random.unit())).collect();
    test(&Scene::of_shapes(&&balls[..], whole).unwrap());
    let corner = |it: [f64; 2]| it.map(|x| x + 0.7 + 0.3 * random.unit());
    let boxes: Vec<_> = centers.iter().zip(centers.iter().copied().map(corner)).collect();
    let boxes: Vec<_> = boxes.into_iter().map(|(&low, high)| Aabb::new(low, high)).collect();
    test(&Scene::of_shapes(&&boxes[..], whole).unwrap());
    let triangle = ConvexPolygon::new([[0.0, 0.0], [1.2, 0.1], [0.3, 1.1]]);
    let triangles: Vec<_> = centers.iter().map(|&it| triangle.translated(it)).collect();
    test(&Scene::of_shapes(&&triangles[..], whole).unwrap());
}

#[test]
fn the_algebraic_solver_alone_finds_a_maximum_matching() {
    for seed in 0..100 {
        let mut random = SplitMix64(seed);
        let len = random.below(if seed % 10 == 0 { 1200 } else { 200 });
        let side = (len as f64).sqrt() * (0.5 + 0.7 * random.unit());
        let centers: Vec<_> = (0..len).map(|_| [(); 2].map(|()| side * random.unit())).collect();
        let check = |scene: &Scene<'_>| {
            assert_eq!(
                size(scene, &algebraic::solve(scene).unwrap()),
                maximum(scene),
                "seed {seed}"
            );
        };
        for_each_kind(&centers, &mut random, check);
        // Unequal sides leave many rows waiting for a pivot.
        let sides: Vec<u32> = (0..len).map(|_| u32::from(random.below(3) == 0)).collect();
        let space = Space::new(&centers, Euclidean).unwrap();
        check(
            &Scene::of_points(&space, 1.7, Subgraph { sides: Some(&sides), ..Subgraph::default() })
                .unwrap(),
        );
    }
}

#[test]
fn sparsification_alone_discards_objects_and_keeps_the_maximum() {
    let (mut total, mut discarded, mut imperfect) = (0, 0, 0);
    for seed in 0..150 {
        // Clumps that touch fully, barely or not at all, among loners that compete for them.
        let mut random = SplitMix64(seed);
        let (side, mut centers) = (2.0 + 4.0 * random.unit(), Vec::new());
        for _ in 0..4 + random.below(24) {
            let middle = [(); 2].map(|()| side * random.unit());
            let spread = [0.0, 0.05, 0.3][random.below(3)];
            let len = if random.below(3) == 0 { 5 + random.below(50) } else { 1 };
            centers.extend((0..len).map(|_| middle.map(|x| x + spread * random.unit())));
        }
        for_each_kind(&centers, &mut random, |scene| {
            total += scene.len();
            let Some(subfamily) = Subfamily::thorough(scene) else { return };
            let (kept, pairs) = through_subfamily(scene, subfamily);
            assert_eq!(pairs, maximum(scene), "seed {seed}");
            discarded += scene.len() - kept;
            imperfect += usize::from(pairs < scene.len() / 2);
        });
    }
    assert!(2 * discarded > total && imperfect > 300, "{discarded} of {total}, {imperfect}");
}

#[test]
fn the_subfamily_of_a_dense_square_is_small() {
    let mut random = SplitMix64(1);
    let points: Vec<_> = (0..40_001).map(|_| [random.unit(), random.unit()]).collect();
    let scene = Scene::around(&Space::new(&points, Euclidean).unwrap(), 0.3);
    let (kept, pairs) = through_subfamily(&scene, Subfamily::if_dense(&scene).unwrap());
    assert!(kept < 4000 && pairs == 20_000, "{kept} kept, {pairs} pairs");
}

#[test]
fn sparsification_keeps_a_neighbor_for_each_rival() {
    for seed in 0..50 {
        // Specks around a heap, which only its few large disks reach.
        let mut random = SplitMix64(seed);
        let specks = 2 + random.below(8);
        let speck = |at: usize| {
            Ball::new([1.5 * (at as f64 * 0.6).cos(), 1.5 * (at as f64 * 0.6).sin()], 0.01)
        };
        let mut disks: Vec<_> = (0..specks).map(speck).collect();
        let large = 1 + random.below(12);
        disks.extend((0..60).map(|at| {
            Ball::new([(); 2].map(|()| 0.2 * random.unit()), if at < large { 1.6 } else { 1.0 })
        }));
        let list = &disks[..];
        let scene = Scene::of_shapes(&list, Subgraph::default()).unwrap();
        let (kept, pairs) = through_subfamily(&scene, Subfamily::thorough(&scene).unwrap());
        assert!(kept < 30 && pairs == maximum(&scene), "seed {seed}");
    }
}

#[test]
fn the_algebraic_solver_needs_no_help_in_space_or_after_sparsification() {
    let mut subfamilys = 0;
    for seed in 0..60 {
        let mut random = SplitMix64(seed);
        let len = 20 + random.below(300);
        let side = (len as f64).cbrt() * (0.7 + 0.8 * random.unit());
        let mut centers: Vec<_> =
            (0..len).map(|_| [(); 3].map(|()| side * random.unit())).collect();
        // Heaps give sparsification something to discard.
        for heap in 0..random.below(4) {
            let middle = centers[heap];
            centers.extend((0..70 + heap).map(|_| middle.map(|x| x + 0.02 * random.unit())));
        }
        let space = Space::new(&centers, Euclidean).unwrap();
        let balls: Vec<_> =
            centers.iter().map(|&it| Ball::new(it, 0.4 + 0.2 * random.unit())).collect();
        let list = &balls[..];
        for scene in
            [Scene::around(&space, 1.0), Scene::of_shapes(&list, Subgraph::default()).unwrap()]
        {
            let most = maximum(&scene);
            assert_eq!(size(&scene, &algebraic::solve(&scene).unwrap()), most, "seed {seed}");
            let Some(subfamily) = Subfamily::thorough(&scene) else { continue };
            let part = scene.select(subfamily.kept());
            let found = Solution { mates: algebraic::solve(&part).unwrap(), barrier: Vec::new() };
            assert_eq!(
                size(&scene, &subfamily.lift(&scene, &part, &found).mates),
                most,
                "seed {seed}"
            );
            subfamilys += 1;
        }
    }
    assert!(subfamilys > 50, "{subfamilys}");
}
