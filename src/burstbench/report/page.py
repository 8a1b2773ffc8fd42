"""The report: one HTML file that needs no other."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import jinja2
import pandas as pd
from matplotlib.figure import Figure

from burstbench import __version__
from burstbench.datasets.activity import ACTIVE
from burstbench.files import atomic_path
from burstbench.networks.catalog import ENTRIES
from burstbench.report import findings, score_figures, standings
from burstbench.report.entrants import Entrant, describe_methods
from burstbench.report.inputs import Scenario, Study, SweepPoint
from burstbench.report.scenarios import Facts, agreement, read_facts, scenario_figures
from burstbench.report.style import data_uri, figure_style
from burstbench.simulation.models import MODELS

# These keep the file to a few MB. The tables of scores cover every scenario all the same.
MAX_SCENARIOS_DRAWN, MAX_SWEEPS_DRAWN, MAX_FAILURES_LISTED = 16, 12, 100


@dataclass(frozen=True)
class Picture:
    source: str
    wide: bool
    caption: str


def write_report(study: Study, path: str | os.PathLike[str]) -> None:
    """Write the report. The same study gives the same bytes."""
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("burstbench.report"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters.update(
        number=findings.number, counted=findings.count, listed=findings.listed
    )
    environment.tests["known"] = pd.notna
    with figure_style():
        html = environment.get_template("report.html").render(_content(study))
    with atomic_path(path) as scratch:
        scratch.write_text(html, encoding="utf-8")


def _content(study: Study) -> dict[str, Any]:
    scores, entrants = study.scores, describe_methods(study.methods)
    facts = {scenario.name: read_facts(scenario.dataset) for scenario in study.scenarios}
    validations = {} if study.validation.empty else dict(list(study.validation.groupby("scenario")))
    agreements = {name: agreement(rows) for name, rows in validations.items()}
    drawn = _scenarios_to_draw(study.scenarios)
    return {
        "version": __version__,
        "study": study,
        "entrants": entrants,
        "facts": facts,
        "models": MODELS,
        "active": ACTIVE,
        "agreements": agreements,
        "cautions": [] if scores.empty else list(findings.cautions(scores, facts, agreements)),
        "comparison": None if scores.empty else _comparison(study, entrants, facts, drawn),
        "sections": [
            _section(scenario, facts[scenario.name], validations, scores, entrants)
            for scenario in drawn
        ],
        "sources": sorted({ENTRIES[s.catalog].source for s in study.scenarios if s.catalog}),
    }


def _comparison(
    study: Study, entrants: Mapping[str, Entrant], facts: Mapping[str, Facts], drawn: list[Scenario]
) -> dict[str, Any]:
    """All that compares the methods with each other."""
    scores = study.scores
    ranking = standings.ranking_of(scores, entrants)
    metrics = standings.other_metrics(scores, study.stability)
    origins = scores["scenario"].map(lambda name: facts[name].model or "outside data")
    failures = scores[scores["status"] != "ok"]
    content = {
        "ranking": ranking,
        "headline": findings.headline(ranking, entrants),
        "replicates": scores["replicate"].nunique(),
        "by_scenario": standings.heatmap(scores, scores["scenario"], entrants),
        "by_model": standings.heatmap(scores, origins, entrants),
        "metrics": metrics.to_dict("index"),
        "headings": {k: text for k, text in standings.METRIC_HEADINGS.items() if k in metrics},
        "failures": failures.head(MAX_FAILURES_LISTED).fillna("").to_dict("records"),
        "n_failures": len(failures),
        "sweeps": {
            name: _picture(score_figures.sweep_figure(points, scores, entrants))
            for name, points in list(_sweeps(study.scenarios).items())[:MAX_SWEEPS_DRAWN]
        },
        "n_sweeps": len(_sweeps(study.scenarios)),
        "curves": None,
        "cost": None,
    }
    names = [scenario.name for scenario in drawn]
    if len(study.curves) and len(curves := study.curves[study.curves["scenario"].isin(names)]):
        chances = scores.groupby("scenario")["chance"].mean()
        content["curves"] = _picture(score_figures.curves_figure(curves, chances, entrants))
    seconds = metrics["seconds"].dropna()
    if pd.notna(ranking.chance) and not all(entrants[name].sees_truth for name in seconds.index):
        content["cost"] = _picture(score_figures.cost_figure(ranking, seconds, entrants))
    return content


def _section(
    scenario: Scenario,
    facts: Facts,
    validations: Mapping[str, pd.DataFrame],
    scores: pd.DataFrame,
    entrants: Mapping[str, Entrant],
) -> dict[str, Any]:
    figures = scenario_figures(scenario, facts, validations.get(scenario.name, pd.DataFrame()))
    own = scores if scores.empty else scores[scores["scenario"] == scenario.name]
    return {
        "name": scenario.name,
        "pictures": {title: _picture(*figure) for title, figure in figures.items()},
        "ranking": None if own.empty else standings.ranking_of(own, entrants),
    }


def _picture(figure: Figure, caption: str = "") -> Picture:
    return Picture(data_uri(figure), figure.get_figwidth() > 5, caption)


def _sweeps(scenarios: Sequence[Scenario]) -> dict[str, dict[str, SweepPoint]]:
    sweeps: dict[str, dict[str, SweepPoint]] = {}
    for scenario in scenarios:
        if scenario.point:
            sweeps.setdefault(scenario.point.sweep, {})[scenario.name] = scenario.point
    return sweeps


def _scenarios_to_draw(scenarios: Sequence[Scenario]) -> list[Scenario]:
    """The first scenarios. If not all fit, the inner points of sweeps give way first."""
    inner = {name for points in _sweeps(scenarios).values() for name in list(points)[1:-1]}
    kept = sorted(scenarios, key=lambda scenario: scenario.name in inner)[:MAX_SCENARIOS_DRAWN]
    return [scenario for scenario in scenarios if scenario in kept]
