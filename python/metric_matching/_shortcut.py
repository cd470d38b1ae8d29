"""The quick way through `solve`, for programs that call it on many small arrays."""

from __future__ import annotations

import functools
from collections.abc import Callable
from typing import ParamSpec

import numpy as np

from . import _native
from ._feedback import Listener
from ._results import Matching
from ._sources import Array

Arguments = ParamSpec("Arguments")


def with_shortcut(solve: Callable[Arguments, Matching]) -> Callable[Arguments, Matching]:
    """An array of floats with no keywords has nothing to translate. Finding that out keyword by keyword
    would take a third of a call on 16 points."""

    @functools.wraps(solve)
    def choose(*args: Arguments.args, **keywords: Arguments.kwargs) -> Matching:
        points = args[0] if len(args) == 1 and not keywords else None
        if type(points) is not np.ndarray or points.dtype.kind != "f":
            return solve(*args, **keywords)
        listener = Listener()
        fields = _native.run("solve", {"data": Array(points).form(), "warn": listener.hear})
        fields["_frames"] = Array.frames
        fields.update(listener.fields())
        return Matching(fields)

    return choose
