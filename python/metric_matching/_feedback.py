"""Warnings and progress."""

from __future__ import annotations

import os
import sys
import warnings
from collections.abc import Callable
from typing import NamedTuple, TypeAlias


class MatchingWarning(UserWarning):
    """A close call in reading the input: the answer may be to another question than yours."""

    __module__ = "metric_matching"


class Progress(NamedTuple):
    """How far a run has come. The counts are 0 while it still reads, or looks for neighbours."""

    items: int
    paired: int
    round: int
    lower_bound: float
    seconds: float


Watcher: TypeAlias = bool | Callable[[Progress], object]


def warn(text: str) -> None:
    """Warns at the line that called the package."""
    frame, level = sys._getframe(), 1
    while frame.f_back and os.path.dirname(frame.f_code.co_filename) == os.path.dirname(__file__):
        frame, level = frame.f_back, level + 1
    warnings.warn(text, MatchingWarning, stacklevel=level)


def show(progress: Progress) -> None:
    """Rewrites one line on standard error."""
    items, paired, rounds, bound, seconds = progress
    state = f"{paired} of {items} paired, round {rounds}, bound {bound:.9g}" if items else "starting"
    print(f"\r{seconds:.1f} s: {state}".ljust(72), end="", file=sys.stderr, flush=True)
