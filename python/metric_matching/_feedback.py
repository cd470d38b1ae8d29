"""Warnings and progress."""

from __future__ import annotations

import os
import sys
import warnings
from collections.abc import Callable
from contextvars import ContextVar
from typing import NamedTuple, TypeAlias


class MatchingWarning(UserWarning):
    """A close call in reading the input: the answer may be to another question than yours."""

    __module__ = "metric_matching"

    #: What it is about, such as "header" or "one-way". Unlike the text, this never changes.
    code = ""


class Progress(NamedTuple):
    """How far a run has come. The counts are 0 while it still reads, or looks for neighbours."""

    items: int
    paired: int
    round: int
    lower_bound: float
    seconds: float


Watcher: TypeAlias = bool | Callable[[Progress], object]


class Listener:
    """Keeps the notices of one call. Within `with`, it is the one that `warn` speaks to."""

    def __init__(self, *, is_quiet: bool = False, is_strict: bool = False) -> None:
        self.is_quiet, self.is_strict = is_quiet, is_strict
        self.notices: list[dict[str, str]] = []

    def __enter__(self) -> None:
        self.outer = LISTENER.set(self)

    def __exit__(self, *_: object) -> None:
        LISTENER.reset(self.outer)

    def fields(self) -> dict[str, object]:
        texts = [it["text"] for it in self.notices if it["level"] == "warning"]
        return {"warnings": texts, "notices": self.notices}

    def hear(self, text: str, code: str, is_warning: bool) -> None:
        """A warning is raised at the line that called the package."""
        self.notices.append({"code": code, "level": "warning" if is_warning else "note", "text": text})
        if not is_warning or self.is_quiet or self.is_strict:
            return
        frame, level, warning = sys._getframe(), 1, MatchingWarning(text)
        while frame.f_back and os.path.dirname(frame.f_code.co_filename) == os.path.dirname(__file__):
            frame, level = frame.f_back, level + 1
        warning.code = code
        warnings.warn(warning, stacklevel=level)


LISTENER: ContextVar[Listener] = ContextVar("listener")


def warn(code: str, text: str) -> None:
    """For a doubt that comes up before the library has the input."""
    listener = LISTENER.get(None) or Listener()
    if listener.is_strict:
        raise ValueError(f"strict=True makes an error of the warning [{code}]: {text}")
    listener.hear(text, code, True)


def show(progress: Progress) -> None:
    """Rewrites one line on standard error."""
    items, paired, rounds, bound, seconds = progress
    state = f"{paired} of {items} paired, round {rounds}, bound {bound:.9g}" if items else "starting"
    print(f"\r{seconds:.1f} s: {state}".ljust(72), end="", file=sys.stderr, flush=True)
