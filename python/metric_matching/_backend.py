"""The NetworkX backend `metric_matching`."""

from __future__ import annotations

from collections.abc import Hashable
from typing import Any

import networkx as nx

from . import _drop_in

NAME = "metric_matching"


class View:
    """A graph as this backend takes it. It is not copied, but read afresh at each call."""

    __networkx_backend__ = NAME

    def __init__(self, graph: Any) -> None:
        self.graph = graph


def convert_from_nx(graph: Any, *_: object, **__: object) -> View:
    return View(graph)


def convert_to_nx(value: Any, *, name: str | None = None) -> Any:
    return value.graph if isinstance(value, View) else value


def opened(view: Any) -> Any:
    """The user's graph, without the view that NetworkX has cached in it.

    That view saves nothing. Left there, it would make the next call warn that it may be stale, and a
    pickle of the graph need this package.
    """
    graph = convert_to_nx(view)
    cache = getattr(graph, "__networkx_cache__", None) or {}
    cache.get("backends", {}).pop(NAME, None)
    return graph


def min_weight_matching(G: View, weight: Hashable = "weight") -> set[tuple[Any, Any]]:
    return matching("min_weight_matching", opened(G), weight)


def max_weight_matching(
    G: View, maxcardinality: bool = False, weight: Hashable = "weight"
) -> set[tuple[Any, Any]]:
    return matching("max_weight_matching", opened(G), maxcardinality, weight)


def matching(function: str, graph: Any, *arguments: object) -> set[tuple[Any, Any]]:
    """NetworkX is exact on integers of any size, and choosing a backend must not break such a call.

    `can_run` cannot tell in advance, since it is the optimum that must be small enough.
    """
    try:
        return set(getattr(_drop_in, function)(graph, *arguments))
    except _drop_in.InexactError:
        return set(getattr(nx, function)(graph, *arguments, backend="networkx"))


def christofides(G: View, weight: Hashable = "weight", tree: Any = None) -> list[Any]:
    """A tour within 3/2 of the shortest: a spanning tree, with its odd nodes paired, and shortcuts.

    Christofides, Worst-case analysis of a new heuristic for the travelling salesman problem (1976).
    """
    graph = opened(G)
    if graph.is_directed():
        raise nx.NetworkXNotImplemented("not implemented for directed type")
    if any(len(others) - (node in others) != len(graph) - 1 for node, others in graph.adjacency()):
        raise nx.NetworkXError("G must be a complete graph.")
    if tree is None:
        tree = nx.minimum_spanning_tree(graph, weight=weight)
    odd = nx.Graph() if not graph.is_multigraph() else nx.MultiGraph()
    odd.add_nodes_from(node for node, degree in tree.degree if degree % 2)
    odd.add_edges_from((a, b, data) for a, b, data in graph.edges(odd, data=True) if b in odd)
    pairs = matching("min_weight_matching", odd, weight)
    paired = {node for pair in pairs for node in pair}
    # Only infinite weights lie between the nodes that are left, so any pairs of them are as good.
    left = [node for node in odd if node not in paired]
    even = nx.MultiGraph([*tree.edges(), *pairs, *zip(left[::2], left[1::2], strict=True)])
    tour = list(dict.fromkeys(node for node, _ in nx.eulerian_circuit(even)))
    return [*tour, tour[0]]
