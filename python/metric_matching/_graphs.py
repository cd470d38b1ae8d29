"""NetworkX graphs and SciPy's sparse matrices as numbered vertices and edges."""

from __future__ import annotations

import math
import re
import sys
from collections.abc import Collection, Hashable, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ._cells import contiguous, is_from, is_integer, is_missing, is_number, objects, text
from ._feedback import warn
from ._sources import Source, as_numbers
from ._types import Form, Indexes, Labels, Numbers, Options


@dataclass
class Graph(Source):
    """The native module reads these fields by name."""

    vertices: int
    ends: Indexes
    weights: Numbers
    is_directed: bool
    names: list[str] | None = None
    first_len: int | None = None
    capacities: list[int] | None = None
    required: list[bool] | None = None
    places: list[tuple[float, float]] | None = None
    is_on_earth: bool = False
    bends: list[list[tuple[float, float]]] | None = None
    #: The number of each node of a NetworkX graph.
    numbers: dict[Any, int] = field(default_factory=dict)
    #: The key of each edge of a multigraph.
    keys: list[Any] | None = None

    def form(self) -> Form:
        return ("graph", self)

    def column(self, label: object) -> list[str]:
        return [text(label)]

    def name(self, label: object) -> str:
        if self.names is None:
            return text(label)
        if not isinstance(label, Hashable) or label not in self.numbers:
            raise ValueError(f"the graph has no node {label!r}")
        return self.names[self.numbers[label]]

    def restore(self, ids: list[str], column: str | None) -> Labels:
        nodes = dict(zip(self.names or [], self.numbers, strict=True))
        return objects(nodes[name] if nodes else int(name) for name in ids)


def is_graph(data: object) -> bool:
    sparse = sys.modules.get("scipy.sparse")
    return is_from(data, "networkx", "Graph") or bool(sparse and sparse.issparse(data))


def graph_of(data: Any, job: str, options: Options) -> Graph:
    """Takes the options that it has used out of `options`."""
    if is_from(data, "networkx", "Graph"):
        return of_networkx(data, job, options)
    if data.ndim != 2 or (job != "assign" and data.shape[0] != data.shape[1]):
        raise ValueError(f"a sparse matrix holds the edges of a graph, but its shape is {data.shape}")
    if "required" in options:
        raise TypeError("a sparse matrix has no attribute to mark the required edges")
    # Entries that are stored twice add up, as everywhere in SciPy. A stored 0 is an edge.
    entries = data.tocsr(copy=True)
    entries.sum_duplicates()
    entries = entries.tocoo()
    rows, columns = data.shape
    ends = np.column_stack([entries.row, entries.col]).astype(np.intp)
    weights = as_numbers(entries.data[:, None]).ravel()
    if job != "assign":
        is_one_triangle = (entries.row <= entries.col).all() or (entries.row >= entries.col).all()
        return Graph(rows, ends, weights, is_directed=not is_one_triangle)
    ends[:, 1] += rows
    capacities = capacities_of(range(rows), options.pop("capacity", None), options)
    return Graph(rows + columns, ends, weights, False, first_len=rows, capacities=capacities)


def of_networkx(graph: Any, job: str, options: Options) -> Graph:
    nodes, first_len, capacities = list(graph), None, None
    if job == "assign":
        first = first_set(graph, options.pop("sides", "bipartite"))
        nodes = [*first, *(node for node in nodes if node not in first)]
        first_len, capacity = len(first), options.pop("capacity", None)
        if isinstance(capacity, str):
            capacity = dict(graph.nodes(data=capacity))
        capacities = capacities_of(nodes[:first_len], capacity, options)
    numbers = {node: number for number, node in enumerate(nodes)}
    edges = list(graph.edges(data=True))
    ends = np.array([numbers[end] for edge in edges for end in edge[:2]], dtype=np.intp).reshape(-1, 2)
    weights = weights_of(edges, options.pop("weight", "weight"))
    found = Graph(len(nodes), ends, weights, graph.is_directed(), names_of(nodes), first_len, capacities)
    found.numbers, found.places = numbers, places_of([graph.nodes[node] for node in nodes])
    found.is_on_earth = str(graph.graph.get("crs", "")).lower() == "epsg:4326"
    if job == "route" and found.places and any("geometry" in attributes for _, _, attributes in edges):
        found.bends = [bends_of(it.get("geometry"), found.places[numbers[a]]) for a, _, it in edges]
    if job == "route" and graph.is_multigraph():
        found.keys = [key for _, _, key in graph.edges(keys=True)]
    if "required" in options:
        found.required = marks_of(edges, options["required"])
    return found


def names_of(nodes: list[Any]) -> list[str]:
    """Texts that all differ, although 1 and "1" may both be nodes."""
    for names in ([str(node) for node in nodes], [repr(node) for node in nodes]):
        if len(set(names)) == len(names):
            return names
    return [f"{name} #{number}" for number, name in enumerate(names)]


