//! Answers are held against brute force in exact arithmetic, and to the general solver's standard.

use fearless_simd::{Level, dispatch};

use super::pairing::Pairing;
use super::table::{AsGiven, Table};
use super::{Dense, Outcome, proof};
use crate::exact::{Census, Dyadic, Standard};
use crate::random::SplitMix64;
use crate::space::Watch;

type Draw<'a> = &'a dyn Fn(&mut SplitMix64) -> f64;

fn dense(costs: &[f64], columns: usize) -> Dense<'_> {
    Dense { costs, columns, maximize: false, is_whole: false, budget: u64::MAX }
}

/// The least total, by the best way to give the first rows each set of columns.
fn brute_force(costs: &[f64], columns: usize) -> Option<Dyadic> {
    let rows = costs.len() / columns;
    let mut best = vec![Some(Dyadic::of(0.0))];
    for set in 1usize..1 << columns {
        let row = set.count_ones() as usize - 1;
        let ending_in = |column: usize| {
            let cost = costs.get(row * columns + column).filter(|it| it.is_finite())?;
            Some(best[set ^ 1 << column].clone()? + Dyadic::of(*cost))
        };
        best.push((0..columns).filter(|it| set >> it & 1 == 1).filter_map(ending_in).min());
    }
    let full = best.into_iter().enumerate().filter(|it| it.0.count_ones() as usize == rows);
    full.filter_map(|it| it.1).min()
}

fn terms(costs: &[f64], columns: usize, chosen: &[usize]) -> Vec<f64> {
    assert!((0..chosen.len()).all(|row| !chosen[..row].contains(&chosen[row])));
    assert_eq!(chosen.len() * columns, costs.len());
    costs.chunks(columns).zip(chosen).map(|(row, &column)| row[column]).collect()
}

/// Checks tables of every small shape, and returns how many were declined.
fn declined(is_whole: bool, draw: Draw<'_>) -> usize {
    let (mut random, mut count) = (SplitMix64(1), 0);
    for _ in 0..400 {
        let columns = 1 + random.below(9);
        let rows = if random.below(2) == 0 { columns } else { 1 + random.below(columns) };
        let costs: Vec<f64> = (0..rows * columns).map(|_| draw(&mut random)).collect();
        let gains: Vec<f64> = costs.iter().map(|it| -it).collect();
        let outcome = Dense { is_whole, ..dense(&costs, columns) }.solve();
        let mirrored = Dense { is_whole, maximize: true, ..dense(&gains, columns) };
        assert_eq!(outcome, mirrored.solve_at(Level::baseline()), "{costs:?}");
        match (outcome, brute_force(&costs, columns)) {
            (Outcome::Declined, _) => count += 1,
            (Outcome::Infeasible, None) => {}
            (Outcome::Optimal(chosen), Some(best)) => {
                let terms = terms(&costs, columns, &chosen);
                let total = Dyadic::total(&terms);
                assert!(!is_whole || total == best, "{costs:?}");
                let row = |row: usize| costs[row * columns..][..columns].iter().copied();
                let census = Census::of_rows(rows, None, Watch::NONE, row);
                assert!(Standard::of_costs(&terms, &census).judge(total, best).0, "{costs:?}");
            }
            (outcome, _) => panic!("{outcome:?} for {costs:?}"),
        }
    }
    count
}

#[test]
fn ordinary_tables_are_solved() {
    assert_eq!(declined(false, &|it| it.unit()), 0);
    assert_eq!(declined(false, &|it| it.unit() - 0.5), 0);
    assert_eq!(declined(false, &|it| (it.below(100) as f64) / 100.0), 0);
    assert_eq!(declined(false, &|it| (0.7 - it.unit()).min(0.0)), 0);
    assert_eq!(declined(false, &|it| it.below(9) as f64 * 5e-324), 0);
    assert_eq!(declined(false, &|it| if it.below(2) == 0 { it.unit() } else { f64::INFINITY }), 0);
}

#[test]
fn integers_give_the_very_optimum() {
    assert_eq!(declined(true, &|it| it.below(3) as f64 - 1.0), 0);
    assert_eq!(declined(true, &|it| (it.below(4) * 10usize.pow(14) + it.below(4)) as f64), 0);
    // Such a cost may have been rounded, so no answer may use it.
    assert_eq!(
        Dense { is_whole: true, ..dense(&[1e18, 1e18, 0.0, 0.0], 2) }.solve(),
        Outcome::Declined
    );
    let avoidable = Dense { is_whole: true, ..dense(&[1.0, 2.0, 1.0, 1e18], 2) };
    assert_eq!(avoidable.solve(), Outcome::Optimal(vec![1, 0]));
}

