"""Every release must open `format1.h5ad`, which version 0.1.0 wrote. Never write it again.

It is a measured screen of one knockout, so that it fills every slot. The numbers below are those
in the file, and no test compares them with new random numbers.
"""

import json
import warnings
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import burstbench as bb
from burstbench.datasets.format import network_of
from burstbench.datasets.h5ad import read_rows, read_truth

PATH = Path(__file__).with_name("format1.h5ad")
NETWORK = bb.Network(
    [[0, 8, 0], [0, 0, -3], [0, 0, 2.5]],
    ["Sox2", "NA", "007"],
    basal=[-4, -3, 0],
    stimulus=[9, 0, 0],
    k0=0,
    k1=0.5,
    burst_size=50,
    d0=0.25,
    d1=[0.05, 0.1, 0.2],
    protein_scale=1000,
    koff=50,
    unsigned=[[0, 0, 0], [0, 0, 0], [0, 0, 1]],
    fates={"on/off": ["NA"]},
)


@pytest.fixture(params=[bb.read_dataset, lambda path: read_rows(path, 16)], ids=["all", "rows"])
def adata(request):
    with warnings.catch_warnings(action="error"):
        return request.param(PATH)


def test_the_counts_and_the_true_levels(adata):
    counts = adata.to_df()
    assert counts.sum().to_dict() == {"Sox2": 256, "NA": 200, "007": 418}
    assert list(counts.loc["t24_c1_control"]) == [101, 46, 17]
    sums = {name: adata.layers[name].sum() for name in ("mrna", "protein", "kon")}
    assert sums == pytest.approx({"mrna": 1686.423, "protein": 12.27064, "kon": 10.28496})
    assert adata.obsm["edge_effects"].sum() == pytest.approx(5.602002)


def test_the_cells(adata):
    obs = adata.obs
    assert list(obs["time"]) == list(np.repeat([0, 24, 0, 24], 4)) == list(24 * obs["stimulus"])
    assert list(obs["cell"]) == [0, 1, 2, 3] * 4
    assert list(obs["perturbation"]) == ["control"] * 8 + ["Sox2"] * 8
    assert list(np.flatnonzero(obs["fate"] == "on/off")) == [5, 6, 7, 15]
    assert list(np.flatnonzero(obs["batch"] == "batch1")) == [4, 7, 13, 14]
    assert obs["capture"].iloc[0] == pytest.approx(0.445913, abs=1e-6)


def test_the_truth(adata):
    assert network_of(adata) == read_truth(PATH) == NETWORK
    assert adata.varp["activity"].data == pytest.approx([0.4326883, 0.2642339, 0.1435430])
    assert list(adata.var["stimulus_activity"]) == pytest.approx([0.48766, 0, 0], abs=1e-5)
    scores = bb.score(NETWORK.edges(), PATH, active_only=True)
    assert (scores["average_precision"], scores["n_true_edges"]) == (1, 3)


@pytest.mark.filterwarnings("ignore:The counts made again differ")
def test_the_record_still_describes_the_experiment(adata):
    remade = bb.remake(adata)
    design = ["time", "stimulus", "cell", "perturbation"]
    pd.testing.assert_frame_equal(remade.obs[design], adata.obs[design], check_index_type=False)
    assert network_of(remade) == NETWORK
    record = remade.uns["burstbench"]
    assert (record["model"], record["seed"], record["burn_in"]) == ("bursty_pdmp", 1, 5)
    (noise,) = json.loads(record["measurements"])
    assert noise.items() >= {"seed": 2, "capture": 0.5, "library_spread": 0.2, "batches": 2}.items()
