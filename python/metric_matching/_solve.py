"""`solve`: pair everything at the least total distance."""

from __future__ import annotations

from collections.abc import Hashable
from typing import Any, Literal, cast

from ._blocks import Blocks
from ._call import Call
from ._docstrings import documented
from ._feedback import Watcher
from ._results import Matching
from ._shortcut import with_shortcut
from ._types import (
    ByColumn,
    Columns,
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


@with_shortcut
@documented
def solve(
    data: Any,
    *,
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
    unpaired_cost: float | None = None,
    unpaired_cost_column: Any = None,
    maximize: bool = False,
    objective: Objective | None = None,
    gap: float | None = None,
    time_limit: float | None = None,
    size: int | None = None,
    spare: Literal["leave", "join"] | None = None,
    repeat: int | None = None,
    arms: int | Literal["random"] | None = None,
    cross_match: Any = None,
    network: Any = None,
    network_columns: Columns | None = None,
    algorithm: str | None = None,
    polish: bool = False,
    rounds: int | None = None,
    preset: int | None = None,
    cutoff: int | None = None,
    neighbor_form: bool = False,
    levels: int | None = None,
    epsilon: float | None = None,
    memory_budget: int | str | None = None,
    sheet: str | int | None = None,
    header: bool | None = None,
    delimiter: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    skip_lines: Lines | None = None,
    certificate: bool | Path = False,
    balance: Path | None = None,
    output: Path | None = None,
    format: Format | None = None,
    svg: Path | None = None,
    progress: Watcher = False,
    threads: int | None = None,
    strict: bool = False,
    quiet: bool = False,
) -> Matching:
    """Makes the most pairs, of those the least total distance, and proves it.

    Each keyword is the flag of `metric-matching solve` with that name.

    Args:
        data: Points as an array, list or frame; strings; distances; a sparse matrix or NetworkX graph;
            or the path of a file. A frame's ids and measured columns are found as a file's are.
        metric: "l2" (the default, or "haversine" for columns named as places), "l1", "linf", "lp:P",
            "mahalanobis", "gower", "angular", "hamming", "levenshtein" or "random"; SciPy's
            "euclidean", "cityblock", "chebyshev", "sqeuclidean" or "cosine"; "precomputed" for square
            or condensed distances; or a function of two items.
        is_metric: Whether that function obeys the triangle inequality, which spares most calls. By
            default all pairs of up to 1,500 items are asked; beyond that it is assumed, with a warning.
        columns, id: The columns to measure, and the one that names the rows.
        standardize, weights, power: Divide each column by its deviation; multiply its differences,
            as in `{"age": 2}`; raise each distance to a power.
        missing: "drop" leaves a row with a missing value unpaired, and "mean" fills it in.
        weight: The edge attribute of a NetworkX graph. With None, each edge weighs 1.
        leave_out, max_distance, unpaired_cost: Leave the best rows out; allow no longer pair; or charge
            this for each unpaired row, in place of making the most pairs.
        min_distance: Allow no shorter pair.
        unpaired_cost_column: `unpaired_cost` row by row: a column, or one value for each.
        forbid: Pairs of ids (of rows, if there are none), an earlier result, a history as a frame or
            file, or a list of those.
        group, apart: Pair only rows that agree, or differ, in these columns. An array or series
            gives the values themselves. `apart={"dose": 10}` asks for a difference of at least 10.
        caliper: The most that two rows may differ in a column, as in `{"age": 5, "bmi": "0.2sd"}`.
        maximize, objective: Make the total greatest; or with "bottleneck", the longest pair shortest.
        gap, time_limit: Stop once within this fraction of the optimum, or after so many seconds.
        seed: Chooses among equally good answers, and draws the pairs of the metric "random".
        size, spare, repeat: Make blocks of this size; let rows that are left over "join" them; make so many
            rounds in which nobody meets twice. With any of these, the result is `Blocks`, and a type
            checker must be told so with `typing.cast`.
        arms: Toss a coin in each pair, to make two arms, or draw the arms of each block. A number is
            the seed of the tosses, and "random" draws one that nobody could foresee.
        balance: A CSV or SVG file for what `Matching.balance` gives of those arms.
        cross_match: The column that marks two samples, or one value for each row: see `cross_match`.
        network: Streets, as `route` takes them. `data` then lists stops, to pair by shortest path.
        algorithm: "exact", or an approximation such as "node-reduction", which `polish` improves.
        certificate: True keeps a proof for `verify` in the result, and a path also writes it.
        output, svg: Files to write the result and its picture to.
        progress: True shows a line on standard error. A function is given a `Progress` instead.
        quiet: Leave the warnings in the result, and raise none.

    Raises:
        ValueError, TypeError: Bad input or options, with the row or column at fault.

    >>> import metric_matching as mm
    >>> mm.solve([31, 64, 29, 70, 95], max_distance=10)
    <Matching: 2 pairs, total 8, proved optimal>
    >>> found = mm.solve(["kitten", "flaw", "mitten", "flow"], metric="levenshtein")
    >>> found.ids[found.pairs].tolist()
    [['kitten', 'mitten'], ['flaw', 'flow']]
    """
    fields = Call("solve", locals()).run()
    # To a type checker it stays a `Matching`, so that programs that ask for pairs need no test.
    return cast("Matching", Blocks(fields)) if "figures" in fields else Matching(fields)
