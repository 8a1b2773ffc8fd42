import re

import numpy as np
import pytest
from scipy.stats import ks_2samp

import burstbench as bb
from burstbench.networks.catalog import ENTRIES, NAMES

# d0, d1, basal, activations and repressions. Weights are 10 unless given in brackets.
STATED = {
    "FN4": (0.2, 0.04, -5, "S>1 1>2 1>3 3>4 2>2 3>3", "4>1"),
    "CN5": (0.5, 0.1, [-5, 4, 4, -5, -5], "S>1 3>4 4>5", "1>2 2>3 5>1"),
    "FN8": (
        0.4, 0.08, -5, "S>1 1>2 2>3 3>4 3>5 3>6 4>4 5>5 6>6 6>7 7>6 8>8", "4>1 5>1 6>1 4>7 4>8",
    ),
    "BN8": (
        0.25, 0.05, -4,
        "S>1 1>2 1>3 2>2(5) 3>3(5) 2>4 3>5 4>6 5>7 7>8", "2>3 3>2 2>5 3>4 4>7 5>6 6>8",
    ),
    "toggle": (0.7, 0.14, 4, "", "1>2 2>1"),
    "repressilator": (1, 0.2, 5, "", "1>2 2>3 3>1"),
}  # fmt: skip
PUBLISHED = ("FN4", "CN5", "FN8", "BN8")


def edges_in(text, sign):
    return {
        ("stimulus" if regulator == "S" else f"G{regulator}", f"G{target}", sign * int(size or 10))
        for regulator, target, size in re.findall(r"(\w)>(\d)(?:\((\d)\))?", text)
    }


@pytest.mark.parametrize("name", NAMES)
def test_entry_has_the_stated_numbers(name):
    d0, d1, basal, activations, repressions = STATED[name]
    net = bb.catalog(name)
    edges = set(net.edges().itertuples(index=False, name=None))
    assert edges == edges_in(activations, 1) | edges_in(repressions, -1)
    k0 = 0.07 if name == "toggle" else 0
    rates = {"d0": d0, "d1": d1, "basal": basal, "k0": k0, "k1": 2 * d0, "burst_size": 50}
    for parameter, value in rates.items():
        np.testing.assert_allclose(getattr(net, parameter), value, err_msg=parameter)
    assert not net.structure_only
    assert ENTRIES[name].source


@pytest.mark.parametrize("name", PUBLISHED)
def test_edges_are_those_of_the_published_truth(name, reference_data):
    truth = np.load(reference_data / "ventre2023" / name / "True" / "inter_1.npy")
    net = bb.catalog(name)
    ours = np.vstack([net.stimulus, net.theta.toarray()])
    np.testing.assert_array_equal(ours != 0, truth[:, 1:] != 0)


@pytest.mark.parametrize("name", PUBLISHED)
def test_counts_follow_the_published_ones_and_other_basal_levels_do_not(name, reference_data):
    files = sorted((reference_data / "ventre2023" / name / "Data").glob("data_*.txt"))
    published = np.hstack([np.loadtxt(file)[:, 1:] for file in files])
    late = published[2:, published[0] == 48].T

    def least_p(net):
        ours = bb.simulate(net, [48], 2000, burn_in=5, seed=1).X
        return ks_2samp(ours, late, method="asymp").pvalue.min()

    net = bb.catalog(name)
    assert least_p(net) > 1e-3 > least_p(net.replace(basal=net.basal + 1))


def test_toggle_has_one_gene_on_at_a_time():
    on = bb.simulate(bb.catalog("toggle"), [100], 500, seed=1).layers["protein"] > 0.4
    assert np.mean(on.sum(axis=1) == 1) > 0.8
    assert on.mean(axis=0) == pytest.approx(0.5, abs=0.1)


def test_unknown_name_gets_the_nearest():
    with pytest.raises(bb.InputError, match="Did you mean 'BN8'"):
        bb.catalog("bn8")
