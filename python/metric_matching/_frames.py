"""Data frames as named, typed columns. What the columns mean is for the library to decide."""

from __future__ import annotations

import copy
import re
import sys
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from datetime import timedelta
from typing import Any

import numpy as np

from ._cells import (
    categories,
    cells,
    contiguous,
    is_from,
    is_integer,
    is_missing,
    is_number,
    loses_digits,
    objects,
    text,
)
from ._sources import Source, doubt_digits
from ._types import Form, Labels

#: So many columns are usual even with fewer rows, as in the shortest edge lists.
FEW_COLUMNS = 3


@dataclass
class Column:
    label: Any
    #: What the library calls it.
    name: str
    #: A series of pandas or polars, or an array.
    series: Any
    is_index: bool = False
    #: A level of a larger index says nothing about the rows unless an option names it.
    is_hidden: bool = False

    def values(self) -> Labels:
        series = self.series
        if is_from(series, "polars", "Series"):
            is_plain = (
                series.dtype.is_numeric() and not series.null_count() and "128" not in str(series.dtype)
            )
            return np.array(series.to_numpy()) if is_plain else objects(series.to_list())
        if is_from(series, "pandas", "Series") or is_from(series, "pandas", "Index"):
            is_plain = isinstance(series.dtype, np.dtype) and series.dtype.kind in "biufc"
            return np.array(series.to_numpy(dtype=None if is_plain else object))
        return series.copy() if isinstance(series, np.ndarray) else objects(series)

    def check_measurable(self) -> None:
        """As texts, durations would be categories, and long integers would be rounded in silence."""
        values = self.values()
        first = next((value for value in values if not is_missing(value)), None)
        if isinstance(first, timedelta | np.timedelta64):
            raise TypeError(f"column {self.label!r} holds durations; turn them into numbers first")
        doubt_digits(values)

    def cells(self) -> Form:
        series, kind = self.series, str(getattr(self.series, "dtype", ""))
        if self.is_index:
            return ("labels", [text(value) for value in self.values().tolist()])
        if kind == "geometry" and getattr(series, "crs", None) is not None:
            system = series.crs.to_epsg() or (4326 if series.crs.is_geographic else 0)
            return ("labels", ["" if it is None else f"SRID={system};{it.wkt}" for it in series])
        if kind == "category":
            levels = [text(level) for level in series.cat.categories]
            return ("categories", levels, series.cat.codes.to_numpy().astype(np.int64))
        if kind.startswith(("Categorical", "Enum", "dictionary")):
            return categories([text(value) for value in series.to_list()])
        is_gapped = is_from(series, "polars", "Series") and series.dtype.is_numeric() and series.null_count()
        if is_gapped and "128" not in kind and not loses_digits(series.drop_nulls().to_numpy()):
            return ("numbers", contiguous(series.cast(float).to_numpy()))
        return cells(self.label, self.values())


