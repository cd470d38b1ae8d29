"""Functions that stand in for SciPy's and NetworkX's, with their arguments, results and errors."""

from __future__ import annotations

import math
import sys
import threading
import warnings
from collections.abc import Hashable
from itertools import compress
from typing import Any, cast

import numpy as np
from numpy.typing import ArrayLike

from . import _native
from ._cells import EXACT_INTEGERS, contiguous, is_from, is_integer, is_number
from ._types import Indexes, Labels, Numbers

Assigned = tuple[Indexes, Indexes]


class InexactError(ValueError):
    """Integers are too large for their total to be proved exactly optimal."""


def linear_sum_assignment(cost_matrix: ArrayLike, maximize: bool = False) -> Assigned:
    """As `scipy.optimize.linear_sum_assignment`: the rows, in order, and the column of each.

    Raises:
        ValueError: A cost is NaN or an infinite gain; infinities leave no full assignment; or the costs
            are integers that are too large for the total to be proved exactly optimal.

    >>> import metric_matching as mm
    >>> rows, columns = mm.linear_sum_assignment([[4, 1, 3], [2, 0, 5], [3, 2, 2]])
    >>> columns.tolist()
    [1, 0, 2]
    """
    if found := _native.assign_small(cost_matrix, maximize):
        return found
    given = np.asarray(cost_matrix)
    if given.ndim != 2:
        raise ValueError(f"expected a matrix (2-D array), got a {given.ndim} array")
    if not given.size:
        return np.arange(0), np.arange(0)
    kind = given.dtype.kind
    if kind in "biu":
        if found := assign_dense(given, given, maximize, True):
            return found
        costs = above_least(given, maximize)
        # Only a huge common part can have been in the dense solver's way.
        is_huge = abs(int(given.max() if maximize else given.min())) > EXACT_INTEGERS / 2
        return (is_huge and assign_dense(costs, given, False, True)) or assign_general(costs, given, True)
    if (whole := whole_table(cost_matrix, given, -1 if maximize else 1)) is not None:
        return assign_dense(whole, given, False, True) or assign_general(whole, given, True)
    if kind not in "fO":
        raise TypeError(f"Cannot cast array data from {given.dtype!r} to dtype('float64')")
    return assign_dense(given, given, maximize, False) or assign_general(
        signed(given, maximize), given, False
    )


def assign_dense(costs: Labels, given: Labels, maximize: bool, is_whole: bool) -> Assigned | None:
    """By the solver that needs no setup, unless it declines."""
    floats = np.asarray(costs, np.float64, "F" if costs.shape[0] > costs.shape[1] else "C")
    return _native.assign_dense(unshared(floats, given), bool(maximize), is_whole)


def unshared(costs: Numbers, given: Labels) -> Numbers:
    """A solver reads its table in place while other threads run, and it must not change meanwhile."""
    return costs.copy("K") if threading.active_count() > 1 and np.may_share_memory(costs, given) else costs


def assign_general(costs: Numbers, given: Labels, is_whole: bool) -> Assigned:
    costs = unshared(costs, given)
    try:
        pairs, total, bound = _native.assign_costs(costs)
    except ValueError:
        if (faults := np.argwhere(~(costs > -np.inf))).size:
            raise invalid_entry(*faults[0]) from None
        raise
    if len(pairs) < min(costs.shape):
        raise ValueError("cost matrix is infeasible")
    if is_whole:
        require_exact(total, total, bound)
    return pairs[:, 0].copy(), pairs[:, 1].copy()


def invalid_entry(row: int, column: int) -> ValueError:
    return ValueError(f"matrix contains invalid numeric entries, first at [{row}, {column}]")


def signed(values: Labels, maximize: bool) -> Numbers:
    return -contiguous(values) if maximize else contiguous(values)


def above_least(integers: Labels, maximize: bool) -> Numbers:
    """As costs, less the least. Every full assignment has as many pairs, so a common part does not matter."""
    # Unsigned differences are exact even where signed ones would overflow.
    wide, edge = integers.astype(np.uint64), np.array([integers.max() if maximize else integers.min()])
    return contiguous(edge.astype(np.uint64) - wide if maximize else wide - edge.astype(np.uint64))


