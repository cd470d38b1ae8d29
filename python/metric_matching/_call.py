"""One call: the user's objects in, the library's job, and its fields out."""

from __future__ import annotations

import os
import sys
from collections.abc import Callable, Iterable
from typing import Any

import numpy as np

from . import _native
from ._cells import is_from, is_integer, is_number
from ._columns import COLUMN_OPTIONS, LABEL_OPTIONS, as_frame, find_all, name_columns
from ._feedback import Listener, Progress, show, warn
from ._forbid import doubt_rows, forbidden
from ._frames import Frame, frame_of, may_be_points
from ._graphs import Graph, graph_of, is_graph
from ._sources import Array, File, Grid, Items, Source, Texts, as_array
from ._types import Options

#: Up to this many items, asking a function for all pairs takes about a second.
ALL_PAIRS_ITEMS = 1500
#: A function is not symmetric if its two directions differ by more than this share, which allows for
#: single precision.
ASYMMETRY = 1e-6
#: What results give as their metric if a frame held no items, but their distances.
LISTED = ("edges", "matrix", "network")
TWO_SETS = ("assign", "transport")
#: Of a dict, these would read the keys alone.
LIST_OPTIONS = (
    "propensity",
    "masses",
    *LABEL_OPTIONS,
    "columns",
    "network_columns",
    "forbid_columns",
    "algorithm",
    "skip_lines",
)
#: These are about the form of the input's own file. `encoding` serves any other file too.
FILE_OPTIONS = ("sheet", "header", "delimiter", "decimal", "skip_lines")


