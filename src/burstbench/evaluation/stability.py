"""How far a method's top edges agree between replicates of one network."""

import math
from itertools import combinations

import numpy as np
import pandas as pd


def stability_table(top_edges: pd.DataFrame) -> pd.DataFrame:
    """The mean Jaccard index over pairs of replicates, by scenario and method; NaN with just one.

    `top_edges` has the columns `scenario`, `replicate`, `method`, `regulator` and `target`.
    """
    rows = [
        (*labels, _mean_jaccard(edges))
        for labels, edges in top_edges.groupby(["scenario", "method"], sort=False, observed=True)
    ]
    return pd.DataFrame(rows, columns=["scenario", "method", "stability"])


def _mean_jaccard(edges: pd.DataFrame) -> float:
    pairs = edges.groupby(["regulator", "target"], sort=False, observed=True).ngroup()
    replicates = [np.unique(group) for _, group in pairs.groupby(edges["replicate"].to_numpy())]
    overlaps = [
        np.intersect1d(first, second).size / np.union1d(first, second).size
        for first, second in combinations(replicates, 2)
    ]
    return float(np.mean(overlaps)) if overlaps else math.nan
