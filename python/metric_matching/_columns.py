"""The options that name columns, or give the values of one."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping
from contextlib import suppress
from numbers import Real
from typing import Any

import numpy as np

from ._cells import is_from, is_integer, text
from ._frames import Column, Frame, of_array
from ._sources import Array, Items, Source, Texts
from ._types import Options

#: In place of a column, these may be given one value for each row.
LABEL_OPTIONS = ("id", "group", "apart", "sides", "capacity", "unpaired_cost_column", "cross_match", "mass")
COLUMN_OPTIONS = frozenset(
    [*LABEL_OPTIONS, "columns", "weights", "caliper", "required", "propensity", "during"]
)
#: The columns that `propensity` adds, with any number that keeps them apart from the user's.
SCORE = re.compile(r"(propensity|logit)(_\d+)?", re.IGNORECASE)


def as_frame(source: Source) -> Source:
    """Gives columns to an input that has none, so that options can name them or add to them."""
    if isinstance(source, Array):
        frame = of_array(source.array)
    elif isinstance(source, Texts):
        frame = Frame([Column(0, "[0]", np.array(source.texts, dtype=object))], lambda _: source.texts)
    elif isinstance(source, Items) and source.all and all(is_row(item) for item in source.all):
        frame = of_array(np.array(source.all))
    elif isinstance(source, Items):
        frame = Frame([Column(None, "[0]", np.zeros(len(source.all)))], lambda _: source.all)
    else:
        return source
    frame.measured = [column.name for column in frame.columns]
    return frame


def is_row(item: object) -> bool:
    return isinstance(item, np.ndarray) and item.ndim == 1


def name_columns(sources: list[Source], options: Options) -> None:
    """Rewrites the options with the library's names for the columns."""
    first, used = sources[0], set[str]()
    for option in LABEL_OPTIONS:
        if option not in options:
            continue
        given, value = options[option], None
        if option == "capacity" and is_integer(given) and not is_label(first, given):
            raise TypeError(f"capacity takes a column or one value for each row; see ratio={given}")
        if holds_values(first, given):
            if options.get("input") == "matrix" and option in ("group", "apart"):
                raise TypeError(f"{option} needs rows of items; with distances, see forbid")
            if not isinstance(first, Frame) or (len(sources) > 1 and option != "capacity"):
                raise TypeError(f"{option} must name a column here, and not give its values")
            names = [first.add(option, given)]
        elif option == "apart":
            gaps = [(name, gap) for label, gap in split_gaps(first, given) for name in first.column(label)]
            names = [name if gap is None else f"{name}={gap}" for name, gap in gaps]
            used.update(name for name, _ in gaps)
        else:
            if option == "sides":
                given, value = split_sides(first, given)
            names = find_all(sources if option == "id" else [first], given)
        used.update(names)
        if option in ("group", "apart"):
            options[option] = names
        elif len(names) != 1:
            raise ValueError(f"{option} takes one column, not {len(names)}")
        else:
            options[option] = (names[0], value) if option == "sides" else names[0]
    if "during" in options:
        when, start, end = split_during(options["during"])
        period = [*find_all([first], [when]), *find_all(sources[-1:], [start, end])]
        options["during"] = "{}={},{}".format(*period)
        used.update(period)
    if "propensity" in options:
        options["propensity"] = find_all([first], options["propensity"])
        if not options["propensity"]:
            raise ValueError("propensity names no column")

    def find(given: Any) -> list[str]:
        """The library knows the columns of a score, which no frame has yet."""
        if "propensity" not in options or not isinstance(first, Frame):
            return find_all([first], given)
        labels = (
            given.split(",") if isinstance(given, str) and not first.has(given) else labels_in(first, given)
        )
        is_score = [isinstance(it, str) and SCORE.fullmatch(it) and not first.has(it) for it in labels]
        return [name for at, it in enumerate(labels) for name in ([it] if is_score[at] else first.column(it))]

    for option in ("weights", "caliper"):
        if option in options:
            if not isinstance(options[option], Mapping):
                raise TypeError(f"{option} must be a dict of columns and numbers, such as {{'age': 2}}")
            options[option] = [(name, it) for key, it in options[option].items() for name in find([key])]
    if "required" in options:
        [options["required"]] = first.column(options["required"])
    if "columns" in options:
        options["columns"] = find(options["columns"])
    if "columns" in options or "propensity" in options:
        for source in sources:
            if isinstance(source, Frame):
                source.measured = [*options.get("columns", []), *options.get("propensity", [])]
    elif isinstance(first, Frame) and first.measured is not None and options.get("metric") != "random":
        # No column of an array is left out for looking like an id.
        options["columns"] = [name for name in first.measured if name not in used]


