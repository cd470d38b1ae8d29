//! Inputs with far too many edges to list. Their answers follow from how they are built.

use std::ops::RangeInclusive;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use metric_matching::intersection::{Aabb, Ball, ConvexPolygon, Overlap, Shape, Solver};
use metric_matching::{Error, Euclidean, Space};

use crate::{SOLVERS, scattered, solve_shapes, solve_within};

#[test]
fn odd_islands_leave_one_each() {
    let island = scattered(20_001);
    let shifted = |by: f64| island.iter().map(move |[x, y]| [x + by, *y]);
    let points: Vec<_> = [0.0, 2.0, 4.0].into_iter().flat_map(shifted).collect();
    let space = Space::new(&points, Euclidean).unwrap();
    for solver in SOLVERS {
        assert_eq!(solve_within(&Overlap::new().solver(solver), &space, 0.5).unmatched().len(), 3);
    }
    assert_eq!(solve_within(&Overlap::new(), &space, 0.05).unmatched().len(), 3);
    assert_eq!(solve_within(&Overlap::new(), &space, f64::INFINITY).unmatched().len(), 1);
}

#[test]
fn stacks_that_miss_although_their_boxes_overlap() {
    let disks = [Ball::new([0.0, 0.0], 1.0), Ball::new([1.5, 1.5], 1.0)].repeat(50_001);
    let triangle = ConvexPolygon::new([[0.0, 0.0], [2.0, 0.0], [0.0, 2.0]]);
    let offsets = [[0.0, 0.0], [1.0, 1.01]].repeat(20_001);
    let triangles: Vec<_> = offsets.into_iter().map(|by| triangle.translated(by)).collect();
    for overlap in SOLVERS.map(|solver| Overlap::new().solver(solver)) {
        assert_eq!(solve_shapes(&overlap, &disks).unmatched().len(), 2);
        assert_eq!(solve_shapes(&overlap, &triangles).unmatched().len(), 2);
    }
}

#[test]
fn giants_over_dust_are_the_barrier() {
    let mut disks: Vec<_> = scattered(30_000).into_iter().map(|it| Ball::new(it, 1e-9)).collect();
    disks.extend(scattered(10_000).into_iter().map(|it| Ball::new(it, 1e9)));
    let matching = solve_shapes(&Overlap::new(), &disks);
    assert_eq!(matching.pairs().len(), 10_000);
    assert!(matching.barrier().iter().copied().eq(30_000..40_000));
}

#[test]
fn the_algebraic_solver_refuses_what_stays_dense() {
    let stack = vec![Aabb::new([0.0], [1.0]); 12_000];
    let overlap = Overlap::new().sides((0..stack.len()).map(|at| at % 2));
    assert_eq!(solve_shapes(&overlap, &stack).pairs().len(), 6000);
    let refusal = overlap.solver(Solver::Algebraic).shapes(&stack);
    assert!(matches!(refusal, Err(Error::TooLarge { .. })), "{refusal:?}");
}

/// A square that counts its comparisons, and may claim points that it does not hold.
struct Counted<'a> {
    square: Aabb<[f64; 2]>,
    claims_all: bool,
    comparisons: &'a AtomicUsize,
}

impl Shape for Counted<'_> {
    fn dimension(&self) -> usize {
        2
    }

    fn extent(&self, axis: usize) -> RangeInclusive<f64> {
        self.square.extent(axis)
    }

    fn intersects(&self, other: &Self) -> bool {
        self.comparisons.fetch_add(1, Relaxed);
        self.square.intersects(&other.square)
    }

    fn contains(&self, _: &[f64]) -> bool {
        self.claims_all
    }
}

#[test]
fn solving_and_verifying_compare_each_shape_with_few_others() {
    let len = 30_001;
    for (claims_all, has_sides) in [(false, false), (true, false), (false, true)] {
        let comparisons = &AtomicUsize::new(0);
        let counted = |low: [f64; 2]| Counted {
            square: Aabb::new(low, low.map(|x| x + 0.3)),
            claims_all,
            comparisons,
        };
        let squares: Vec<_> = scattered(len).into_iter().map(counted).collect();
        let sides = (0..len).map(|at| at < 10_000);
        let overlap = if has_sides { Overlap::new().sides(sides) } else { Overlap::new() };
        let pairs = solve_shapes(&overlap, &squares).pairs().len();
        assert_eq!(pairs, if has_sides { 10_000 } else { len / 2 });
        // Each square touches about 7,800.
        assert!(comparisons.load(Relaxed) < 100 * len, "{comparisons:?}");
    }
}

#[test]
fn a_path_of_many_blossoms_needs_no_deep_stack() {
    // A strip of triangles, with a stray point to keep the search going to its end.
    let mut strip: Vec<_> = (0..100_001).map(|at| [f64::from(at), 0.0]).collect();
    strip.push([0.0, 9.0]);
    let space = Space::new(&strip, Euclidean).unwrap();
    let solve = || solve_within(&Overlap::new(), &space, 2.0).unmatched().len();
    let pool = rayon::ThreadPoolBuilder::new().stack_size(256 << 10).build().unwrap();
    assert_eq!(pool.install(solve), 2);
}
