//! The dynamic program over subsets.

use super::ExactSolver;
use crate::graph::{Graph, Pair};
use crate::{Error, Result, Space};

/// An exact solver for up to 22 items, simple enough to trust at sight.
///
/// The best matching of a set pairs its first item with some other, and the rest at their best.
/// That takes O(2ⁿ·n) time and O(2ⁿ) memory, and any weights will do.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct SubsetDp;

impl SubsetDp {
    /// The most items it takes.
    pub const MAX_LEN: usize = 22;
}

impl ExactSolver for SubsetDp {
    fn is_exact(&self) -> bool {
        true
    }

    fn solve(&self, space: &Space<'_>) -> Result<Vec<Pair>> {
        let pairs = best_pairs(space.len(), |a, b| space.distance(a, b))?;
        space.check().map(|()| pairs)
    }

    fn solve_graph(&self, graph: &Graph<'_>) -> Result<Vec<Pair>> {
        best_pairs(graph.vertex_count(), |a, b| graph.weight_between(a, b).unwrap_or(f64::INFINITY))
    }
}

fn best_pairs(len: usize, weight: impl Fn(usize, usize) -> f64) -> Result<Vec<Pair>> {
    if len > SubsetDp::MAX_LEN {
        let (needed, limit) = (len as u64, SubsetDp::MAX_LEN as u64);
        return Err(Error::TooLarge { what: "items", needed, limit, advice: "use `Blossom`" });
    }
    let weights: Vec<Vec<f64>> = (0..len).map(|b| (0..b).map(|a| weight(a, b)).collect()).collect();
    let all = (1usize << len) - 1;
    let mut totals = vec![f64::INFINITY; all + 1];
    let mut partner = vec![0u8; all + 1];
    totals[0] = 0.0;
    for set in (1..=all).filter(|set| set.count_ones() % 2 == 0) {
        let a = set.trailing_zeros() as usize;
        for b in (a + 1..len).filter(|b| set >> b & 1 == 1) {
            let total = weights[b][a] + totals[set ^ (1 << a) ^ (1 << b)];
            if total < totals[set] {
                (totals[set], partner[set]) = (total, b as u8);
            }
        }
    }
    if totals[all] == f64::INFINITY {
        return Err(Error::NoPerfectMatching { unmatched: 2 - len % 2 });
    }
    let (mut set, mut pairs) = (all, Vec::new());
    while set != 0 {
        let (a, b) = (set.trailing_zeros() as usize, usize::from(partner[set]));
        pairs.push((a, b));
        set ^= (1 << a) | (1 << b);
    }
    Ok(pairs)
}
