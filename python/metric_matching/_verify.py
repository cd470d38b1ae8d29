"""`verify` and `check_metric`: checks that solve nothing."""

from __future__ import annotations

import json
import os
import pathlib
import re
from collections.abc import Hashable
from typing import Any

import numpy as np

from ._blocks import Blocks
from ._call import Call
from ._docstrings import documented
from ._feedback import Watcher, warn
from ._frames import Frame
from ._graphs import is_graph
from ._results import Pairs, Route, Verdict
from ._sources import File
from ._types import ByColumn, Columns, Format, Kind, Lines, Metric, Missing, Path, Symmetrize


@documented
def verify(
    data: Any,
    *rest: Any,
    certificate: Any = None,
    network: Any = None,
    metric: Metric | None = None,
    is_metric: bool | None = None,
    columns: Columns | None = None,
    id: Any = None,
    group: Any = None,
    apart: Any = None,
    sides: Any = None,
    capacity: Any = None,
    unpaired_cost_column: Any = None,
    cross_match: Any = None,
    mass: Any = None,
    masses: Any = None,
    weight: Hashable = "weight",
    output: Path | None = None,
    format: Format | None = None,
    svg: Path | None = None,
    progress: Watcher = False,
    threads: int | None = None,
    strict: bool = False,
    quiet: bool = False,
) -> Verdict:
    """Checks a certificate against its input: `verify(data, proof)` or `verify(first, second, proof)`.

    The proof is a result that was given `certificate=True`, its `certificate`, or the path of one. It
    records how the input was read and every condition. Give again only what it cannot hold: a `metric`
    that is a function, the `network` of stops, a graph's `weight` and `sides`, and any values that stood
    in for a column. `id` and `columns` are for columns that have been renamed since.

    Raises:
        ValueError: The certificate is for another input, or does not prove what it claims.

    >>> import metric_matching as mm
    >>> ages = [31, 64, 29, 70]
    >>> mm.verify(ages, mm.solve(ages, certificate=True))
    <Verdict: 2 pairs, total 8, proved optimal>
    """
    keywords = dict(locals())
    *others, proof = [*keywords.pop("rest"), *filter(None, [keywords.pop("certificate")])] or [None]
    if proof is None or len(others) > 1:
        raise TypeError("verify takes one input or two, and then a certificate")
    content = content_of(proof)
    job, recorded = survey(content)
    for option, keys in {"group": ["group"], "apart": ["apart", "separations"]}.items():
        if keywords[option] is not None and recorded and not any(map(recorded.get, keys)):
            raise ValueError(f"the certificate is for a solve without {option}")
    if isinstance(metric, str) and recorded and not is_recorded(metric, recorded):
        raise ValueError(f"the certificate is not for the metric {metric}; leave metric out to use its own")
    if not (metric is None or isinstance(metric, str) or callable(metric)):
        raise TypeError(f"metric must be a name or a function, not {metric!r}")
    if not callable(metric):
        keywords["metric"] = None
    if is_graph(data) and "required" in recorded:
        keywords["required"] = recorded["required"]
    if recorded.get("input") == "grid":
        keywords["input"] = "grid"
    has_positions = any(re.search(r"\[\d+\]", name) for name in texts_in(recorded))
    call = Call(job, keywords | {"other": others[0] if others else None}, as_columns=has_positions)
    for source in call.sources:
        for column in source.columns if isinstance(source, Frame) else []:
            column.is_hidden &= column.name not in texts_in(recorded)
    with call.listener:
        for option in differing(call, recorded):
            warn("no-effect", f"{option} has no effect: the proof is checked under the certificate's own")
    if columns is None:
        call.options.pop("columns", None)
    call.options["proof"] = File(proof).form() if is_path(proof) else ("bytes", content)
    fields = call.run("verify")
    if isinstance(proof, Pairs) and not np.array_equal(proof.pairs, fields["pairs"]):
        raise ValueError("the result's pairs are no longer those of its certificate")
    return Verdict(fields.pop("figures") | fields)


