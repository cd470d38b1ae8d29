"""Completes the docstring of a function from the declarations of its options."""

from __future__ import annotations

import inspect
import re
import textwrap
from collections.abc import Callable
from typing import Any, TypeVar

from . import _native

Function = TypeVar("Function", bound=Callable[..., Any])


def documented(function: Function) -> Function:
    """Adds the help of each keyword that the docstring does not describe itself."""
    if function.__doc__ is None:
        return function
    text, keywords = inspect.cleandoc(function.__doc__), inspect.signature(function).parameters
    described = set(re.findall(r"\w+", " ".join(re.findall(r"(?m)^    ([\w, ]+):", text))))
    lines = [
        textwrap.fill(f"{name}: {help_text}.", 100, initial_indent=" " * 4, subsequent_indent=" " * 8)
        for name, _, _, help_text in _native.declared(function.__name__)
        if name in keywords and name not in described
    ]
    head, mark, examples = text.partition(">>>")
    function.__doc__ = head + "\n".join(["Keyword Args:", *lines, "", mark + examples]) if lines else text
    return function
