"""Times the stand-ins for SciPy's assignment functions beside SciPy's own, on many kinds of table.

It prints our time as a share of SciPy's. The two take turns on the same tables, and the least time of
each counts. Totals are checked to agree. An argument selects the kinds whose names match it as a pattern.
"""

from __future__ import annotations

import re
import sys
import time
from collections.abc import Callable
from functools import partial
from typing import Any

import metric_matching as mm
import numpy as np
from scipy import optimize, sparse
from scipy.sparse import csgraph
from scipy.spatial import KDTree
from scipy.spatial.distance import cdist

SIZES = [16, 50, 200, 1000, 2000]
SPARSE_SIZES = [16, 200, 2000, 20_000]
#: A turn solves several tables with so many cells in all, so that the processor cannot learn one by heart.
CELLS_PER_TURN = 100_000
MOST_TABLES = 100
#: Turns are taken for so many seconds, and at least twice.
LEAST_SECONDS = 0.6
GATES = {"1e5": 1e5, "1e9": 1e9, "1e12": 1e12, "1e18": 1e18, "the largest float": sys.float_info.max}

rng = np.random.default_rng(1)
Kinds = dict[str, Callable[[int], Any]]


def overlaps(n: int) -> Any:
    """Intersection over union, between boxes and the same boxes a frame later. A tenth of them are new."""
    before = rng.random((n, 2)) * 2 * n**0.5
    after = before + rng.normal(0, 0.15, (n, 2))
    after[: n // 10] = rng.random((n // 10, 2)) * 2 * n**0.5
    shared = (1 - np.abs(before[:, None] - rng.permutation(after))).clip(0).prod(axis=2)
    return shared / (2 - shared)


def gated(gate: float, is_forced: bool, n: int) -> Any:
    """About two pairs in each row are not gated, or else a third of them and one full assignment."""
    is_open = rng.random((n, n)) < (2 / n if is_forced else 1 / 3)
    is_open[np.arange(n), rng.permutation(n)] |= not is_forced
    return np.where(is_open, rng.random((n, n)), gate)


DENSE: Kinds = {
    "uniform": lambda n: rng.random((n, n)),
    "uniform, `maximize`": lambda n: rng.random((n, n)),
    "uniform, `float32`": lambda n: rng.random((n, n), np.float32),
    "uniform, Fortran order": lambda n: rng.random((n, n)).T,
    "twice as many columns": lambda n: rng.random((n, 2 * n)),
    "twice as many rows": lambda n: rng.random((2 * n, n)),
    "integers below 10": lambda n: rng.integers(0, 10, (n, n)),
    "integers below 1,000": lambda n: rng.integers(0, 1000, (n, n)),
    "constant": lambda n: np.ones((n, n)),
    "products `i * j`": lambda n: np.outer(np.arange(1.0, n + 1), np.arange(1.0, n + 1)),
    "distances": lambda n: cdist(*rng.random((2, n, 2))),
    "squared distances": lambda n: cdist(*rng.random((2, n, 2)), "sqeuclidean"),
    "negated IoU": lambda n: -overlaps(n),
    "two thirds infinite": partial(gated, np.inf, False),
    **{f"gate of {name}, avoidable": partial(gated, gate, False) for name, gate in GATES.items()},
    **{f"gate of {name}, forced": partial(gated, gate, True) for name, gate in GATES.items()},
}


def scattered(n: int, columns: int, is_whole: bool = False) -> Any:
    """Eight entries in each row, of which one belongs to a full matching."""
    chosen = np.column_stack([rng.permutation(columns)[:n], rng.integers(0, columns, (n, 7))])
    weights = rng.integers(1, 100, 8 * n) if is_whole else 1 - rng.random(8 * n)
    return sparse.csr_array((weights, (np.arange(n).repeat(8), chosen.ravel())), (n, columns))


def neighbours(n: int) -> Any:
    """Distances from each point to the eight nearest of twice as many."""
    lengths, chosen = KDTree(rng.random((2 * n, 2))).query(rng.random((n, 2)), 8)
    near = sparse.csr_array((lengths.ravel(), (np.arange(n).repeat(8), chosen.ravel())), (n, 2 * n))
    return near + sparse.eye_array(n, 2 * n)


SPARSE: Kinds = {
    "sparse: uniform": lambda n: scattered(n, n),
    "sparse: integers below 100": lambda n: scattered(n, n, is_whole=True),
    "sparse: twice as many columns": lambda n: scattered(n, 2 * n),
    "sparse: nearest points": neighbours,
}


def share(solvers: list[Any], tables: list[Any], maximize: bool) -> float:
    best, totals, turns, begun = [np.inf, np.inf], [[0.0], [0.0]], 0, time.perf_counter()
    while turns < 2 or time.perf_counter() - begun < LEAST_SECONDS:
        turns += 1
        for at, solver in enumerate(solvers):
            started = time.perf_counter()
            found = [solver(table, maximize) for table in tables]
            best[at] = min(best[at], time.perf_counter() - started)
            if turns == 1:
                totals[at] = [
                    table[pairs].clip(max=1e7).sum() for table, pairs in zip(tables, found, strict=True)
                ]
    # Beside a huge cost, SciPy's total may be the greater.
    excess = np.subtract(totals[0], totals[1]) * (-1 if maximize else 1)
    if (excess > 1e-6 * np.abs(totals[1])).any():
        raise SystemExit(f"our totals are worse: {totals}")
    return best[0] / best[1]


def report(kinds: Kinds, sizes: list[int], solvers: list[Any]) -> None:
    print("| rows | " + " | ".join(f"{n:,}" for n in sizes) + " |\n" + "| --- " * (len(sizes) + 1) + "|")
    for name, make in kinds.items():
        if re.search("|".join(sys.argv[1:]), name):
            counts = [min(MOST_TABLES, 1 + CELLS_PER_TURN // n**2) for n in sizes]
            batches = ([make(n) for _ in range(count)] for n, count in zip(sizes, counts, strict=True))
            cells = [f"{share(solvers, tables, 'maximize' in name):.2f}" for tables in batches]
            print(f"| {name} | " + " | ".join(cells) + " |", flush=True)


def main() -> None:
    report(DENSE, SIZES, [mm.linear_sum_assignment, optimize.linear_sum_assignment])
    print()
    report(SPARSE, SPARSE_SIZES, [it.min_weight_full_bipartite_matching for it in (mm, csgraph)])


if __name__ == "__main__":
    main()
