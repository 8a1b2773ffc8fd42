import numpy as np
import pytest

import burstbench as bb
from burstbench.simulation.api import repeat

NET = bb.catalog("FN4").replace(protein_scale=50)
TIMES = [0, 4, 20]
VARIANTS = {
    "bursty_pdmp": {},
    "splicing": {"splicing": 2.0},
    "refractory": {"refractory": 1.0},
    "own_kon": {"kon": lambda protein, time: NET.kon(protein, time > 0), "kon_bound": NET.k1},
    "skip": {"model": "two_state_ssa", "sampler": "skip"},
    **{
        model: {"model": model}
        for model in ("two_state_pdmp", "bursty_ssa", "two_state_ssa", "langevin", "protein_only")
    },
}


def assert_same_cells(found, expected):
    assert list(found.obs_names) == list(expected.obs_names)
    np.testing.assert_array_equal(found.X, expected.X)
    assert found.layers.keys() == expected.layers.keys()
    for name in expected.layers:
        np.testing.assert_array_equal(found.layers[name], expected.layers[name])


@pytest.mark.parametrize("run", [bb.simulate, bb.trajectories])
@pytest.mark.parametrize("variant", VARIANTS)
def test_threads_shards_and_more_cells_change_no_cell(run, variant):
    options = {"burn_in": 2, "seed": 3, **VARIANTS[variant]}
    whole = run(NET, TIMES, 12, **options)
    assert_same_cells(run(NET, TIMES, 12, threads=3, **options), whole)
    assert_same_cells(run(NET, TIMES, 5, **options), whole[whole.obs["cell"] < 5])
    assert_same_cells(run(NET, TIMES, 7, first_cell=5, **options), whole[whole.obs["cell"] >= 5])
    other = run(NET, TIMES, 12, **options | {"seed": 4})
    assert not np.array_equal(other.layers["mrna"], whole.layers["mrna"])


def test_another_time_point_changes_no_snapshot():
    more = bb.simulate(NET, [4, 9, 20], 10, seed=1)
    assert_same_cells(bb.simulate(NET, [20, 4], 10, seed=1), more[more.obs["time"] != 9])


@pytest.mark.parametrize("variant", [name for name in VARIANTS if name != "own_kon"])
def test_a_dataset_is_made_again_from_its_file(variant, tmp_path):
    options = {"perturb": {"G2": 0.5}, "perturb_from": 2, "initial": {"protein": [1, 0, 0, 1]}}
    bb.simulate(NET, TIMES, 5, burn_in=1, **options, **VARIANTS[variant]).write(tmp_path / "a.h5ad")
    stored = bb.read_dataset(tmp_path / "a.h5ad")
    assert_same_cells(repeat(stored), stored)


@pytest.mark.parametrize("options", [{}, {"splicing": 2.0}, {"refractory": 1.0}])
@pytest.mark.parametrize("spread", [1.0, 2.0])
def test_a_knockout_leaves_the_genes_that_are_not_downstream_identical(options, spread):
    import networkx as nx

    net = bb.generate_network("tree", n_genes=40, seed=2)
    net = net.replace(d0=net.d0 * np.geomspace(1, spread, 40) * 4, k1=1.0, d1=0.1)
    graph = nx.from_pandas_edgelist(net.edges(), "regulator", "target", create_using=nx.DiGraph)
    gene = min(net.genes, key=lambda gene: abs(len(nx.descendants(graph, gene)) - 10))
    downstream = np.isin(net.genes, [gene, *nx.descendants(graph, gene)])
    net = net.replace(stimulus=np.where(np.isin(net.genes, gene), 10, net.stimulus))
    control = bb.simulate(net, [30, 200], 30, seed=1, **options)
    twin = bb.simulate(net, [30, 200], 30, seed=1, perturb={gene: 0}, **options)
    assert_same_cells(twin[:, ~downstream], control[:, ~downstream])
    assert not twin[:, gene].X.any()
    assert (twin.X != control.X)[:, downstream].any(axis=0).sum() > 2


@pytest.mark.parametrize("spread", [1.0, 3.0])
def test_sifting_candidates_changes_no_bit(spread):
    """With the log on, no candidate is sifted out, so a gate below its rate would show here."""
    net = bb.generate_network("tree", n_genes=50, seed=1, d0=0.25, d1=0.05)
    net = net.replace(d1=net.d1 * np.geomspace(1, spread, 50), k0=0.001)
    options = {"burn_in": 5, "seed": 1, "initial": {"protein": 0.3 * (np.arange(50) % 7 == 0)}}
    logged = bb.trajectories(net, [10, 60, 200], 100, events=True, **options)
    assert_same_cells(bb.trajectories(net, [10, 60, 200], 100, **options), logged)
    assert (logged.uns["events"]["bound"] < 0.1).mean() > 0.2
