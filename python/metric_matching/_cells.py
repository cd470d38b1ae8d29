"""Python's values as the numbers and texts that the library reads."""

from __future__ import annotations

import numbers
import sys
from collections.abc import Iterable
from decimal import Decimal
from typing import Any

import numpy as np

from ._types import Form, Labels, Numbers

#: From here on, a float cannot hold every whole number.
EXACT_INTEGERS = 2**53


def is_from(value: object, module: str, name: str) -> bool:
    """Whether a value has a class of a package that need not be installed, and is not imported for it."""
    return isinstance(value, getattr(sys.modules.get(module), name, ()))


def is_missing(value: object) -> bool:
    pandas = sys.modules.get("pandas")
    if value is None or value is np.ma.masked or (pandas and (value is pandas.NA or value is pandas.NaT)):
        return True
    return isinstance(value, float | np.floating | np.datetime64) and bool(np.isnan(value))


def is_number(value: object) -> bool:
    return isinstance(value, numbers.Real | Decimal | np.bool_) and not isinstance(value, np.timedelta64)


def is_integer(value: object) -> bool:
    return isinstance(value, numbers.Integral) and not isinstance(value, bool | np.timedelta64)


def text(value: object) -> str:
    """A cell or label as the library writes it. A missing one is empty."""
    if isinstance(value, str):
        return value
    if isinstance(value, tuple):
        return f"({', '.join(map(text, value))})"
    if is_missing(value):
        return ""
    if isinstance(value, float | np.floating) and float(value).is_integer() and abs(float(value)) < 1e15:
        return str(int(value))
    return str(value)


def objects(values: Iterable[object]) -> Labels:
    """One element for each value, even if the values are tuples."""
    items = list(values)
    if all(type(item) is int and abs(item) < 2**63 for item in items):
        return np.array(items, dtype=np.int64)
    return np.fromiter(items, dtype=object, count=len(items))


def contiguous(values: Any) -> Numbers:
    array = np.ascontiguousarray(values, dtype=np.float64)
    return array if array.flags.aligned else array.copy()


def loses_digits(values: Labels) -> bool:
    """Whether some of these are integers that a float would round."""
    if values.dtype.kind not in "iu" or values.itemsize < 8 or not values.size:
        return False
    return max(int(values.max()), -int(values.min())) > EXACT_INTEGERS


def categories(texts: list[str]) -> Form:
    places: dict[str, int] = {}
    codes = [places.setdefault(cell, len(places)) for cell in texts]
    return ("categories", list(places), np.array(codes, dtype=np.int64))


def cells(label: object, values: Labels) -> Form:
    """One column, by the type of its array or else of its values."""
    kind = values.dtype.kind
    if values.ndim != 1:
        raise ValueError(f"column {label!r} has the shape {values.shape}, and not one value for each row")
    if kind in "iuf" and not loses_digits(values):
        is_masked = isinstance(values, np.ma.MaskedArray)
        return ("numbers", contiguous(np.ma.filled(values.astype(float), np.nan) if is_masked else values))
    items = list(values) if kind in "mM" else values.tolist()
    first = next((item for item in items if not is_missing(item)), None)
    if isinstance(first, complex):
        raise TypeError(f"column {label!r} holds complex numbers")
    if isinstance(first, list | np.ndarray):
        raise TypeError(f"column {label!r} holds lists; pass those as an array, or leave it out of `columns`")
    texts = [text(item) for item in items]
    return categories(texts) if isinstance(first, bool | np.bool_) else ("written", texts)
