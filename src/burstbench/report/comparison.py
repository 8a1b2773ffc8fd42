"""The part of the report that compares the methods with each other."""

from collections.abc import Mapping, Sequence
from typing import Any

import pandas as pd

from burstbench.report import findings, score_figures, standings
from burstbench.report.entrants import Entrant
from burstbench.report.facts import Facts
from burstbench.report.inputs import Study, sweeps_of
from burstbench.report.style import picture

MAX_SWEEPS_DRAWN, MAX_FAILURES_LISTED = 12, 100


def comparison(
    study: Study, entrants: Mapping[str, Entrant], facts: Mapping[str, Facts], drawn: Sequence[str]
) -> dict[str, Any] | None:
    """What comparison.html shows. Only the `drawn` scenarios get curves and their own ranking."""
    scores, sweeps = study.scores, sweeps_of(study.scenarios)
    if scores.empty:
        return None
    ranking = standings.ranking_of(scores, entrants)
    metrics = standings.other_metrics(scores, study.stability)
    origins = scores["scenario"].map(lambda name: facts[name].model or "outside data")
    failures = scores[scores["status"] != "ok"]
    by_scenario = scores.groupby("scenario")
    content = {
        "ranking": ranking,
        "rankings": {
            name: standings.ranking_of(own, entrants) for name, own in by_scenario if name in drawn
        },
        "headline": findings.headline(ranking, entrants),
        "replicates": sorted(set(by_scenario["replicate"].nunique())),
        "by_scenario": standings.heatmap(scores, scores["scenario"], entrants),
        "by_model": standings.heatmap(scores, origins, entrants),
        "metrics": metrics.to_dict("index"),
        "headings": {k: text for k, text in standings.METRIC_HEADINGS.items() if k in metrics},
        "failures": failures.head(MAX_FAILURES_LISTED).to_dict("records"),
        "n_failures": len(failures),
        "sweeps": {
            name: picture(score_figures.sweep_figure(points, scores, entrants))
            for name, points in list(sweeps.items())[:MAX_SWEEPS_DRAWN]
        },
        "n_sweeps": len(sweeps),
        "curves": None,
        "cost": None,
    }
    if len(study.curves) and len(curves := study.curves[study.curves["scenario"].isin(drawn)]):
        chances = by_scenario["chance"].mean()
        content["curves"] = picture(score_figures.curves_figure(curves, chances, entrants))
    seconds = metrics["seconds"].dropna()
    if pd.notna(ranking.chance) and not all(entrants[name].sees_truth for name in seconds.index):
        content["cost"] = picture(score_figures.cost_figure(ranking, seconds, entrants))
    return content
