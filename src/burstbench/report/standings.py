"""The tables of scores: the ranking, the heatmap and the other metrics."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import pandas as pd

from burstbench.evaluation.false_positives import KINDS
from burstbench.evaluation.ranking import rank_methods
from burstbench.report.entrants import Entrant

METRIC_HEADINGS = {
    "average_precision_ratio": "Times chance",
    "auprc_trapezoid": "AUPRC, trapezoid",
    "auroc": "AUROC",
    "early_precision_ratio": "Early precision ratio",
    "sign_accuracy": "Right sign",
    "direction_accuracy": "Right direction",
    "stability": "Stability",
}
_AXIS_ENDS = [digit / scale for scale in (10_000, 1_000, 100, 10) for digit in range(1, 6)]


@dataclass(frozen=True)
class Ranking:
    table: pd.DataFrame  # as from `rank_methods`, but by method, and controls have no rank
    chance: float
    axis_end: float


def ranking_of(scores: pd.DataFrame, entrants: Mapping[str, Entrant]) -> Ranking:
    table = rank_methods(scores).set_index("method")
    contenders = [name for name in table.index if not entrants[name].control]
    finished = table["failures"] < table["runs"]
    table["rank"] = table["mean"].where(finished)[contenders].rank(ascending=False, method="min")
    blind = table.loc[[name for name in table.index if not entrants[name].sees_truth]]
    widest = blind[["mean", "high", "chance"]].max().max()
    return Ranking(table, table["chance"].max(), axis_end(widest))


def axis_end(largest: float) -> float:
    """A round end for an axis of precision, which is tiny on large networks."""
    return next((end for end in _AXIS_ENDS if end >= largest), 1.0)


def counted_precision(scores: pd.DataFrame) -> pd.Series:
    """Average precision as the ranking counts it: a run that did not finish scores 0."""
    finished = scores["status"] == "ok"
    return scores["average_precision"].where(finished, 0.0).where(scores["chance"].notna())


def heatmap(
    scores: pd.DataFrame, groups: pd.Series, entrants: Mapping[str, Entrant]
) -> dict[str, dict[str, Any]]:
    """For each group of scenarios its chance level, its best contender's score, and its cells."""
    runs = scores.assign(value=counted_precision(scores), failures=scores["status"] != "ok")
    how = {"value": "mean", "chance": "mean", "failures": "sum"}
    by_scenario = runs.groupby([groups.rename("group"), "scenario", "method"], sort=False).agg(how)
    rows: dict[str, dict[str, Any]] = {}
    for (group, method), value, chance, failures in (
        by_scenario.groupby(["group", "method"], sort=False).agg(how).itertuples()
    ):
        row = rows.setdefault(group, {"chance": chance, "best": 0.0, "cells": {}})
        # The root keeps small gains visible, as large networks give nothing else.
        shade = ((value - chance) / (1 - chance)) ** 0.7 if chance < value <= 1 else 0.0
        row["cells"][method] = {"value": value, "shade": shade, "failures": failures}
        if not entrants[method].control and value > row["best"]:
            row["best"] = value
    return rows


def other_metrics(scores: pd.DataFrame, stability: pd.DataFrame | None) -> pd.DataFrame:
    """For each method that ever finished: mean metrics, costs, and shares of false edges."""
    finished = scores[scores["status"] == "ok"]
    metrics = [name for name in METRIC_HEADINGS if name in finished]
    table = finished.groupby(["method", "scenario"])[metrics].mean().groupby("method").mean()
    # Without the runs that ran out of time, the slowest method would look quick.
    by_method = scores[scores["status"].isin(["ok", "timeout"])].groupby("method")
    table["seconds"] = by_method["seconds"].mean()
    table["peak_memory_mb"] = by_method["peak_memory_mb"].max()
    if stability is not None and not stability.empty:
        table["stability"] = stability.groupby("method")["stability"].mean()
    # Shares within each run first, or the largest network would drown the others.
    false = finished[list(KINDS)].astype(float)
    shares = false.div(false.sum(axis=1), axis=0).groupby(finished["method"]).mean()
    return table.join(shares)
