"""`route`: the shortest walk over every street."""

from __future__ import annotations

from collections.abc import Hashable
from typing import Any, Literal

from ._call import Call
from ._cells import is_number, objects
from ._docstrings import documented
from ._feedback import Watcher
from ._graphs import Graph
from ._results import Route
from ._sources import Source
from ._types import Columns, Format, Lines, Path, Symmetrize


@documented
def route(
    data: Any,
    *,
    weight: Hashable = "weight",
    from_: Any = None,
    to: Any = None,
    required: Hashable = None,
    columns: Columns | None = None,
    listed: Literal["once", "twice"] | None = None,
    symmetrize: Symmetrize | None = None,
    metric: Literal["haversine", "l2"] | None = None,
    sheet: str | int | None = None,
    header: bool | None = None,
    delimiter: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    skip_lines: Lines | None = None,
    certificate: bool | Path = False,
    gpx: Path | None = None,
    output: Path | None = None,
    format: Format | None = None,
    svg: Path | None = None,
    progress: Watcher = False,
    threads: int | None = None,
    strict: bool = False,
    quiet: bool = False,
) -> Route:
    """Finds the shortest walk over every edge of a network, and proves it.

    Each keyword is the flag of `metric-matching route` with that name. Every street is taken as two-way.

    Args:
        data: A NetworkX graph or multigraph, a sparse matrix, a frame or list with one edge a row, or
            the path of a file.
        weight: The edge attribute of a graph that holds the lengths.
        from_, to: The first and the last vertex, or places as `(latitude, longitude)`. By default the
            walk is closed.
        required: The column or edge attribute that marks the edges that must be walked.
        columns: A table's two ends and length.

    >>> import metric_matching as mm
    >>> lanes = {"from": ["mill", "inn"], "to": ["inn", "ford"], "length": [2, 3]}
    >>> mm.route(lanes).length, mm.route(lanes, from_="mill", to="ford").length
    (10.0, 5.0)
    """
    call = Call("route", locals())
    [streets] = call.sources
    for key in ("from_", "to"):
        if key in call.options:
            call.options[key] = end_name(streets, call.options[key])
    fields = call.run()
    if isinstance(streets, Graph) and streets.keys is not None:
        fields["keys"] = objects(streets.keys)[fields["steps"][:, 2]]
    return Route(fields)


def end_name(streets: Source, end: Any) -> str:
    is_pair = isinstance(end, tuple | list) and len(end) == 2 and all(map(is_number, end))
    if isinstance(streets, Graph) and is_pair and (streets.places is None or tuple(end) in streets.numbers):
        return streets.name(tuple(end))
    return f"{end[0]},{end[1]}" if is_pair else streets.name(end)
