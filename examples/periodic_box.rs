//! Pairs particles in a box whose opposite faces meet, and counts what each kind of help saves.

use std::f64::consts::TAU;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use metric_matching::space::{ByRef, Embedding};
use metric_matching::{Euclidean, Metric, generate, solve, testkit};

type Particle = Vec<f64>;

/// What the metric offers besides its distance.
#[derive(Debug, Clone, Copy, PartialEq, PartialOrd)]
enum Help {
    Nothing,
    Cutoff,
    LowerBound,
    Embedding,
}

struct PeriodicBox {
    help: Help,
    /// How many distances were worked out in full.
    calls: AtomicUsize,
}

/// Along each axis, the shorter way round a box of side 1.
fn gaps(a: &Particle, b: &Particle) -> impl Iterator<Item = f64> {
    a.iter().zip(b).map(|(x, y)| (x - y).abs().min(1.0 - (x - y).abs()))
}

impl Metric<Particle> for PeriodicBox {
    fn distance(&self, a: &Particle, b: &Particle) -> f64 {
        self.calls.fetch_add(1, Relaxed);
        gaps(a, b).map(|gap| gap * gap).sum::<f64>().sqrt()
    }

    /// One long gap settles it.
    fn distance_within(&self, a: &Particle, b: &Particle, cutoff: f64) -> Option<f64> {
        let gives_up = self.help >= Help::Cutoff && gaps(a, b).any(|gap| gap > cutoff);
        (!gives_up).then(|| self.distance(a, b))
    }

    /// The distance is at least the longest gap, and at least the sum of the d gaps over √d.
    fn lower_bound(&self, a: &Particle, b: &Particle) -> f64 {
        let (longest, sum) =
            gaps(a, b).fold((0.0, 0.0), |(most, sum), it| (it.max(most), sum + it));
        if self.help >= Help::LowerBound {
            f64::max(longest, sum / (a.len() as f64).sqrt())
        } else {
            0.0
        }
    }

    /// Each axis is bent into a circle. A chord is never longer than its arc, and nearly as long if short.
    fn embed(&self, particles: &[Particle]) -> Option<Embedding> {
        let on_circle = |x: &f64| [(x * TAU).cos() / TAU, (x * TAU).sin() / TAU];
        let coordinates = || particles.iter().flatten().flat_map(on_circle).collect();
        (self.help >= Help::Embedding).then(|| {
            Embedding::new(coordinates(), 2 * particles[0].len(), Euclidean)
                .lower_bound(|chord| chord)
        })
    }
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    for (count, dimension) in [(100_000, 3), (20_000, 6)] {
        println!("{count} particles in {dimension} dimensions");
        let particles: Vec<Particle> = generate::uniform(count, dimension, 1).collect();
        for help in [Help::Nothing, Help::Cutoff, Help::LowerBound, Help::Embedding] {
            let metric = PeriodicBox { help, calls: AtomicUsize::new(0) };
            testkit::check_metric(&particles[..200], ByRef(&metric))?;
            metric.calls.store(0, Relaxed);
            let total = solve(&particles, ByRef(&metric))?.weight();
            let each = metric.calls.into_inner() / count;
            println!("  {help:?}: total {total:.6}, {each} distances an item");
        }
    }
    Ok(())
}
