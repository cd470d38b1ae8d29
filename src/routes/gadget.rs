//! A graph whose perfect matchings stand for the T-joins of another.
//!
//! Each vertex becomes a *ring* of places that free edges join, with a place for each of its edges,
//! and one more if that is needed to give the ring the vertex's parity. An edge is in the join if a
//! copy of it is matched. In a small ring all places are joined to each other. In a large one only
//! neighbours are, and each edge is copied to the next place as well (Vaidya, section 6.1).

use crate::abandon::checkpoint;
use crate::graph::{Arc, Edge, Graph, NONE, Pair};

/// An edge between two places, and the number of the edge that it copies, or `NONE` if it is free.
pub(crate) type RingEdge = (u32, u32, u32);

pub(crate) struct Rings {
    /// The vertex whose ring holds each place. Any further vertices are spares.
    pub(crate) owners: Vec<u32>,
    pub(crate) len: usize,
    /// In this order they give a perfect matching greedily, which spares the solver a search.
    pub(crate) links: Vec<RingEdge>,
}

impl Rings {
    /// A ring of at most `small` places is small.
    ///
    /// If `has_spares`, a connected piece with an odd number of odd vertices gets a *spare*, with a free
    /// edge to each of their places. The ring that it is matched into is let off. It never needs the same
    /// place as an edge, since that ring has more places than chosen edges.
    pub(crate) fn new(graph: Graph<'_>, is_odd: &[bool], small: usize, has_spares: bool) -> Self {
        let (in_first_join, spare_of, spares) = join_in_forest(graph, is_odd);
        let (mut owners, mut free) = (Vec::new(), Vec::new());
        // For each end of each edge, its two places. The one that the first join uses comes first.
        let mut places = vec![[[0; 2]; 2]; graph.edge_list().len()];
        for (vertex, &is_odd) in is_odd.iter().enumerate() {
            let (first, degree) = (owners.len(), graph.degree(vertex));
            let len = degree + usize::from((degree % 2 == 1) != is_odd);
            owners.resize(first + len, vertex as u32);
            let side = |place: usize| {
                [place, place + usize::from(len > small)].map(|it| (first + it % len) as u32)
            };
            let mut after_taken = None;
            for (place, arc) in graph.arcs(vertex).iter().enumerate() {
                let mut ends = side(place);
                if in_first_join[arc.edge as usize] {
                    // An even number of places must stay free between two that are taken.
                    let shift = after_taken.map_or(0, |after| (place + after) % 2);
                    ends.rotate_left(shift);
                    after_taken = Some(place + shift + 1);
                }
                places[arc.edge as usize][usize::from(vertex > arc.to as usize)] = ends;
            }
            if len > small {
                let around = (after_taken.unwrap_or(0)..).take(if len > 2 { len } else { len / 2 });
                free.extend(around.map(side).map(|[a, b]| (a, b, NONE)));
            } else {
                let ring = first as u32..(first + len) as u32;
                free.extend(ring.clone().flat_map(|b| (ring.start..b).map(move |a| (a, b, NONE))));
            }
        }
        let spare = |(place, &owner): (u32, &u32)| {
            let spare = spare_of[owner as usize];
            (has_spares && spare != NONE && is_odd[owner as usize])
                .then(|| (place, owners.len() as u32 + spare, NONE))
        };
        free.extend((0..).zip(&owners).filter_map(spare));
        let copied = || (0..).zip(&places).zip(&in_first_join);
        let mut links: Vec<RingEdge> = copied()
            .filter(|it| *it.1)
            .map(|((edge, [here, there]), _)| (here[0], there[0], edge))
            .collect();
        links.extend(free);
        for ((edge, [here, there]), &is_listed) in copied() {
            let count = |side: &[u32; 2]| if side[0] == side[1] { 1 } else { 2 };
            let copy = |&a| there[..count(there)].iter().map(move |&b| (a, b, edge));
            links.extend(here[..count(here)].iter().flat_map(copy).skip(usize::from(is_listed)));
        }
        Self { len: owners.len() + if has_spares { spares } else { 0 }, owners, links }
    }
}

