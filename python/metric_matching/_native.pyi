from collections.abc import Sequence
from typing import Any, final

import numpy as np
from numpy.typing import NDArray

__all__ = ["CODES", "Picture", "__version__", "assign_costs", "command", "declared", "match_edges", "run"]
__version__: str
CODES: list[str]

@final
class Picture:
    def draw(self) -> str: ...

def run(name: str, options: dict[str, Any]) -> dict[str, Any]: ...
def declared(name: str) -> list[tuple[str, str, list[str], str]]: ...
def command(arguments: Sequence[str]) -> int: ...
def assign_costs(costs: NDArray[np.float64]) -> tuple[NDArray[np.intp], float, float]: ...
def match_edges(
    vertices: int, ends: NDArray[np.intp], weights: NDArray[np.float64], is_any_size: bool
) -> tuple[NDArray[np.intp], float, float]: ...