def weights_of(edges: list[Any], weight: Hashable) -> Numbers:
    """Where NetworkX would let an edge weigh 1 in silence, a misspelt name would go unnoticed."""
    weights = [attributes.get(weight) for _, _, attributes in edges]
    if weight is None or all(value is None for value in weights):
        others = sorted(
            {str(key) for edge in edges[:100] for key, value in edge[2].items() if may_weigh(value)}
        )
        if weight not in (None, "weight") and edges:
            raise ValueError(f"no edge has the attribute {weight!r}; those with numbers are {others}")
        if weight is not None and others:
            warn(
                "weights", f"no edge has a weight, so each weighs 1; pass weight={others[0]!r} or weight=None"
            )
        return np.ones(len(edges))
    if not set(map(type, weights)) <= {float, int, np.float64}:
        for (a, b, _), value in zip(edges, weights, strict=True):
            if value is None:
                raise ValueError(f"the edge from {a!r} to {b!r} has no {weight!r}, but others have")
            if not is_number(value):
                raise TypeError(f"the edge from {a!r} to {b!r}: its {weight!r} is {value!r}, not a number")
    return contiguous(as_numbers(np.array(weights)[:, None]).ravel())


def may_weigh(value: object) -> bool:
    """GraphML that is read without its types gives numbers as strings."""
    return is_number(value) or (
        isinstance(value, str) and re.fullmatch(r"-?[\d.]+(e[+-]?\d+)?", value) is not None
    )


def bends_of(line: Any, start: tuple[float, float]) -> list[tuple[float, float]]:
    """The inner corners of a Shapely line, from the end that is nearer to `start`."""
    corners = [(x, y) for x, y, *_ in line.coords] if getattr(line, "geom_type", "") == "LineString" else []
    if corners and math.dist(corners[-1], start) < math.dist(corners[0], start):
        corners.reverse()
    return corners[1:-1]


def marks_of(edges: list[Any], attribute: Hashable) -> list[bool]:
    marks = [attributes.get(attribute) for _, _, attributes in edges]
    if edges and all(mark is None for mark in marks):
        raise ValueError(f"no edge has the attribute {attribute!r}")
    for (a, b, _), mark in zip(edges, marks, strict=True):
        if not (is_missing(mark) or (is_number(mark) and mark in (0, 1))):
            raise ValueError(
                f"the edge from {a!r} to {b!r}: its {attribute!r} is {mark!r}, not True or False"
            )
    return [not is_missing(mark) and bool(mark) for mark in marks]


def places_of(nodes: list[Mapping[str, Any]]) -> list[tuple[float, float]] | None:
    """From `x` and `y`, as OSMnx has them, or from `pos`, as NetworkX's generators have."""
    try:
        places = np.array([(it["x"], it["y"]) if "x" in it else it["pos"] for it in nodes], dtype=float)
    except (KeyError, TypeError, ValueError):
        return None
    is_usable = places.shape[1:] == (2,) and (np.abs(places) < 1e290).all()
    return [(x, y) for x, y in places.tolist()] if is_usable else None


def first_set(graph: Any, sides: Any) -> dict[Any, None]:
    """Its nodes, in the order of the graph unless `sides` lists them."""
    if isinstance(sides, str):
        marks = dict(graph.nodes(data=sides))
        stray = next((node for node, mark in marks.items() if mark not in (0, 1)), None)
        if stray is not None:
            raise ValueError(
                f"node {stray!r} has no {sides!r} of 0 or 1; pass the first set's nodes as sides"
            )
        # NetworkX marks the first set with 0, and a study marks it with 1.
        return {node: None for node, mark in marks.items() if mark == (sides != "bipartite")}
    given = sides.tolist() if hasattr(sides, "tolist") else list(sides)
    if given and all(isinstance(mark, bool | np.bool_) for mark in given):
        raise TypeError("for a graph, sides lists the first set's nodes or names an attribute; it is no mask")
    if strays := [node for node in given if node not in graph]:
        raise ValueError(f"sides: the graph has no node {strays[0]!r}")
    if isinstance(sides, set | frozenset):
        return {node: None for node in graph if node in sides}
    return dict.fromkeys(given)


def capacities_of(first: Collection[Any], capacity: Any, options: Options) -> list[int] | None:
    """From a mapping by vertex, or a list in the order of the vertices."""
    if capacity is None:
        return None
    if "ratio" in options:
        raise ValueError("ratio cannot go with capacity")
    if is_number(capacity):
        raise TypeError(f"capacity takes one value for each row; see ratio={capacity}")
    if is_from(capacity, "pandas", "Series"):
        capacity = capacity.to_dict()
    counts: list[Any] = (
        [capacity.get(node) for node in first] if isinstance(capacity, Mapping) else list(capacity)
    )
    if len(counts) != len(first):
        raise ValueError(f"capacity has {len(counts)} values for {len(first)} rows")
    for node, count in zip(first, counts, strict=True):
        if not (is_integer(count) or isinstance(count, float) and count.is_integer()) or count < 0:
            raise ValueError(f"the capacity of {node!r} is {count!r}, not a whole number of at least 0")
    return [min(int(count), 2**32 - 1) for count in counts]
