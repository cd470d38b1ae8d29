"""The forms in which pairs can be forbidden."""

from __future__ import annotations

import json
import os
from collections.abc import Iterable
from typing import Any

import numpy as np

from ._cells import is_from, is_integer, text
from ._feedback import warn
from ._graphs import Graph
from ._results import Pairs
from ._sources import File, Source
from ._types import Form


def forbidden(given: Any, source: Source) -> list[Form]:
    """From a result, a history as a file or frame, a list of pairs, or a list of any of those."""
    if isinstance(given, Pairs):
        return [of_result(given, source)]
    if isinstance(given, str | os.PathLike):
        return [File(given).form()]
    if is_from(given, "pandas", "DataFrame"):
        return [("bytes", given.to_csv(index=False).encode())] if len(given) else []
    if is_from(given, "polars", "DataFrame"):
        return [("bytes", given.write_csv().encode())] if len(given) else []
    if not isinstance(given, Iterable):
        raise TypeError(f"forbid must be pairs, a result, a frame or a path, not {given!r}")
    pairs, forms = [], []
    for at, item in enumerate(given.tolist() if isinstance(given, np.ndarray) else given):
        if isinstance(item, Pairs | os.PathLike) or hasattr(item, "columns") or is_file(item):
            forms += forbidden(item, source)
        elif isinstance(item, str) or not hasattr(item, "__len__") or len(item) != 2:
            raise ValueError(f"forbid: item {at} is {item!r}, which is neither a pair nor a file")
        else:
            pairs.append(list(item))
    if isinstance(source, Graph) and source.names is not None:
        return [*forms, ("ids", [[source.name(end) for end in pair] for pair in pairs])]
    if all(is_integer(end) and abs(end) < 2**63 for pair in pairs for end in pair):
        return [*forms, ("numbers", pairs)]
    return [*forms, ("ids", [[text(end) for end in pair] for pair in pairs])]


def is_file(item: object) -> bool:
    return isinstance(item, str) and os.path.exists(os.path.expanduser(item))


def of_result(result: Pairs, source: Source) -> Form:
    """As the command's JSON, by which the library follows ids if the rows have moved."""
    report: dict[str, Any] = {"pairs": result.pairs.tolist()}
    write = str if isinstance(source, Graph) else text
    for key, ids in (("ids", result.ids), ("ids_other", result.ids_other)):
        if ids is not None:
            report[key] = [write(label) for label in ids.tolist()]
    return ("bytes", json.dumps(report).encode())


def doubt_rows(given: Any, ids: Any) -> None:
    """An array of integers is likely the `pairs` of a result, which are rows and not ids."""
    if isinstance(given, np.ndarray) and given.dtype.kind in "iu" and given.size and ids is not None:
        labels = [text(label) for label in ids.tolist()]
        if any(label.isdigit() for label in labels) and labels != [str(row) for row in range(len(labels))]:
            warn(
                "the numbers in forbid are read as ids, not rows; pass a list to say so, or the result itself"
            )
