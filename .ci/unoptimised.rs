//! What must work unoptimised, where vector code has huge stack frames; and in WebAssembly, with no
//! threads, no clock and 32 bits in a `usize`.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::time::Duration;

use metric_matching::approx::{Hypergreedy, NodeReduction, Vaidya};
use metric_matching::assignment::Sides;
use metric_matching::{Error, Euclidean, Matcher, Metric, Minkowski, Result, Space, generate};

fn main() -> Result<()> {
    let matcher = Matcher::new().certify(true);
    for (len, dimension) in [(5000, 2), (600, 20)] {
        let points: Vec<Vec<f64>> = generate::uniform(len, dimension, 1).collect();
        let closure = |a: &Vec<f64>, b: &Vec<f64>| Euclidean.distance(a, b);
        for space in [Space::new(&points, Euclidean)?, Space::new(&points[..600], closure)?] {
            let found = matcher.solve_space(&space)?;
            let proof = found.certificate().expect("it was asked for");
            assert!(matcher.verify_space(&space, found.pairs(), proof)?.is_optimal());

            let sides = Sides::of_space(&space, space.len() / 2)?;
            let found = matcher.assign(&sides)?;
            let proof = found.certificate().expect("it was asked for");
            assert!(matcher.verify_assignment(&sides, found.pairs(), proof)?.is_optimal());
        }
    }

    // Unoptimised, this scan has the largest stack frame.
    let wide: Vec<Vec<f64>> = generate::uniform(520, 16, 1).collect();
    assert!(matcher.solve(&wide, Minkowski::new(1.5)?)?.is_optimal());

    let points: Vec<Vec<f64>> = generate::uniform(2000, 2, 1).collect();
    let new = Matcher::new;
    for matcher in [
        new().algorithm(NodeReduction::new()).polish(true),
        new().algorithm(Hypergreedy::new()),
        new().algorithm(Vaidya::new()),
    ] {
        assert!(matcher.solve(&points, Euclidean)?.is_perfect());
    }
    let limited = new().time_limit(Duration::from_secs(1)).solve(&points, Euclidean);
    assert_eq!(matches!(limited, Err(Error::Unsupported(_))), cfg!(target_family = "wasm"));
    for patience in [0, 10, 100] {
        let looks = AtomicUsize::new(0);
        let cancelled = new().cancel_when(|| looks.fetch_add(1, Relaxed) >= patience);
        assert!(cancelled.solve(&points, Euclidean)?.is_perfect());
        looks.store(0, Relaxed);
        cancelled.assign(&Sides::of_space(&Space::new(&points, Euclidean)?, 1000)?)?;
    }
    Ok(())
}