def differing(call: Call, recorded: dict[str, Any]) -> list[str]:
    """The options that were given again, but not as the certificate has them."""
    given, (sides, value) = call.options, call.options.get("sides", (None, None))
    separations = [f"{name}={float(gap)}" for name, gap in recorded.get("separations", [])]
    columns = {
        "group": (given.get("group", []), [recorded.get("group"), *recorded.get("more_groups", [])]),
        "apart": (given.get("apart", []), [*recorded.get("apart", []), *separations]),
        "sides": ([sides], [recorded.get("sides")]),
    }
    for option in ("capacity", "unpaired_cost_column", "cross_match", "mass"):
        columns[option] = ([given.get(option)], [recorded.get(option)])
    options = [
        option
        for option, (names, known) in columns.items()
        if not {it.casefold() for it in names if it} <= {str(it).casefold() for it in known}
        or (option == "sides" and value not in (None, recorded.get("first_side")))
    ]
    # A certificate has a function down as the metric that measures no column.
    is_other_metric = callable(call.metric) and recorded.get("metric") != "random"
    return [*options, *["metric"] * is_other_metric] if recorded else []


def texts_in(recorded: Any) -> list[str]:
    """Among them are the names of all the columns that a reading uses."""
    return re.findall(r'"((?:[^"\\]|\\.)*)"(?!:)', json.dumps(list(recorded.values()), ensure_ascii=False))


def is_recorded(metric: str, recorded: dict[str, Any]) -> bool:
    if metric == "precomputed":
        return recorded.get("metric") is None
    if metric == "sqeuclidean":
        return recorded.get("metric") == "l2" and recorded.get("power") is not None
    aliases = {
        "euclidean": "l2",
        "manhattan": "l1",
        "cityblock": "l1",
        "chebyshev": "linf",
        "lp:1": "l1",
        "lp:2": "l2",
    }
    return bool(aliases.get(metric.lower(), metric.lower()) == recorded.get("metric"))


def is_path(proof: Any) -> bool:
    return isinstance(proof, os.PathLike) or isinstance(proof, str) and not proof.lstrip().startswith("{")


def content_of(proof: Any) -> bytes:
    if isinstance(proof, Pairs | Route | Blocks):
        if proof.certificate is None:
            raise ValueError("this result has no certificate; solve with certificate=True")
        return proof.certificate.encode()
    if is_path(proof):
        return pathlib.Path(proof).expanduser().read_bytes()
    if not isinstance(proof, str | bytes):
        raise TypeError(f"a certificate is a result, its JSON or a path, not a {type(proof).__name__}")
    return proof.encode() if isinstance(proof, str) else proof


def survey(content: bytes) -> tuple[str, dict[str, Any]]:
    """The job that made a certificate, and its record of the reading. The library judges a broken one."""
    try:
        file = json.loads(content)
        [job] = file["claim"]
        return job if job in ("assign", "transport", "route", "overlap") else "solve", dict(
            file["input"]["read_as"]
        )
    except (ValueError, KeyError, TypeError, RecursionError):
        return "solve", {}


@documented
def check_metric(
    data: Any,
    metric: Metric | None = None,
    *,
    columns: Columns | None = None,
    id: Any = None,
    standardize: bool = False,
    weights: ByColumn | None = None,
    power: float | None = None,
    missing: Missing | None = None,
    seed: int | None = None,
    input: Kind | None = None,
    symmetrize: Symmetrize | None = None,
    sheet: str | int | None = None,
    header: bool | None = None,
    delimiter: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    skip_lines: Lines | None = None,
    threads: int | None = None,
    strict: bool = False,
    quiet: bool = False,
) -> None:
    """Checks that distances are finite, symmetric, 0 from an item to itself, and obey the triangle inequality.

    It tries every triple of up to 256 items, and beyond that those of 16 seeded samples.

    Raises:
        ValueError: Names the first rows at fault.

    >>> import metric_matching as mm
    >>> mm.check_metric([0, 1, 2], lambda a, b: abs(a - b))
    >>> mm.check_metric([0, 1, 2], "sqeuclidean")
    Traceback (most recent call last):
    ValueError: this is no metric: d(0, 2) is 4.0 but d(0, 1) + d(1, 2) is only 2.0
    """
    Call("check_metric", locals()).run()
