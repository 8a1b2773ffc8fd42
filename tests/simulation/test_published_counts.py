"""Our cells against those that Ventre et al. (2023) simulated with Harissa."""

import numpy as np
import pytest
from scipy import stats

import burstbench as bb

LEVEL = 0.01 / 250  # for all pairs of a gene and a time in the four networks


def smallest_p(net, published):
    times = np.unique(published[0])
    ours = bb.simulate(net, times, 5000, burn_in=5, seed=1, layers=[])
    return min(
        stats.ks_2samp(
            published[2:, published[0] == time].T, ours.X[ours.obs["time"] == time], method="asymp"
        ).pvalue.min()
        for time in times
    )


@pytest.mark.parametrize("name", ["FN4", "CN5", "FN8", "BN8"])
def test_counts_agree_with_the_published_ones(name, reference_data):
    files = sorted((reference_data / "ventre2023" / name / "Data").glob("data_*.txt"))
    published = np.hstack([np.loadtxt(path)[:, 1:] for path in files])
    net = bb.catalog(name)
    assert smallest_p(net, published) > LEVEL
    assert smallest_p(net.replace(d1=net.d1 * 1.5), published) < LEVEL
