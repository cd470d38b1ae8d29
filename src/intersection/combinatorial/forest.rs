//! Edmonds' alternating forest, with Gabow's labels in place of shrunken blossoms.
//!
//! Every free vertex is the root of a tree. An *even* vertex has an alternating path of even
//! length to its root; an *odd* one so far has only one of odd length. Blossoms are sets in a
//! union-find structure, each named by its base. An augmentation dissolves its two trees and
//! leaves the others standing.
//!
//! Once every edge from an even vertex leads to an odd one or stays in its blossom, the matching
//! is maximum and the odd vertices are a barrier (Gallai and Edmonds).

use std::cell::Cell;
use std::collections::VecDeque;

use crate::graph::NONE;
use crate::intersection::matching::Solution;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Parity {
    Unreached,
    Even,
    Odd,
}

/// What following an edge did.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Effect {
    Nothing,
    Grew,
    Shrank,
    Augmented,
}

#[derive(Clone)]
struct GabowLabel {
    /// Towards the base of the vertex's blossom.
    base: Cell<u32>,
    root: u32,
    /// The next vertex in the list of its tree, which starts at the root.
    next: u32,
    /// For a vertex that was even from the start, its grandparent and `NONE`. For one that a
    /// blossom turned even, the edge that closed the blossom. Otherwise `NONE` twice.
    link: [u32; 2],
}

impl GabowLabel {
    fn alone(vertex: u32) -> Self {
        Self { base: Cell::new(vertex), root: vertex, next: NONE, link: [NONE; 2] }
    }
}

pub(super) struct AlternatingForest {
    mates: Vec<u32>,
    parities: Vec<Parity>,
    labels: Vec<GabowLabel>,
    free: usize,
    /// Even vertices whose edges are still to be followed, and stale entries.
    waiting: VecDeque<u32>,
    /// If kept: the vertices that have left a tree or stopped being odd.
    pub(super) changed: Option<Vec<u32>>,
    is_marked: Vec<bool>,
    marked: Vec<u32>,
}

impl AlternatingForest {
    pub(super) fn new(mates: Vec<u32>) -> Self {
        let parity = |&mate: &u32| if mate == NONE { Parity::Even } else { Parity::Unreached };
        Self {
            parities: mates.iter().map(parity).collect(),
            labels: (0..mates.len() as u32).map(GabowLabel::alone).collect(),
            free: mates.iter().filter(|&&mate| mate == NONE).count(),
            waiting: VecDeque::new(),
            changed: None,
            is_marked: vec![false; mates.len()],
            marked: Vec::new(),
            mates,
        }
    }

    /// The number of unmatched vertices.
    pub(super) fn free(&self) -> usize {
        self.free
    }

    #[inline]
    pub(super) fn parity(&self, vertex: u32) -> Parity {
        self.parities[vertex as usize]
    }

    /// The base of the blossom that holds `vertex`; outside any blossom, the vertex itself.
    #[inline]
    pub(super) fn base(&self, mut vertex: u32) -> u32 {
        loop {
            let link = &self.labels[vertex as usize].base;
            if link.get() == vertex {
                return vertex;
            }
            vertex = self.labels[link.get() as usize].base.get();
            link.set(vertex);
        }
    }

    /// Queues the even vertices that pass a test.
    pub(super) fn wake(&mut self, test: impl Fn(u32) -> bool) {
        let even = self.parities.iter().zip(0..).filter(|(parity, _)| **parity == Parity::Even);
        self.waiting.extend(even.map(|(_, vertex)| vertex).filter(|&vertex| test(vertex)));
    }

    pub(super) fn queue(&mut self, vertex: u32) {
        self.waiting.push_back(vertex);
    }

    /// The next even vertex to scan. With at most one free vertex there is nothing to find.
    #[inline]
    pub(super) fn next_waiting(&mut self) -> Option<u32> {
        while self.free > 1 {
            let vertex = self.waiting.pop_front()?;
            if self.parity(vertex) == Parity::Even {
                return Some(vertex);
            }
        }
        None
    }

