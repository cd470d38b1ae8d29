"""`cross_match`: an exact test of whether two samples come from one distribution."""

from __future__ import annotations

from typing import Any

import numpy as np

from ._frames import frame_of
from ._results import CrossMatch
from ._solve import solve
from ._study import as_table, stacked


def cross_match(x: Any, y: Any, **options: Any) -> CrossMatch:
    """Rosenbaum's cross-match test: pairs both samples together, and counts the pairs that mix them.

    Few such pairs show that the samples differ. The p-value is exact, in any dimension, under any metric.

    Args:
        x, y: The samples, as `solve` takes points, frames or strings.
        options: Those of `solve`, such as `metric`, `columns` and `standardize`.

    >>> import metric_matching as mm
    >>> found = mm.cross_match([1, 2, 3, 4], [11, 12, 13, 14])
    >>> found.statistic, round(found.pvalue, 4)
    (0, 0.0857)
    """
    if frame_of(x) is not None and frame_of(y) is not None and getattr(x, "ndim", 2) == 2:
        tables = [as_table(it, "pandas") for it in (x, y)]
        if "columns" not in options and set(tables[0].columns) != set(tables[1].columns):
            raise ValueError("the two samples have different columns; choose with columns")
        both, lens = stacked(tables), [len(it) for it in tables]
        both = both.reset_index(drop=True) if hasattr(both, "reset_index") else both
    else:
        lens = [len(x), len(y)]
        both = np.concatenate([x, y]) if isinstance(x, np.ndarray) and isinstance(y, np.ndarray) else [*x, *y]
    if 0 in lens:
        raise ValueError("one of the two samples is empty")
    found = solve(both, cross_match=np.repeat([1, 2], lens), **options)
    assert found.cross_match is not None
    return found.cross_match
