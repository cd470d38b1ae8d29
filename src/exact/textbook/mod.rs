//! Edmonds' algorithm as the textbooks have it, on all pairs and with one tree at a time.
//!
//! It is the reference for the fast solver, and shares no code with it. It takes O(n) memory and
//! O(n³) time, or more if blossoms nest deeply.

mod nesting;
mod tree;

use self::nesting::Nesting;
use self::tree::Tree;
use super::ExactSolver;
use crate::graph::{Graph, Pair};
use crate::oracle::Exhaustive;
use crate::{Error, Result, Space};

/// The whole number that a cost of `unit` becomes.
const RESOLUTION: f64 = (1_u64 << 60) as f64;
/// A matching this many times lighter than the unit is solved for again, in units of itself.
const COARSEST: f64 = 1024.0;

impl ExactSolver for Exhaustive {
    fn is_exact(&self) -> bool {
        true
    }

    fn solve(&self, space: &Space<'_>) -> Result<Vec<Pair>> {
        let pairs = lightest(space.len(), |a, b| Some(space.distance(a, b)), || space.check())?;
        space.check().map(|()| pairs)
    }

    fn solve_graph(&self, graph: &Graph<'_>) -> Result<Vec<Pair>> {
        // All perfect matchings have as many edges, so one shift of all weights changes nothing.
        let floor = graph.edge_list().iter().map(|edge| edge.length()).fold(0.0, f64::min);
        lightest(graph.vertex_count(), |a, b| Some(graph.weight_between(a, b)? - floor), || Ok(()))
    }
}

/// The lightest perfect matching, for weights of at least 0. A pair with none may not be made.
fn lightest(
    len: usize,
    weight: impl Fn(usize, usize) -> Option<f64>,
    check: impl Fn() -> Result<()>,
) -> Result<Vec<Pair>> {
    let all = (0..len).flat_map(|b| (0..b).map(move |a| (a, b)));
    let mut unit = all.filter_map(|(a, b)| weight(a, b)).fold(0.0, f64::max);
    loop {
        // Even costs keep every dual whole. No pair that outweighs a whole matching can matter.
        let whole = |weight: f64| {
            if weight == 0.0 {
                0
            } else {
                2 * i128::from(((weight / unit).min(2.0) * RESOLUTION) as i64)
            }
        };
        let (cost, mut nesting) = (|a, b| weight(a, b).map(whole), Nesting::new(len));
        for root in 0..len {
            check()?;
            while nesting.mates[root].is_none() {
                nesting.open_spent_blossoms();
                Tree::grow(&mut nesting, &cost, root)
                    .ok_or(Error::NoPerfectMatching { unmatched: 2 - len % 2 })?;
            }
        }
        let pairs: Vec<Pair> =
            (0..len).filter_map(|a| Some((a, nesting.mates[a].filter(|&b| a < b)?))).collect();
        let total: f64 = pairs.iter().filter_map(|&(a, b)| weight(a, b)).sum();
        if total == 0.0 || total * COARSEST > unit {
            return Ok(pairs);
        }
        unit = total;
    }
}
