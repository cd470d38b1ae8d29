"""The NetworkX backend `metric_matching`."""

from __future__ import annotations

from collections.abc import Hashable
from typing import Any

import networkx as nx

from . import _drop_in


class View:
    """A graph that is read afresh at each call, so NetworkX's cache of conversions cannot go stale."""

    __networkx_backend__ = "metric_matching"

    def __init__(self, graph: Any) -> None:
        self.graph = graph


def convert_from_nx(graph: Any, *_: object, **__: object) -> View:
    return View(graph)


def convert_to_nx(value: Any, *, name: str | None = None) -> Any:
    return value.graph if isinstance(value, View) else value


def min_weight_matching(G: View, weight: Hashable = "weight") -> set[tuple[Any, Any]]:
    return _drop_in.min_weight_matching(convert_to_nx(G), weight)


def max_weight_matching(
    G: View, maxcardinality: bool = False, weight: Hashable = "weight"
) -> set[tuple[Any, Any]]:
    return _drop_in.max_weight_matching(convert_to_nx(G), maxcardinality, weight)


def christofides(G: View, weight: Hashable = "weight", tree: Any = None) -> list[Any]:
    """A tour within 3/2 of the shortest: a spanning tree, with its odd nodes paired, and shortcuts.

    Christofides, Worst-case analysis of a new heuristic for the travelling salesman problem (1976).
    """
    graph = convert_to_nx(G)
    if graph.is_directed():
        raise nx.NetworkXNotImplemented("not implemented for directed type")
    if any(len(others) - (node in others) != len(graph) - 1 for node, others in graph.adjacency()):
        raise nx.NetworkXError("G must be a complete graph.")
    if tree is None:
        tree = nx.minimum_spanning_tree(graph, weight=weight)
    odd = nx.Graph() if not graph.is_multigraph() else nx.MultiGraph()
    odd.add_nodes_from(node for node, degree in tree.degree if degree % 2)
    odd.add_edges_from((a, b, data) for a, b, data in graph.edges(odd, data=True) if b in odd)
    even = nx.MultiGraph([*tree.edges(), *_drop_in.min_weight_matching(odd, weight)])
    tour = list(dict.fromkeys(node for node, _ in nx.eulerian_circuit(even)))
    return [*tour, tour[0]]
