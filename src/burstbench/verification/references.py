"""Other routes to the bursty PDMP's law: the paper's Algorithm 1, and its authors' Harissa."""

from typing import Any

import numpy as np

from burstbench.networks.network import Floats, Network
from burstbench.verification.cases import Case
from burstbench.verification.simulators import Sample, Simulator


def harissa_model(net: Network) -> Any:
    """Harissa numbers the stimulus 0, and scales burst frequencies by `d0`."""
    from harissa import NetworkModel

    model = NetworkModel(net.n_genes)
    model.a[:, 1:] = net.k0 / net.d0, net.k1 / net.d0, 1 / net.burst_size
    model.d[:, 1:] = net.d0, net.d1
    model.basal[1:] = net.basal
    model.inter[0, 1:] = net.stimulus
    model.inter[1:, 1:] = net.theta.toarray()
    return model


def _harissa(case: Case, times: Floats, n_cells: int, seed: int, follow: bool) -> Sample:
    model = harissa_model(case.network)
    np.random.seed(seed % 2**32)  # noqa: NPY002  # Harissa draws from NumPy's global generator
    paths = [model.simulate(times, burnin=-case.start) for _ in range(n_cells)]
    mrna, protein = np.transpose([(path.m, path.p) for path in paths], (1, 2, 0, 3))
    return {"mrna": mrna, "protein": protein}


def _algorithm1(case: Case, times: Floats, n_cells: int, seed: int, follow: bool) -> Sample:
    from burstbench.simulation.algorithm1 import simulate_cell

    rng = np.random.default_rng(seed)
    cells = [
        [simulate_cell(case.network, case.start, time, rng) for _ in range(n_cells)]
        for time in times
    ]
    mrna, protein = np.moveaxis(np.array(cells), 2, 0)
    return {"mrna": mrna, "protein": protein}


HARISSA = Simulator("Harissa", "bursty_pdmp", _harissa)
ALGORITHM_1 = Simulator("Algorithm 1", "bursty_pdmp", _algorithm1)
