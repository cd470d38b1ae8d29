//! Checks a matching against a Tutte–Berge barrier.
//!
//! For any set S of vertices, every matching misses at least odd(G − S) − |S| of them, where
//! odd counts the components of odd size. A matching that misses just so many is maximum.

use super::matching::Solution;
use super::scene::{Scene, Sweep};
use crate::abandon::checkpoint;
use crate::graph::{NONE, Pair, ends, first_misfit};
use crate::{Error, Result};

pub(super) fn verify(scene: &Scene<'_>, pairs: &[Pair], barrier: &[usize]) -> Result<()> {
    let reject = |reason| Err(Error::InvalidCertificate(reason));
    let mut position_of = vec![0; scene.len()];
    for (position, &index) in scene.order().iter().enumerate() {
        position_of[index as usize] = position;
    }
    require_distinct(scene.len(), ends(pairs), "the pairs")?;
    require_distinct(scene.len(), barrier.iter().copied(), "the barrier")?;
    let is_edge = |&(a, b): &Pair| scene.has_edge(position_of[a], position_of[b]);
    if let Some((a, b)) = pairs.iter().find(|pair| !is_edge(pair)) {
        return reject(format!("rows {a} and {b} are paired, but do not touch or may not pair"));
    }
    let odd = odd_components(scene, barrier.iter().map(|&index| position_of[index]));
    let (unmatched, size) = (scene.len() - 2 * pairs.len(), barrier.len());
    if odd != unmatched + size {
        return reject(format!(
            "{unmatched} rows are unpaired, but a barrier of {size} that leaves {odd} odd groups \
             accounts for only {}",
            odd.saturating_sub(size)
        ));
    }
    Ok(())
}

/// Whether the barrier of a valid matching proves it maximum.
pub(super) fn is_tight(scene: &Scene<'_>, Solution { mates, barrier }: &Solution) -> bool {
    let unmatched = mates.iter().filter(|&&mate| mate == NONE).count();
    (unmatched <= 1 && barrier.is_empty())
        || odd_components(scene, barrier.iter().map(|&it| it as usize)) == unmatched + barrier.len()
}

fn require_distinct(len: usize, rows: impl Iterator<Item = usize>, place: &str) -> Result<()> {
    let fault = match first_misfit(rows, len) {
        None => return Ok(()),
        Some(row) if row < len => format!("row {row} is in {place} twice"),
        Some(row) => format!("row {row} in {place} is not among the {len} rows"),
    };
    Err(Error::InvalidCertificate(fault))
}

/// Floods each component. A sweep finds each vertex once, however many edges lead to it.
fn odd_components(scene: &Scene<'_>, barrier: impl Iterator<Item = usize>) -> usize {
    let mut sweep = Sweep::new(scene);
    for position in barrier {
        sweep.take(position);
    }
    let (mut odd, mut waiting) = (0, Vec::new());
    for start in 0..scene.len() {
        if !sweep.take(start) {
            continue;
        }
        let mut size = 0;
        waiting.push(start as u32);
        while let Some(position) = waiting.pop() {
            checkpoint();
            size += 1;
            sweep.take_neighbors(position as usize, usize::MAX, &mut waiting);
        }
        odd += size % 2;
    }
    odd
}
