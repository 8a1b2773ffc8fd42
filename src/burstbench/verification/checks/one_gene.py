"""The laws of genes that do not interact, from their closed forms."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import product
from typing import Any

import numpy as np
from scipy import integrate, special, stats

from burstbench.networks.network import Floats, Network
from burstbench.verification.cases import Case, small_network
from burstbench.verification.comparisons import (
    Cdf,
    Comparison,
    equals,
    follows,
    has_mean,
    has_share,
    same_law,
)
from burstbench.verification.simulators import BURSTY_PDMP, EXACT, TWO_STATE_PDMP, Simulator
from burstbench.verification.trial import Check, Trial


def _apart(n_genes: int, **parameters: Any) -> Network:
    return small_network(np.zeros((n_genes, n_genes)), **parameters)


# An ordinary gene, d0 = d1, d0 within 1e-12 of d1, d0 < d1 with k0 > 0, and a saturated promoter.
# After 30 hours the start has faded to exp(-15).
FIVE_GENES = Case(
    "five kinds of gene",
    _apart(
        5,
        basal=[0, 2, -0.5, -1, 30],
        d0=[1, 0.8, 1, 0.6, 1.2],
        d1=[0.5, 0.8, 1 + 1e-12, 2, 0.6],
        k0=[0, 0, 0, 0.5, 0],
        k1=[3, 2, 1.5, 2, 0.7],
        burst_size=[4, 1, 12, 0.5, 20],
        koff=[12, 5, 30, 3, 0.5],
    ),
    start=0,
    end=30,
    cells=60_000,
)
ONE_GENE = Case("one gene", _apart(1, d1=1), start=0, end=15, cells=20_000)
EARLY = replace(FIVE_GENES, end=2, cells=100_000)
THOUSANDFOLD = Case(
    "rates 1000-fold apart",
    _apart(3, d0=[0.03, 1, 30], d1=[0.01, 0.3, 10], k1=[0.12, 4, 120], koff=[1, 20, 400]),
    start=0,
    end=2,
    cells=30_000,
)
LARGE_COUNTS = Case(
    "large counts",
    _apart(2, burst_size=[50, 300], protein_scale=[2000, 300], koff=200),
    start=0,
    end=2,
    cells=30_000,
)
# Every gene is knocked out, so that only the decay of the initial state is left.
_SILENCED = {"perturb": dict.fromkeys(FIVE_GENES.network.genes, 0.0)}
SILENT = replace(FIVE_GENES, end=8, cells=20).varied(
    "five silent genes", initial={"mrna": 7, "protein": 0.3}, **_SILENCED
)
DYING = replace(FIVE_GENES, end=2, cells=30_000).varied(
    "five silent genes",
    initial={"mrna": [0, 3, 40, 0, 200], "protein": [100, 0, 0, 2, 0]},
    **_SILENCED,
)


def constant_kon(case: Case) -> Floats:
    return case.kon(np.zeros(case.network.n_genes), 1.0)


def poisson_of_gamma(shape: float, scale: float) -> Cdf:
    return stats.nbinom(shape, 1 / (1 + scale)).cdf


def _poisson_of_beta(a: float, b: float, top: float) -> Cdf:
    nodes, weights = special.roots_sh_jacobi(200, a + b - 1, a)  # integrates against Beta(a, b)
    return lambda n: stats.poisson.cdf(n[:, None], top * nodes) @ weights / weights.sum()


def stationary_laws(trial: Trial, case: Case) -> Iterator[Comparison]:
    """mRNA is gamma or scaled beta, counts are Poisson mixtures, and protein has its moments."""
    net, simulator, k = case.network, trial.simulator, constant_kon(case)
    sample = trial.snapshots(case, [case.end])
    for i, gene in enumerate(net.genes):
        a, size, b = k[i] / net.d0[i], net.burst_size[i], net.koff[i] / net.d0[i]
        if simulator.two_state:
            level, count = stats.beta(a, b, scale=size * b).cdf, _poisson_of_beta(a, b, size * b)
        else:
            level, count = stats.gamma(a, scale=size).cdf, poisson_of_gamma(a, size)
        yield from follows(f"count of {gene}", sample["counts"][0, :, i], count, trial.rng)
        if not simulator.discrete:
            yield from follows(f"mRNA of {gene}", sample["mrna"][0, :, i], level)
    if simulator.discrete:
        yield equals("counts are the mRNA", sample["counts"], sample["mrna"], 0)
    mean_m, mean_p, covariance, variance = _stationary_moments(case, simulator)
    for i, gene in enumerate(net.genes):
        mrna, protein = sample["mrna"][0, :, i], sample["protein"][0, :, i]
        yield has_mean(f"protein of {gene}", protein, mean_p[i])
        yield has_mean(f"Var(P) of {gene}", (protein - mean_p[i]) ** 2, variance[i])
        products = (mrna - mean_m[i]) * (protein - mean_p[i])
        yield has_mean(f"Cov(M, P) of {gene}", products, covariance[i])


def _stationary_moments(case: Case, simulator: Simulator) -> tuple[Floats, ...]:
    """E[M], E[P], Cov(M, P) and Var(P). A promoter E adds its covariances with M and P."""
    net, k = case.network, constant_kon(case)
    off = net.koff / (k + net.koff) if simulator.two_state else 1.0
    mean_m, mean_p = off * k * net.burst_size / net.d0, off * k / net.k1
    variance_m, through_promoter = mean_m * net.burst_size, np.zeros_like(k)
    if simulator.two_state:
        s0, switching = net.burst_size * net.koff, k + net.koff
        with_m = s0 * off * (1 - off) / (switching + net.d0)
        variance_m, through_promoter = s0 * with_m / net.d0, s0 * with_m / (switching + net.d1)
    variance_m = variance_m + simulator.discrete * mean_m
    covariance = net.s1 * (variance_m + through_promoter) / (net.d0 + net.d1)
    variance_p = net.s1 * covariance / net.d1 + simulator.discrete * mean_p / net.protein_scale
    return mean_m, mean_p, covariance, variance_p


def transient_moments(trial: Trial, case: Case) -> Iterator[Comparison]:
    """A bursty gene's mean and variance from an empty start, and the PDMP's chance of no burst."""
    net, k, discrete = case.network, constant_kon(case), trial.simulator.discrete
    times = case.end * np.array([0.25, 1])
    for time, mrna in zip(times, trial.snapshots(case, times)["mrna"], strict=True):
        mean = -k / net.d0 * net.burst_size * np.expm1(-net.d0 * time)
        variance = -k / net.d0 * net.burst_size**2 * np.expm1(-2 * net.d0 * time) + discrete * mean
        for i, gene in enumerate(net.genes):
            label, levels = f"{gene} at {time:g} h", mrna[:, i]
            yield has_mean(f"mRNA of {label}", levels, mean[i])
            yield has_mean(f"Var(M) of {label}", (levels - mean[i]) ** 2, variance[i])
            if not discrete:
                empty = int(np.sum(levels == 0))
                yield has_share(f"P(M = 0) of {label}", empty, levels.size, np.exp(-k[i] * time))


def poisson_link(trial: Trial, case: Case) -> Iterator[Comparison]:
    """At every time, an SSA's mRNA is a Poisson draw from its PDMP's."""
    times = case.end * np.array([0.25, 1])
    pdmp = TWO_STATE_PDMP if trial.simulator.two_state else BURSTY_PDMP
    counted = trial.snapshots(case, times)["mrna"]
    drawn = np.asarray(trial.rng.poisson(trial.snapshots(case, times, pdmp)["mrna"]))
    for t, i in product(range(times.size), range(case.network.n_genes)):
        label = f"mRNA of {case.network.genes[i]} at {times[t]:g} h"
        yield same_law(label, counted[t, :, i], drawn[t, :, i])


def late_perturbation(trial: Trial, case: Case) -> Iterator[Comparison]:
    """A factor on transcription acts from its hour on, even within a promoter's active period."""
    net, k, onset = case.network, constant_kon(case), case.end / 2
    factors = np.resize([0, 0.3, 2.5], net.n_genes)
    perturb = dict(zip(net.genes, factors, strict=True))
    mrna = trial.snapshots(case, [case.end], perturb=perturb, perturb_from=onset)["mrna"][0]

    def surviving(time: float) -> Floats:
        off = -net.koff / (k + net.koff) * np.expm1(-(k + net.koff) * time)
        made = k * net.burst_size * (off if trial.simulator.two_state else 1)
        return made * np.where(time < onset, 1, factors) * np.exp(-net.d0 * (case.end - time))

    means = integrate.quad_vec(surviving, 0, case.end, points=[onset])[0]
    for i, gene in enumerate(net.genes):
        yield has_mean(f"mRNA of {gene}", mrna[:, i], means[i])


