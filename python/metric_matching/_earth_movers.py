"""Functions that stand in for POT's and SciPy's exact transport, with their arguments and results."""

from __future__ import annotations

import warnings
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import _native
from ._cells import is_from
from ._drop_in import unshared
from ._transport import transport
from ._types import Numbers

#: POT lets two totals differ by this much.
MARGINAL_SLACK = 1.5e-6
#: POT's codes for how a solve ended.
INFEASIBLE, OPTIMAL, UNFINISHED = 0, 1, 3
WARNINGS = {
    INFEASIBLE: "Problem infeasible. The allowed pairs cannot carry all the mass",
    UNFINISHED: "The costs cancel, or lie too far apart, to prove the total optimal",
}


def emd(
    a: ArrayLike,
    b: ArrayLike,
    M: Any,
    numItermax: int = 100_000,
    log: bool = False,
    center_dual: bool = True,
    numThreads: int | str = 1,
    check_marginals: bool = True,
    potentials_init: Any = None,
) -> Any:
    """As `ot.emd`: the cheapest plan between the masses `a` and `b` under the costs `M`.

    An empty list stands for equal masses. A sparse `M` allows only its entries, and gives a sparse plan.
    The solve always runs to the optimum from a start of its own, and its duals are always centred. So
    `numItermax`, `center_dual`, `numThreads` and `potentials_init` change nothing.

    >>> import metric_matching as mm
    >>> mm.emd([0.5, 0.5], [0.25, 0.75], [[0, 1], [1, 0]]).tolist()
    [[0.25, 0.25], [0.0, 0.5]]
    """
    record = solve_table(a, b, M, check_marginals, True)
    plan = record.pop("G")
    return (plan, record) if log else plan


def emd2(
    a: ArrayLike,
    b: ArrayLike,
    M: Any,
    processes: int = 1,
    numItermax: int = 100_000,
    log: bool = False,
    return_matrix: bool = False,
    center_dual: bool = True,
    numThreads: int | str = 1,
    check_marginals: bool = True,
    potentials_init: Any = None,
) -> Any:
    """As `ot.emd2`: the total of the plan that `emd` gives, or a list of those for each column of `b`.

    >>> import metric_matching as mm
    >>> mm.emd2([0.5, 0.5], [0.25, 0.75], [[0, 1], [1, 0]])
    0.25
    """

    def answer(masses: ArrayLike) -> Any:
        record = solve_table(a, masses, M, check_marginals, return_matrix)
        return [record["cost"], record] if log or return_matrix else record["cost"]

    b = np.asarray(b)
    return [answer(column) for column in b.T] if b.ndim == 2 else answer(b)


def solve_table(
    a: ArrayLike, b: ArrayLike, costs: Any, check_marginals: bool, wants_plan: bool
) -> dict[str, Any]:
    """POT's log, with the plan under `G` if it is wanted."""
    is_sparse = is_from(costs, "scipy.sparse", "spmatrix") or is_from(costs, "scipy.sparse", "sparray")
    costs = costs if is_sparse else np.asarray(costs)
    if costs.ndim != 2:
        raise ValueError(f"M must be a table of costs, not of shape {costs.shape}")
    first, second = masses_of(a, costs.shape[0]), masses_of(b, costs.shape[1])
    total, other = first.sum(), second.sum()
    if check_marginals and abs(total - other) >= MARGINAL_SLACK:
        raise AssertionError(f"a and b vector must have the same sum, but have {total} and {other}")
    if total != other and other > 0:
        second = second * (total / other)
    # As in POT, the plan has the type of the first array that is given, but here it must hold fractions.
    kind = next((it.dtype for it in (a, b) if isinstance(it, np.ndarray) and it.size), costs.dtype)
    kind = kind if kind.kind == "f" else np.dtype(np.float64)
    if is_sparse:
        found = transport(costs, mass=(first, second), quiet=True)
        record = {"cost": found.weight, "u": found.duals, "v": found.duals_other}
        plan, moved, is_optimal = type(costs)(found.plan.astype(kind)), found.moved, found.optimal
    else:
        table = unshared(np.ascontiguousarray(costs, np.float64), costs)
        cells, amounts, weight, duals, moved, is_optimal = _native.transport_costs(table, first, second)
        u, v = duals or (np.zeros(len(first)), np.zeros(len(second)))
        record, plan = {"cost": weight, "u": u, "v": v}, None
        if wants_plan:
            plan = np.zeros(costs.shape, kind)
            plan.put(cells, amounts)
    code = INFEASIBLE if moved < total * (1 - 1e-9) else OPTIMAL if is_optimal else UNFINISHED
    if code != OPTIMAL:
        warnings.warn(WARNINGS[code], UserWarning, stacklevel=3)
    return record | {"warning": WARNINGS.get(code), "result_code": code} | ({"G": plan} if wants_plan else {})


def masses_of(given: ArrayLike, count: int) -> Numbers:
    masses = np.ascontiguousarray(given, np.float64)
    if not masses.size:
        return np.full(count, 1 / max(count, 1))
    if masses.shape != (count,):
        raise AssertionError(
            f"Dimension mismatch: masses of shape {masses.shape} for {count} rows or columns of M"
        )
    return masses


def wasserstein_distance_nd(
    u_values: ArrayLike,
    v_values: ArrayLike,
    u_weights: ArrayLike | None = None,
    v_weights: ArrayLike | None = None,
) -> float:
    """As `scipy.stats.wasserstein_distance_nd`: the 1-Wasserstein distance between two weighted samples.

    >>> import metric_matching as mm
    >>> mm.wasserstein_distance_nd([[0, 0], [0, 8]], [[3, 4]])
    5.0
    """
    u, v = np.asarray(u_values, np.float64), np.asarray(v_values, np.float64)
    if max(u.ndim, v.ndim) > 2:
        raise ValueError("Invalid input values. The inputs must have either one or two dimensions.")
    if u.ndim != v.ndim:
        raise ValueError("Invalid input values. Dimensions of inputs must be equal.")
    if u.shape[1:] != v.shape[1:]:
        raise ValueError(
            "Invalid input values. If two-dimensional, the inputs must have the same number of columns."
        )
    masses = weights_of(u, u_weights), weights_of(v, v_weights)
    if np.isnan(u).any() or np.isnan(v).any():
        return np.nan
    # Between two infinite places there is no distance.
    if far := [it for it in (u, v) if np.isinf(it).any()]:
        return np.inf if len(far) == 1 else np.nan
    return transport(u, v, mass=masses, normalize=True, quiet=True).wasserstein


def weights_of(values: Numbers, given: ArrayLike | None) -> Numbers:
    if not len(values):
        raise ValueError("Distribution can't be empty.")
    weights = np.ones(len(values)) if given is None else np.asarray(given, np.float64)
    if weights.shape != (len(values),):
        raise ValueError(
            "Value and weight array-likes for the same empirical distribution must be of the same size."
        )
    if (weights < 0).any():
        raise ValueError("All weights must be non-negative.")
    if not 0 < weights.sum() < np.inf:
        raise ValueError("Weight array-like sum must be positive and finite.")
    return weights
