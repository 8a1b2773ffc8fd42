"""The networks and time points on which speed is measured."""

import os
from pathlib import Path

import numpy as np
from scipy import sparse

import burstbench as bb

TIMES = [0, 6, 12, 24, 36, 48, 60, 72, 84, 96]
BURN_IN = 5
RATES = {"d0": 0.25, "d1": 0.05}


def random_network(n_genes: int, seed: int = 1) -> bb.Network:
    """Three regulators a gene among the first tenth, with the stimulus on the first twentieth."""
    rng = np.random.default_rng(seed)
    regulators = np.array([rng.choice(n_genes // 10, 3, replace=False) for _ in range(n_genes)])
    weights = rng.uniform(3, 8, regulators.shape) * rng.choice([-1, 1], regulators.shape)
    targets = np.repeat(np.arange(n_genes), 3)
    theta = sparse.coo_array((weights.ravel(), (regulators.ravel(), targets)), (n_genes, n_genes))
    stimulus = 8.0 * (np.arange(n_genes) < n_genes // 20)
    return bb.Network(theta, basal=-weights.sum(axis=1) / 2, stimulus=stimulus, **RATES)


def with_own_rates(net: bb.Network, seed: int = 1) -> bb.Network:
    """The same wiring, with every rate of every gene scaled by its own factor from 1/2 to 2."""
    factors = 2 ** np.random.default_rng(seed).uniform(-1, 1, (5, net.n_genes))
    return net.replace(
        d0=net.d0 * factors[0],
        d1=net.d1 * factors[1],
        k0=net.k1 * factors[2] / 100,
        k1=net.k1 * factors[3],
        burst_size=net.burst_size * factors[4],
    )


def pdmp_workloads() -> dict[str, bb.Network]:
    """E. coli is among them if BURSTBENCH_REFERENCE_DATA names the folder of reference data."""
    workloads = {
        "FN4": bb.catalog("FN4"),
        "BN8": bb.catalog("BN8"),
        "tree100": bb.generate_network("tree", n_genes=100, seed=1, **RATES),
        "random100": random_network(100),
        "random1000": random_network(1000),
        "own_rates100": with_own_rates(random_network(100)),
    }
    if folder := os.environ.get("BURSTBENCH_REFERENCE_DATA"):
        ecoli = bb.read_network(Path(folder, "networks", "ecoli_gnw_6_7.tsv"))
        workloads["ecoli"] = bb.balance(ecoli, seed=1)
    return workloads
