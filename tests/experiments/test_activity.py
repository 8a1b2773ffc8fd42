import numpy as np
import pytest

import burstbench as bb
from burstbench.datasets.activity import ACTIVE


@pytest.fixture(scope="module")
def net():
    return bb.generate_network(
        "random", 30, self_loops=0.3, stimulated=0.2, k0=0.05, kinetics_spread=0.3, seed=1
    )


@pytest.fixture(scope="module")
def cells(net):
    layers = ["protein", "edge_effects"]
    return bb.simulate(net, [0, 30, 200], 300, burn_in=100, layers=layers, seed=1)


def changes_of_kon(net, cells, held_at):
    """For each edge, its target and how far that one's kon lies above the held regulator's."""
    levels = cells.to_df("protein").assign(stimulus=cells.obs["stimulus"]).astype(float)

    def kon(levels):
        return net.kon(levels[list(net.genes)], levels["stimulus"])

    actual = kon(levels)
    for regulator, target, _ in net.edges().itertuples(index=False):
        held = levels.assign(**{regulator: held_at(levels[regulator])})
        column = net.genes.index(target)
        yield column, (actual - kon(held))[:, column]


def test_activity_is_the_change_of_kon_when_the_regulator_is_held_at_its_mean(net, cells):
    plain = [abs(change).mean() / net.k1[j] for j, change in changes_of_kon(net, cells, np.mean)]
    of_stimulus = cells.var["stimulus_activity"].to_numpy()[net.stimulus != 0]
    of_genes = cells.varp["activity"].toarray()[net.theta.nonzero()]
    np.testing.assert_allclose([*of_stimulus, *of_genes], plain, rtol=1e-5)


def test_an_effect_is_the_change_of_kon_when_the_edge_is_cut(net, cells):
    plain = [change for _, change in changes_of_kon(net, cells, lambda levels: 0.0)]
    np.testing.assert_allclose(cells.obsm["edge_effects"].T, plain, atol=1e-6)


@pytest.mark.parametrize(
    ("change", "active"),
    [
        ({}, True),
        ({"basal": [-1000, -3]}, False),  # a silent regulator
        ({"basal": [0, 20]}, False),  # a saturated target
        ({"k0": [0, 0.99]}, False),  # a target with no room to move
    ],
)
def test_dormant_edges(change, active):
    net = bb.Network([[0, 6], [0, 0]], **{"basal": [0, -3], "d0": 0.5, "d1": 0.1} | change)
    assert (bb.simulate(net, [100], seed=1).varp["activity"][0, 1] > ACTIVE) == active