def whole_table(cost_matrix: ArrayLike, given: Labels, sign: int) -> Numbers | None:
    """The costs, if they are integers and bans for which NumPy has found no integer type."""
    if given.dtype.kind == "f":
        if isinstance(cost_matrix, np.ndarray):
            return None
        if np.abs(given[np.isfinite(given)]).max(initial=0) < EXACT_INTEGERS / 2 / min(given.shape):
            return None
    is_frame = is_from(cost_matrix, "pandas", "DataFrame")
    cells = np.asarray(cast(Any, cost_matrix).astype(object) if is_frame else cost_matrix, dtype=object)
    is_whole = np.vectorize(is_integer)(cells)
    if not is_whole.any() or not all(
        isinstance(it, float) and it == sign * np.inf for it in cells[~is_whole]
    ):
        return None
    costs = np.full(cells.shape, np.inf)
    costs[is_whole] = whole_costs([sign * int(it) for it in cells[is_whole]], is_any_size=False)
    return costs


def min_weight_full_bipartite_matching(biadjacency: Any, maximize: bool = False) -> Assigned:
    """As `scipy.sparse.csgraph.min_weight_full_bipartite_matching`: the rows, in order, and their columns.

    The entries of the sparse table that are not 0 are the allowed pairs.

    Raises:
        TypeError: The table is not a SciPy sparse one in CSR, CSC or COO format.
        ValueError: No matching covers the shorter side; or as for `linear_sum_assignment`, a weight is NaN
            or an infinite gain, or the weights are integers that are too large.

    >>> from scipy.sparse import csr_array
    >>> import metric_matching as mm
    >>> rows, columns = mm.min_weight_full_bipartite_matching(csr_array([[4, 1, 0], [2, 0, 5], [0, 2, 2]]))
    >>> columns.tolist()
    [1, 0, 2]
    """
    # Whoever has a sparse table has imported this already.
    sparse = sys.modules.get("scipy.sparse")
    if sparse is None or not sparse.issparse(biadjacency):
        raise TypeError("graph must be sparse")
    if biadjacency.format not in ("csr", "csc", "coo"):
        raise TypeError("graph must be in CSC, CSR, or COO format.")
    if biadjacency.ndim != 2:
        raise ValueError(f"expected a matrix (2-D array), got a {biadjacency.ndim} array")
    if not biadjacency.data.all():
        # SciPy's own warning, which its users may filter, and not one of our notices.
        warnings.warn(UserWarning("explicit zero weights are removed before matching"), stacklevel=2)
    row_count, column_count = biadjacency.shape
    if not row_count or not column_count:
        return np.arange(0), np.arange(0)
    # A copy, in which entries for the same pair are added up, as indexing the table does.
    table = biadjacency.tocsr(copy=True)
    table.eliminate_zeros()
    table.sum_duplicates()
    if table.nnz < min(row_count, column_count):
        raise ValueError("no full matching exists")
    is_whole = table.dtype.kind in "iu"
    costs = above_least(table.data, maximize) if is_whole else signed(table.data, maximize)
    rows = np.repeat(np.arange(row_count), np.diff(table.indptr))
    ends = np.column_stack([rows, table.indices])
    if not (is_allowed := np.isfinite(costs)).all():
        if (faults := ends[~(costs > -np.inf)]).size:
            raise invalid_entry(*faults[0])
        ends, costs = ends[is_allowed], costs[is_allowed]
    pairs, total, bound = _native.assign_edges(row_count, column_count, ends, costs)
    if len(pairs) < min(row_count, column_count):
        raise ValueError("no full matching exists")
    if is_whole:
        require_exact(total, total, bound)
    return pairs[:, 0].copy(), pairs[:, 1].copy()


def min_weight_matching(G: Any, weight: Hashable = "weight") -> set[tuple[Any, Any]]:
    """As `networkx.min_weight_matching`: the most edges, and of those the least weight.

    Raises:
        ValueError: The weights are integers that are too large for the total to be proved exactly optimal.

    >>> import networkx as nx
    >>> import metric_matching as mm
    >>> path = nx.Graph([("a", "b", {"weight": 2}), ("b", "c", {"weight": 1})])
    >>> mm.min_weight_matching(path)
    {('b', 'c')}
    """
    return lightest(G, weight, sign=1, is_any_size=False)


