"""Pair things up at the least total distance, in any dimension, under any metric, with a proof.

>>> import metric_matching as mm
>>> found = mm.solve([[0, 0], [9, 9], [0, 1], [9, 7]])
>>> found.pairs.tolist(), found.weight, found.optimal
([[0, 2], [1, 3]], 3.0, True)
"""

from __future__ import annotations

import importlib
from typing import TYPE_CHECKING

__all__ = [
    "Blocks",
    "Comparison",
    "CrossMatch",
    "Matching",
    "MatchingWarning",
    "Overlap",
    "Progress",
    "Round",
    "Route",
    "Transport",
    "Verdict",
    "__version__",
    "assign",
    "check_metric",
    "compare",
    "cross_match",
    "emd",
    "emd2",
    "linear_sum_assignment",
    "max_weight_matching",
    "min_weight_full_bipartite_matching",
    "min_weight_matching",
    "overlap",
    "route",
    "solve",
    "transport",
    "verify",
    "wasserstein_distance_nd",
]

if TYPE_CHECKING:
    from ._assign import assign
    from ._blocks import Blocks, Round
    from ._compare import compare
    from ._cross_match import cross_match
    from ._drop_in import (
        linear_sum_assignment,
        max_weight_matching,
        min_weight_full_bipartite_matching,
        min_weight_matching,
    )
    from ._earth_movers import emd, emd2, wasserstein_distance_nd
    from ._feedback import MatchingWarning, Progress
    from ._native import __version__
    from ._overlap import overlap
    from ._results import Comparison, CrossMatch, Matching, Overlap, Route, Transport, Verdict
    from ._route import route
    from ._solve import solve
    from ._transport import transport
    from ._verify import check_metric, verify
else:
    _PARTS = [
        "assign",
        "blocks",
        "compare",
        "cross_match",
        "drop_in",
        "earth_movers",
        "feedback",
        "native",
        "overlap",
        "results",
        "route",
        "solve",
        "transport",
        "verify",
    ]

    # NetworkX imports this package whenever it is imported itself, and so does the command. Neither
    # should wait for NumPy.
    def __getattr__(name: str) -> object:
        if name not in __all__:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        for part in _PARTS:
            found = vars(importlib.import_module(f"._{part}", __name__))
            globals().update({public: found[public] for public in __all__ if public in found})
        return globals()[name]

    def __dir__() -> list[str]:
        return __all__
