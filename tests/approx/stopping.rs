//! The approximations report progress, and give up when cancelled.

use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use metric_matching::approx::Algorithm;
use metric_matching::{Error, Euclidean, Matcher, Space};

use crate::instances::{approximations, points, solve};

#[test]
fn cancelling_at_any_moment_gives_the_error_or_the_whole_result() {
    for (count, dimension) in [(401, 2), (120, 8)] {
        let points = points(count, dimension, 0);
        let space = Space::new(&points, Euclidean).unwrap();
        for algorithm in approximations() {
            let (matcher, calls) =
                (Matcher::new().algorithm(algorithm).polish(true), AtomicUsize::new(0));
            let run = |patience: usize| {
                calls.store(0, Relaxed);
                let is_cancelled = || calls.fetch_add(1, Relaxed) >= patience;
                matcher.clone().cancel_when(is_cancelled).solve_space(&space)
            };
            let (whole, asked) = (run(usize::MAX), calls.load(Relaxed));
            assert_eq!(run(0), Err(Error::Cancelled));
            for patience in (1..12).map(|step| asked * step * step / 144) {
                let outcome = run(patience);
                assert!(outcome == Err(Error::Cancelled) || outcome == whole, "{algorithm:?}");
            }
        }
    }
}

#[test]
fn a_cancelled_run_measures_few_more_distances() {
    const PATIENCE: usize = 20_000;
    let (points, calls) = (points(3000, 8, 0), AtomicUsize::new(0));
    let metric = |a: &Vec<f64>, b: &Vec<f64>| {
        calls.fetch_add(1, Relaxed);
        a.iter().zip(b).map(|(a, b)| (a - b).abs()).sum::<f64>()
    };
    let pool = rayon::ThreadPoolBuilder::new().num_threads(1).build().unwrap();
    for algorithm in approximations() {
        calls.store(0, Relaxed);
        let matcher =
            Matcher::new().algorithm(algorithm).cancel_when(|| calls.load(Relaxed) > PATIENCE);
        assert_eq!(pool.install(|| matcher.solve(&points, metric)), Err(Error::Cancelled));
        assert!(calls.load(Relaxed) < 10 * PATIENCE, "{algorithm:?}: {calls:?}");
    }
}

#[test]
fn progress_runs_from_none_paired_to_all_with_true_bounds() {
    let points = points(600, 2, 0);
    let space = Space::new(&points, Euclidean).unwrap();
    let optimum = solve(&space, Algorithm::Exact).weight();
    for algorithm in approximations() {
        let reports = Mutex::new(Vec::new());
        let matcher = Matcher::new().algorithm(algorithm);
        matcher.on_progress(|it| reports.lock().unwrap().push(*it)).solve_space(&space).unwrap();
        let reports = reports.into_inner().unwrap();
        assert!(reports.len() > 2 && reports.is_sorted_by_key(|it| it.lower_bound));
        let (first, last) = (reports[0], reports[reports.len() - 1]);
        assert_eq!((first.paired, last.paired, last.items), (0, 600, 600), "{algorithm:?}");
        assert!((0.5 * optimum..=optimum).contains(&last.lower_bound), "{algorithm:?}");
    }
}
