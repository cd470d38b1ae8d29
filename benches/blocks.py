"""Measures blocks of Gaussian points against the optimum of an integer program, and against greedy blocking."""

import time
from itertools import combinations

import metric_matching as mm
import numpy as np
from numpy.typing import NDArray
from scipy.optimize import LinearConstraint, milp
from scipy.sparse import csc_array
from scipy.spatial.distance import cdist

Numbers = NDArray[np.float64]
MOST_ROWS_FOR_OPTIMUM = 60
MOST_ROWS_FOR_GREEDY = 3000


def optimum(points: Numbers, size: int) -> float:
    distances, blocks = cdist(points, points), np.array(list(combinations(range(len(points)), size)))
    costs = sum(distances[blocks[:, a], blocks[:, b]] for a, b in combinations(range(size), 2))
    members = csc_array((np.ones(blocks.size), blocks.ravel(), np.arange(0, blocks.size + 1, size)))
    return float(
        milp(
            costs, constraints=LinearConstraint(members, 1, 1), integrality=1, options={"mip_rel_gap": 0}
        ).fun
    )


def greedy(points: Numbers, size: int) -> float:
    """Takes the closest two that are left, and adds whoever is nearest to the block so far."""
    distances, total = cdist(points, points), 0.0
    np.fill_diagonal(distances, np.inf)
    for _ in range(len(points) // size):
        block = [int(distances.argmin()) // len(points)]
        for _ in range(size - 1):
            sums = distances[block].sum(axis=0)
            total += sums.min()
            block.append(int(sums.argmin()))
        distances[block] = distances[:, block] = np.inf
    return total


if __name__ == "__main__":
    for count, dimension, size in [
        (60, 2, 3),
        (32, 4, 4),
        (3000, 2, 3),
        (3000, 8, 4),
        (120_000, 2, 3),
        (24_000, 8, 4),
    ]:
        points, start = np.random.default_rng(count).normal(size=(count, dimension)), time.perf_counter()
        found = mm.solve(points, size=size)
        cells = [f"{count:,} in {dimension} dimensions, size {size}", f"{time.perf_counter() - start:.2g}"]
        cells.append(f"{found.lower_bound / found.weight:.3f}")
        for other, most in ((optimum, MOST_ROWS_FOR_OPTIMUM), (greedy, MOST_ROWS_FOR_GREEDY)):
            cells.append(f"{other(points, size) / found.weight:.3f}" if count <= most else "")
        print("|", " | ".join(cells), "|", flush=True)
