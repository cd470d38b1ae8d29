"""`overlap`: as many pairs as possible among things that touch."""

from __future__ import annotations

from typing import Any, Literal

from ._call import Call
from ._docstrings import documented
from ._feedback import Watcher
from ._results import Overlap
from ._types import ByColumn, Columns, Format, Kind, Lines, Metric, Missing, Path, Symmetrize


@documented
def overlap(
    data: Any,
    *,
    within: float | None = None,
    shape: Literal["ball", "box", "polygon"] | None = None,
    algorithm: Literal["combinatorial", "algebraic"] | None = None,
    metric: Metric | None = None,
    is_metric: bool | None = None,
    columns: Columns | None = None,
    id: Any = None,
    standardize: bool = False,
    weights: ByColumn | None = None,
    power: float | None = None,
    missing: Missing | None = None,
    seed: int | None = None,
    input: Kind | None = None,
    symmetrize: Symmetrize | None = None,
    sheet: str | int | None = None,
    header: bool | None = None,
    delimiter: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    skip_lines: Lines | None = None,
    certificate: bool | Path = False,
    output: Path | None = None,
    format: Format | None = None,
    svg: Path | None = None,
    progress: Watcher = False,
    threads: int | None = None,
    strict: bool = False,
    quiet: bool = False,
) -> Overlap:
    """Finds the most pairs among points that lie close, or shapes that touch.

    Each keyword is the flag of `metric-matching overlap` with that name. See `solve` for the shared ones.

    Args:
        within: Pair points that are at most this far apart.
        shape: Or read each row as a ball's centre and radius, a box's low and high corner, or a convex
            polygon's corners or well-known text.

    >>> import metric_matching as mm
    >>> mm.overlap([[0, 0, 1], [2, 0, 1], [9, 9, 1]], shape="ball").pairs.tolist()
    [[0, 1]]
    """
    return Overlap(Call("overlap", locals()).run())
