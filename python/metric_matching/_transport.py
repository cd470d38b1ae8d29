"""`transport`: move the mass of one set onto another."""

from __future__ import annotations

from collections.abc import Hashable
from typing import Any

from ._call import Call
from ._docstrings import documented
from ._feedback import Watcher
from ._results import Transport
from ._types import ByColumn, Columns, Format, Kind, Lines, Metric, Missing, Path, Symmetrize, Widths


@documented
def transport(
    data: Any,
    other: Any = None,
    *,
    mass: Any = None,
    masses: Any = None,
    normalize: bool = False,
    amount: float | None = None,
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
    weight: Hashable = "weight",
    max_distance: float | None = None,
    min_distance: float | None = None,
    forbid: Any = None,
    forbid_columns: Columns | None = None,
    group: Any = None,
    apart: Any = None,
    caliper: Widths | None = None,
    during: Any = None,
    unpaired_cost: float | None = None,
    unpaired_cost_column: Any = None,
    maximize: bool = False,
    gap: float | None = None,
    time_limit: float | None = None,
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
) -> Transport:
    """Moves the mass of one set onto another at the least total cost, with a proof and with no matrix.

    Each keyword is the flag of `metric-matching transport` with that name. See `assign` for the shared ones.

    Args:
        data, other: The two sets; or `data` alone holds their costs. With `input="grid"`, each cell of
            two arrays is a mass at its indexes.
        mass, masses: `mass` is a column of both sets, or `(a, b)`: a list for each. `masses` takes two
            such lists or files. By default each set's rows share a mass of 1.
        normalize, amount: Scale each set to a total of 1; or move only so much. Of unequal totals, the
            smaller moves.

    >>> import metric_matching as mm
    >>> found = mm.transport([0, 4], [1, 5], mass=([3, 1], [2, 2]))
    >>> found.pairs.tolist(), found.amounts.tolist(), found.wasserstein
    ([[0, 0], [0, 1], [1, 1]], [2.0, 1.0, 1.0], 2.0)
    """
    return Transport(Call("transport", locals()).run())
