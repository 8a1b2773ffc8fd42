"""Splicing, refractory periods, a user's own burst frequencies, and resuming."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np
from numpy.typing import ArrayLike
from scipy import integrate, stats

from burstbench.errors import InputError
from burstbench.networks.network import Floats
from burstbench.simulation.api import resume, simulate
from burstbench.verification.cases import FEEDBACK, SLEEPERS, STEEP, Case, small_network
from burstbench.verification.checks.event_log import bounds_and_replay, time_rescaling
from burstbench.verification.checks.generator import generator_identities
from burstbench.verification.checks.one_gene import (
    FIVE_GENES,
    SILENT,
    constant_kon,
    flow_between_bursts,
    poisson_of_gamma,
)
from burstbench.verification.checks.routes import agrees_with_fast_kernel, same_cells
from burstbench.verification.comparisons import Comparison, equals, follows, has_mean
from burstbench.verification.simulators import BURSTY_PDMP, EXACT, sample_of
from burstbench.verification.trial import Check, Trial

# Among the five genes, splicing equals d0, d1, or nearly both, or is far above them.
_SPLICING = [1, 0.8, 1 - 1e-12, 2, 500]
SPLICED = FEEDBACK.varied("splicing", splicing=[3, 1.5, 1.1])
REFRACTORY = FEEDBACK.varied("refractory", refractory=[0.5, 0, 1.5], refractory_shape=[3, 2, 0.6])
BOTH = SLEEPERS.varied(
    "20 genes, splicing, refractory", splicing=2, refractory=0.4, refractory_shape=2
)


def _waving(protein: Floats, time: ArrayLike) -> Floats:
    """Mutual repression by Hill functions, under a clock. It stays below 3."""
    return (2 + np.sin(3 * np.asarray(time)[..., None])) / (1 + (3 * protein[..., ::-1]) ** 2)


def _linear(protein: Floats, time: ArrayLike) -> Floats:
    return _linear_bound(protein, protein)


def _linear_bound(low: Floats, high: Floats) -> Floats:
    """Each gene activates itself without any ceiling, and represses the other."""
    return (1 + 2 * high) / (1 + 2 * low[..., ::-1])


_PAIR = Case("", small_network(np.zeros((2, 2)), d1=[1, 0.5]), -1, 5, 1_000)
FIXED_BOUND = _PAIR.varied("own kon, fixed bound", kon=_waving, kon_bound=3)
MOVING_BOUND = _PAIR.varied("own kon, recomputed bound", kon=_linear, kon_bound=_linear_bound)
OWN_SIGMOID = replace(STEEP, cells=1_000).varied(
    "own kon, weights of ±1000", kon=STEEP.kon, kon_bound=STEEP.network.k1
)


def unspliced_law(trial: Trial, case: Case) -> Iterator[Comparison]:
    """Pre-mRNA is a bursty gene's mRNA that decays by splicing, and mature mRNA keeps its mean."""
    net, k, sample = case.network, constant_kon(case), trial.snapshots(case, [case.end])
    for i, gene in enumerate(net.genes):
        shape, size = k[i] / case.options["splicing"][i], net.burst_size[i]
        counts = sample["unspliced"][0, :, i]
        yield from follows(f"unspliced {gene}", counts, poisson_of_gamma(shape, size), trial.rng)
        yield has_mean(f"spliced {gene}", sample["spliced"][0, :, i], k[i] * size / net.d0[i])


def velocity_is_the_slope(trial: Trial, case: Case) -> Iterator[Comparison]:
    step = 2.0**-30  # so short that no cell is likely to burst within it
    sample = trial.paths(replace(case, cells=200), [case.end - step, case.end, case.end + step])
    slope = (sample["mrna"][2] - sample["mrna"][0]) / (2 * step)
    yield equals("velocity", sample["velocity"][1], slope, 1e-4)


def refractory_waits(trial: Trial, case: Case) -> Iterator[Comparison]:
    """A wait between bursts is a gamma-distributed pause, and then an exponential."""
    net, k, options = case.network, constant_kon(case), case.options
    events = trial.snapshots(case, [case.end], events=True)["events"]
    for i, gene in enumerate(net.genes):
        bursts = events[events["burst"] & (events["gene"] == i)].groupby("cell")["time"]
        # A cell's first waits end long before the run does, so that none is censored.
        waits = bursts.diff()[bursts.cumcount().between(1, 2)].to_numpy()
        shape = options["refractory_shape"][i]
        pause = stats.gamma(shape, scale=options["refractory"][i] / shape)
        grid = np.linspace(0, waits.max(), 20_001)
        convolved = integrate.cumulative_simpson(
            k[i] * np.exp(k[i] * grid) * pause.cdf(grid), x=grid, initial=0
        )
        cdf = partial(np.interp, xp=grid, fp=convolved * np.exp(-k[i] * grid))
        yield from follows(f"waits of {gene}", waits, cdf)


