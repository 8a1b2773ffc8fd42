"""The ranking of methods, its intervals, and the stability of top edges."""

import math

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from burstbench.evaluation.ranking import rank_methods
from burstbench.evaluation.stability import stability_table


def table(**scenarios):
    """From each scenario's {method: one value a replicate}. None is a failure."""
    rows = [
        (scenario, replicate, method, "failed" if value is None else "ok", value, 0.1)
        for scenario, methods in scenarios.items()
        for method, values in methods.items()
        for replicate, value in enumerate(values, start=1)
    ]
    columns = ["scenario", "replicate", "method", "status", "average_precision", "chance"]
    return pd.DataFrame(rows, columns=columns)


def ranked(scores):
    return rank_methods(scores).set_index("method")


def test_a_failure_counts_as_zero_and_so_does_a_missing_run():
    scores = table(net={"fragile": [0.9, None, 0.9], "steady": [0.7, 0.7, 0.7]})
    for result in (ranked(scores), ranked(scores[scores["status"] == "ok"])):
        assert list(result.index) == ["steady", "fragile"]
        assert list(result["mean"]) == pytest.approx([0.7, 0.6])
        assert list(result["failures"]) == [0, 1] and list(result["runs"]) == [3, 3]


def test_scenarios_weigh_the_same_whatever_their_replicates():
    result = ranked(table(small={"a": [0.2]}, large={"a": [0.5, 0.6, 0.7]}))
    assert result.loc["a", "mean"] == pytest.approx(0.4)


def test_a_dataset_without_true_edges_is_left_out():
    scores = table(net={"a": [0.4, 0.6], "b": [0.3, 0.3]}, empty={"a": [math.nan], "b": [None]})
    scores.loc[scores["scenario"] == "empty", "chance"] = math.nan
    assert list(ranked(scores)["mean"]) == pytest.approx([0.5, 0.3])


def test_the_interval_is_students_over_the_means_of_replicates():
    one, other = np.array([0.5, 0.6, 0.55, 0.4]), np.array([0.3, 0.35, 0.2, 0.25])
    result = ranked(table(one={"a": one}, other={"a": other}))
    expected = stats.ttest_1samp((one + other) / 2, 0).confidence_interval(0.95)
    assert list(result.loc["a", ["low", "high"]]) == pytest.approx(list(expected))


def test_ties_are_a_paired_t_test():
    rng, verdicts = np.random.default_rng(1), set()
    for gap in np.linspace(0, 0.06, 12):
        a = rng.uniform(0.2, 0.8, 4)
        b = a + rng.normal(gap, 0.02, 4)
        result = ranked(table(net={"a": a, "b": b}))
        tied = stats.ttest_rel(a, b).pvalue > 0.05
        assert result.loc[["a", "b"], "tied_with"].tolist() == (
            [("b",), ("a",)] if tied else [(), ()]
        )
        verdicts.add(tied)
    assert verdicts == {True, False}


def test_one_replicate_tells_no_methods_apart():
    result = ranked(table(net={"a": [0.1], "b": [0.9]}))
    assert list(result["rank"]) == [1, 2] and result["low"].isna().all()
    assert list(result["tied_with"]) == [("a",), ("b",)]


def test_equal_methods_share_a_rank():
    result = ranked(table(net={"a": [0.5, 0.6], "b": [0.5, 0.6], "c": [None, None]}))
    assert list(result["rank"]) == [1, 1, 3] and "b" in result.loc["a", "tied_with"]


def test_stability_is_the_mean_jaccard_index():
    tops = {
        ("varies", 1): ["ab", "bc"],
        ("varies", 2): ["ab", "cb"],
        ("varies", 3): ["bc", "ab"],
        ("alone", 1): ["ab"],
    }
    rows = [("net", *run, *edge) for run, edges in tops.items() for edge in edges]
    columns = ["scenario", "method", "replicate", "regulator", "target"]
    result = stability_table(pd.DataFrame(rows, columns=columns)).set_index("method")["stability"]
    assert result["varies"] == pytest.approx((1 / 3 + 1 + 1 / 3) / 3)
    assert math.isnan(result["alone"])
    assert stability_table(pd.DataFrame(columns=columns)).empty
