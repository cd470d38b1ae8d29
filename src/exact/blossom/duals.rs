//! Reading the duals and the matching out of the solver.

use super::Solver;
use super::region::Link;
use crate::graph::NONE;

/// The duals at one moment, with the vertices ranked so that every blossom is a run of ranks.
#[derive(Clone)]
pub(crate) struct Duals {
    /// Y, by vertex.
    pub(crate) totals: Vec<i64>,
    /// By vertex.
    pub(crate) ranks: Vec<u32>,
    /// By rank: Z of that vertex and the one ranked before it.
    pub(crate) shared: Vec<i64>,
    /// The first rank, size and dual of each blossom with a positive dual, outer ones first.
    pub(crate) blossoms: Vec<(u32, u32, i64)>,
    /// The sum of all the vertices' and blossoms' own duals.
    pub(crate) sum: i128,
}

impl Duals {
    pub(crate) fn without_blossoms(totals: Vec<i64>) -> Self {
        Self {
            ranks: (0..totals.len() as u32).collect(),
            shared: vec![0; totals.len()],
            blossoms: Vec::new(),
            sum: totals.iter().copied().map(i128::from).sum(),
            totals,
        }
    }
}

/// A blossom or vertex at any depth.
#[derive(Clone, Copy)]
struct Part {
    leader: u32,
    size: u32,
    first_light: u32,
    /// The leader's Y, counting no blossom around this part.
    dual: i64,
    /// The edge into it in its parent's ring.
    link: Link,
}

impl Solver {
    fn part(&self, leader: u32) -> Part {
        let (vertex, ring) = (&self.vertices[leader as usize], &self.rings[leader as usize]);
        let (first_light, link) = (ring.first_light, ring.link);
        Part { leader, size: vertex.size, first_light, dual: vertex.dual, link }
    }

    /// A blossom's children in ring order, largest first.
    fn children(&self, blossom: Part) -> impl Iterator<Item = Part> + '_ {
        let shell = self.rings[blossom.first_light as usize].shell;
        let (size, first_light, dual, link) =
            (shell.size, shell.first_light, shell.dual, shell.link);
        let (mut light, mut remaining) = (blossom.first_light, blossom.size - size);
        let lights = std::iter::from_fn(move || {
            (remaining > 0).then(|| {
                let child = self.part(light);
                remaining -= child.size;
                light = self.vertices[self.rings[light as usize].last as usize].next;
                child
            })
        });
        std::iter::once(Part { leader: blossom.leader, size, first_light, dual, link })
            .chain(lights)
    }

    fn leaders(&self) -> impl Iterator<Item = u32> + '_ {
        (0..).zip(&self.vertices).filter(|(v, vertex)| vertex.node == *v).map(|(v, _)| v)
    }

    pub(crate) fn duals(&self) -> Duals {
        let len = self.vertices.len();
        let (mut totals, mut ranks, mut shared) = (vec![0; len], vec![0; len], vec![0; len]);
        let (mut blossoms, mut sum, mut next_rank) = (Vec::new(), 0, 0);
        // Each entry: a part, its first rank, and the sum of the duals around it.
        let mut stack = Vec::new();
        for leader in self.leaders() {
            let vertex = &self.vertices[leader as usize];
            if vertex.size == 1 {
                (totals[leader as usize], ranks[leader as usize]) = (vertex.dual, next_rank);
                sum += i128::from(vertex.dual);
            } else {
                stack.push((self.part(leader), next_rank, 0));
            }
            next_rank += vertex.size;
            while let Some((blossom, mut rank, around)) = stack.pop() {
                let own = blossom.dual - self.rings[blossom.first_light as usize].shell.dual;
                if own > 0 {
                    blossoms.push((rank, blossom.size, own));
                    sum += i128::from(own);
                }
                for child in self.children(blossom) {
                    if child.leader != blossom.leader {
                        shared[rank as usize] = around + own;
                    }
                    if child.size > 1 {
                        stack.push((child, rank, around + own));
                    } else {
                        totals[child.leader as usize] = child.dual + around + own;
                        ranks[child.leader as usize] = rank;
                        sum += i128::from(child.dual);
                    }
                    rank += child.size;
                }
            }
        }
        Duals { totals, ranks, shared, blossoms, sum }
    }

    /// Each vertex's partner, or `NONE`.
    pub(crate) fn mates(&self) -> Vec<u32> {
        // Within a node, the list of members has each child's members together, in ring order.
        let mut ranks = vec![0; self.vertices.len()];
        for leader in self.leaders() {
            let mut member = leader as usize;
            for rank in 0..self.vertices[member].size {
                ranks[member] = rank;
                member = self.vertices[member].next as usize;
            }
        }
        let mut mates = vec![NONE; self.vertices.len()];
        let (mut stack, mut ring) = (Vec::new(), Vec::new());
        for leader in self.leaders() {
            let node = &self.vertices[leader as usize];
            mates[node.base as usize] = node.mate;
            if node.size > 1 {
                stack.push((self.part(leader), node.base));
            }
            while let Some((blossom, base)) = stack.pop() {
                ring.clear();
                ring.extend(self.children(blossom));
                let rank = |v: u32| ranks[v as usize];
                let holder = ring.partition_point(|child| rank(child.leader) <= rank(base)) - 1;
                ring.rotate_left(holder);
                let mut descend =
                    |part: Part, base| stack.extend((part.size > 1).then_some((part, base)));
                descend(ring[0], base);
                for couple in ring[1..].chunks_exact(2) {
                    let (u, v) = couple[1].link;
                    (mates[u as usize], mates[v as usize]) = (v, u);
                    descend(couple[0], u);
                    descend(couple[1], v);
                }
            }
        }
        mates
    }
}
