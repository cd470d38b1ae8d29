"""The types that several functions share."""

from __future__ import annotations

import os
from collections.abc import Callable, Hashable, Iterable, Mapping
from typing import Any, Literal, TypeAlias

import numpy as np
from numpy.typing import NDArray

Path: TypeAlias = str | os.PathLike[str]
Indexes: TypeAlias = NDArray[np.intp]
Numbers: TypeAlias = NDArray[np.float64]
Labels: TypeAlias = NDArray[Any]
Metric: TypeAlias = str | Callable[[Any, Any], Any]
#: One column or several, by label. In an array, a column's label is its position from 0.
Columns: TypeAlias = Hashable | Iterable[Hashable]
#: A number for each of some columns.
ByColumn: TypeAlias = Mapping[Any, float]
#: The same, or so many standard deviations, as in "0.2sd".
Widths: TypeAlias = Mapping[Any, float | str]
Estimand: TypeAlias = Literal["att", "atc", "ate"]
Lines: TypeAlias = int | str | Iterable[int]
Kind: TypeAlias = Literal["table", "matrix", "edges", "tsplib", "lines", "grid"]
Symmetrize: TypeAlias = Literal["mean", "min", "max"]
Missing: TypeAlias = Literal["error", "drop", "mean"]
Objective: TypeAlias = Literal["total", "bottleneck"]
Format: TypeAlias = Literal["csv", "json", "geojson"]
#: An input as the native module takes it: its kind, and then its content.
Form: TypeAlias = tuple[Any, ...]
Options: TypeAlias = dict[str, Any]
