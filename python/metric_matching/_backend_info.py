"""What NetworkX lists about the backend. It loads this whenever it is imported, so nothing else is."""

from __future__ import annotations


def describe() -> dict[str, object]:
    return {
        "backend_name": "metric_matching",
        "project": "metric-matching",
        "package": "metric_matching",
        "short_summary": "Proved-optimal weighted matchings of large graphs.",
        "functions": {"christofides": {}, "max_weight_matching": {}, "min_weight_matching": {}},
    }
