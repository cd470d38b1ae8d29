"""What the functions return."""

from __future__ import annotations

import csv
import importlib
import io
import zlib
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import numpy as np

from ._cells import objects
from ._native import Picture, Tables, weigh
from ._study import as_table, parsed, stacked, with_columns
from ._types import Estimand, Indexes, Labels, Numbers

#: Of what a pickle holds. A later release reads every earlier version.
PICKLE_VERSION = 1


@dataclass(frozen=True)
class CrossMatch:
    """The result of a cross-match test."""

    __module__ = "metric_matching"

    #: How many pairs have a row of each sample, and the mean of that if the samples are alike.
    statistic: int
    expected: float
    #: The chance of no more such pairs, in that case.
    pvalue: float


class Result:
    #: One line on what is proved.
    headline: str
    #: How the input was read, with every note and warning. `print` shows it.
    summary: str
    #: The texts of the warnings.
    warnings: list[str]
    #: Every note and warning: its `code`, which never changes, its `level` and its `text`.
    notices: Sequence[dict[str, str]] = ()
    _frames: str
    _picture: Picture | str

    def __init__(self, fields: dict[str, Any]) -> None:
        self.__dict__ = fields

    def __repr__(self) -> str:
        return f"<{type(self).__name__}: {self.headline}>"

    def __str__(self) -> str:
        return self.summary

    def to_svg(self) -> str:
        """A picture, as the text of an SVG file. A notebook shows it by itself."""
        if not isinstance(self._picture, str):
            self._picture = self._picture.draw()
        return self._picture

    def _repr_svg_(self) -> str:
        return self.to_svg()

    def __getstate__(self) -> tuple[int, dict[str, Any]]:
        # The input stays behind, so the picture must be drawn now.
        return PICKLE_VERSION, {**self.__dict__, "_picture": zlib.compress(self.to_svg().encode(), 1)}

    def __setstate__(self, state: tuple[int, dict[str, Any]]) -> None:
        version, fields = state
        if version > PICKLE_VERSION:
            raise ValueError(f"this result has version {version}; a later release may read it")
        self.__dict__ = {**fields, "_picture": zlib.decompress(fields["_picture"]).decode()}

    def _frame(self, columns: dict[str, Any]) -> Any:
        try:
            package = importlib.import_module(self._frames)
        except ImportError:
            raise ImportError(f"a frame needs {self._frames}; the result's arrays do not") from None
        if self._frames == "polars":
            lists = {name: np.asarray(values).tolist() for name, values in columns.items()}
            return package.DataFrame(lists, strict=False)
        frame = package.DataFrame(columns)
        # A column with a gap has come as objects.
        gapped = [name for name, values in columns.items() if getattr(values, "dtype", None) == np.dtype("O")]
        return frame.assign(
            **{name: package.array(list(columns[name])) for name in gapped if frame[name].hasnans}
        )

    def _balance_frame(self, text: str) -> Any:
        names, *rows = csv.reader(io.StringIO(text))
        columns: dict[str, Any] = {name: [row[at] for row in rows] for at, name in enumerate(names)}
        for name in set(names) - {"column", "measured"}:
            kind = int if name.startswith("arm_") else float
            columns[name] = np.array([cell or "nan" for cell in columns[name]], dtype=kind)
        return self._frame(columns | {"measured": [cell == "true" for cell in columns["measured"]]})