/// The links as edges, each as long as the one that it copies.
pub(crate) fn weighed(graph: Graph<'_>, links: Vec<RingEdge>) -> Vec<Edge> {
    checkpoint();
    let length = |edge: u32| graph.edge_list().get(edge as usize).map_or(0.0, Edge::length);
    links.into_iter().map(|(a, b, edge)| Edge::new(a as usize, b as usize, length(edge))).collect()
}

/// The numbers of the edges that have an odd number of their copies in a matching of the rings. Of
/// parallel edges it is always the lightest.
pub(crate) fn matched_edges(graph: Graph<'_>, owners: &[u32], matching: &[Pair]) -> Vec<usize> {
    checkpoint();
    let edges = graph.edge_list();
    let mut is_chosen = vec![false; edges.len()];
    for (from, to) in
        matching.iter().map(|&(a, b)| (owners[a], owners[b])).filter(|it| it.0 != it.1)
    {
        let (from, to) = if graph.degree(from as usize) <= graph.degree(to as usize) {
            (from, to)
        } else {
            (to, from)
        };
        let numbers = graph
            .arcs(from as usize)
            .iter()
            .filter(|arc| arc.to == to)
            .map(|arc| arc.edge as usize);
        numbers
            .min_by_key(|&number| edges[number])
            .into_iter()
            .for_each(|it| is_chosen[it] ^= true);
    }
    (0..edges.len()).filter(|&number| is_chosen[number]).collect()
}

/// Whether each edge is in a T-join within a breadth-first forest; for each vertex, the number of its
/// piece among the odd ones, or `NONE`; and how many those are. In each of them the root is let off.
pub(super) fn join_in_forest(graph: Graph<'_>, is_odd: &[bool]) -> (Vec<bool>, Vec<u32>, usize) {
    checkpoint();
    let (len, mut count) = (graph.vertex_count(), 0);
    let (mut is_chosen, mut odd_piece) = (vec![false; graph.edge_list().len()], vec![NONE; len]);
    // Each vertex as it is reached, with its parent and their edge.
    let (mut reached, mut is_reached, mut needs_edge) =
        (Vec::new(), vec![false; len], is_odd.to_vec());
    for root in (0..len).filter(|&it| is_odd[it]) {
        if std::mem::replace(&mut is_reached[root], true) {
            continue;
        }
        reached.clear();
        reached.push((root, root, 0));
        let mut next = 0;
        while let Some(&(vertex, ..)) = reached.get(next) {
            let is_new = |arc: &&Arc| !std::mem::replace(&mut is_reached[arc.to as usize], true);
            reached.extend(
                graph
                    .arcs(vertex)
                    .iter()
                    .filter(is_new)
                    .map(|arc| (arc.to as usize, vertex, arc.edge as usize)),
            );
            next += 1;
        }
        for &(vertex, parent, edge) in reached[1..].iter().rev() {
            is_chosen[edge] = needs_edge[vertex];
            needs_edge[parent] ^= is_chosen[edge];
        }
        if needs_edge[root] {
            reached.iter().for_each(|it| odd_piece[it.0] = count);
            count += 1;
        }
    }
    (is_chosen, odd_piece, count as usize)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::graph::Bump;
    use crate::random::SplitMix64;

    #[test]
    fn the_links_in_their_order_give_a_perfect_matching() {
        for seed in 0..600 {
            let (mut random, arena) = (SplitMix64(seed), Bump::new());
            let len = 2 + random.below(12);
            let ends = (1..len).cycle().take(random.below(40));
            let edges: Vec<_> = ends.map(|b| Edge::new(random.below(b), b, 1.0)).collect();
            let is_odd: Vec<bool> = (0..len).map(|_| random.below(3) > 0).collect();
            let rings = Rings::new(
                Graph::new_in(&arena, len, &edges).unwrap(),
                &is_odd,
                random.below(6),
                true,
            );
            let mut is_free = vec![true; rings.len];
            for (a, b) in rings.links.iter().map(|it| (it.0 as usize, it.1 as usize)) {
                if is_free[a] && is_free[b] {
                    (is_free[a], is_free[b]) = (false, false);
                }
            }
            assert!(!is_free.contains(&true), "seed {seed}");
        }
    }
}
