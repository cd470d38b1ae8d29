"""What every kind of input can do, and the simplest kinds: files, arrays and lists."""

from __future__ import annotations

import os
from collections.abc import Sequence
from typing import Any

import numpy as np

from ._cells import EXACT_INTEGERS, contiguous, is_integer, is_missing, is_number, loses_digits, objects, text
from ._feedback import warn
from ._types import Form, Labels, Numbers, Path


class Source:
    """An input on its way to the library."""

    #: The package whose frames its results give.
    frames = "pandas"

    def form(self) -> Form:
        raise NotImplementedError

    def column(self, label: object) -> list[str]:
        """The library's names for what the user calls a column."""
        if not isinstance(label, str):
            raise TypeError(f"give a column of a file by its name, or as a string from '1', not as {label!r}")
        return [label]

    def name(self, label: object) -> str:
        """The library's name for a row or vertex."""
        return text(label)

    def restore(self, ids: list[str], column: str | None) -> Labels:
        """The user's own values for the library's ids, which are from `column` if that is given."""
        return objects(ids)

    def items(self, columns: list[str] | None) -> list[Any]:
        """What a metric of the user's is called with."""
        raise TypeError("a function can measure an array, a list or a frame, but not a file or a graph")


class File(Source):
    def __init__(self, path: Path) -> None:
        self.path = os.path.expanduser(path)
        os.stat(self.path)

    def form(self) -> Form:
        # To the library, a dash is standard input.
        return ("path", os.path.join(".", "-") if self.path == "-" else self.path)


class Array(Source):
    """Rows of numbers. With one dimension, each row has one."""

    def __init__(self, array: Labels) -> None:
        if not 1 <= array.ndim <= 2 or array.shape[1:] == (0,) and len(array):
            raise ValueError(f"the shape {array.shape} is not rows by columns")
        self.array = array if array.ndim == 2 else array[:, None]

    def form(self) -> Form:
        if self.array.dtype == np.float32 and not isinstance(self.array, np.ma.MaskedArray):
            return ("singles", np.require(self.array, requirements=["C", "A"]))
        return ("array", as_numbers(self.array))

    def restore(self, ids: list[str], column: str | None) -> Labels:
        return np.arange(len(ids))


class Grid(Source):
    """Masses at their indexes, in any number of dimensions."""

    def __init__(self, array: Labels) -> None:
        if not array.ndim or not array.size:
            raise ValueError(f"a grid needs cells, but its shape is {array.shape}")
        self.array = array

    def form(self) -> Form:
        return ("grid", as_numbers(self.array.reshape(len(self.array), -1)).ravel(), self.array.shape)


class Texts(Source):
    def __init__(self, texts: Sequence[Any]) -> None:
        for row, item in enumerate(texts):
            if not isinstance(item, str):
                raise TypeError(f"row {row} is {item!r}, but the first is a string")
        self.texts = list(texts)

    def form(self) -> Form:
        return ("texts", self.texts)

    def restore(self, ids: list[str], column: str | None) -> Labels:
        return objects(self.texts)


class Items(Source):
    """Anything at all, for a metric of the user's. The library needs to know only how many there are."""

    def __init__(self, items: Any) -> None:
        if isinstance(items, set | frozenset) or not hasattr(items, "__iter__"):
            raise TypeError(f"the items must come in order, as in a list, not in a {type(items).__name__}")
        self.all = list(np.asarray(items) if isinstance(items, np.matrix) else items)

    def form(self) -> Form:
        return ("array", np.zeros((len(self.all), 1)))

    def restore(self, ids: list[str], column: str | None) -> Labels:
        return np.arange(len(ids))

    def items(self, columns: list[str] | None) -> list[Any]:
        return self.all


def as_array(data: Any) -> Labels:
    """An array of whatever type fits, or an error that names the first row of another length."""
    if isinstance(data, np.ndarray):
        return np.asarray(data) if isinstance(data, np.matrix) else data
    if not isinstance(data, Sequence) and not hasattr(data, "__array__"):
        raise TypeError(f"cannot pair a {type(data).__name__}; give an array, list, frame, graph or path")
    try:
        array = np.asarray(data)
    except ValueError:
        shapes = [np.shape(row) for row in data]
        row = next(row for row, shape in enumerate(shapes) if shape != shapes[0])
        raise ValueError(f"row {row} has the shape {shapes[row]}, but row 0 has {shapes[0]}") from None
    # NumPy turns numbers into strings if there is one string among them.
    return np.asarray(data, dtype=object) if array.dtype.kind in "US" else array


def as_numbers(array: Labels) -> Numbers:
    """Two dimensions of floats, with NaN for a missing value."""
    kind = array.dtype.kind
    if kind == "O":
        for (row, column), value in np.ndenumerate(array):
            if not (is_number(value) or is_missing(value)):
                raise TypeError(f"row {row}, column {column}: {value!r} is not a real number")
            if is_integer(value) and abs(value) > 1e290:
                raise ValueError(f"row {row}, column {column}: the number is beyond 1e290")
        doubt_digits(array)
        return contiguous([np.nan if is_missing(value) else value for value in array.flat]).reshape(
            array.shape
        )
    if kind not in "biuf":
        raise TypeError(f"an array of {array.dtype} does not hold real numbers")
    if kind != "f":
        doubt_digits(array)
    if isinstance(array, np.ma.MaskedArray):
        array = np.ma.filled(array.astype(float), np.nan)
    return contiguous(array)


def doubt_digits(values: Labels) -> None:
    objects = values.flat if values.dtype.kind == "O" else ()
    if loses_digits(values) or any(is_integer(it) and abs(it) > EXACT_INTEGERS for it in objects):
        warn("rounded", "integers beyond 2**53 are rounded to floats; subtract a common part first")
