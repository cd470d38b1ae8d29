"""Times `transport` beside POT's exact solver and its Sinkhorn, and `emd2` on given tables."""

import time
import timeit
import warnings
from collections.abc import Callable
from functools import partial

import metric_matching as mm
import numpy as np
import ot
from numpy.typing import NDArray

Numbers = NDArray[np.float64]
Sets = tuple[Numbers, Numbers, Numbers, Numbers]
#: POT gets no larger table than this.
MOST_CELLS = 3e7
#: As shares of the greatest cost.
REGULARISATIONS = (1e-2, 1e-3)


def clouds(count: int, dimension: int) -> Sets:
    random = np.random.default_rng(count)
    (x, y), (a, b) = random.random((2, count, dimension)), random.exponential(size=(2, count))
    return x, y**1.2, a / a.sum(), b / b.sum()


def pictures(side: int) -> Sets:
    """Each has five Gaussian blobs on a faint ground."""
    random, cells = np.random.default_rng(side), np.indices((side, side)).reshape(2, -1).T / side
    a, b = (0.01 + np.exp(-50 * ((cells - random.random((5, 1, 2))) ** 2).sum(2)).sum(0) for _ in range(2))
    return cells, cells, a / a.sum(), b / b.sum()


def timed(job: Callable[[], float]) -> tuple[float, float]:
    start = time.perf_counter()
    return float(job()), time.perf_counter() - start


def compare(name: str, sets: Sets, power: int) -> None:
    x, y, a, b = sets
    least, seconds = timed(lambda: mm.transport(x, y, mass=(a, b), power=power).weight)
    cells = [name, f"{seconds:.2g}"]
    if len(x) * len(y) <= MOST_CELLS:
        costs = ot.dist(x, y, "euclidean") ** power
        total, seconds = timed(lambda: ot.emd2(a, b, costs, numItermax=10**9))
        assert np.isclose(total, least, 1e-7, 0)
        cells.append(f"{seconds:.2g}")
        for share in REGULARISATIONS:
            total, seconds = timed(partial(ot.sinkhorn2, a, b, costs, share * costs.max(), stopThr=1e-6))
            cells.append(f"{seconds:.2g}, {total / least - 1:.0%} off")
    print("|", " | ".join(cells + [""] * (5 - len(cells))), "|", flush=True)


def table_share(count: int, is_random: bool) -> float:
    x, y, a, b = clouds(count, 2)
    costs = np.random.default_rng(0).random((count, count)) if is_random else ot.dist(x, y)
    jobs = [partial(solver, a, b, costs, numItermax=10**9) for solver in (mm.emd2, ot.emd2)]
    ours, theirs = (min(timeit.repeat(job, number=1, repeat=3 + 3000 // count)) for job in jobs)
    return ours / theirs


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    compare("pictures of 64 by 64", pictures(64), 2)
    compare("5,000 weighted points a side", clouds(5000, 2), 2)
    compare("pictures of 128 by 128", pictures(128), 2)
    compare("the same, by plain distance", pictures(128), 1)
    compare("pictures of 256 by 256", pictures(256), 2)
    compare("100,000 weighted points a side", clouds(100_000, 2), 2)
    compare("20,000 a side in 3 dimensions", clouds(20_000, 3), 2)
    for name, is_random in (("squared distances", False), ("uniform", True)):
        print(
            "|",
            name,
            "|",
            " | ".join(f"{table_share(it, is_random):.2g}" for it in (16, 32, 64, 128, 256, 1000)),
            "|",
        )
