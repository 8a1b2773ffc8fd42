"""Each statistical test keeps to its level on true samples, and rejects false ones."""

import numpy as np
import pytest
from scipy import stats

from burstbench.verification.comparisons import (
    equals,
    follows,
    has_frequencies,
    has_mean,
    ks_distance,
    same_law,
)

N = 2000
EXPONENTIAL, POISSON = stats.expon.cdf, stats.poisson(1).cdf
CHANCES = stats.poisson.pmf(np.arange(6), 1)
# Each draws a sample of mean `mean`, and tests it for a mean of 1.
TESTS = {
    "law": lambda rng, mean: follows("", rng.exponential(mean, N), EXPONENTIAL)[0],
    "law of counts": lambda rng, mean: follows("", rng.poisson(mean, N), POISSON, rng)[0],
    "two samples": lambda rng, mean: same_law("", rng.exponential(mean, N), rng.exponential(1, N)),
    "skewed mean": lambda rng, mean: has_mean("", rng.gamma(0.3, mean / 0.3, N), 1),
    "frequencies": lambda rng, mean: has_frequencies(
        "", np.bincount(rng.poisson(mean, N), minlength=6)[:6], CHANCES, N
    ),
}


@pytest.mark.parametrize("test", TESTS.values(), ids=TESTS)
def test_level_and_power(test):
    rng = np.random.default_rng(1)
    p_values = np.array([test(rng, 1).p_value for _ in range(200)])
    assert 0.08 < np.mean(p_values < 0.2) < 0.3
    assert test(rng, 1.6).p_value < 1e-9


def test_rare_large_values_do_not_raise_false_alarms():
    rng = np.random.default_rng(1)
    samples = rng.gamma(0.02, 50, (500, 1000))
    assert stats.ttest_1samp(samples, 1, axis=1).pvalue.min() < 1e-5
    assert min(has_mean("", sample, 1).p_value for sample in samples) > 1e-4


def test_a_missing_tail_is_found_where_the_distance_misses_it():
    values = np.random.default_rng(1).exponential(1, 20_000).clip(max=6)
    bulk, tail = follows("", values, EXPONENTIAL)
    assert bulk.p_value > 0.01
    assert tail.p_value < 1e-9


def test_distance_matches_scipy_on_ties_and_ignores_rounding():
    rng = np.random.default_rng(1)
    x, y = rng.poisson(2, 300), rng.poisson(2.5, 200)
    assert ks_distance(x, y) == pytest.approx(stats.ks_2samp(x, y).statistic)
    assert ks_distance(np.full(9, 0.1 + 0.2), np.full(9, 0.3)) == 0


def test_a_constant_sample_has_only_its_own_mean():
    assert [has_mean("", np.zeros(9), mean).p_value for mean in (0, 1)] == [1, 0]


def test_errors_are_relative_only_above_one():
    assert equals("", [0.002, 101], [0.001, 100], 0).observed == pytest.approx(0.01)
