from collections.abc import Sequence
from typing import Any, final

import numpy as np
from numpy.typing import NDArray

__all__ = [
    "CODES",
    "Picture",
    "Tables",
    "__version__",
    "assign_costs",
    "assign_dense",
    "assign_edges",
    "assign_small",
    "command",
    "declared",
    "match_edges",
    "run",
    "transport_costs",
    "weigh",
]
__version__: str
CODES: list[str]

@final
class Picture:
    def draw(self) -> str: ...

@final
class Tables:
    def write(self, name: str, estimand: str | None) -> str: ...

def weigh(
    pairs: NDArray[np.intp], lens: tuple[int, int], has_subclasses: bool, estimand: str
) -> tuple[NDArray[np.float64], NDArray[np.float64], NDArray[np.intp] | None]: ...
def run(name: str, options: dict[str, Any]) -> dict[str, Any]: ...
def declared(name: str) -> list[tuple[str, str, list[str], str]]: ...
def command(arguments: Sequence[str]) -> int: ...
def assign_costs(costs: NDArray[np.float64]) -> tuple[NDArray[np.intp], float, float]: ...
def assign_small(costs: object, maximize: object) -> tuple[NDArray[np.intp], NDArray[np.intp]] | None: ...
def assign_dense(
    costs: NDArray[np.float64], maximize: bool, is_whole: bool
) -> tuple[NDArray[np.intp], NDArray[np.intp]] | None: ...
def assign_edges(
    rows: int, columns: int, ends: NDArray[np.intp], costs: NDArray[np.float64]
) -> tuple[NDArray[np.intp], float, float]: ...
def match_edges(
    vertices: int, ends: NDArray[np.intp], weights: NDArray[np.float64], is_any_size: bool
) -> tuple[NDArray[np.intp], float, float]: ...
def transport_costs(
    costs: NDArray[np.float64], first: NDArray[np.float64], second: NDArray[np.float64]
) -> tuple[NDArray[np.intp], NDArray[np.float64], float, list[NDArray[np.float64]] | None, float, bool]: ...
