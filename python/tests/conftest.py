import subprocess
import sys
from functools import cache
from pathlib import Path

import numpy as np
import pytest

ROOT = Path(__file__).parents[2]
EXAMPLES = ROOT / "examples"


@pytest.fixture
def rng():
    return np.random.default_rng(7)


def best_total(distances, allows=lambda a, b: True):
    """The most pairs and their least total, by trying every matching."""

    @cache
    def best(left):
        if not left:
            return 0, 0
        first, rest = left[0], left[1:]
        options = [best(rest)]
        for other in rest:
            if allows(first, other) and np.isfinite(distances[first][other]):
                lacking, total = best(tuple(row for row in rest if row != other))
                options.append((lacking - 1, total + distances[first][other]))
        return min(options)

    lacking, total = best(tuple(range(len(distances))))
    return -lacking, total


def outcome(found):
    return len(found.pairs), pytest.approx(found.weight)


def command(*arguments):
    program = Path(sys.executable).with_name("metric-matching")
    return subprocess.run([program, *map(str, arguments)], capture_output=True, text=True, check=False)