class Call:
    def __init__(self, job: str, keywords: Options, *, as_columns: bool = False) -> None:
        """`job` says how to read the input. `as_columns` gives columns to an array in any case."""
        self.job = job
        self.options = options = {name: value for name, value in keywords.items() if value is not None}
        if "weight" in keywords:
            options["weight"] = keywords["weight"]
        self.listener = Listener(
            is_quiet=options.pop("quiet", False), is_strict=options.get("strict") is True
        )
        self.metric = options.get("metric")
        self.network: Source | None = None
        if "data" not in options:
            raise TypeError("the input is None")
        with self.listener:
            self.translate(as_columns)

    def translate(self, as_columns: bool) -> None:
        """Turns the user's objects into sources, and the options into what the library takes."""
        job, options = self.job, self.options
        refuse_dicts(options)
        if is_two_lists(options.get("mass")):
            if "masses" in options:
                raise TypeError("mass cannot go with masses")
            options["masses"] = options.pop("mass")
        if "network" in options:
            self.add_network()
        self.sources = [self.source(options.pop(key)) for key in ("data", "other") if key in options]
        if job in TWO_SETS and "sides" not in options and [type(it) for it in self.sources] == [Array]:
            options.setdefault("input", "matrix")
        if "masses" in options:
            options["masses"] = [self.masses(*it).form() for it in enumerate(options["masses"])]
        if options.pop("weight", "weight") != "weight":
            raise TypeError("weight names an attribute of a NetworkX graph; for a table, see columns")
        if self.metric is not None:
            self.translate_metric()
        widths = [it.array.shape[1] for it in self.sources if isinstance(it, Array) and len(it.array)]
        if len(set(widths)) > 1 and "columns" not in options and not COLUMN_OPTIONS.isdisjoint(options):
            raise ValueError(f"the first array has {widths[0]} columns, but the second has {widths[1]}")
        if as_columns or not COLUMN_OPTIONS.isdisjoint(options):
            self.sources = [as_frame(source) for source in self.sources]
            name_columns(self.sources, options)
        if callable(self.metric):
            self.add_measure(self.metric)
        elif "is_metric" in options:
            raise TypeError("is_metric is for a metric that is a function")
        if "skip_lines" in options:
            options["skip_lines"] = line_runs(options["skip_lines"])

    def source(self, data: Any) -> Source:
        options = self.options
        if options.get("input") == "grid" and not is_path(data):
            return Grid(as_array(data))
        if not (type(data) is np.ndarray and data.dtype.kind == "f"):
            if is_path(data):
                return File(data)
            if is_from(data, "networkx.classes.reportviews", "OutEdgeView") and not callable(self.metric):
                raise TypeError("pass the graph itself, and not a view of its edges")
            if is_graph(data):
                if self.metric not in (None, "precomputed"):
                    raise ValueError("a graph or sparse matrix holds its own weights, and takes no metric")
                self.metric = None
                options.pop("metric", None)
                return graph_of(data, "assign" if self.job in TWO_SETS else self.job, options)
            is_own_object = callable(self.metric) and isinstance(data, list | tuple)
            frame = None if is_own_object and COLUMN_OPTIONS.isdisjoint(options) else frame_of(data)
            if frame is not None:
                if "columns" not in options and may_be_points(data):
                    warn(
                        "kind",
                        "the dict's values are read as columns; if each is a point, pass a list of them",
                    )
                is_edges = self.job == "route" or options.get("input") == "edges"
                frame = frame.without_row_numbers() if is_edges else frame
                # Streets keep their other columns, whatever those hold.
                frame.takes_lists = is_edges
                return frame
        if callable(self.metric):
            return Items(data)
        array = as_array(data)
        if array.dtype.kind in "OUT" and array.size:
            if array.ndim == 1 and isinstance(array[0], str):
                return Texts(array.tolist())
            if self.metric in ("hamming", "gower") or self.job == "route":
                return as_frame(Array(array))
        return Array(array)

    def masses(self, side: int, given: Any) -> Source:
        """A list goes by position, so the labels of a series must not name the rows in another order."""
        if is_path(given):
            return self.source(given)
        values = np.ravel(as_array(given))
        if not is_from(given, "pandas", "Series"):
            return Array(values)
        source = self.sources[min(side, len(self.sources) - 1)]
        if isinstance(source, Frame) and source.index is not None:
            columns = [it.label for it in source.columns if not it.is_index]
            labels = columns if side >= len(self.sources) else list(source.index)
            if list(given.index) != labels and set(given.index) == set(labels):
                raise ValueError("a series of masses has another order than its set; reindex it")
        if not all(isinstance(it, str) for it in given.index):
            return Array(values)
        # The library compares these with the ids that it finds.
        return self.source({"id": list(given.index), "mass": values})

    def add_network(self) -> None:
        options = self.options
        weight = {"weight": options.pop("weight")} if "weight" in options else {}
        columns = options.pop("network_columns", None)
        streets = Call("route", {"data": options["network"], "quiet": True, **weight})
        for notice in streets.listener.notices:
            warn(notice["code"], notice["text"])
        self.network = network = streets.sources[0]
        if columns is not None:
            self.network = network = as_frame(network)
            options["network_columns"] = find_all([network], columns)
        options["network"] = network.form()
        stops = options["data"]
        if isinstance(stops, list | tuple | set | range) or getattr(stops, "shape", (0, 0))[1:] == ():
            stops = stops.tolist() if isinstance(stops, np.ndarray) else list(stops)
            is_place = stops and isinstance(stops[0], list | tuple)
            if not is_place or (isinstance(network, Graph) and stops[0] in list(network.numbers)):
                options["data"] = {"node": [network.name(stop) for stop in stops]}

    def translate_metric(self) -> None:
        """Those of SciPy's names that the library lacks."""
        options = self.options
        if callable(self.metric):
            del options["metric"]
        elif self.metric == "precomputed":
            del options["metric"]
            if options.setdefault("input", "matrix") != "matrix" or len(self.sources) > 1:
                raise ValueError(
                    "metric='precomputed' takes one table of distances, and no other kind of input"
                )
        elif self.metric == "sqeuclidean":
            options["metric"], options["power"] = "l2", 2 * options.get("power", 1)

    def add_measure(self, metric: Callable[[Any, Any], Any]) -> None:
        options = self.options
        for option in ("standardize", "weights"):
            if options.get(option):
                raise ValueError(f"{option} does not apply to a metric that is a function")
        columns = options.pop("columns", None)
        items = [item for source in self.sources for item in source.items(columns)]
        is_metric = options.pop("is_metric", None)
        if is_metric is None:
            is_exact = self.job == "solve" and options.get("algorithm", "exact") == "exact"
            is_large = len(items) > ALL_PAIRS_ITEMS
            is_metric = self.job not in TWO_SETS and (is_large or not (is_exact or self.job == "overlap"))
            if is_metric and is_large and self.job != "check_metric":
                warn(
                    "triangle-inequality",
                    "the answer relies on the triangle inequality; pass is_metric=True or False",
                )
        if self.job not in (*TWO_SETS, "check_metric"):
            check_symmetry(metric, items)
        options["measure"] = (metric, items, bool(is_metric))

    def run(self, job: str | None = None) -> dict[str, Any]:
        with self.listener:
            return self.run_job(job or self.job) | self.listener.fields()

    def run_job(self, job: str) -> dict[str, Any]:
        options, first = self.options, self.sources[0]
        forbid = options.pop("forbid", None)
        if forbid is not None:
            options["forbid"] = forbidden(forbid, self.sources)
        if "forbid_columns" in options:
            given = options["forbid_columns"]
            options["forbid_columns"] = given.split(",") if isinstance(given, str) else list(map(str, given))
        options["data"], options["warn"] = first.form(), self.listener.hear
        if len(self.sources) > 1:
            options["other"] = self.sources[1].form()
        progress = options.pop("progress", False)
        if progress is not False:
            watcher = show if progress is True else progress
            if not callable(watcher):
                raise TypeError(f"progress must be True or a function, not {progress!r}")
            options["progress"] = lambda *figures: watcher(Progress(*figures))
        is_bare = isinstance(first, Frame) and "input" not in options and first.has_no_names()
        unused = self.without_effect()
        if unused and self.listener.is_strict:
            warn("no-effect", unused[0])
        try:
            fields = _native.run(job, options)
        finally:
            # They refer back to this call, and would keep the input alive until the next collection.
            options.clear()
            if progress is True:
                print(file=sys.stderr)
        for sentence in unused:
            warn("no-effect", sentence)
        if is_bare and fields.get("metric") == "edges" and not self.listener.fields()["warnings"]:
            warn("kind", 'the rows are read as edges, but may be points; pass input="edges" or input="table"')
        fields["_frames"] = first.frames
        if self.metric == "sqeuclidean":
            fields["metric"] = self.metric
        self.restore_ids(fields)
        if forbid is not None:
            doubt_rows(forbid, fields.get("ids"))
        return fields

    def without_effect(self) -> list[str]:
        """What to say of options that change nothing, if the library does not refuse them."""
        cases = {} if "output" in self.options else {"format": "without output"}
        if not any(isinstance(source, File) for source in self.sources):
            cases |= dict.fromkeys(FILE_OPTIONS, "on an input that is no file")
        return [f"{option} has no effect {case}" for option, case in cases.items() if option in self.options]

    def restore_ids(self, fields: dict[str, Any]) -> None:
        column, other_column = fields.pop("id_column", None), fields.pop("id_column_other", None)
        first, last = self.sources[0], self.sources[-1]
        if isinstance(first, Frame) and isinstance(last, Frame) and fields.get("metric") not in LISTED:
            fields["_is_by_index"] = first.is_named_by_index(column) and last.is_named_by_index(other_column)
        if "ids" not in fields:
            return
        if self.network is not None and column is None:
            first = self.network
        fields["ids"] = first.restore(fields["ids"], column)
        if "ids_other" in fields:
            fields["ids_other"] = last.restore(fields["ids_other"], other_column)


