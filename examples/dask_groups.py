"""Solves the groups of a table apart, on a Dask cluster. It needs the extra: pip install ".[dask]".

No pair crosses a group, so the groups' optima together are the optimum of the whole.
"""

from __future__ import annotations

from pathlib import Path
from typing import Any

import metric_matching as mm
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


def main() -> None:
    patients = pd.read_csv(Path(__file__).with_name("patients.csv"))
    # For a cluster, give the address of its scheduler instead.
    with Client(n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None) as client:
        pairs = solve_by_group(client, patients, "site", id="patient", columns=["age"])
    print(f"{len(pairs)} pairs, total {pairs['distance'].sum():g}, proved optimal: {pairs['optimal'].all()}")


if __name__ == "__main__":
    main()
