"""From comparisons to a pass or a fail for each check."""

import numpy as np
import pandas as pd

from burstbench.verification.suite import KEY

FALSE_ALARM = 0.001  # the most that exact simulators risk of failing any check, in one whole run


def judge(comparisons: pd.DataFrame) -> pd.DataFrame:
    """Add Bonferroni's `threshold`, and each comparison's `outcome`: agrees, differs or broken."""
    p_value, observed, limit = (comparisons[name] for name in ("p_value", "observed", "limit"))
    threshold = FALSE_ALARM / max(1, p_value.count())
    # NaN is on neither side, so it can neither pass a check nor count as a fault found.
    agrees = (p_value >= threshold) | (observed <= limit)
    differs = (p_value < threshold) | (observed > limit)
    return comparisons.assign(
        threshold=np.where(p_value.notna(), threshold, np.nan),
        outcome=np.select([agrees, differs], ["agrees", "differs"], "broken"),
    )


def summarise(judged: pd.DataFrame) -> pd.DataFrame:
    """A row for each check, with its verdict and its worst comparison."""
    rows = []
    for _, group in judged.groupby(KEY, sort=False):
        outcomes = set(group["outcome"])
        must_differ = group["must"].iloc[0] == "differ"
        passed = "broken" not in outcomes and ("differs" in outcomes) == must_differ
        ranked = group.assign(share=-group["observed"] / group["limit"])
        worst = ranked.sort_values(["outcome", "p_value", "share"], key=_gravest_first).iloc[0]
        verdict = {"verdict": "pass" if passed else "FAIL", "comparisons": len(group)}
        rows.append({**verdict, **worst.drop(["share", "outcome"])})
    table = pd.DataFrame(rows).rename(columns={"quantity": "worst"})
    return table[["verdict", *KEY, *table.columns.drop(["verdict", *KEY])]]


def _gravest_first(column: pd.Series) -> pd.Series:
    order = {"broken": 0, "differs": 1, "agrees": 2}
    return column.map(order) if column.name == "outcome" else column
