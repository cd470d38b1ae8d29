"""Time `assign` beside SciPy and POT, and check that the three totals agree.

    pip install numpy scipy pot
    python benches/assignment.py target/release/metric-matching

Ours is the whole command, from .npy files. The others are given the finished table of costs.
"""

import json
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from pathlib import Path

import numpy as np
import ot
from numpy.typing import NDArray
from scipy.optimize import linear_sum_assignment
from scipy.spatial.distance import cdist

Array = NDArray[np.float64]


def cases() -> Iterator[tuple[str, list[Array]]]:
    """Each name, with two sets of points or one table of costs."""
    random = np.random.default_rng(1)
    uniform, gauss = random.random, random.standard_normal
    yield "points: uniform, 5,000 a side", [uniform((5000, 2)), uniform((5000, 2))]
    yield "points: uniform to Gaussian, 3,000", [uniform((3000, 2)), gauss((3000, 2))]
    yield "points: 32 dimensions, 5,000", [gauss((5000, 32)), gauss((5000, 32))]
    yield "points: 2,000 to 20,000", [uniform((2000, 2)), uniform((20000, 2))]
    yield "table: uniform, 1,000", [uniform((1000, 1000))]
    yield "table: uniform, 5,000", [uniform((5000, 5000))]
    yield "table: whole numbers to 100, 5,000", [np.ceil(100 * uniform((5000, 5000)))]
    yield "table: Gaussian, 5,000 by 1,000", [gauss((5000, 1000))]
    yield "table: distances, 5,000", [cdist(uniform((5000, 2)), uniform((5000, 2)))]
    yield "table: products, 1,500", [np.outer(uniform(1500), uniform(1500))]


def ours(binary: str, files: list[Path]) -> float:
    kind = ["--input", "matrix"] if len(files) == 1 else []
    command = [binary, "assign", *map(str, files), *kind, "--format", "json"]
    return float(json.loads(subprocess.run(command, check=True, capture_output=True).stdout)["weight"])


def scipy(costs: Array) -> float:
    return float(costs[linear_sum_assignment(costs)].sum())


def pot(costs: Array) -> float:
    ones = np.ones(len(costs))
    return float(ot.emd2(ones, ones, costs, numItermax=10**9))


def timed(job: Callable[..., float], *arguments: object) -> tuple[float, float]:
    start = time.perf_counter()
    return job(*arguments), time.perf_counter() - start


def main(binary: str) -> None:
    print("| input | ours | SciPy | POT |\n| --- | --- | --- | --- |")
    for name, arrays in cases():
        with tempfile.TemporaryDirectory() as folder:
            files = [Path(folder, f"{at}.npy") for at in range(len(arrays))]
            for file, array in zip(files, arrays, strict=True):
                np.save(file, array)
            runs = [timed(ours, binary, files)]
        costs = arrays[0] if len(arrays) == 1 else cdist(*arrays)
        runs.append(timed(scipy, costs))
        if costs.shape[0] == costs.shape[1]:
            runs.append(timed(pot, costs))
        if not np.allclose([total for total, _ in runs], runs[0][0], rtol=1e-9, atol=0):
            sys.exit(f"{name}: the totals differ: {runs}")
        cells = [f"{seconds:.2f}" for _, seconds in runs] + [""] * (3 - len(runs))
        print(f"| {name} | {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main(sys.argv[1])