class Pairs(Result):
    #: Two rows for each pair, counted from 0. Of two inputs, each is counted within its own.
    pairs: Indexes
    #: The rows in no pair. Of two sets, those of the first.
    unmatched: Indexes
    #: Of two sets, the rows of the second that are in no pair.
    unmatched_other: Indexes | None = None
    #: Each row's id, index label or node, if the input has any: `ids[pairs]` are the pairs by id.
    ids: Labels | None = None
    #: The same for a second set whose rows are counted by themselves.
    ids_other: Labels | None = None
    #: How many rows there are in all.
    points: int
    algorithm: str
    metric: str
    optimal: bool
    #: The proof as JSON, if `certificate` asked for one.
    certificate: str | None = None
    #: Whether the rows are known by the labels of a pandas index, which `ids` lacks if it only counts.
    _is_by_index = False

    def to_frame(self, *, unmatched: bool = False) -> Any:
        """One row for each pair: `id_a` and `id_b` if there are ids, `distance`, `row_a` and `row_b`.

        With `unmatched`, a row follows for each item that has no partner. The frame is polars' if the
        input was, and else pandas'.
        """
        ids = [self.ids, self.ids if self.ids_other is None else self.ids_other]
        lonely = [self.unmatched, np.arange(0) if self.unmatched_other is None else self.unmatched_other]
        counts = [len(rows) if unmatched else 0 for rows in lonely]

        def column(end: int, values: Labels | None = None) -> Labels:
            paired, rest = self.pairs[:, end], lonely[end][: counts[end]]
            if values is not None:
                paired, rest = values[paired], values[rest]
            parts = [rest.tolist(), [None] * counts[1]] if end == 0 else [[None] * counts[0], rest.tolist()]
            return objects([*paired.tolist(), *parts[0], *parts[1]]) if sum(counts) else paired

        def padded(values: Labels) -> Labels:
            return objects([*values.tolist(), *[None] * sum(counts)]) if sum(counts) else values

        columns = {} if self.ids is None else {"id_a": column(0, ids[0]), "id_b": column(1, ids[1])}
        if (distances := self.__dict__.get("distances")) is not None:
            columns["distance"] = np.concatenate([distances, np.full(sum(counts), np.nan)])
        columns |= {"row_a": column(0), "row_b": column(1)}
        if (amounts := self.__dict__.get("amounts")) is not None:
            columns["amount"] = np.concatenate([amounts, np.zeros(sum(counts))])
        if (arms := self.__dict__.get("arms")) is not None:
            columns["arm_a"] = padded(np.where(arms[:, 0] < arms[:, 1], "treatment", "control"))
        return self._frame(columns)


