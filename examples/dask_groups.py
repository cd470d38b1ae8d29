"""Solves the groups of a table apart, on a Dask cluster. It needs the extra: pip install ".[dask]".

No pair crosses a group, so the groups' optima together are the optimum of the whole.
"""

from __future__ import annotations

from pathlib import Path
from typing import Any

import metric_matching as mm
import numpy as np
import pandas as pd
from dask.distributed import Client


def solve_group(rows: pd.DataFrame, options: dict[str, Any]) -> pd.DataFrame:
    found = mm.solve(rows, threads=1, **options)
    pairs: pd.DataFrame = found.to_frame()
    # Rows count within the group, so only the ids mean anything outside it.
    return pairs.drop(columns=["row_a", "row_b"]).assign(optimal=found.optimal)


def solve_by_group(client: Any, table: pd.DataFrame, group: str, **options: Any) -> pd.DataFrame:
    """The pairs of `solve(table, group=group, **options)`, or others as good.

    Name the `id` and the `columns`, so that every group is read alike. Scale the columns beforehand:
    `standardize`, Mahalanobis and Gower would take each group's own spread, and `leave_out` would
    count in each group.
    """
    groups = [rows for _, rows in table.groupby(group, dropna=False, observed=True)]
    tasks = client.map(solve_group, client.scatter(groups), options=options)
    parts: list[pd.DataFrame] = client.gather(tasks)
    return pd.concat(parts, ignore_index=True)


def assign_group(rows: pd.DataFrame, sides: str, options: dict[str, Any]) -> pd.DataFrame:
    found = mm.assign(rows, sides=sides, threads=1, **options)
    matched: pd.DataFrame = found.matched()
    # Each set's weights have a mean of 1 in this group. Before that, they added up to the group's target.
    target = {"att": matched[sides].sum(), "atc": (1 - matched[sides]).sum(), "ate": len(matched)}
    sizes = matched.groupby(sides)["weights"].transform("size")
    return matched.assign(weights=matched["weights"] * target[found.estimand] / sizes)


def assign_by_group(
    client: Any,
    table: pd.DataFrame,
    group: str,
    *,
    sides: str,
    propensity: list[str],
    columns: list[str],
    caliper: float,
    **options: Any,
) -> pd.DataFrame:
    """The matched rows of one `assign` with these groups, Mahalanobis' metric and a caliper on the logit.

    `sides` holds 1 and 0, and the `caliper` is in deviations. The score, that deviation and the
    covariance come from all rows, as in a single run.
    """
    logit = np.asarray(mm.assign(table, sides=sides, propensity=propensity, pairs=0).logit)
    centred = (table[columns] - table.groupby(sides)[columns].transform("mean")).to_numpy()
    factor = np.linalg.cholesky(centred.T @ centred / (len(table) - 2))
    whitened = {f"_{at}": it for at, it in enumerate(np.linalg.solve(factor, table[columns].to_numpy().T))}
    options |= {"columns": list(whitened), "caliper": {"logit": caliper * logit.std(ddof=1)}, "quiet": True}

    groups = table.assign(logit=logit, **whitened).groupby(group, dropna=False, observed=True)
    scattered = client.scatter([rows for _, rows in groups])
    parts = client.gather(client.map(assign_group, scattered, sides=sides, options=options))
    matched = pd.concat(parts, keys=range(len(parts)), names=["_part"]).drop(columns=list(whitened))
    matched["weights"] /= matched.groupby(sides)["weights"].transform("mean")
    if "subclass" in matched:
        matched["subclass"] = matched.groupby(["_part", "subclass"]).ngroup() + 1
    return matched.droplevel("_part").sort_index()


def main() -> None:
    patients = pd.read_csv(Path(__file__).with_name("patients.csv"))
    # For a cluster, give the address of its scheduler instead.
    with Client(n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None) as client:
        pairs = solve_by_group(client, patients, "site", id="patient", columns=["age"])
        study: dict[str, Any] = {
            "sides": "treated",
            "propensity": ["age", "bmi"],
            "columns": ["age", "score"],
        }
        rows = assign_by_group(client, patients, "site", **study, caliper=0.5, full=True, estimand="ate")
    print(f"{len(pairs)} pairs, total {pairs['distance'].sum():g}, proved optimal: {pairs['optimal'].all()}")
    single = mm.assign(
        patients, **study, group="site", metric="mahalanobis", caliper={"logit": "0.5sd"}, full=True
    ).matched(estimand="ate")
    print(
        f"{len(rows)} matched rows, weighted as in one run: {np.allclose(rows['weights'], single['weights'])}"
    )


if __name__ == "__main__":
    main()
