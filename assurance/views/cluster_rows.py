"""The clusters as rows of a plot, which must fit a page however many the model has."""

from typing import NamedTuple

from assurance.network.evaluation import Evaluation

__all__ = ["ClusterRow", "cluster_rows"]

_MOST = 20


class ClusterRow(NamedTuple):
    title: str
    doubt: float
    name: str | None = None
    """None for the row that stands for all the clusters without one of their own."""


def cluster_rows(evaluation: Evaluation) -> list[ClusterRow]:
    """In the model's order. The smallest doubts may share the last row, whose sum is an upper bound."""
    doubts = evaluation.clusters
    rows = [ClusterRow(evaluation.model.title(name), float(doubt), name) for name, doubt in doubts.items()]
    if len(rows) <= _MOST:
        return rows
    rest = set(sorted(rows, key=lambda row: -row.doubt)[_MOST - 1 :])
    together = ClusterRow(
        f"{len(rest):,} others, summed", min(sum(row.doubt for row in rows if row in rest), 1.0)
    )
    return [*(row for row in rows if row not in rest), together]
