"""The user's own rows, with the weights of a matched study."""

from __future__ import annotations

import importlib
import io
import os
import warnings
from typing import Any

import numpy as np

from ._cells import is_from
from ._feedback import MatchingWarning
from ._types import Indexes, Labels


def held(*inputs: Any) -> list[Any] | None:
    """What a result keeps of its inputs. Columns that the user adds or drops later are not seen."""
    if any(isinstance(it, str | os.PathLike) for it in inputs):
        return None
    return [
        it.copy(deep=False) if is_from(it, "pandas", "DataFrame") else it for it in inputs if it is not None
    ]


def as_table(data: Any, frames: str) -> Any:
    """A frame of pandas or polars."""
    if is_from(data, "pandas", "DataFrame") or is_from(data, "polars", "DataFrame"):
        return data
    if is_from(data, "pyarrow", "Table"):
        return data.to_pandas()
    return importlib.import_module(frames).DataFrame(data)


def parsed(text: str) -> Any:
    """The matched rows of a file, from their CSV. Labels such as `007` and `NA` stay as they are."""
    pandas = importlib.import_module("pandas")
    table = pandas.read_csv(io.StringIO(text), low_memory=False)
    cells = pandas.read_csv(io.StringIO(text), dtype=str, keep_default_na=False, na_values=[""])
    for name, column in cells.items():
        if table[name].dtype.kind not in "biuf" or column.str.fullmatch(r"0\d+|\d{16,}", na=False).any():
            # A frame runs no formulas, so the mark that guards a spreadsheet goes.
            table[name] = column.str.replace(r"^'(?=[=+\-@＝＋－＠])", "", regex=True)
        elif table[name].dtype.kind == "f":
            # Older parsers of pandas may miss the last digit.
            table[name] = column.where(table[name].notna()).astype(float)
    return table


def stacked(tables: list[Any]) -> Any:
    """One below the other, with the columns of both."""
    if len(tables) == 1:
        return tables[0]
    if all(is_from(it, "polars", "DataFrame") for it in tables):
        return importlib.import_module("polars").concat(tables, how="diagonal_relaxed")
    pandas = importlib.import_module("pandas")
    return pandas.concat(
        [it if is_from(it, "pandas", "DataFrame") else pandas.DataFrame(it.to_dict()) for it in tables]
    )


def with_columns(table: Any, rows: Indexes, added: dict[str, Labels]) -> Any:
    """Some rows of a table, with more columns. None replaces one of the user's."""
    taken, columns = {str(it).casefold() for it in table.columns}, {}
    for name, values in added.items():
        free = next(it for it in [name, *(f"{name}_{at + 2}" for at in range(len(taken)))] if it not in taken)
        if free != name:
            note = MatchingWarning(f"there is a column {name} already, so the added one is {free}")
            note.code = "added-column"
            warnings.warn(note, stacklevel=3)
        columns[free] = np.asarray(values)[rows]
    if is_from(table, "polars", "DataFrame"):
        return table[rows].with_columns(**columns)
    return table.iloc[rows].assign(**columns)
