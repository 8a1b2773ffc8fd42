"""The approximate models meet their own laws, and miss the bursty one where they are known to."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from scipy import integrate, stats

from burstbench.networks.network import Floats
from burstbench.verification.cases import FEEDBACK, Case, small_network
from burstbench.verification.checks.one_gene import (
    FIVE_GENES,
    ONE_GENE,
    constant_kon,
    stationary_laws,
)
from burstbench.verification.checks.routes import agrees_with_fast_kernel
from burstbench.verification.comparisons import Comparison, equals, follows, has_mean
from burstbench.verification.simulators import own
from burstbench.verification.trial import Check, Trial

# mRNA stays 7 standard deviations above zero, where the diffusion model is cut off.
FREQUENT_BURSTS = Case(
    "frequent bursts",
    small_network([[0]], basal=30, k1=50, d1=1),
    start=0,
    end=8,
    cells=20_000,
    options={"dt": 0.002, "initial": {"mrna": 200, "protein": 1}},
)
FLEETING_MRNA = Case(
    "mRNA 1000 times less stable",
    small_network([[0, 6], [-6, 0]], basal=[1, -2], k1=2, d0=400),
    start=0,
    end=6,
    cells=20_000,
)


def solves_the_ode(trial: Trial, case: Case) -> Iterator[Comparison]:
    """Euler's error is below 2 dt, so it vanishes with the step."""
    net, times = case.network, np.linspace(1, case.end, 6)

    def slope(time: float, state: Floats) -> Floats:
        mrna, protein = state.reshape(2, -1)
        made = case.kon(protein, time) * net.burst_size
        return np.concatenate([made - net.d0 * mrna, net.s1 * mrna - net.d1 * protein])

    empty = np.zeros(2 * net.n_genes)
    solved = integrate.solve_ivp(
        slope, (case.start, case.end), empty, t_eval=times, rtol=1e-10, atol=1e-10
    )
    for dt in (1e-2, 1e-3, 1e-4):
        sample = trial.paths(replace(case, cells=1), times, dt=dt)
        found = np.hstack([sample["mrna"][:, 0], sample["protein"][:, 0]])
        yield equals(f"levels with dt = {dt:g}", found, solved.y.T, 2 * dt)


def gaussian_with_bursty_moments(trial: Trial, case: Case) -> Iterator[Comparison]:
    net, sample = case.network, trial.snapshots(case, [case.end])
    (a,), (size,) = constant_kon(case) / net.d0, net.burst_size
    yield from follows("mRNA", sample["mrna"].ravel(), stats.norm(a * size, a**0.5 * size).cdf)
    (variance,) = net.s1**2 * a * size**2 / (net.d0 + net.d1) / net.d1
    protein = stats.norm(a * net.d0[0] / net.k1[0], variance**0.5)
    yield from follows("protein", sample["protein"].ravel(), protein.cdf)


def protein_is_gamma(trial: Trial, case: Case) -> Iterator[Comparison]:
    net, k, protein = case.network, constant_kon(case), trial.snapshots(case, [case.end])["protein"]
    for i, gene in enumerate(net.genes):
        law = stats.gamma(k[i] / net.d1[i], scale=net.d1[i] / net.k1[i])
        yield from follows(f"protein of {gene}", protein[0, :, i], law.cdf)
        yield has_mean(f"protein of {gene}", protein[0, :, i], k[i] / net.k1[i])


def checks() -> Iterator[Check]:
    langevin, protein_only = own("langevin"), own("protein_only")
    yield Check(solves_the_ode, FEEDBACK, own("ode"))
    yield Check(gaussian_with_bursty_moments, FREQUENT_BURSTS, langevin)
    yield Check(stationary_laws, ONE_GENE, langevin, must_differ=True)
    yield Check(protein_is_gamma, FIVE_GENES, protein_only)
    yield Check(agrees_with_fast_kernel, FLEETING_MRNA, protein_only)
    yield Check(agrees_with_fast_kernel, FEEDBACK, protein_only, must_differ=True)