def flow_between_bursts(trial: Trial, case: Case) -> Iterator[Comparison]:
    """Without bursts, a PDMP solves its differential equations, however near d0 is to d1."""
    net, times = case.network, case.end * np.array([1e-6, 0.1, 0.5, 1])
    splicing = case.options.get("splicing", 0.0)
    names = ["mrna", "protein", "pre_mrna"] if "splicing" in case.options else ["mrna", "protein"]

    def slope(time: float, state: Floats) -> Floats:
        mrna, protein, pre_mrna = state.reshape(3, -1)
        matured = np.multiply(splicing, pre_mrna)
        return np.concatenate([matured - net.d0 * mrna, net.s1 * mrna - net.d1 * protein, -matured])

    first = np.ravel([case.initial(name, 1) for name in ("mrna", "protein", "pre_mrna")])
    solved = integrate.solve_ivp(
        slope, (0, case.end), first, "DOP853", times, rtol=1e-13, atol=1e-13
    )
    sample = trial.paths(case, times)
    for name, levels in zip(names, solved.y.reshape(3, net.n_genes, -1), strict=False):
        yield equals(name, sample[name], levels.T[:, None], 1e-9)


def molecules_decay(trial: Trial, case: Case) -> Iterator[Comparison]:
    """Without synthesis, the molecules that survive are binomial."""
    net, times = case.network, case.end * np.array([0.05, 0.3, 1])
    sample = trial.paths(case, times)
    for name, scale, rate in [("mrna", 1, net.d0), ("protein", net.protein_scale, net.d1)]:
        first, counts = case.initial(name, 1)[0] * scale, np.rint(sample[name] * scale)
        for i in np.flatnonzero(first):
            for time, left in zip(times, counts[:, :, i], strict=True):
                law = stats.binom(round(first[i]), np.exp(-rate[i] * time)).cdf
                yield from follows(f"{name} of {net.genes[i]} at {time:g} h", left, law, trial.rng)


def checks() -> Iterator[Check]:
    for simulator in EXACT:
        yield Check(stationary_laws, FIVE_GENES.scaled(0.5 if simulator.discrete else 2), simulator)
        yield Check(late_perturbation, EARLY, simulator)
        for case in (EARLY, THOUSANDFOLD, LARGE_COUNTS):
            if not simulator.two_state:
                yield Check(transient_moments, case, simulator)
            if simulator.discrete:
                yield Check(poisson_link, case, simulator)
        if simulator.discrete:
            yield Check(molecules_decay, DYING, simulator)
        else:
            yield Check(flow_between_bursts, SILENT, simulator)
