"""Figures that compare the methods."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from burstbench.report.entrants import Entrant
from burstbench.report.inputs import SweepPoint
from burstbench.report.standings import Ranking, axis_end, counted_precision
from burstbench.report.style import FAINT, WIDE, log_scale, panels, shorten, side_legend

RECALLS = np.linspace(0, 1, 201)[1:]
PRECISION_LABEL = "Average precision"


def curves_figure(
    curves: pd.DataFrame, chances: pd.Series, entrants: Mapping[str, Entrant]
) -> Figure:
    """One panel a scenario, with each method's precision averaged over its replicates."""
    scenarios = curves.groupby("scenario", sort=False)
    n_columns = min(len(scenarios), 3 if len(scenarios) in (5, 6, 9) else 4)
    n_rows = -(-len(scenarios) // n_columns)
    size = (min(WIDE, 3 + 3 * n_columns), 0.4 + 2.4 * n_rows)
    figure, grid = panels(size, (n_rows, n_columns), gaps=(0.6, 0.7))
    for spare in grid.flat[len(scenarios) :]:
        spare.remove()
    for number, (scenario, points) in enumerate(scenarios):
        axes = grid.flat[number]
        axes.axhspan(0, chances[scenario], color=FAINT, alpha=0.5, linewidth=0)
        for method, runs in points.groupby("method", sort=False):
            if not entrants[method].sees_truth:
                precision = np.mean([_steps(run) for _, run in runs.groupby("replicate")], axis=0)
                axes.plot(RECALLS, precision, **entrants[method].line | {"marker": ""})
        top = axis_end(max([chances[scenario], *(np.max(line.get_ydata()) for line in axes.lines)]))
        axes.set(title=shorten(scenario, 24), xlabel="Recall", xlim=(0, 1), ylim=(0, 1.03 * top))
        axes.set(xticks=(0, 0.5, 1), yticks=(0, top / 2, top))
        axes.set_ylabel("" if number % n_columns else "Precision")
    _legend(figure, entrants, curves["method"].unique(), marker="")
    return figure


def cost_figure(ranking: Ranking, seconds: pd.Series, entrants: Mapping[str, Entrant]) -> Figure:
    """Accuracy, with its interval, against the mean time of a run."""
    figure, [[axes]] = panels((WIDE, 3.4))
    for method, time in seconds.clip(lower=1e-3).items():
        if not entrants[method].sees_truth:
            row, line = ranking.table.loc[method], entrants[method].line
            axes.plot([time, time], [row["low"], row["high"]], color=line["color"], alpha=0.45)
            axes.plot(time, row["mean"], markersize=7, **line)
    axes.axhspan(0, ranking.chance, color=FAINT, alpha=0.5, linewidth=0)
    log_scale(axes, "x")
    axes.set(xlabel="Seconds for one dataset", ylabel=PRECISION_LABEL, ylim=(0, None))
    failures = ranking.table["failures"]
    notes = {name: f" ({n:,} failed)" for name, n in failures[failures > 0].items()}
    _legend(figure, entrants, seconds.index, notes, linestyle="")
    return figure


def sweep_figure(
    points: Mapping[str, SweepPoint], scores: pd.DataFrame, entrants: Mapping[str, Entrant]
) -> Figure:
    """Accuracy along one sweep, given the point of each of its scenarios."""
    runs = scores[scores["scenario"].isin(list(points))]
    along = runs["scenario"].map({name: point.value for name, point in points.items()})
    figure, [[axes]] = panels((WIDE, 3.4))
    for method, values in counted_precision(runs).groupby(runs["method"]):
        if not entrants[method].sees_truth:
            line, by_point = entrants[method].line, values.groupby(along)
            mean, low, high = by_point.mean(), by_point.min(), by_point.max()
            if not entrants[method].control:  # whose grey band would pass for chance
                axes.fill_between(mean.index, low, high, color=line["color"], alpha=0.1, lw=0)
            axes.plot(mean, markersize=5, **line)
    chance = runs["chance"].groupby(along).mean()
    axes.fill_between(chance.index, chance, color=FAINT, alpha=0.5, linewidth=0, zorder=0)
    _mark_values(axes, chance.index)
    parameter = next(iter(points.values())).parameter
    axes.set(xlabel=shorten(parameter, 60), ylabel=PRECISION_LABEL, ylim=(0, None))
    _legend(figure, entrants, runs["method"].unique())
    return figure


def _steps(curve: pd.DataFrame) -> np.ndarray:
    """Precision at `RECALLS`. Each point's precision holds back to the point before."""
    after = np.searchsorted(curve["recall"].to_numpy(), RECALLS - 1e-9)
    return curve["precision"].to_numpy()[after.clip(max=len(curve) - 1)]


def _mark_values(axes: Axes, values: Sequence[float]) -> None:
    if 0 < 8 * values[0] <= values[-1]:
        log_scale(axes, "x")
    if len(values) <= 10:
        axes.set_xticks(values, [f"{value:,.10g}" for value in values])


def _legend(
    figure: Figure,
    entrants: Mapping[str, Entrant],
    drawn: Any,
    notes: Mapping[str, str] = {},
    **changes: Any,
) -> None:
    names = [name for name in entrants if name in set(drawn) and not entrants[name].sees_truth]
    keys = [Line2D([], [], **entrants[name].line | changes) for name in names]
    keys.append(Line2D([], [], color=FAINT, alpha=0.6, linewidth=7, solid_capstyle="butt"))
    side_legend(figure, keys, [*(shorten(name) + notes.get(name, "") for name in names), "chance"])
