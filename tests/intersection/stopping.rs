//! An overlap reports progress, and gives up when cancelled.

use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use metric_matching::intersection::{Ball, Overlap};
use metric_matching::{Error, Euclidean, Space};

use crate::{SOLVERS, scattered};

#[test]
fn cancelling_at_any_moment_gives_the_error_or_the_whole_result() {
    let points = scattered(700);
    let space = Space::new(&points, Euclidean).unwrap();
    // The greater reach is dense enough to be sparsified.
    for (solver, reach) in SOLVERS.into_iter().flat_map(|it| [(it, 0.04), (it, 0.6)]) {
        let balls: Vec<_> = points.iter().map(|&it| Ball::new(it, reach / 2.0)).collect();
        for is_shapes in [false, true] {
            let calls = AtomicUsize::new(0);
            let run = |patience: usize| {
                calls.store(0, Relaxed);
                let is_cancelled = || calls.fetch_add(1, Relaxed) >= patience;
                let overlap = Overlap::new().solver(solver).cancel_when(is_cancelled);
                if is_shapes { overlap.shapes(&balls) } else { overlap.within(&space, reach) }
            };
            let (whole, asked) = (run(usize::MAX), calls.load(Relaxed));
            assert_eq!(run(0), Err(Error::Cancelled));
            for patience in (1..40).map(|step| asked * step * step / 1600) {
                let outcome = run(patience);
                assert!(outcome == Err(Error::Cancelled) || outcome == whole, "{solver:?}");
            }
        }
    }
}

#[test]
fn progress_ends_at_the_number_paired() {
    let points = scattered(2000);
    let space = Space::new(&points, Euclidean).unwrap();
    for solver in SOLVERS {
        let paired = Mutex::new(Vec::new());
        let report =
            Overlap::new().solver(solver).on_progress(|it| paired.lock().unwrap().push(it.paired));
        let pairs = report.within(&space, 0.02).unwrap().pairs().len();
        let paired = paired.lock().unwrap();
        assert_eq!((paired[0], paired[paired.len() - 1]), (0, 2 * pairs));
    }
}
