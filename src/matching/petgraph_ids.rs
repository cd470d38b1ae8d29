//! A matching in the terms of the petgraph graph that it was found in.

use petgraph::visit::{EdgeRef, IntoEdgeReferences, IntoNodeIdentifiers, NodeIndexable};

use super::Matching;

impl Matching {
    /// The matched edges of the `graph` that [`Graph::from_petgraph`](crate::graph::Graph::from_petgraph)
    /// was given with this `weight`, in the order of [`pairs`](Self::pairs). Each has its own id and
    /// those of its nodes. Of parallel edges it is the first that has the pair's weight.
    ///
    /// ```
    /// use metric_matching::Matcher;
    /// use metric_matching::graph::{Bump, Graph};
    /// use petgraph::visit::EdgeRef;
    ///
    /// let mut roads = petgraph::graph::UnGraph::<&str, f64>::default();
    /// let [mill, quay, farm] = ["mill", "quay", "farm"].map(|it| roads.add_node(it));
    /// let ways = [(mill, quay, 4.0), (quay, mill, 1.0), (quay, farm, 2.0)];
    /// let [_, ferry, _] = ways.map(|(a, b, length)| roads.add_edge(a, b, length));
    ///
    /// let arena = Bump::new();
    /// let graph = Graph::from_petgraph(&arena, &roads, |edge| *edge.weight())?;
    /// let matching = Matcher::new().solve_graph(&graph)?;
    /// assert_eq!(matching.edges_in(&roads, |edge| *edge.weight())[0].id(), ferry);
    /// assert_eq!(matching.unmatched_in(&roads), [farm]);
    /// # Ok::<(), metric_matching::Error>(())
    /// ```
    ///
    /// # Panics
    ///
    /// If a pair is no edge of that weight, as in another graph.
    pub fn edges_in<G: IntoEdgeReferences + NodeIndexable>(
        &self,
        graph: G,
        mut weight: impl FnMut(G::EdgeRef) -> f64,
    ) -> Vec<G::EdgeRef> {
        let mut edges = vec![None; self.pairs.len()];
        for edge in graph.edge_references() {
            let [a, b] = [edge.source(), edge.target()].map(|it| graph.to_index(it));
            if self.mate(a) == Some(b)
                && let Ok(at) = self.pairs.binary_search(&(a.min(b), a.max(b)))
                && weight(edge) == self.distances[at]
            {
                edges[at].get_or_insert(edge);
            }
        }
        let found = |(edge, pair): (Option<_>, _)| {
            edge.unwrap_or_else(|| panic!("the graph lacks {pair:?}"))
        };
        edges.into_iter().zip(&self.pairs).map(found).collect()
    }

    /// The nodes of that graph that are in no pair. Unlike [`unmatched`](Self::unmatched), it leaves out
    /// the holes in a `StableGraph`.
    pub fn unmatched_in<G: IntoNodeIdentifiers + NodeIndexable>(&self, graph: G) -> Vec<G::NodeId> {
        graph.node_identifiers().filter(|&it| self.mate(graph.to_index(it)).is_none()).collect()
    }
}
