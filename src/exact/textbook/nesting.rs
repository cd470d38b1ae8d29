//! The matching, its blossoms and their duals.
//!
//! A *node* is a vertex or a blossom: an odd ring of nodes, joined by edges without slack, in which
//! all vertices but one, the *base*, are matched to each other.

use crate::graph::Pair;

#[derive(Default)]
pub(super) struct Node {
    parent: Option<usize>,
    pub(super) base: usize,
    /// Of a blossom. That of a vertex is part of its total.
    pub(super) dual: i128,
    /// The nodes around a blossom from its base on, each with its edge to the next.
    ring: Vec<(usize, Pair)>,
}

pub(super) struct Nesting {
    /// The vertices come first.
    pub(super) nodes: Vec<Node>,
    /// The outermost node around each vertex.
    pub(super) tops: Vec<usize>,
    /// Each vertex's dual plus those of all blossoms around it.
    pub(super) totals: Vec<i128>,
    pub(super) mates: Vec<Option<usize>>,
    unused: Vec<usize>,
}

impl Nesting {
    pub(super) fn new(len: usize) -> Self {
        Self {
            nodes: (0..len).map(|base| Node { base, ..Node::default() }).collect(),
            tops: (0..len).collect(),
            totals: vec![0; len],
            mates: vec![None; len],
            unused: Vec::new(),
        }
    }

    pub(super) fn is_blossom(&self, node: usize) -> bool {
        node >= self.tops.len()
    }

    /// Makes a blossom of a ring of outermost nodes.
    pub(super) fn shrink(&mut self, ring: Vec<(usize, Pair)>) -> usize {
        let blossom = self.unused.pop().unwrap_or(self.nodes.len());
        self.nodes.resize_with(self.nodes.len().max(blossom + 1), Node::default);
        ring.iter().for_each(|&(child, _)| self.nodes[child].parent = Some(blossom));
        self.nodes[blossom] =
            Node { parent: None, base: self.nodes[ring[0].0].base, dual: 0, ring };
        for top in &mut self.tops {
            *top = self.nodes[*top].parent.unwrap_or(*top);
        }
        blossom
    }

    /// Opens every outermost blossom whose dual is 0, and then those within it.
    pub(super) fn open_spent_blossoms(&mut self) {
        for vertex in 0..self.tops.len() {
            loop {
                let top = self.child_around(vertex, None);
                if !self.is_blossom(top) || self.nodes[top].dual > 0 {
                    self.tops[vertex] = top;
                    break;
                }
                for (child, _) in std::mem::take(&mut self.nodes[top].ring) {
                    self.nodes[child].parent = None;
                }
                self.unused.push(top);
            }
        }
    }

    /// The node around `vertex` that has this parent.
    fn child_around(&self, vertex: usize, parent: Option<usize>) -> usize {
        let mut chain = std::iter::successors(Some(vertex), |&node| self.nodes[node].parent);
        chain.find(|&node| self.nodes[node].parent == parent).unwrap_or(vertex)
    }

    /// Matches two vertices of different outermost nodes, and makes each the base of its own.
    pub(super) fn pair(&mut self, (a, b): Pair) {
        (self.mates[a], self.mates[b]) = (Some(b), Some(a));
        let mut waiting = vec![(self.tops[a], a), (self.tops[b], b)];
        while let Some((node, base)) = waiting.pop() {
            if !self.is_blossom(node) {
                continue;
            }
            let holder = self.child_around(base, Some(node));
            let Node { base: own_base, ring, .. } = &mut self.nodes[node];
            let place = ring.iter().position(|it| it.0 == holder).unwrap_or(0);
            ring.rotate_left(place);
            *own_base = base;
            waiting.push((holder, base));
            for &[(first, (a, b)), (second, _)] in ring[1..].as_chunks().0 {
                (self.mates[a], self.mates[b]) = (Some(b), Some(a));
                waiting.extend([(first, a), (second, b)]);
            }
        }
    }
}