def is_path(data: Any) -> bool:
    return isinstance(data, str | os.PathLike)


def is_two_lists(mass: Any) -> bool:
    if isinstance(mass, list | tuple | np.ndarray) and (len(mass) != 2 or any(it is None for it in mass)):
        raise TypeError("mass takes a column, or two lists: one for each set")
    return isinstance(mass, list | tuple | np.ndarray) and all(np.ndim(it) > 0 for it in mass)


def refuse_dicts(options: Options) -> None:
    for option in LIST_OPTIONS:
        given = options.get(option)
        is_by_node = option == "capacity" and is_graph(options["data"])
        takes_values = is_by_node or option == "apart"
        if isinstance(given, dict) and not takes_values and any(it is not None for it in given.values()):
            raise TypeError(f"{option} takes no dict, whose values it would drop; give the keys as a list")


def check_symmetry(metric: Callable[[Any, Any], Any], items: list[Any]) -> None:
    """The solver asks each pair in one order only. A few pairs catch a slip such as `a - b`."""
    for a in range(0, len(items) - 1, len(items) // 4 + 1):
        there, back = metric(items[a], items[a + 1]), metric(items[a + 1], items[a])
        if (
            is_number(there)
            and is_number(back)
            and abs(float(there) - float(back)) > ASYMMETRY * abs(float(there))
        ):
            raise ValueError(
                f"the metric gives {there} from row {a} to row {a + 1}, but {back} the other way"
            )


def line_runs(lines: Any) -> list[tuple[int, int]]:
    if isinstance(lines, str):
        runs = [[int(end) for end in part.split("-")] for part in lines.split(",")]
    else:
        runs = [[line] for line in (lines if isinstance(lines, Iterable) else [lines])]
    if not all(is_integer(run[0]) and 1 <= run[0] <= run[-1] for run in runs):
        raise ValueError(f"skip_lines={lines!r}: lines count from 1")
    return [(run[0], run[-1]) for run in runs]
