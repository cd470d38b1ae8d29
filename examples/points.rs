//! Pairs points in five dimensions, exactly and then approximately.

use metric_matching::approx::NodeReduction;
use metric_matching::{Euclidean, Matcher, Minkowski, Point, Result, generate, solve};

fn main() -> Result<()> {
    // The dimension may be known only at run time...
    let rows: Vec<Vec<f64>> = generate::uniform(10_000, 5, 1).collect();
    let exact = solve(&rows, Euclidean)?;
    println!("optimum {:.3}, first pair {:?}", exact.weight(), exact.pairs()[0]);

    // ...or be part of the type, in single or double precision.
    let narrow = |row: &Vec<f64>| Point(std::array::from_fn(|axis| row[axis] as f32));
    let points: Vec<Point<5, f32>> = rows.iter().map(narrow).collect();
    let quick = Matcher::new().algorithm(NodeReduction::new()).polish(true);
    let matching = quick.solve(&points, Minkowski::new(3.0)?)?;
    println!("under L3: {:.3}, no less than {:.3}", matching.weight(), matching.lower_bound());
    Ok(())
}
