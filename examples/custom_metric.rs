//! Pairs items that have no coordinates: once with a closure, once with a metric that borrows.

use std::collections::BTreeSet;

use metric_matching::{Metric, Result, solve};

/// Hours apart on a clock, between the time zones that a table gives.
struct Offsets<'a>(&'a [f64]);

impl Metric<usize> for Offsets<'_> {
    fn distance(&self, a: &usize, b: &usize) -> f64 {
        let gap = (self.0[*a] - self.0[*b]).rem_euclid(24.0);
        gap.min(24.0 - gap)
    }
}

fn main() -> Result<()> {
    let recipes = ["egg flour milk", "rice bean lime", "egg flour sugar", "rice lime fish"];
    let sets: Vec<BTreeSet<&str>> = recipes.iter().map(|it| it.split(' ').collect()).collect();
    let jaccard = |a: &BTreeSet<&str>, b: &BTreeSet<&str>| {
        1.0 - a.intersection(b).count() as f64 / a.union(b).count() as f64
    };
    for &(a, b) in solve(&sets, jaccard)?.pairs() {
        println!("{} | {}", recipes[a], recipes[b]);
    }

    let offsets = vec![-10.0, 1.0, 13.0, 5.5, 2.0, 8.0];
    let offices: Vec<usize> = (0..offsets.len()).collect();
    println!("offices: {:?}", solve(&offices, Offsets(&offsets))?.pairs());
    Ok(())
}