def max_weight_matching(
    G: Any, maxcardinality: bool = False, weight: Hashable = "weight"
) -> set[tuple[Any, Any]]:
    """As `networkx.max_weight_matching`: the greatest weight, if need be among those with the most edges.

    Raises:
        ValueError: As for `min_weight_matching`.

    >>> import networkx as nx
    >>> import metric_matching as mm
    >>> path = nx.Graph([(0, 1, {"weight": 1}), (1, 2, {"weight": 5}), (2, 3, {"weight": 1})])
    >>> mm.max_weight_matching(path), sorted(mm.max_weight_matching(path, maxcardinality=True))
    ({(1, 2)}, [(0, 1), (2, 3)])
    """
    return lightest(G, weight, sign=-1, is_any_size=not maxcardinality)


def lightest(graph: Any, weight: Hashable, sign: int, is_any_size: bool) -> set[tuple[Any, Any]]:
    import networkx as nx

    if not isinstance(graph, nx.Graph):
        raise TypeError(f"expected a NetworkX graph, not a {type(graph).__name__}")
    for kind, is_so in (("multigraph", graph.is_multigraph()), ("directed", graph.is_directed())):
        if is_so:
            raise nx.NetworkXNotImplemented(f"not implemented for {kind} type")
    nodes = list(graph)
    numbers = {node: number for number, node in enumerate(nodes)}
    ends: list[int] = []
    weights = []
    for start, neighbors in graph.adjacency():
        a = numbers[start]
        for node, attributes in neighbors.items():
            if a < (b := numbers[node]):
                ends += a, b
                weights.append(attributes.get(weight, 1))
    edges = np.array(ends, dtype=np.intp).reshape(-1, 2)
    # As in a table of costs, an infinite one forbids its pair.
    is_allowed = [not (isinstance(value, float) and value == sign * math.inf) for value in weights]
    edges, weights = edges[is_allowed], list(compress(weights, is_allowed))
    if not weights:
        return set()
    kinds = set(map(type, weights))
    is_whole = all(issubclass(kind, int | np.integer) for kind in kinds)
    if is_whole:
        costs = whole_costs([sign * int(value) for value in weights], is_any_size)
    else:
        costs = float_costs(weights, kinds, edges, nodes) * sign
    is_useful = costs < (0 if is_any_size else np.inf)
    edges, costs = edges[is_useful], costs[is_useful]
    if costs.size and costs.min() == -np.inf:
        a, b = edges[np.argmin(costs)]
        raise ValueError(f"the edge from {nodes[a]!r} to {nodes[b]!r} has an infinite weight")
    pairs, total, bound = _native.match_edges(len(nodes), edges, costs, is_any_size)
    if is_whole:
        require_exact(abs(total), total, bound)
    return {(nodes[a], nodes[b]) for a, b in pairs.tolist()}


def whole_costs(costs: list[int], is_any_size: bool) -> Numbers:
    """Less a common part and a common factor, neither of which changes the optimum."""
    least = 0 if is_any_size else min(costs)
    costs = [cost - least for cost in costs]
    factor = math.gcd(*costs) or 1
    # A cost that a float would round is either never paid, or fails the check of the total.
    return contiguous([max(-EXACT_INTEGERS, min(cost // factor, EXACT_INTEGERS)) for cost in costs])


def float_costs(weights: list[Any], kinds: set[type], edges: Labels, nodes: list[Any]) -> Numbers:
    def place(at: int) -> str:
        return (
            f"the edge from {nodes[edges[at, 0]]!r} to {nodes[edges[at, 1]]!r} has the weight {weights[at]!r}"
        )

    if not kinds <= {float, int, np.float64}:
        for at, value in enumerate(weights):
            if not is_number(value):
                raise TypeError(place(at))
    try:
        costs = contiguous(weights)
    except OverflowError:
        raise ValueError("an integer weight is too large to stand beside floats") from None
    if np.isnan(costs).any():
        raise ValueError(place(int(np.isnan(costs).argmax())))
    return costs


def require_exact(size: float, total: float, bound: float) -> None:
    """No whole number lies between a total and a bound that is less than 1 below it."""
    if size >= EXACT_INTEGERS / 2 or total - bound >= 0.5:
        raise InexactError(
            "these integers are too large for the total to be proved exactly optimal; "
            "as floats, they give the optimum to one part in 10**9 or better"
        )
