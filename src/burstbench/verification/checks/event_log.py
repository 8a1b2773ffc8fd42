"""What the log of a bursty PDMP must satisfy, when its path is rebuilt from the log alone."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple
from unittest.mock import patch

import numpy as np
import pandas as pd
from scipy import stats
from scipy.special import roots_sh_legendre

from burstbench.networks.network import Floats
from burstbench.verification.cases import EQUAL_DECAY, INTERACTING, SLEEPERS, Case
from burstbench.verification.comparisons import Comparison, equals, follows, has_mean
from burstbench.verification.plain import flow
from burstbench.verification.simulators import BURSTY_PDMP, Sample, Simulator
from burstbench.verification.trial import Check, Trial

_NODES = 12  # of Gauss's rule, between one candidate and the next
_ROUNDING = 1e-9


class _Replay(NamedTuple):
    """`events` gains its gene's `kon`, and `clock`: the integral of that since the first cell."""

    events: pd.DataFrame
    mrna: Floats
    protein: Floats


def _replay(case: Case, sample: Sample) -> _Replay:
    net, n_cells = case.network, sample["mrna"].shape[1]
    # Stops at the stimulus and at the end enter as phantom jumps, which have no bound.
    stops = pd.MultiIndex.from_product([range(n_cells), [0.0, case.end]], names=["cell", "time"])
    stops = stops.to_frame(index=False).assign(gene=0, burst=False, size=0.0)
    events = pd.concat([sample["events"], stops]).sort_values(["cell", "time"], ignore_index=True)
    cell, time, gene, size = (events[name].to_numpy() for name in ("cell", "time", "gene", "size"))
    mrna, protein = case.initial("mrna", n_cells), case.initial("protein", n_cells)
    now, integral = np.full(n_cells, float(case.start)), np.zeros_like(mrna)
    kon, clock = np.empty((2, len(events)))
    nodes, weights = roots_sh_legendre(_NODES)
    for rows in events.groupby(events.groupby("cell").cumcount()).indices.values():
        c, g, hours = cell[rows], gene[rows], time[rows] - now[cell[rows]]
        ahead = nodes[:, None] * hours
        rates = case.kon(flow(net, mrna[c], protein[c], ahead)[1], now[c] + ahead)
        integral[c] += hours[:, None] * np.tensordot(weights, rates, 1)
        mrna[c], protein[c] = flow(net, mrna[c], protein[c], hours)
        kon[rows] = case.kon(protein[c], time[rows])[np.arange(rows.size), g]
        clock[rows], now[c] = integral[c, g], time[rows]
        mrna[c, g] += size[rows]
    # Cells are laid end to end, so that only the last cell has a censored interval.
    clock += (integral.cumsum(axis=0) - integral)[cell, gene]
    return _Replay(events.assign(kon=kon, clock=clock).dropna(subset="bound"), mrna, protein)


def time_rescaling(trial: Trial, case: Case) -> Iterator[Comparison]:
    """The integrals of kon between a gene's bursts, and the sizes, are independent exponentials."""
    events = _replay(case, trial.snapshots(case, [case.end], events=True)).events
    bursts, net = events[events["burst"]], case.network
    pooled = []
    for i, gene in enumerate(net.genes):
        own = bursts[bursts["gene"] == i]
        waits = np.diff(own["clock"], prepend=0)
        sizes = own["size"].to_numpy() / net.burst_size[i]
        yield from follows(f"rescaled waits of {gene}", waits, stats.expon.cdf)
        yield from follows(f"burst sizes of {gene}", sizes, stats.expon.cdf)
        pooled.append([waits, sizes])
    waits, sizes = np.hstack(pooled)
    yield from follows("all rescaled waits", waits, stats.expon.cdf)
    yield has_mean("all rescaled waits", waits, 1)
    yield has_mean("Cov(wait, next wait)", (waits[:-1] - 1) * (waits[1:] - 1), 0)
    yield has_mean("Cov(size, next wait)", (sizes[:-1] - 1) * (waits[1:] - 1), 0)
    yield has_mean("Cov(wait, size)", (waits - 1) * (sizes - 1), 0)


def bounds_and_replay(trial: Trial, case: Case) -> Iterator[Comparison]:
    """No candidate's rate is above its bound, and the log rebuilds the cell that was returned."""
    # The fast kernel sets its bounds afresh at each time that a cell is seen.
    times, n_cells, seed = case.end * np.array([0.6, 1]), trial.cells(case), trial.seed()
    logged = trial.simulator.run(case.varied(case.name, events=True), times, n_cells, seed, True)
    # With a log the fast kernel decides every candidate. Without one it drops those above a bound.
    silent = trial.simulator.run(case, times, n_cells, seed, True)
    replay = _replay(case, logged)
    highest = (replay.events["kon"] / replay.events["bound"]).max()
    yield Comparison("kon / bound", "largest", highest, 1, len(replay.events), limit=1 + _ROUNDING)
    for name in ("mrna", "protein"):
        yield equals(f"{name} from the log", getattr(replay, name), logged[name][-1], _ROUNDING)
        yield equals(f"{name} without a log", silent[name], logged[name], _ROUNDING)


def _uncompiled(case: Case, times: Floats, n_cells: int, seed: int, follow: bool) -> Sample:
    from burstbench.simulation.kernels import bursty

    with patch.object(bursty, "simulate_batch", vars(bursty.simulate_batch)["py_func"]):
        return BURSTY_PDMP.run(case, times, n_cells, seed, follow)


UNCOMPILED = Simulator("bursty_pdmp, uncompiled", "bursty_pdmp", _uncompiled)


def logged(case: Case) -> Case:
    """Fewer cells, as each gives many waits."""
    return case.scaled(1 / 4)


def checks() -> Iterator[Check]:
    for case in INTERACTING:
        yield Check(time_rescaling, logged(case), BURSTY_PDMP)
        yield Check(bounds_and_replay, logged(logged(case)), BURSTY_PDMP)
        yield Check(bounds_and_replay, case.scaled(1 / 4000), UNCOMPILED)
    # The flow is run backwards over 200 mRNA lifetimes at the most, and this passes that.
    yield Check(
        time_rescaling, replace(EQUAL_DECAY, name="250 hours", end=250, cells=200), BURSTY_PDMP
    )
    raised = SLEEPERS.varied("20 genes, overexpressed", perturb={"G1": 20, "G3": 5}, perturb_from=1)
    yield Check(bounds_and_replay, logged(raised), BURSTY_PDMP)
