//! One alternating tree, grown from an unmatched vertex.

use super::nesting::Nesting;
use crate::graph::Pair;

#[derive(Debug, Clone, Copy, PartialEq)]
enum Label {
    Outside,
    Even,
    /// With the edge that leads from it to its parent.
    Odd(Pair),
}

pub(super) struct Tree<'a, C> {
    nesting: &'a mut Nesting,
    cost: &'a C,
    /// By outermost node.
    labels: Vec<Label>,
    /// For each vertex, the even vertex of another node to which it has the least slack, and the cost.
    nearest: Vec<Option<(usize, i128)>>,
}

impl<'a, C: Fn(usize, usize) -> Option<i128>> Tree<'a, C> {
    /// Grows until the root is matched, or until an odd blossom's dual is spent and the tree must
    /// start again. Returns nothing if the root can never be matched.
    pub(super) fn grow(nesting: &'a mut Nesting, cost: &'a C, root: usize) -> Option<()> {
        let (len, root) = (nesting.tops.len(), nesting.tops[root]);
        // There are fewer blossoms than vertices.
        let mut tree =
            Self { nesting, cost, labels: vec![Label::Outside; 2 * len], nearest: vec![None; len] };
        tree.make_even(root);
        loop {
            let (step, vertex) =
                (0..len).filter_map(|it| Some((tree.largest_step(it)?, it))).min()?;
            tree.shift_duals(step);
            let top = tree.nesting.tops[vertex];
            let (label, Some((even, _))) = (tree.labels[top], tree.nearest[vertex]) else {
                return Some(());
            };
            match (label, tree.nesting.mates[tree.nesting.nodes[top].base]) {
                (Label::Odd(_), _) => return Some(()),
                (Label::Even, _) => tree.shrink((even, vertex)),
                (Label::Outside, Some(mate)) => {
                    tree.labels[top] = Label::Odd((vertex, even));
                    tree.make_even(tree.nesting.tops[mate]);
                }
                (Label::Outside, None) => {
                    tree.augment((even, vertex));
                    return Some(());
                }
            }
        }
    }

    fn label(&self, vertex: usize) -> Label {
        self.labels[self.nesting.tops[vertex]]
    }

    /// How far the duals may shift before something happens at this vertex.
    fn largest_step(&self, vertex: usize) -> Option<i128> {
        let Nesting { nodes, tops, totals, .. } = &*self.nesting;
        let slack = self.nearest[vertex].map(|(even, cost)| cost - totals[even] - totals[vertex]);
        match self.label(vertex) {
            Label::Outside => slack,
            Label::Even => slack.map(|slack| slack / 2),
            Label::Odd(_) => {
                self.nesting.is_blossom(tops[vertex]).then(|| nodes[tops[vertex]].dual)
            }
        }
    }

    fn shift_duals(&mut self, step: i128) {
        for vertex in 0..self.nearest.len() {
            let change = match self.label(vertex) {
                Label::Outside => continue,
                Label::Even => step,
                Label::Odd(_) => -step,
            };
            self.nesting.totals[vertex] += change;
            let node = &mut self.nesting.nodes[self.nesting.tops[vertex]];
            node.dual += if node.base == vertex { change } else { 0 };
        }
    }

    fn offer(&mut self, even: usize, vertex: usize) {
        let Nesting { tops, totals, .. } = &*self.nesting;
        if tops[even] != tops[vertex]
            && let Some(cost) = (self.cost)(even, vertex)
            && self.nearest[vertex]
                .is_none_or(|(other, known)| cost - totals[even] < known - totals[other])
        {
            self.nearest[vertex] = Some((even, cost));
        }
    }

    fn vertices(&self, is_wanted: impl Fn(usize) -> bool) -> Vec<usize> {
        (0..self.nearest.len()).filter(|&vertex| is_wanted(vertex)).collect()
    }

    fn make_even(&mut self, node: usize) {
        self.labels[node] = Label::Even;
        self.offer_to_all(self.vertices(|it| self.nesting.tops[it] == node));
    }

    fn offer_to_all(&mut self, newly_even: Vec<usize>) {
        for even in newly_even {
            (0..self.nearest.len()).for_each(|vertex| self.offer(even, vertex));
        }
    }

    /// The nodes from the one around `vertex` up to the root, each with its edge to the next.
    fn path_to_root(&self, vertex: usize) -> Vec<(usize, Option<Pair>)> {
        let step = |vertex: usize| {
            let node = self.nesting.tops[vertex];
            let base = self.nesting.nodes[node].base;
            match self.labels[node] {
                Label::Odd(edge) => (node, Some(edge)),
                _ => (node, self.nesting.mates[base].map(|mate| (base, mate))),
            }
        };
        std::iter::successors(Some(step(vertex)), |(_, edge)| Some(step(edge.as_ref()?.1)))
            .collect()
    }

    /// An edge between two even nodes closes an odd ring through their nearest common ancestor.
    fn shrink(&mut self, (a, b): Pair) {
        let (mut down, mut up, mut ancestor) = (self.path_to_root(a), self.path_to_root(b), 0);
        while let Some((node, _)) = down.pop_if(|it| Some(&*it) == up.last()) {
            up.pop();
            ancestor = node;
        }
        let mut ring = Vec::new();
        for (node, edge) in down.into_iter().rev() {
            ring.extend(
                edge.map(|(inner, outer)| (std::mem::replace(&mut ancestor, node), (outer, inner))),
            );
        }
        ring.push((ancestor, (a, b)));
        ring.extend(up.into_iter().filter_map(|(node, edge)| Some((node, edge?))));
        let were_odd = self.vertices(|it| matches!(self.label(it), Label::Odd(_)));
        let blossom = self.nesting.shrink(ring);
        self.labels[blossom] = Label::Even;
        let is_inside = |tree: &Self, vertex: usize| tree.nesting.tops[vertex] == blossom;
        self.offer_to_all(were_odd.into_iter().filter(|&it| is_inside(self, it)).collect());
        // Edges within the blossom no longer count.
        let evens = self.vertices(|it| self.label(it) == Label::Even);
        for vertex in self.vertices(|it| {
            is_inside(self, it) && self.nearest[it].is_some_and(|it| is_inside(self, it.0))
        }) {
            self.nearest[vertex] = None;
            evens.iter().for_each(|&even| self.offer(even, vertex));
        }
    }

    /// Matches along the path from an unmatched vertex to the root.
    fn augment(&mut self, edge: Pair) {
        let path = self.path_to_root(edge.0);
        self.nesting.pair(edge);
        path.into_iter()
            .skip(1)
            .step_by(2)
            .filter_map(|it| it.1)
            .for_each(|it| self.nesting.pair(it));
    }
}
