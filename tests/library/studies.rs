//! Scores and the cross-match test, against the equations that define them.

use metric_matching::generate;
use metric_matching::study::{Propensity, cross_match};

#[test]
fn a_fit_solves_the_score_equations_at_any_scale() {
    for (seed, scale, offset) in [(1, 1.0, 0.0), (2, 1e-9, 0.0), (3, 1e5, 1.7e9), (4, 1e200, 0.0)] {
        let rows: Vec<Vec<f64>> = generate::uniform(3000, 3, seed).collect();
        let skewed = |row: &[f64]| (6.0 * row[0]).exp();
        let is_treated: Vec<bool> =
            rows.iter().map(|it| it[2] < 0.1 + 0.6 * it[0] * it[1]).collect();
        let scores = Propensity::new(is_treated.iter().copied())
            .numbers("x", rows.iter().map(|it| offset + scale * skewed(it)))
            .category("level", rows.iter().map(|it| (4.0 * it[1]) as u8))
            .fit()
            .unwrap();
        let terms: [fn(&[f64]) -> f64; 3] = [|_| 1.0, skewed, |it| f64::from(it[1] > 0.75)];
        for term in terms {
            let residual =
                |at: usize| f64::from(is_treated[at]) - 1.0 / (1.0 + (-scores.logits()[at]).exp());
            let sum: f64 = (0..rows.len()).map(|at| residual(at) * term(&rows[at])).sum();
            assert!(sum.abs() < 1e-6, "{scale}: {sum}");
        }
    }
}

#[test]
fn the_p_value_is_the_share_of_all_samples_that_mix_no_more() {
    let pairs: Vec<_> = (0..6).map(|at| (2 * at, 2 * at + 1)).collect();
    let test = |bits: u32| {
        cross_match(&pairs, &(0..12).map(|at| bits >> at & 1 == 1).collect::<Vec<_>>()).unwrap()
    };
    for size in 0..=12 {
        let all: Vec<_> =
            (0..1 << 12).filter(|it: &u32| it.count_ones() == size).map(test).collect();
        let mean = all.iter().map(|it| it.statistic as f64).sum::<f64>() / all.len() as f64;
        for one in &all {
            let share = all.iter().filter(|it| it.statistic <= one.statistic).count() as f64
                / all.len() as f64;
            assert!((one.pvalue - share).abs() < 1e-12 && (one.expected - mean).abs() < 1e-12);
        }
    }
    assert!(
        cross_match(&[(0, 1), (1, 2)], &[true; 3]).is_err()
            && cross_match(&[(0, 3)], &[true; 3]).is_err()
    );
}

#[test]
fn a_million_rows_follow_the_normal_limit() {
    let pairs: Vec<_> = (0..500_000).map(|at| (2 * at, 2 * at + 1)).collect();
    // The count has a mean of 250,000 and a deviation of 353.6.
    let mixed = 250_000 - 708;
    let is_first = |row: usize| {
        if row / 2 < mixed { row.is_multiple_of(2) } else { (row / 2).is_multiple_of(2) }
    };
    let test = cross_match(&pairs, &(0..1_000_000).map(is_first).collect::<Vec<_>>()).unwrap();
    assert!((test.pvalue - 0.02275).abs() < 2e-4, "{test:?}");
}
