"""`compare`: every algorithm on one input."""

from __future__ import annotations

from collections.abc import Hashable, Iterable
from typing import Any

from ._call import Call
from ._docstrings import documented
from ._feedback import Watcher
from ._results import Comparison
from ._types import ByColumn, Columns, Format, Kind, Lines, Metric, Missing, Path, Symmetrize


@documented
def compare(
    data: Any,
    *,
    algorithm: str | Iterable[str] | None = None,
    time_limit: float | None = None,
    polish: bool = False,
    rounds: int | None = None,
    preset: int | None = None,
    cutoff: int | None = None,
    neighbor_form: bool = False,
    levels: int | None = None,
    epsilon: float | None = None,
    memory_budget: int | str | None = None,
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
    sheet: str | int | None = None,
    header: bool | None = None,
    delimiter: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    skip_lines: Lines | None = None,
    output: Path | None = None,
    format: Format | None = None,
    svg: Path | None = None,
    progress: Watcher = False,
    threads: int | None = None,
    strict: bool = False,
    quiet: bool = False,
) -> Comparison:
    """Runs every algorithm, or those named, and lists its weight, gap, guarantee and time.

    Each keyword is the flag of `metric-matching compare` with that name. See `solve` for the shared ones.

    >>> import metric_matching as mm
    >>> runs = mm.compare([0, 1, 5, 7], algorithm=["exact", "even-forest"]).algorithms
    >>> [(run["algorithm"], run["weight"]) for run in runs]
    [('exact', 3.0), ('even-forest', 3.0)]
    """
    if isinstance(algorithm, str):
        algorithm = algorithm.split(",")
    fields = Call("compare", locals()).run()
    kept = {
        key: fields[key]
        for key in ("pairs", "weight", "summary", "warnings", "notices", "_frames", "_picture")
    }
    figures = fields["figures"]
    headline = f"{len(figures['algorithms'])} runs; the lightest has {fields['headline']}"
    return Comparison({**figures, **kept, "headline": headline})