def exceeded_bound_is_refused(trial: Trial, case: Case) -> Iterator[Comparison]:
    try:
        trial.snapshots(case, [case.end])
        refused = False
    except InputError as error:
        refused = "above its bound" in str(error)
    yield equals("refused", float(refused), 1, 0)


def resumes_without_a_seam(trial: Trial, case: Case) -> Iterator[Comparison]:
    """Cells that stop twice end like those that never did, and two daughters go their own ways."""
    options = {**trial.simulator.keywords, **case.options, "progress": False}
    n_cells, late = trial.cells(case), case.end - 0.2  # so late that a lost state would still show
    first = simulate(case.network, [1], n_cells, start=case.start, seed=trial.seed(), **options)
    again = {name: options[name] for name in ("kon", "kon_bound", "progress") if name in options}
    mothers = resume(first, [late], **again)
    elder, younger = np.split(np.arange(2 * n_cells), 2)
    daughters = resume(mothers[np.tile(elder, 2)], [case.end], **again)
    yield from same_cells(
        case, sample_of(daughters[elder].copy()), trial.snapshots(case, [case.end])
    )
    clones = resume(mothers[np.zeros(2 * n_cells, int)], [case.end + 2], **again).layers["mrna"]
    centred = clones.sum(axis=1) - clones.sum(axis=1).mean()
    yield has_mean("Cov of neighbouring daughters", centred[::2] * centred[1::2], 0)
    yield has_mean("Cov of distant daughters", centred[elder] * centred[younger], 0)


def resumed_apart(trial: Trial, case: Case) -> Iterator[Comparison]:
    """Cells that go on in separate calls, as agents do, must not share their random numbers."""
    cells = simulate(case.network, [1], 6, seed=trial.seed())
    logs = [
        resume(cells[[row]], [case.end], events=True).uns["events"] for row in range(len(cells))
    ]
    times = np.concatenate([log["time"] for log in logs])
    yield equals("distinct times of jumps", np.unique(times).size, times.size, 0)


def checks() -> Iterator[Check]:
    silent = {"mrna": 7, "protein": 0.3, "pre_mrna": 5}
    pausing = {"refractory": [0.3, 1, 0.1, 0.5, 2], "refractory_shape": [2, 1, 0.5, 40, 3]}
    for law, case in [
        (flow_between_bursts, SILENT.varied("splicing", splicing=_SPLICING, initial=silent)),
        (unspliced_law, FIVE_GENES.varied("splicing", splicing=_SPLICING)),
        (velocity_is_the_slope, SPLICED),
        (resumed_apart, FEEDBACK),
        (
            refractory_waits,
            replace(FIVE_GENES, end=50, cells=10_000).varied("refractory", **pausing),
        ),
        (
            agrees_with_fast_kernel,
            replace(FEEDBACK, cells=20_000).varied("refractory of 0", refractory=0),
        ),
        (time_rescaling, replace(STEEP, cells=10_000).varied("refractory of 0", refractory=0)),
        *((generator_identities, case) for case in (SPLICED, REFRACTORY, BOTH)),
        *((time_rescaling, case) for case in (FIXED_BOUND, MOVING_BOUND, OWN_SIGMOID)),
        *((bounds_and_replay, replace(case, cells=200)) for case in (FIXED_BOUND, MOVING_BOUND)),
        (generator_identities, MOVING_BOUND),
        (exceeded_bound_is_refused, FIXED_BOUND.varied("own kon, fixed bound", kon_bound=2.9)),
        (
            exceeded_bound_is_refused,
            MOVING_BOUND.varied(
                "own kon, recomputed bound",
                kon_bound=lambda low, high: _linear_bound(low, (low + high) / 2),
            ),
        ),
        *(
            (resumes_without_a_seam, case)
            for case in (SPLICED, REFRACTORY, replace(FIXED_BOUND, cells=400))
        ),
    ]:
        yield Check(law, case, BURSTY_PDMP)
    yield from (
        Check(resumes_without_a_seam, FEEDBACK.scaled(0.4), simulator) for simulator in EXACT
    )
