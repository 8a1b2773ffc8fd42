from decimal import Decimal, localcontext

import numba
import numpy as np
import pytest

from burstbench import Network
from burstbench.simulation import algorithm1
from burstbench.simulation.kernels import elementary, flow


def compiled(function, values):
    return np.array(list(map(numba.njit(lambda x: function(x)), values)))


def ulps(found, expected):
    return np.max(np.abs(found - expected) / np.spacing(np.abs(expected)))


def test_exp_and_expm1_match_libm():
    rng = np.random.default_rng(1)
    x = np.concatenate([rng.uniform(-700, 700, 20_000), -(10 ** rng.uniform(-30, 1, 20_000))])
    found = compiled(elementary.exp_and_expm1, x)
    assert ulps(found[:, 0], np.exp(x)) <= 2
    assert ulps(found[:, 1], np.expm1(x)) <= 4


def test_log_matches_libm():
    rng = np.random.default_rng(2)
    x = np.concatenate([10 ** rng.uniform(-300, 300, 20_000), rng.uniform(0.5, 2, 20_000)])
    assert ulps(compiled(elementary.log, x), np.log(x)) <= 4


def test_the_sigmoid_saturates_without_overflow():
    assert compiled(elementary.sigmoid, [-1e4, 0.0, 1e4]).tolist() == [0, 0.5, 1]


@pytest.mark.parametrize("gap", [1e-12, 1e-6, 0.049, 0.051, 3, 300])
@pytest.mark.parametrize("low", [0, 0.3, 40])
def test_overlaps_lose_no_digits_when_rates_are_close(low, gap):
    points = [low + gap, low + 2 * gap, low + 0.0]
    with localcontext(prec=80):
        x, y, z = map(Decimal, points)
        first, second = ((-y).exp() - (-x).exp()) / (x - y), ((-z).exp() - (-y).exp()) / (y - z)
        expected = (second - first) / (x - z)
    assert flow.decay(*points[:2], 1.0)[2] == pytest.approx(float(first), rel=1e-13, abs=0)
    assert flow.double_overlap(*points) == pytest.approx(float(expected), rel=1e-13, abs=0)


def test_peak_protein_is_just_above_the_flow():
    net = Network(np.zeros((4, 4)), d0=[0.5, 0.5, 0.01, 20], d1=[0.1, 0.5, 2, 0.02])
    path = [algorithm1.flow(net, 1, 0, hours)[1] for hours in np.geomspace(1e-3, 1e3, 2000)]
    excess = flow.peak_protein(net) / np.max(path, axis=0)
    assert ((excess >= 1) & (excess < 1.01)).all()
