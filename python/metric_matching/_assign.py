"""`assign`: pair the rows of one set with those of another."""

from __future__ import annotations

from collections.abc import Hashable
from typing import Any, Literal

from ._call import LISTED, Call
from ._docstrings import documented
from ._feedback import Watcher
from ._results import Matching
from ._study import held
from ._types import (
    ByColumn,
    Columns,
    Estimand,
    Format,
    Kind,
    Lines,
    Metric,
    Missing,
    Objective,
    Path,
    Symmetrize,
    Widths,
)


@documented
def assign(
    data: Any,
    other: Any = None,
    *,
    sides: Any = None,
    ratio: int | None = None,
    capacity: Any = None,
    min_ratio: int | None = None,
    reuse: int | Literal["any"] | None = None,
    pairs: int | None = None,
    full: bool = False,
    propensity: Columns | None = None,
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
    leave_out: int | None = None,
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
    objective: Objective | None = None,
    gap: float | None = None,
    time_limit: float | None = None,
    sheet: str | int | None = None,
    header: bool | None = None,
    delimiter: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    skip_lines: Lines | None = None,
    certificate: bool | Path = False,
    balance: Path | None = None,
    matched: Path | None = None,
    estimand: Estimand | None = None,
    output: Path | None = None,
    format: Format | None = None,
    svg: Path | None = None,
    progress: Watcher = False,
    threads: int | None = None,
    strict: bool = False,
    quiet: bool = False,
) -> Matching:
    """Pairs one set with another: the most pairs, of those the least total, with a proof.

    Each keyword is the flag of `metric-matching assign` with that name. See `solve` for the shared ones.

    Args:
        data: The first set; or both, with `sides`; or else their costs, as rows against columns, a
            sparse matrix, a frame with one pair a row, or a bipartite NetworkX graph.
        other: The second set. The columns of frames are matched by name.
        sides: The column whose 1, true, yes or "treated" marks the first set, or `(column, value)`, or
            one such value for each row. For a graph, a node attribute or the first set's nodes.
        ratio: How many partners each row of the first set may have.
        capacity: The same row by row: a column, or one value for each.
        min_ratio: Give as many rows of the first set as possible this many, before any gets more.
        reuse, pairs: How many partners a row of the second set may have; and the most pairs in all.
        full: Put the most rows into sets of one row against one or more of the other set.
        propensity: Fit a logistic regression on these columns. Other options may then name the
            columns "propensity" and "logit", and the logit is measured by default.
        during: `("event", "entry", "exit")` wants the partner's entry <= event < the partner's exit.
        metric: A function is given an item of the first set and one of the second. It is asked for
            all such pairs, unless `is_metric` is true.
        balance: A CSV or SVG file for what `Matching.balance` gives.
        matched, estimand: A CSV file for what `Matching.matched` gives, and whose effect it is for.

    >>> import metric_matching as mm
    >>> mm.assign([30, 50], [49, 70, 33]).pairs.tolist()
    [[0, 2], [1, 0]]
    >>> mm.assign([[4, 1, 3], [2, 0, 5]], capacity=[2, 1]).pairs.tolist()
    [[0, 1], [0, 2], [1, 0]]
    """
    fields = Call("assign", locals()).run()
    return Matching(fields if fields["metric"] in LISTED else fields | {"_inputs": held(data, other)})
