"""Dynkin's formula: between two times, the mean of f changes by the integral of the mean of L f."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from scipy.special import roots_sh_legendre

from burstbench.networks.network import Floats
from burstbench.verification.cases import INTERACTING, Case
from burstbench.verification.comparisons import Comparison, has_mean
from burstbench.verification.simulators import EXACT, Sample, Simulator
from burstbench.verification.trial import Check, Trial

_NODES = 10  # paths jump, but their mean is smooth, so Gauss's rule needs few points
_FROM = 0.5  # hours after the stimulus, whose onset is a kink in that mean


class _Species(NamedTuple):
    """Arrays of genes x times x cells: L x = drift, and L x² = 2 x drift + noise."""

    level: Floats
    drift: Floats
    noise: Floats


def generator_identities(trial: Trial, case: Case) -> Iterator[Comparison]:
    """For each level, its square, and its product with its gene's and its regulators' proteins."""
    nodes, weights = roots_sh_legendre(_NODES)
    length, genes = case.end - _FROM, case.network.genes
    times = np.concatenate([[_FROM], _FROM + length * nodes, [case.end]])
    species = _species(case, trial.simulator, trial.paths(case, times), times)

    def balanced(name: str, f: Floats, generated: Floats) -> Comparison:
        return has_mean(name, f[-1] - f[0] - length * weights @ generated[1:-1], 0)

    protein, acts_on = species["P"], case.network.theta.toarray() != 0
    for symbol, (level, drift, noise) in species.items():
        for i, gene in enumerate(genes):
            name = f"{symbol} of {gene}"
            yield balanced(name, level[i], drift[i])
            if symbol != "E":  # a promoter is its own square
                yield balanced(
                    f"{name}, squared", level[i] ** 2, 2 * level[i] * drift[i] + noise[i]
                )
            # No reaction changes a protein and anything else at once, so the product rule holds.
            for j in np.union1d(np.flatnonzero(acts_on[:, i]), [i]):
                if (symbol, j) != ("P", i):
                    generated = level[i] * protein.drift[j] + protein.level[j] * drift[i]
                    yield balanced(
                        f"{name} x P of {genes[j]}", level[i] * protein.level[j], generated
                    )


def _species(
    case: Case, simulator: Simulator, sample: Sample, times: Floats
) -> dict[str, _Species]:
    net, options, counted = case.network, case.options, simulator.discrete
    mrna, protein, size = sample["mrna"], sample["protein"], net.burst_size
    kon, found = case.kon(protein, times[:, None]), {}
    if "refractory" in options:
        left, mean = sample["refractory_left"], np.asarray(options["refractory"])
        kon = kon * (left == 0)
        square = mean**2 * (1 + 1 / np.asarray(options["refractory_shape"]))
        found["R"] = left, kon * mean - (left > 0), kon * square
    if simulator.two_state:
        on = sample["promoter"]
        found["E"] = on, kon * (1 - on) - net.koff * on, kon * (1 - on) + net.koff * on
        made = size * net.koff * on
        noise = counted * made
    else:
        made, noise = kon * size, kon * (2 * size**2 + counted * size)
    if "splicing" in options:
        matured = np.multiply(options["splicing"], sample["pre_mrna"])
        found["U"] = sample["pre_mrna"], made - matured, noise
        made, noise = matured, np.zeros_like(noise)
    found["M"] = mrna, made - net.d0 * mrna, noise + counted * net.d0 * mrna
    born, lost = net.s1 * mrna, net.d1 * protein
    found["P"] = protein, born - lost, counted * (born + lost) / net.protein_scale
    return {
        symbol: _Species(*(np.moveaxis(array, -1, 0).copy() for array in arrays))
        for symbol, arrays in found.items()
    }


def checks() -> Iterator[Check]:
    for case in INTERACTING:
        for simulator in EXACT:
            share = 0.4 if simulator.discrete else 1  # molecules are dear
            yield Check(generator_identities, case.scaled(share), simulator)