class Frame(Source):
    def __init__(self, columns: list[Column], rows: Callable[[list[Column]], list[Any]]) -> None:
        """`rows` makes some of the columns into the items for a metric of the user's."""
        self.columns, self.rows = columns, rows
        #: The names of the only columns that may be measured, if the user has listed them.
        self.measured: list[str] | None = None
        #: Whether a column of lists is passed on as text, and not refused.
        self.takes_lists = False
        #: That of a pandas frame.
        self.index: Any = None

    def __len__(self) -> int:
        return len(self.columns[0].series) if self.columns else 0

    def form(self) -> Form:
        def of(column: Column) -> Form:
            try:
                if self.measured is not None and column.name in self.measured:
                    column.check_measurable()
                return column.cells()
            except TypeError:
                if self.takes_lists and self.measured is None:
                    return ("labels", [text(value) for value in column.values().tolist()])
                if self.measured is None or column.name in self.measured:
                    raise
                return ("labels", [""] * len(column.series))

        self.columns = [column for column in self.columns if not column.is_hidden]
        return ("frame", [(column.name, of(column)) for column in self.columns])

    def has_no_names(self) -> bool:
        return self.index is not None and all(is_integer(it.label) for it in self.columns if not it.is_index)

    def is_named_by_index(self, id_column: str | None) -> bool:
        return self.index is not None and (id_column is None or self.reported(id_column).is_index)

    def reported(self, column: str) -> Column:
        """The library refers to a column by its number from 1 if the name will not do."""
        named = [it for it in self.columns if it.name == column]
        return named[0] if len(named) == 1 else self.columns[int(column.split("-")[0]) - 1]

    def has(self, label: object) -> bool:
        return any(is_same(column.label, label) for column in self.columns)

    def column(self, label: object) -> list[str]:
        found = [column for column in self.columns if is_same(column.label, label)]
        if not found and isinstance(label, str):
            found = [column for column in self.columns if column.name.casefold() == label.casefold()]
            found = [column for column in found if column.label is not None]
            if not found and "," in label:
                return [name for part in label.split(",") for name in self.column(part.strip())]
        if not found:
            labels = [repr(column.label) for column in self.columns if column.label is not None]
            known = ", ".join(labels[:12]) + (f" and {len(labels) - 12} more" if len(labels) > 12 else "")
            advice = f"the columns are {known}" if known else "these items have none"
            raise ValueError(f"there is no column {label!r}; {advice}")
        found[0].is_hidden = False
        return [found[0].name]

    def add(self, name: str, values: Any) -> str:
        """Adds values that the user gave in place of a column, and returns that column's name."""
        if len(values) != len(self):
            raise ValueError(f"{name} has {len(values)} values for {len(self)} rows")
        if is_from(values, "pandas", "Series") and not (
            self.index is None or values.index.equals(self.index)
        ):
            raise ValueError(f"{name} has another index than the frame; pass its values to go by position")
        while any(column.name.casefold() == name for column in self.columns):
            name += "_"
        if is_from(values, "pandas.api.extensions", "ExtensionArray") or is_from(values, "pandas", "Index"):
            values = sys.modules["pandas"].Series(values)
        self.columns.append(Column(name, name, values))
        return name

    def without_row_numbers(self) -> Frame:
        """Less an index that only counts the rows of a larger frame. Edges have no use for one."""
        bare = copy.copy(self)
        kept = [it for it in self.columns if not (it.is_index and it.label is None)]
        bare.columns = [replace(column, is_hidden=False) for column in kept]
        return bare

    def restore(self, ids: list[str], column: str | None) -> Labels:
        if column is not None and len(ids) == len(self):
            return self.reported(column).values()
        indexes = [it.values().tolist() for it in self.columns if it.is_index]
        for labels in [*indexes, [it.label for it in self.columns]]:
            known = {text(label): label for label in labels}
            if all(name in known for name in ids):
                return objects(known[name] for name in ids)
        # The ends of edges: numbers, unless the frame has them as strings.
        if all(WHOLE_NUMBER.fullmatch(name) for name in ids):
            strings = (it.values() for it in self.columns)
            if not any(it.dtype.kind in "OU" and ids[0] in it.tolist() for it in strings):
                return objects(map(int, ids))
        return objects(ids)

    def items(self, columns: list[str] | None) -> list[Any]:
        by_name = {it.name: it for it in self.columns}
        own = [it for it in self.columns if not it.is_index]
        return self.rows(own if columns is None else [by_name[name] for name in columns])


WHOLE_NUMBER = re.compile(r"0|-?[1-9][0-9]*")


def is_same(label: object, other: object) -> bool:
    return isinstance(other, type(label)) and label == other or is_integer(other) and label == other


