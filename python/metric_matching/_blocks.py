"""The result of `solve` where it makes blocks or rounds."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from ._cells import objects
from ._results import Result
from ._types import Indexes, Labels


class Round:
    """The blocks of one round."""

    __module__ = "metric_matching"

    def __init__(self, fields: dict[str, Any]) -> None:
        #: The rows of each block, counted from 0; those in no block; and the sum of all distances within blocks.
        self.blocks: list[Indexes] = [np.array(it, np.intp) for it in fields["blocks"]]
        self.unmatched: Indexes = np.array(fields["unmatched"], np.intp)
        self.weight: float = fields["weight"]

    def __repr__(self) -> str:
        return f"<Round: {len(self.blocks)} blocks, total {self.weight:g}>"


class Blocks(Result):
    """The result of `solve` with `size`, `spare` or `repeat`."""

    __module__ = "metric_matching"

    #: There is one without `repeat`.
    rounds: Sequence[Round]
    #: The sum over all rounds. The optimum for blocks of these sizes is proved to lie between the bounds.
    weight: float
    lower_bound: float
    upper_bound: float
    optimal: bool
    #: How many times two rows meet that have met in an earlier round.
    repeats: int = 0
    #: Each row's id, index label or node, if the input has any: `ids[block]` is a block by id.
    ids: Labels | None = None
    #: If `arms` asked for them, the arm of each member of each block, from 1; and the seed of the draw.
    arms: list[Indexes] | None = None
    arms_seed: int | None = None
    size: int
    points: int
    metric: str
    #: The blocks and their conditions as JSON for `verify`, if `certificate` asked for it.
    certificate: str | None = None
    _has_rounds: bool
    _balance: str | None = None
    _is_by_index = False

    def __init__(self, fields: dict[str, Any]) -> None:
        figures = fields.pop("figures")
        own = {
            "rounds": [Round(it) for it in figures.get("rounds", [figures])],
            "_has_rounds": "rounds" in figures,
        }
        if "arms" in figures:
            own["arms"] = [np.array(it) for it in figures["arms"]]
        super().__init__(
            {name: it for name, it in figures.items() if name not in ("blocks", "unmatched")} | fields | own
        )

    @property
    def blocks(self) -> list[Indexes]:
        """Of the first round: the rows of each block."""
        return self.rounds[0].blocks

    @property
    def unmatched(self) -> Indexes:
        """Of the first round: the rows in no block."""
        return self.rounds[0].unmatched

    def to_frame(self) -> Any:
        """One row for each member, with the columns of the command's CSV. A row that is left has no `block`."""
        blocks: list[int | None] = []
        for own in self.rounds:
            blocks += [at for at, block in enumerate(own.blocks, 1) for _ in block] + [None] * len(
                own.unmatched
            )
        rows = np.concatenate([part for own in self.rounds for part in (*own.blocks, own.unmatched)])
        columns = (
            {"round": np.repeat(np.arange(len(self.rounds)) + 1, self.points)} if self._has_rounds else {}
        )
        columns["block"] = objects(blocks) if None in blocks else np.array(blocks)
        columns |= ({} if self.ids is None else {"id": self.ids[rows]}) | {"row": rows}
        if self.arms is not None:
            arms = [int(arm) for block in self.arms for arm in block]
            columns["arm"] = (
                objects([*arms, *[None] * len(self.unmatched)]) if len(self.unmatched) else np.array(arms)
            )
        return self._frame(columns)

    def balance(self) -> Any:
        """A frame of how alike the arms are in each column, for every two arms."""
        if self._balance is None:
            raise ValueError("there are no arms with columns to compare")
        return self._balance_frame(self._balance)