#[test]
fn a_gate_hides_no_other_cost() {
    for gate in [1e5, 1e9, 1e12, 1e18, f64::MAX, -1e12, f64::MIN] {
        let replaced = |it: &mut SplitMix64| if it.below(3) == 0 { it.unit() } else { gate };
        let added = |it: &mut SplitMix64| it.unit() + if it.below(3) == 0 { 0.0 } else { gate };
        let with_bans = |it: &mut SplitMix64| [it.unit(), gate, f64::INFINITY][it.below(3)];
        for draw in [&replaced as Draw<'_>, &added, &with_bans] {
            assert_eq!(declined(false, draw), 0, "{gate}");
        }
    }
}

#[test]
fn tiers_are_right_or_declined() {
    for scales in [
        [1e-16, 1.0, 1.0],
        [1e-30, 1.0, 1e30],
        [1.0, 1e9, 1e18],
        [1.0, -1e15, 1e15],
        [-1e-17, 0.1, -0.1],
        [1.0, f64::MIN / 4.0, f64::MAX / 4.0],
    ] {
        declined(false, &|it| scales[it.below(3)] * it.unit());
        declined(false, &|it| scales[it.below(3)] * it.below(4) as f64);
        declined(false, &|it| scales.iter().map(|scale| scale * it.below(2) as f64).sum());
    }
    // Costs that are 0 but for rounding leave almost no tolerance, which polishing meets.
    assert!(declined(false, &|it| if it.below(9) == 0 { 1e-16 } else { it.unit() / 3.0 }) < 4);
}

#[test]
fn the_proof_accepts_no_worse_pairs_at_any_prices() {
    let mut random = SplitMix64(2);
    let mut accepted = 0;
    for _ in 0..5000 {
        let (rows, columns) = (3, 3 + random.below(3));
        let mut draw = || random.below(2) as f64 + random.below(3) as f64 * f64::EPSILON;
        let costs: Vec<f64> = (0..rows * columns).map(|_| draw()).collect();
        let (table, mut pairing) =
            (Table::new(&costs, columns, false).unwrap(), Pairing::new(rows, columns));
        for row in 0..rows {
            pairing.pair(row, row);
            pairing.prices[0][row] = draw() * 1000.0 * draw();
        }
        let least = |row: &[f64]| row.iter().copied().fold(f64::INFINITY, f64::min);
        let minima: Vec<f64> = costs.chunks(columns).map(least).collect();
        if dispatch!(Level::new(), simd => proof::holds(simd, &table, AsGiven, &minima, &pairing, 1e-20))
        {
            accepted += 1;
            let total = Dyadic::total(&terms(&costs, columns, &pairing.column_of));
            assert!(Some(total) == brute_force(&costs, columns), "{costs:?}");
        }
    }
    assert!(accepted > 20, "{accepted}");
}

#[test]
fn long_rows_give_the_known_optimum_of_products() {
    for (rows, columns) in [(63, 63), (64, 64), (65, 65), (70, 131)] {
        let cost = |at: usize| ((1 + at / columns) * (1 + at % columns)) as f64;
        let costs: Vec<f64> = (0..rows * columns).map(cost).collect();
        assert_eq!(dense(&costs, columns).solve(), Outcome::Optimal((0..rows).rev().collect()));
        assert_eq!(Dense { budget: 1000, ..dense(&costs, columns) }.solve(), Outcome::Declined);
    }
}

#[test]
fn a_constant_table_gives_the_identity() {
    for cost in [0.0, -0.1, f64::MAX] {
        assert_eq!(dense(&[cost; 70 * 75], 75).solve(), Outcome::Optimal((0..70).collect()));
    }
}

#[test]
fn invalid_tables_are_declined() {
    for (len, columns) in [(0, 0), (0, 3), (4, 0), (5, 3), (6, 2)] {
        assert_eq!(dense(&vec![1.0; len], columns).solve(), Outcome::Declined);
    }
    for at in 0..27 {
        for fault in [f64::NAN, f64::NEG_INFINITY] {
            let mut costs = [f64::INFINITY; 27];
            costs[at] = fault;
            assert_eq!(dense(&costs, 9).solve(), Outcome::Declined);
        }
    }
}