class Matching(Pairs):
    """The result of `solve` or `assign`."""

    __module__ = "metric_matching"

    #: One for each pair.
    distances: Numbers
    #: Their sum, and the greatest.
    weight: float
    longest: float
    #: The optimum is proved to lie between these two.
    lower_bound: float
    upper_bound: float
    #: The proved factor between this result and the optimum, if there is one.
    guarantee: float | None = None
    objective: str
    #: The stages of an approximation.
    levels: Sequence[dict[str, Any]] = ()
    #: Rows that could have no partner at all, by `cause`.
    no_partner: Sequence[dict[str, Any]] = ()
    #: If `arms` asked for them, the pairs again, each with its treated row first.
    arms: Indexes | None = None
    #: The seed of those tosses.
    arms_seed: int | None = None
    #: Along a network, the numbers of the edges between each pair of stops.
    paths: list[list[int]] | None = None
    #: Of a propensity score: each row's logit, through both sets, and each term's coefficient.
    logit: Numbers | None = None
    coefficients: dict[str, float | None] | None = None
    #: Whose effect `matched`, `balance` and `counts` are for, unless they are told otherwise.
    estimand: Estimand = "att"
    #: The test, if `cross_match` asked for it.
    cross_match: CrossMatch | None = None
    _balance: str | None = None
    _tables: Tables | None = None
    _inputs: list[Any] | None = None
    _has_subclasses = True
    _offset: int | None = None
    _dropped: Indexes

    def __init__(self, fields: dict[str, Any]) -> None:
        if "coefficients" in fields:
            fields["coefficients"] = dict(fields["coefficients"])
        if "cross_match" in fields:
            fields["cross_match"] = CrossMatch(**fields["cross_match"])
        super().__init__(fields)

    def __getstate__(self) -> tuple[int, dict[str, Any]]:
        version, fields = super().__getstate__()
        with suppress(ValueError):
            fields["_balance"] = self._balance_text(None)
        return version, {name: it for name, it in fields.items() if name not in ("_tables", "_inputs")}

    def balance(self, estimand: Estimand | None = None) -> Any:
        """A frame of how alike two sets are in each column, before and after; or the arms of one set.

        It has the means, their standardised difference, the ratio of the variances, and the greatest
        gap between the distributions.
        """
        return self._balance_frame(self._balance_text(estimand))

    def matched(self, data: Any = None, other: Any = None, *, estimand: Estimand | None = None) -> Any:
        """Of two sets, the matched rows with all their columns, any score, `subclass` and `weights`.

        The rows of two inputs come one below the other, with a column `treated`. There are no subclasses
        under `reuse` without `full`.

        Args:
            data, other: The rows, in the order that was matched. By default they are the input's, which
                stays behind when a result is pickled.
            estimand: Whose effect the weights are for: "att", "atc" or "ate".
        """
        is_first, weights, subclasses = self._weigh(estimand)
        inputs = self._inputs if data is None else [it for it in (data, other) if it is not None]
        if inputs is None and self._tables is not None:
            return parsed(self._tables.write("matched", estimand))
        if inputs is None:
            raise ValueError("this result holds no rows; pass them, as in matched(frame)")
        table = stacked([as_table(it, self._frames) for it in inputs])
        if len(table) != self.points:
            raise ValueError(f"there are {len(table)} rows, but {self.points} were matched")
        added: dict[str, Labels] = {"treated": is_first.astype(int)} if len(inputs) > 1 else {}
        if self.logit is not None:
            added |= {"propensity": np.exp(-np.logaddexp(0, -np.nan_to_num(self.logit))), "logit": self.logit}
        added |= {} if subclasses is None else {"subclass": subclasses}
        return with_columns(table, np.flatnonzero(weights), added | {"weights": weights})

    def counts(self, estimand: Estimand | None = None) -> Any:
        """A frame with a row for each set: how many are matched, unmatched and dropped, and the effective size."""
        is_first, weights, _ = self._weigh(estimand)
        is_dropped, sets = np.isin(np.arange(self.points), self._dropped), [is_first, ~is_first]
        kinds = {"matched": weights > 0, "unmatched": (weights == 0) & ~is_dropped, "dropped": is_dropped}
        columns = {name: [int(rows[it].sum()) for it in sets] for name, rows in kinds.items()}
        sizes = [weights[it].sum() ** 2 / ((weights[it] ** 2).sum() or 1) for it in sets]
        return self._frame({"set": ["first", "second"], **columns, "effective_size": sizes})

    def _balance_text(self, estimand: Estimand | None) -> str:
        if self._tables is not None:
            return self._tables.write("balance", estimand)
        if self._balance is None:
            raise ValueError("there are not two sets or arms with columns to compare")
        if estimand not in (None, self.estimand):
            raise ValueError(f"a pickled result has only the balance for its own estimand, {self.estimand}")
        return self._balance

    def _weigh(self, estimand: Estimand | None) -> tuple[Labels, Numbers, Indexes | None]:
        """For each row of both sets: whether it is in the first, its weight, and any subclass."""
        if self.unmatched_other is None or self._offset is None:
            raise ValueError("weights need two sets, matched by this release or a later one")
        lens, (a, b) = (self.points, self.points - self._offset), self.pairs.T
        weights, second, of_pairs = weigh(self.pairs, lens, self._has_subclasses, estimand or self.estimand)
        weights[self._offset :] += second
        is_first, subclasses = np.zeros(self.points, bool), np.zeros(self.points, np.intp)
        is_first[a] = is_first[self.unmatched] = True
        if of_pairs is None:
            return is_first, weights, None
        subclasses[a] = subclasses[b + self._offset] = of_pairs
        return is_first, weights, subclasses


