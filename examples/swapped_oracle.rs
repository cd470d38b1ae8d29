//! Runs node reduction with a neighbour oracle of one's own, and with another exact solver.

use metric_matching::approx::NodeReduction;
use metric_matching::exact::SubsetDp;
use metric_matching::oracle::NeighborLists;
use metric_matching::{Euclidean, Matcher, NearestNeighborOracle, Result, Space, generate};

/// On a line, the k nearest points are among the k on either side.
struct Sweep;

impl NearestNeighborOracle for Sweep {
    fn nearest_neighbors(&self, space: &Space<'_>, k: usize) -> Result<NeighborLists> {
        let x = |index: usize| space.coordinates(index).map_or(0.0, |point| point[0]);
        let mut sorted: Vec<usize> = (0..space.len()).collect();
        sorted.sort_by(|&a, &b| x(a).total_cmp(&x(b)));
        let mut rank = vec![0; space.len()];
        sorted.iter().enumerate().for_each(|(place, &index)| rank[index] = place);
        NeighborLists::from_fn(space, k, |index| {
            let window = rank[index].saturating_sub(k)..space.len().min(rank[index] + k + 1);
            let mut near: Vec<usize> = sorted[window].to_vec();
            near.retain(|&other| other != index);
            near.sort_by(|&a, &b| space.distance(index, a).total_cmp(&space.distance(index, b)));
            near
        })
    }
}

fn main() -> Result<()> {
    let points: Vec<Vec<f64>> = generate::uniform(10_000, 1, 1).collect();
    let matcher = Matcher::new().algorithm(NodeReduction::new().cutoff(16));
    let default = matcher.solve(&points, Euclidean)?;
    let swapped = matcher.neighbors(Sweep).exact(SubsetDp).solve(&points, Euclidean)?;
    println!("default {:.6}, swapped {:.6}", default.weight(), swapped.weight());
    for level in swapped.levels() {
        println!("{:>6} points, {} rounds", level.size, level.rounds);
    }
    Ok(())
}
