"""Ranking the methods of a study, and saying how sure the order is."""

import math

import numpy as np
import pandas as pd
from scipy.special import stdtrit

CONFIDENCE = 0.95
COLUMNS = ("rank", "method", "mean", "low", "high", "chance", "runs", "failures", "tied_with")


def rank_methods(scores: pd.DataFrame, metric: str = "average_precision") -> pd.DataFrame:
    """One row a method, the best first, from a table like scores.tsv.

    Each scenario has the same weight. A run that failed or is missing counts as 0, so that failing
    never helps. `tied_with` names the methods whose paired difference from this one has 0 in its
    interval, or has no interval for lack of replicates.
    """
    if scores.empty:
        return pd.DataFrame(columns=COLUMNS)
    methods, runs = list(scores["method"].unique()), scores.set_index(["scenario", "replicate"])
    by_method = runs.set_index("method", append=True)
    ok = (by_method["status"] == "ok").unstack(fill_value=False)[methods]
    values = by_method[metric].astype(float).unstack()[methods]
    # A dataset on which the metric is undefined for all, as with no true edge, says nothing.
    chances = runs["chance"].astype(float).groupby(level=[0, 1]).max()
    informative = chances.notna() & (values.notna().any(axis=1) | ~ok.any(axis=1))
    values = values.where(ok, 0.0)[informative]

    means, margins = _means(values), _margins(values)
    ranked = list(means.sort_values(ascending=False, kind="stable").index)
    table = pd.DataFrame(
        {
            "rank": means.rank(ascending=False, method="min", na_option="bottom").astype(int),
            "mean": means,
            "low": (means - margins).clip(lower=0),
            "high": (means + margins).clip(upper=None if metric.endswith("_ratio") else 1),
            "chance": _means(chances[informative].to_frame()).iloc[0],
            "runs": len(ok),
            "failures": (~ok).sum(),
            "tied_with": pd.Series({name: _ties(values[ranked], name) for name in methods}),
        }
    )
    return table.loc[ranked].rename_axis("method").reset_index()[list(COLUMNS)]


def _means(values: pd.DataFrame) -> pd.Series:
    return values.groupby(level="scenario").mean().mean()


def _margins(values: pd.DataFrame) -> pd.Series:
    """Half the width of Student's interval for each column's mean, from its spread by replicate.

    The scenarios of a sweep share their simulations, so residuals are summed within a replicate
    before they are squared. If all scenarios have as many replicates, this is just the interval of
    the replicates' means.
    """
    by_scenario = values.groupby(level="scenario")
    counts = by_scenario.transform("count")
    repeated = counts.where(counts > 1)
    weights = 1 / np.sqrt(repeated * (repeated - 1)) / by_scenario.mean().count()
    residuals = (values - by_scenario.transform("mean")) * weights
    variance = (residuals.groupby(level="replicate").sum() ** 2).sum()
    freedom = (repeated.min() - 1).astype(float) if len(values) else math.nan
    return stdtrit(freedom, (1 + CONFIDENCE) / 2) * np.sqrt(variance)


def _ties(values: pd.DataFrame, method: str) -> tuple[str, ...]:
    differences = values.drop(columns=method).sub(values[method], axis=0)
    if differences.empty:
        return tuple(differences.columns)
    apart = _means(differences).abs() > _margins(differences)
    return tuple(differences.columns[~apart])
