"""Each sampler passes a test against SciPy's law, which fails for a law that is slightly off."""

import numba
import numpy as np
import pytest
from scipy import stats

from burstbench.simulation.kernels import draws
from burstbench.simulation.kernels.alias import alias_table, pick

N = 400_000
LEVEL = 1e-4


@numba.njit
def sample(name, a, b):
    values = np.empty(N)
    for k in range(N):
        key = draws.child(np.uint64(7), k)
        if name == 0:
            values[k] = draws.poisson(key, a)
        elif name == 1:
            values[k] = draws.binomial(key, a, b)
        elif name == 2:
            values[k] = draws.geometric(key, 0, a)
        elif name == 3:
            values[k] = draws.gamma(key, a)
        else:
            values[k] = draws.normal(key)
    return values


def p_value(values, law):
    edges = np.unique(law.ppf(np.r_[1e-4, 1e-3, np.linspace(0.02, 0.98, 25), 0.999, 0.9999]))
    edges = edges[law.sf(edges) > 1e-5]
    observed = np.bincount(np.searchsorted(edges, values), minlength=edges.size + 1)
    return stats.chisquare(observed, np.diff(np.r_[0, law.cdf(edges), 1]) * values.size).pvalue


CASES = [
    *[(0, mean, 0, lambda a, b: stats.poisson(a)) for mean in (0.3, 9.9, 10, 47, 300, 1e6)],
    *[
        (1, trials, chance, lambda a, b: stats.binom(round(a), b))
        for trials, chance in [(30, 0.1), (21, 0.5), (40, 0.97), (1000, 0.3), (1e6, 0.9)]
    ],
    *[(2, mean, 0, lambda a, b: stats.geom(1 / (1 + a), loc=-1)) for mean in (0.5, 50)],
    *[(3, shape, 0, lambda a, b: stats.gamma(a)) for shape in (0.2, 1, 30)],
    (4, 1, 0, lambda a, b: stats.norm(scale=a)),
]


@pytest.mark.parametrize(("name", "a", "b", "law"), CASES)
def test_samplers_follow_their_laws(name, a, b, law):
    values = sample(name, float(a), float(b))
    assert p_value(values, law(a, b)) > LEVEL
    assert p_value(values, law(a * 1.04, b)) < LEVEL


def test_an_alias_table_gives_each_choice_its_share():
    weights = np.array([0.0, 5, 1e-3, 2, 2, 0, 40])
    table, grid = alias_table(weights), (np.arange(70_000) + 0.5) / 70_000
    choose = numba.njit(lambda table, uniforms: [pick(table, u) for u in uniforms])
    shares = np.bincount(choose(table, grid), minlength=7) / grid.size
    np.testing.assert_allclose(shares, weights / weights.sum(), atol=1e-4)
    assert shares[0] == shares[5] == 0
    assert choose(table, np.array([1 - 2.0**-53])) == [6]