def frame_of(data: Any) -> Frame | None:
    """Any kind of named columns."""
    if is_from(data, "pandas", "Series") or is_from(data, "polars", "Series"):
        frame = frame_of(data.to_frame(data.name or "value"))
        assert frame is not None
        frame.rows = lambda columns: list(data)
        return frame
    if is_from(data, "pandas", "DataFrame"):
        return of_pandas(data)
    if is_from(data, "polars", "DataFrame"):
        frame = Frame([Column(series.name, series.name, series) for series in data.get_columns()], as_dicts)
        frame.frames = "polars"
        return frame
    if is_from(data, "polars", "LazyFrame"):
        raise TypeError("call collect() on a LazyFrame first")
    if is_from(data, "pyarrow", "Table"):
        data = data.to_pydict()
    elif isinstance(data, np.ndarray) and data.dtype.names:
        data = {name: data[name] for name in data.dtype.names}
    elif isinstance(data, list | tuple) and data and all(isinstance(row, Mapping) for row in data):
        data = {key: [row.get(key) for row in data] for key in {key: None for row in data for key in row}}
    if not isinstance(data, Mapping):
        return None
    for label, values in data.items():
        if isinstance(values, str | Mapping) or not hasattr(values, "__len__"):
            raise TypeError(f"column {label!r} is {values!r}, and not a list of values")
    return Frame([Column(label, text(label), values) for label, values in data.items()], as_dicts)


def may_be_points(data: Any) -> bool:
    """Whether a dict of columns has so many, all short and of numbers, that each may be a row instead."""
    if not isinstance(data, Mapping) or len(data) <= FEW_COLUMNS:
        return False
    return all(0 < len(it) < len(data) and is_number(next(iter(it))) for it in data.values())


def of_pandas(data: Any) -> Frame:
    """The index comes first, as in the file that pandas would write, but is never measured."""
    index = data.index
    columns = [Column(label, text(label), series) for label, series in data.items()]
    taken = {column.name for column in columns}
    levels = [
        Column(name, text(name), index.get_level_values(level), is_index=True, is_hidden=index.nlevels > 1)
        for level, name in enumerate(index.names)
        if name is not None and text(name) not in taken
    ]
    is_counting = index.dtype.kind in "iu" and np.array_equal(index, np.arange(len(index)))
    if index.nlevels > 1 or not (levels or is_counting):
        # What a filter leaves of a count names the rows only if no column does, as before the filter.
        is_leftover = index.nlevels == 1 and index.dtype.kind in "iu"
        flat = Column(None, "", index.to_flat_index(), is_index=True)
        levels.insert(0, replace(flat, is_hidden=is_leftover and has_names(columns)))

    def as_series(chosen: list[Column]) -> list[Any]:
        part = data.iloc[:, [at for column in chosen for at, own in enumerate(columns) if column is own]]
        # A row of one type would turn long integers into floats.
        is_rounded = any(loses_digits(column.values()) for column in chosen)
        return [row for _, row in (part.astype(object) if is_rounded else part).iterrows()]

    frame = Frame(levels + columns, as_series)
    frame.index = index
    return frame


def has_names(columns: list[Column]) -> bool:
    """Whether the first column has a different text in each row."""
    first = columns[0].series if columns else None
    is_plain = first is not None and len(first) > 0 and str(first.dtype) != "category"
    return first is not None and is_plain and isinstance(first.iloc[0], str) and bool(first.is_unique)


def of_array(array: Labels) -> Frame:
    """An array's columns, so that options can name them by position."""
    columns = [Column(at, f"[{at}]", array[:, at]) for at in range(array.shape[1])]

    def as_rows(chosen: list[Column]) -> list[Any]:
        return list(array[:, [column.label for column in chosen if is_integer(column.label)]])

    return Frame(columns, as_rows)


def as_dicts(columns: list[Column]) -> list[Any]:
    labels = [column.label for column in columns]
    rows = zip(*(column.values().tolist() for column in columns), strict=True)
    return [dict(zip(labels, row, strict=True)) for row in rows]
