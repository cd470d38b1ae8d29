//! Tests two distances of your own with the test kit. One of them is no metric.

use metric_matching::approx::{Hypergreedy, Toolkit};
use metric_matching::testkit::{self, Violation};
use metric_matching::{Space, generate};

fn main() -> Result<(), Violation> {
    let points: Vec<[f64; 2]> = generate::uniform(100, 2, 1).map(|it| [it[0], it[1]]).collect();
    let squared = |a: &[f64; 2], b: &[f64; 2]| (a[0] - b[0]).powi(2) + (a[1] - b[1]).powi(2);
    let capped = |a: &[f64; 2], b: &[f64; 2]| squared(a, b).sqrt().min(0.25);

    testkit::check_metric(&points, capped)?;
    testkit::check_algorithm(&Space::new(&points, capped)?, Hypergreedy::new(), &Toolkit::new())?;
    println!("the capped distance passes as a metric, and hypergreedy keeps its bounds on it");

    let violation = testkit::check_metric(&points, squared).expect_err("squares break triangles");
    println!("the squared distance is no metric: {violation}");
    Ok(())
}
