//! The duals that a caller can read, held against the linear program.

use metric_matching::assignment::Sides;
use metric_matching::exact::Duals;
use metric_matching::{Matcher, Objective};

use crate::support::{Random, seeds, under_metric};

/// The reduced cost by its definition.
fn by_definition(duals: &Duals, (a, b): (usize, usize), cost: f64) -> f64 {
    let left = duals.blossoms().filter_map(|(items, dual)| {
        (items.filter(|&it| it == a || it == b).count() == 1).then_some(dual)
    });
    cost - duals.items()[a] - duals.items()[b] - left.sum::<f64>()
}

#[test]
fn they_hold_for_all_pairs_are_tight_on_the_result_and_add_up_to_its_weight() {
    let mut blossoms = 0;
    // In 1115, the floor of the costs is itself the bound.
    for seed in seeds(300).chain([1115]) {
        let mut random = Random::new(seed);
        let (len, dimension) = (2 + random.below(40), 1 + random.below(3));
        let mut points = random.points(len, dimension);
        points[0][0] += if seed % 7 == 0 { 1e13 } else { 0.0 };
        let (space, sign) = (under_metric(&points, seed), if seed % 5 == 0 { -1.0 } else { 1.0 });
        let matcher = Matcher::new().maximize(sign < 0.0).keep_duals(true);
        let found = matcher.solve_space(&space).unwrap();
        let duals = found.duals().unwrap_or_else(|| panic!("{seed}: no duals"));
        let sum = duals.items().iter().copied().chain(duals.blossoms().map(|it| it.1));
        let (sum, size) =
            sum.fold((0.0, found.weight()), |(sum, size), it| (sum + it, size + it.abs()));
        assert!(len % 2 == 1 || (sum - sign * found.weight()).abs() <= 2e-9 * size, "{seed}");
        for (a, b) in (0..len).flat_map(|b| (0..b).map(move |a| (a, b))) {
            let cost = sign * space.distance(a, b);
            let (reduced, slack) = (duals.reduced_cost(a, b, cost), 2e-9 * (size + cost.abs()));
            assert!((reduced - by_definition(&duals, (a, b), cost)).abs() <= slack, "{seed}");
            assert!(reduced >= -slack && (found.mate(a) != Some(b) || reduced <= slack), "{seed}");
        }
        assert!(duals.blossoms().all(|it| it.0.len() % 2 == 1));
        blossoms += duals.blossoms().count();

        let found = matcher.assign(&Sides::of_space(&space, len / 2).unwrap()).unwrap();
        let duals = found.duals().unwrap_or_else(|| panic!("{seed}: no duals of two sets"));
        let size = found.weight() + duals.items().iter().map(|it| it.abs()).sum::<f64>();
        for (a, b) in (0..len / 2).flat_map(|a| (len / 2..len).map(move |b| (a, b))) {
            let cost = sign * space.distance(a, b);
            let (reduced, slack) = (duals.reduced_cost(a, b, cost), 2e-9 * (size + cost.abs()));
            let is_paired = found.pairs().contains(&(a, b - len / 2));
            assert!(reduced >= -slack && (!is_paired || reduced <= slack), "{seed}");
        }
    }
    assert!(blossoms > 0);
}

#[test]
fn there_are_none_unless_every_item_has_one() {
    let points = [vec![0.0], vec![1.0], vec![1.0], vec![3.0]];
    let solve =
        |matcher: Matcher<'_>| matcher.solve_space(&under_metric(&points, 7)).unwrap().duals();
    assert_eq!((solve(Matcher::new()), solve(Matcher::new().certify(true))), (None, None));
    assert!(solve(Matcher::new().keep_duals(true)).is_some());
    assert!(solve(Matcher::new().keep_duals(true).objective(Objective::Bottleneck)).is_some());
}
