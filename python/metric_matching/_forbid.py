"""The forms in which pairs can be forbidden."""

from __future__ import annotations

import json
import os
from collections.abc import Iterable
from itertools import combinations
from typing import Any

import numpy as np

from ._blocks import Blocks
from ._cells import is_from, is_integer, text
from ._feedback import warn
from ._frames import Frame
from ._graphs import Graph
from ._results import Pairs
from ._sources import File, Source
from ._types import Form


def forbidden(given: Any, sources: list[Source]) -> list[Form]:
    """From a result, a history as a file or frame, a list of pairs, or a list of any of those."""
    source = sources[0]
    if isinstance(given, Pairs | Blocks):
        return [of_result(given, sources)]
    if isinstance(given, str | os.PathLike):
        return [File(given).form()]
    if is_from(given, "pandas", "DataFrame"):
        if any(name is not None for name in given.index.names):
            given = given.reset_index(allow_duplicates=True)
        if list(given.columns) == [0, 1]:
            return forbidden(list(given.itertuples(index=False)), sources)
        has_names = not all(map(is_integer, given.columns))
        return [("bytes", given.to_csv(index=False, header=has_names).encode())] if len(given) else []
    if is_from(given, "polars", "DataFrame"):
        return [("bytes", given.write_csv().encode())] if len(given) else []
    if not isinstance(given, Iterable):
        raise TypeError(f"forbid must be pairs, a result, a frame or a path, not {given!r}")
    pairs, forms = [], []
    for at, item in enumerate(given.tolist() if isinstance(given, np.ndarray) else given):
        if isinstance(item, Pairs | Blocks | os.PathLike) or hasattr(item, "columns") or is_file(item):
            forms += forbidden(item, sources)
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


def of_result(result: Pairs | Blocks, sources: list[Source]) -> Form:
    """As the command's JSON, by which the library follows ids if the rows have moved."""
    if isinstance(result, Blocks):
        within = [pair for own in result.rounds for block in own.blocks for pair in combinations(block, 2)]
        met, ids_other = np.array(within, np.intp).reshape(-1, 2), None
    else:
        met, ids_other = result.pairs, result.ids_other
    report: dict[str, Any] = {"pairs": met.tolist()}
    indexes = [it.index if isinstance(it, Frame) else None for it in (sources[0], sources[-1])]
    if result._is_by_index and all(index is not None and index.is_unique for index in indexes):
        # An index that only counts gives no ids, though the rows keep its labels as they move.
        known = [result.ids, result.ids if len(sources) == 1 else ids_other]
        labels = [rows if ids is None else ids[rows] for rows, ids in zip(met.T, known, strict=True)]
        places = [{} if it is None else {label: row for row, label in enumerate(it)} for it in indexes]
        pairs = [[places[0].get(a), places[1].get(b)] for a, b in zip(*labels, strict=True)]
        if found := [pair for pair in pairs if None not in pair]:
            return ("bytes", json.dumps({"pairs": found}).encode())
    write = str if isinstance(sources[0], Graph) else text
    for key, ids in (("ids", result.ids), ("ids_other", ids_other)):
        if ids is not None:
            report[key] = [write(label) for label in ids.tolist()]
    return ("bytes", json.dumps(report).encode())


def doubt_rows(given: Any, ids: Any) -> None:
    """An array of integers is likely the `pairs` of a result, which are rows and not ids."""
    names = set(getattr(given, "columns", ()))
    if "row_a" in names and ("id_a" in names) != (ids is not None):
        warn(
            "history-ids",
            "only one of the frame in forbid and the input has ids, so its pairs go by row number",
        )
    if isinstance(given, np.ndarray) and given.dtype.kind in "iu" and given.size and ids is not None:
        labels = [text(label) for label in ids.tolist()]
        if any(label.isdigit() for label in labels) and labels != [str(row) for row in range(len(labels))]:
            warn(
                "history-ids",
                "the numbers in forbid are read as ids, not rows; pass a list to say so, or the result itself",
            )