class Transport(Pairs):
    """The result of `transport`. The `pairs` are those that carry mass."""

    __module__ = "metric_matching"

    #: One for each pair.
    amounts: Numbers
    distances: Numbers
    #: The sum of their products, and that of the amounts.
    weight: float
    moved: float
    #: The mean cost of the mass that moves, to the inverse of `power`. It is NaN if nothing moves.
    wasserstein: float
    #: The optimum is proved to lie between these two.
    lower_bound: float
    upper_bound: float
    #: One for each row of each set. Their sum for any allowed pair is at most its cost.
    duals: Numbers | None = None
    duals_other: Numbers | None = None
    #: For each row of the first set, the mean place that its mass goes to, if the rows are numbers.
    destinations: Numbers | None = None
    _offset: int

    def __init__(self, fields: dict[str, Any]) -> None:
        if "destinations" in fields and fields["_offset"]:
            fields["destinations"] = fields["destinations"].reshape(fields["_offset"], -1)
        super().__init__(fields)

    @property
    def plan(self) -> Any:
        """The amounts as a SciPy sparse array: the rows of the first set against those of the second."""
        sparse, shape = importlib.import_module("scipy.sparse"), (self._offset, self.points - self._offset)
        return sparse.csr_array((self.amounts, tuple(self.pairs.T)), shape=shape)


class Overlap(Pairs):
    """The result of `overlap`: the most pairs that are possible."""

    __module__ = "metric_matching"

    #: One for each pair of points. Shapes have none.
    distances: Numbers | None = None


class Route(Result):
    """The result of `route`."""

    __module__ = "metric_matching"

    length: float
    #: The part of the length that is walked again.
    repeated: float
    lower_bound: float
    optimal: bool
    #: In walking order: the vertex left, the vertex reached, and the edge's place in the input.
    steps: Indexes
    #: One for each step.
    lengths: Numbers
    #: The steps that take an edge again, and those that begin a walk: one in each piece of the network.
    repeats: Indexes
    walks: Indexes
    #: Each vertex's name or node, if the input has any.
    ids: Labels | None = None
    #: In a multigraph, the key of each step's edge.
    keys: Labels | None = None
    #: The proof as JSON, if `certificate` asked for one.
    certificate: str | None = None

    def to_frame(self) -> Any:
        """One row for each step, with the columns of the command's CSV."""
        places = np.arange(len(self.steps))
        walks = np.searchsorted(self.walks, places, side="right")
        ends = self.steps[:, :2] if self.ids is None else self.ids[self.steps[:, :2]]
        columns = {"walk": walks, "step": places - self.walks[walks - 1] + 1}
        columns |= {"from": ends[:, 0], "to": ends[:, 1], "length": self.lengths, "edge": self.steps[:, 2]}
        columns["repeat"] = np.isin(places, self.repeats)
        return self._frame(columns if self.keys is None else columns | {"key": self.keys})


class Comparison(Result):
    """The result of `compare`."""

    __module__ = "metric_matching"

    #: For each run: `algorithm`, `weight`, `gap`, `guarantee`, `seconds`, and a `note` if it refused.
    algorithms: list[dict[str, Any]]
    #: The optimum if `optimal`, and else the best bound on it. Gaps are shares of this.
    lower_bound: float
    optimal: bool
    #: The pairs of the lightest run, and their weight.
    pairs: Indexes
    weight: float

    def to_frame(self) -> Any:
        """One row for each run."""
        return self._frame({key: [run[key] for run in self.algorithms] for key in self.algorithms[0]})


class Verdict(Result):
    """What `verify` has found a certificate to prove."""

    __module__ = "metric_matching"

    #: Always true, since anything else is an error.
    verified: bool
    #: Whether the result is proved the best, and not just within a bound.
    optimal: bool
    pairs: Indexes
    #: An overlap has neither.
    weight: float | None
    lower_bound: float | None
    #: Only for a certificate of `maximize`.
    upper_bound: float | None = None
    #: The options that the input was read with.
    read_as: str

    def to_frame(self) -> Any:
        """One row for each pair."""
        return self._frame({"row_a": self.pairs[:, 0], "row_b": self.pairs[:, 1]})
