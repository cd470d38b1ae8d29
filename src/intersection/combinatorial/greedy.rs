//! Quick matchings that leave few vertices for the search.

use crate::graph::NONE;
use crate::intersection::scene::{Lists, Scene, Sweep};

/// Pairs up free crowded vertices, which can all have listed the same few neighbours.
pub(super) fn pair_crowded(scene: &Scene<'_>, lists: &Lists, mut mates: Vec<u32>) -> Vec<u32> {
    let is_open = |mates: &[u32], at: usize| mates[at] == NONE && lists.is_crowded(at);
    if !(0..scene.len()).any(|at| is_open(&mates, at)) {
        return mates;
    }
    let (mut sweep, mut found) = (Sweep::new(scene), Vec::new());
    for matched in (0..scene.len()).filter(|&at| mates[at] != NONE) {
        sweep.take(matched);
    }
    for vertex in 0..scene.len() {
        if is_open(&mates, vertex) && sweep.take(vertex) {
            sweep.take_neighbors(vertex, 1, &mut found);
            if let Some(mate) = found.pop() {
                (mates[vertex], mates[mate as usize]) = (mate, vertex as u32);
            }
        }
    }
    mates
}

/// Karp and Sipser's rule: a vertex with one free neighbour left takes it, which is never wrong.
/// Otherwise the next vertex takes the neighbour with the fewest other choices.
pub(super) fn by_degree(len: usize, lists: &Lists) -> Vec<u32> {
    let mut mates = vec![NONE; len];
    let mut choices: Vec<u8> = (0..len).map(|vertex| lists.of(vertex).len() as u8).collect();
    let mut urgent = Vec::new();
    let pendant: Vec<usize> = (0..len).filter(|&vertex| choices[vertex] == 1).collect();
    for next in pendant.into_iter().chain(0..len) {
        urgent.push(next as u32);
        while let Some(vertex) = urgent.pop() {
            if mates[vertex as usize] != NONE {
                continue;
            }
            let free = lists.of(vertex as usize).iter().filter(|&&it| mates[it as usize] == NONE);
            let Some(&mate) = free.min_by_key(|&&it| choices[it as usize]) else { continue };
            (mates[vertex as usize], mates[mate as usize]) = (mate, vertex);
            for end in [vertex, mate] {
                for &other in lists.of(end as usize) {
                    let left = &mut choices[other as usize];
                    *left = left.saturating_sub(1);
                    if *left == 1 {
                        urgent.push(other);
                    }
                }
            }
        }
    }
    mates
}
