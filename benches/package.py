"""Times the Python package beside NetworkX, rustworkx, SciPy and POT, and prints one table.

It needs those and the package installed. Every solver starts from what its user would have: where ours
takes points, the time of a peer includes making its matrix or graph. Totals are checked to agree.
"""

from __future__ import annotations

import time
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import metric_matching as mm
import networkx as nx
import numpy as np
import ot
import rustworkx as rx
from scipy import optimize
from scipy.spatial import Delaunay
from scipy.spatial.distance import cdist

PEERS = ["NetworkX", "rustworkx", "SciPy", "POT"]
#: A quick call is repeated for so many seconds, and its median is taken.
LEAST_SECONDS = 1.0
#: rustworkx takes only integers, so its lengths are in units of this.
UNIT = 1e-9

Solvers = dict[str, Callable[[], float]]


def rustworkx_total(edges: list[tuple[int, int, float]]) -> float:
    graph = rx.PyGraph()
    graph.extend_from_weighted_edge_list(edges)
    top = max(length for _, _, length in edges) + 1
    pairs = rx.max_weight_matching(graph, True, weight_fn=lambda length: round((top - length) / UNIT))
    return float(sum(graph.get_edge_data(a, b) for a, b in pairs))


def graph_total(graph: Any, solver: Callable[[Any], Any]) -> float:
    return float(sum(graph[a][b]["weight"] for a, b in solver(graph)))


def one_set(points: Any, has_peers: bool) -> Solvers:
    def edges() -> list[tuple[int, int, float]]:
        lengths = cdist(points, points).tolist()
        return [(a, b, lengths[a][b]) for b in range(len(points)) for a in range(b)]

    def by_networkx() -> float:
        graph = nx.Graph()
        graph.add_weighted_edges_from(edges())
        return graph_total(graph, nx.min_weight_matching)

    peers: Solvers = {"NetworkX": by_networkx, "rustworkx": lambda: rustworkx_total(edges())}
    return {"ours": lambda: mm.solve(points).weight, **(peers if has_peers else {})}


def planar_graph(points: Any) -> Solvers:
    graph = nx.Graph()
    for corners in Delaunay(points).simplices.tolist():
        for a, b in zip(corners, [*corners[1:], corners[0]], strict=True):
            graph.add_edge(a, b, weight=float(np.linalg.norm(points[a] - points[b])))
    return {
        "ours": lambda: graph_total(graph, mm.min_weight_matching),
        "NetworkX": lambda: graph_total(graph, nx.min_weight_matching),
        "rustworkx": lambda: rustworkx_total(list(graph.edges(data="weight"))),
    }


def by_costs(costs: Callable[[], Any], is_square: bool) -> Solvers:
    def total(solver: Callable[[Any], Any]) -> float:
        table = costs()
        return float(table[solver(table)].sum())

    def by_pot() -> float:
        table = costs().astype(float, copy=False)
        return float(ot.emd2(np.ones(len(table)), np.ones(len(table)), table, numItermax=10**9))

    solvers: Solvers = {"ours": partial(total, mm.linear_sum_assignment)}
    solvers["SciPy"] = partial(total, optimize.linear_sum_assignment)
    return solvers | ({"POT": by_pot} if is_square else {})


def two_sets(first: Any, second: Any) -> Solvers:
    return by_costs(lambda: cdist(first, second), True) | {"ours": lambda: mm.assign(first, second).weight}


def table(costs: Any) -> Solvers:
    return by_costs(lambda: costs, costs.shape[0] == costs.shape[1])


def cases() -> Iterator[tuple[str, Solvers]]:
    rng = np.random.default_rng(1)
    for count in (16, 500, 1_000_000):
        yield f"`solve`: {count:,} points in the plane", one_set(rng.random((count, 2)), count <= 500)
    yield "`min_weight_matching`: a planar graph of 2,000 nodes", planar_graph(rng.random((2000, 2)))
    for count, dimension in [(16, 2), (5000, 2), (5000, 32)]:
        name = f"`assign`: {count:,} a side in {dimension} dimensions"
        yield name, two_sets(*rng.random((2, count, dimension)))
    yield "`linear_sum_assignment`: uniform, 3,000 rows", table(rng.random((3000, 3000)))
    yield "the same: whole numbers to 100, 3,000 rows", table(rng.integers(0, 100, (3000, 3000)))
    yield "the same: Gaussian, 1,000 by 5,000", table(rng.normal(size=(1000, 5000)))
    yield "the same: distances, 3,000 rows", table(cdist(*rng.random((2, 3000, 2))))


def measure(solver: Callable[[], float]) -> tuple[float, float]:
    times: list[float] = []
    end = time.perf_counter() + LEAST_SECONDS
    while time.perf_counter() < end:
        started = time.perf_counter()
        total = solver()
        times.append(time.perf_counter() - started)
    return float(np.median(times)), total


def shown(seconds: float) -> str:
    scale, unit = next(it for it in [(1, "s"), (1e-3, "ms"), (0, "µs")] if seconds >= it[0])
    return f"{float(f'{seconds / (scale or 1e-6):.2g}'):g} {unit}"


def main() -> None:
    print("| input | ours | " + " | ".join(PEERS) + " |\n" + "| --- " * (len(PEERS) + 2) + "|")
    for name, solvers in cases():
        results = {solver: measure(run) for solver, run in solvers.items()}
        totals = [total for _, total in results.values()]
        if not np.allclose(totals, totals[0], rtol=1e-7):
            raise SystemExit(f"{name}: the totals differ: {results}")
        cells = [shown(results[it][0]) if it in results else "" for it in ["ours", *PEERS]]
        print(f"| {name} | " + " | ".join(cells) + " |", flush=True)


if __name__ == "__main__":
    main()
