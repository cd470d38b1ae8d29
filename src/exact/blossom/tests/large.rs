//! Inputs of several regions, with the invariants asserted after every pass and repair.

use crate::exact::blossom::{Arcs, CostEdge, MAX_CEILING, PassLimits, Solver};
use crate::exact::tuning::SMALLEST_REGION;
use crate::random::SplitMix64;
use crate::{Euclidean, solve};

const WIDTH: u32 = 64;
const LEN: usize = 4 * SMALLEST_REGION;

/// A grid of triangles, numbered row by row, with so many different costs.
fn mesh(costs: usize, random: &mut SplitMix64) -> Vec<CostEdge> {
    let pairs = (0..LEN as u32).flat_map(|u| [1, WIDTH, WIDTH + 1].map(|step| (u, u + step)));
    let inside = pairs.filter(|&(_, v)| (v as usize) < LEN);
    inside.map(|(u, v)| (u, v, 2 * random.below(costs) as i64)).collect()
}

/// What happened while there were several regions.
#[derive(Default)]
struct InRegions {
    has_blossoms: bool,
    has_sweeps: bool,
}

/// Runs the solver to its end, where the matching must cost just the sum of the duals.
fn settle(solver: &mut Solver, seen: &mut InRegions) {
    while solver.active_count() > 0 {
        let (has_regions, sweeps) = (solver.schedule.regions() > 1, solver.schedule.sweeps());
        solver.pass(&PassLimits::none());
        seen.has_blossoms |= has_regions && !solver.duals().blossoms.is_empty();
        seen.has_sweeps |= has_regions && sweeps;
    }
    let cost = |(u, v)| solver.arcs.of(u).filter(|it| it.0 == v).map(|it| it.1).min().unwrap();
    let penalties = solver.unpaired_count() as i64 * solver.ceiling();
    let total = solver.pairs().into_iter().map(cost).sum::<i64>() + penalties;
    assert_eq!(i128::from(total), solver.duals().sum);
}

#[test]
fn the_invariants_hold_through_regions_sweeps_and_repairs() {
    let (mut random, mut seen) = (SplitMix64(1), InRegions::default());
    for costs in [2, 5, 1000] {
        let arcs = Arcs::from_edges(LEN, mesh(costs, &mut random).into_iter());
        let mut solver = Solver::new(arcs, &[0; LEN], MAX_CEILING, false);
        settle(&mut solver, &mut seen);
        assert_eq!(solver.unpaired_count(), 0);

        let free: Vec<CostEdge> = (0..LEN as u32 - 2).step_by(37).map(|u| (u, u + 2, 0)).collect();
        solver.add_edges(&free, &free);
        settle(&mut solver, &mut seen);

        solver.set_ceiling(costs as i64 / 2);
        settle(&mut solver, &mut seen);
    }
    assert!(seen.has_blossoms && seen.has_sweeps);
}

#[test]
fn the_invariants_hold_with_shortcuts_and_pricing() {
    let mut random = SplitMix64(2);
    // Scattered points, nine lines, and part of a lattice.
    for steps in [[1e15, 1e15], [1e15, 9.0], [120.0, 120.0]] {
        let mut point = |_| steps.map(|steps: f64| (random.unit() * steps).floor() / steps);
        let points: Vec<[f64; 2]> = (0..LEN + 1).map(&mut point).collect();
        assert!(solve(&points, Euclidean).unwrap().is_optimal());
    }
}