def split_during(during: Any) -> list[Any]:
    """The three columns of `"when=start,end"`, `("when", "start", "end")` or `{"when": ("start", "end")}`."""
    if isinstance(during, str):
        when, _, period = during.partition("=")
        during = [when, *period.split(",")]
    elif isinstance(during, Mapping):
        during = [label for when, period in during.items() for label in (when, *period)]
    if not isinstance(during, list | tuple) or len(during) != 3:
        raise TypeError("during takes three columns, as in ('event', 'entry', 'exit')")
    return list(during)


def is_label(source: Source, number: int) -> bool:
    """Whether a number labels a column of the user's own frame, and is no position in an array."""
    return isinstance(source, Frame) and source.measured is None and source.has(number)


def labels_in(source: Source, given: Any) -> list[Any]:
    is_one = isinstance(given, str) or not isinstance(given, Iterable)
    is_one = is_one or isinstance(given, tuple) and isinstance(source, Frame) and source.has(given)
    return [given] if is_one else list(given)


def split_gaps(source: Source, apart: Any) -> list[tuple[Any, float | None]]:
    """Each column to keep apart, with any least difference: from `{"dose": 10}` or `"dose=10"`."""
    if isinstance(apart, Mapping):
        if not all(gap is None or isinstance(gap, Real) for gap in apart.values()):
            raise TypeError(f"apart takes a number for each column of a dict, not {apart!r}")
        return [(label, None if gap is None else float(gap)) for label, gap in apart.items()]

    def split(label: Any) -> tuple[Any, float | None]:
        if isinstance(label, str) and isinstance(source, Frame) and not source.has(label):
            with suppress(ValueError):
                column, gap = label.rsplit("=", 1)
                return column, float(gap)
        return label, None

    return [split(label) for label in labels_in(source, apart)]


def find_all(sources: list[Source], given: Any) -> list[str]:
    """The names of one column or several, in the first of the inputs that has them."""
    try:
        return [name for label in labels_in(sources[0], given) for name in sources[0].column(label)]
    except ValueError:
        if len(sources) == 1:
            raise
        return find_all(sources[1:], given)


def holds_values(source: Source, given: Any) -> bool:
    if (
        isinstance(given, np.ndarray)
        or is_from(given, "pandas", "Series")
        or is_from(given, "polars", "Series")
        or is_from(given, "pandas.api.extensions", "ExtensionArray")
    ):
        return True
    if is_from(given, "pandas", "Index"):
        given = list(given)
    if not (isinstance(given, list | range) and isinstance(source, Frame) and len(given) == len(source)):
        return False
    return not all(isinstance(label, str) and source.has(label) for label in given) or len(set(given)) < len(
        given
    )


def split_sides(source: Source, sides: Any) -> tuple[Any, str | None]:
    """A column, and the value that marks the first set."""
    if isinstance(source, Frame) and source.has(sides):
        return sides, None
    if isinstance(sides, tuple) and len(sides) == 2:
        return sides[0], text(sides[1])
    if isinstance(sides, str) and "=" in sides:
        column, value = sides.split("=", 1)
        return column, value
    return sides, None