    /// Follows the edge from the even vertex `from` to `to`.
    #[inline]
    pub(super) fn follow(&mut self, from: u32, to: u32) -> Effect {
        match self.parity(to) {
            Parity::Odd => Effect::Nothing,
            Parity::Unreached => self.grow(from, to),
            Parity::Even if self.base(from) == self.base(to) => Effect::Nothing,
            Parity::Even if self.root(from) == self.root(to) => self.shrink(from, to),
            Parity::Even => self.augment(from, to),
        }
    }

    pub(super) fn into_solution(self) -> Solution {
        // With at most one free vertex the search stops early, and needs no barrier.
        let searched = if self.free > 1 { self.mates.len() as u32 } else { 0 };
        let barrier = (0..searched).filter(|&vertex| self.parity(vertex) == Parity::Odd).collect();
        Solution { mates: self.mates, barrier }
    }

    #[inline]
    fn root(&self, vertex: u32) -> u32 {
        self.labels[vertex as usize].root
    }

    #[inline]
    fn grow(&mut self, parent: u32, odd: u32) -> Effect {
        let (root, even) = (self.root(parent), self.mates[odd as usize]);
        let next = std::mem::replace(&mut self.labels[root as usize].next, odd);
        let link = [parent, NONE];
        self.labels[odd as usize] = GabowLabel { root, next: even, ..GabowLabel::alone(odd) };
        self.labels[even as usize] = GabowLabel { root, next, link, ..GabowLabel::alone(even) };
        (self.parities[odd as usize], self.parities[even as usize]) = (Parity::Odd, Parity::Even);
        self.queue(even);
        Effect::Grew
    }

    /// The base of the next blossom towards the root, or `NONE`.
    #[inline]
    fn above(&self, base: u32) -> u32 {
        match self.labels[base as usize].link[0] {
            NONE => NONE,
            grandparent => self.base(grandparent),
        }
    }

    /// Climbs from two bases in turns, so the cost is that of the blossom and not of the tree.
    fn common_ancestor(&mut self, mut a: u32, mut b: u32) -> u32 {
        while a == NONE || !self.is_marked[a as usize] {
            if a != NONE {
                self.is_marked[a as usize] = true;
                self.marked.push(a);
                a = self.above(a);
            }
            (a, b) = (b, a);
        }
        self.marked.drain(..).for_each(|base| self.is_marked[base as usize] = false);
        a
    }

    fn shrink(&mut self, a: u32, b: u32) -> Effect {
        let top = self.common_ancestor(self.base(a), self.base(b));
        for bridge in [[a, b], [b, a]] {
            let mut base = self.base(bridge[0]);
            while base != top {
                let (odd, above) = (self.mates[base as usize], self.above(base));
                self.labels[base as usize].base.set(top);
                self.labels[odd as usize].base.set(top);
                self.labels[odd as usize].link = bridge;
                self.relabel(odd, Parity::Even);
                self.queue(odd);
                base = above;
            }
        }
        Effect::Shrank
    }

    fn augment(&mut self, a: u32, b: u32) -> Effect {
        // Each entry matches an even vertex anew, and flips its path until that meets a flipped one.
        let mut pending = vec![(a, b), (b, a)];
        while let Some((vertex, mate)) = pending.pop() {
            let former = std::mem::replace(&mut self.mates[vertex as usize], mate);
            if former == NONE || self.mates[former as usize] != vertex {
                continue;
            }
            match self.labels[vertex as usize].link {
                [grandparent, NONE] => {
                    self.mates[former as usize] = grandparent;
                    pending.push((grandparent, former));
                }
                [near, far] => pending.extend([(far, near), (near, far)]),
            }
        }
        for mut vertex in [self.root(a), self.root(b)] {
            while vertex != NONE {
                self.relabel(vertex, Parity::Unreached);
                self.labels[vertex as usize].base.set(vertex);
                vertex = self.labels[vertex as usize].next;
            }
        }
        self.free -= 2;
        Effect::Augmented
    }

    #[inline]
    fn relabel(&mut self, vertex: u32, parity: Parity) {
        self.parities[vertex as usize] = parity;
        if let Some(changed) = &mut self.changed {
            changed.push(vertex);
        }
    }
}
