"""Textbook simulators that advance many cells at once in NumPy, and share no code with the kernels.

They are references for large samples, and the hosts of the planted faults.
"""

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy.special import exprel

from burstbench.networks.network import Floats, Network
from burstbench.verification.cases import Case
from burstbench.verification.simulators import Sample, Simulator

Cells = NDArray[np.intp]


def flow(net: Network, mrna: Floats, protein: Floats, hours: Floats) -> tuple[Floats, Floats]:
    """The levels after some hours without a burst. `hours` lacks the last axis, of genes."""
    t = hours[..., None]
    made = np.exp(-np.minimum(net.d0, net.d1) * t) * t * exprel(-np.abs(net.d0 - net.d1) * t)
    return mrna * np.exp(-net.d0 * t), protein * np.exp(-net.d1 * t) + net.s1 * mrna * made


class _Population:
    """Each cell has its own clock. Waits have no memory, so one may be cut short and redrawn."""

    model: str

    def __init__(self, case: Case, n_cells: int, seed: int) -> None:
        self.case, self.net, self.rng = case, case.network, np.random.default_rng(seed)
        self.mrna, self.protein = case.initial("mrna", n_cells), case.initial("protein", n_cells)
        self.time = np.full(n_cells, float(case.start))
        self.log: list[pd.DataFrame] = []

    @classmethod
    def simulator(cls, name: str) -> Simulator:
        return Simulator(
            name, cls.model, lambda case, times, n, seed, _: cls(case, n, seed).run(times)
        )

    def run(self, times: Floats) -> Sample:
        seen = {}
        for stop in np.union1d(times, [max(0, self.case.start)]):  # the stimulus starts at 0
            while (cells := np.flatnonzero(self.time < stop)).size:
                self.step(cells, stop)
            seen[stop] = self.mrna.copy(), self.protein.copy()
        mrna, protein = np.stack([seen[time] for time in times], axis=1)
        events = {"events": pd.concat(self.log)} if self.log else {}
        return {"mrna": mrna, "protein": protein, "counts": self.observe(mrna), **events}

    def step(self, cells: Cells, stop: float) -> None:
        raise NotImplementedError

    def observe(self, mrna: Floats) -> NDArray:
        return mrna


class Thinning(_Population):
    """The bursty PDMP: candidates come at a fixed bound, and are kept with chance kon / bound."""

    model = "bursty_pdmp"

    def bounds(self) -> Floats:
        return self.net.k1

    def rates(self, before: Floats, after: Floats, time: Floats) -> Floats:
        return self.case.kon(after, time)

    def step(self, cells: Cells, stop: float) -> None:
        bounds, rng, before = self.bounds(), self.rng, self.protein[cells]
        time = np.minimum(self.time[cells] + rng.exponential(1 / bounds.sum(), cells.size), stop)
        self.mrna[cells], after = flow(self.net, self.mrna[cells], before, time - self.time[cells])
        self.protein[cells], self.time[cells] = after, time
        gene = rng.choice(bounds.size, cells.size, p=bounds / bounds.sum())
        kon = self.rates(before, after, time)[np.arange(cells.size), gene]
        burst = (rng.uniform(0, bounds[gene]) < kon) & (time < stop)
        size = burst * rng.exponential(self.net.burst_size[gene])
        self.mrna[cells, gene] += size
        if self.case.options.get("events"):
            event = {"cell": cells, "time": time, "gene": gene, "burst": burst, "size": size}
            self.log.append(pd.DataFrame(event | {"bound": bounds[gene]})[time < stop])

    def observe(self, mrna: Floats) -> NDArray:
        return self.rng.poisson(mrna)


class DirectMethod(_Population):
    """The bursty SSA: bursts, mRNA deaths, protein births and protein deaths, one at a time."""

    model = "bursty_ssa"

    def burst_sizes(self, mean: Floats) -> NDArray:
        return self.rng.geometric(1 / (1 + mean)) - 1  # NumPy's starts at 1

    def step(self, cells: Cells, stop: float) -> None:
        net, mrna, scale = self.net, self.mrna[cells], self.net.protein_scale
        molecules = np.rint(self.protein[cells] * scale)
        kon = self.case.kon(molecules / scale, stop)
        rates = np.hstack([kon, net.d0 * mrna, net.s1 * scale * mrna, net.d1 * molecules]).cumsum(1)
        with np.errstate(divide="ignore"):
            time = self.time[cells] + self.rng.exponential(size=cells.size) / rates[:, -1]
        self.time[cells] = np.minimum(time, stop)
        chosen = (rates > self.rng.uniform(0, rates[:, -1:])).argmax(axis=1)
        reaction, gene = np.divmod(chosen, net.n_genes)
        bursts, deaths, made, lost = (reaction == np.arange(4)[:, None]) & (time < stop)
        self.mrna[cells, gene] += bursts * self.burst_sizes(net.burst_size[gene]) - deaths
        self.protein[cells, gene] = (molecules[np.arange(cells.size), gene] + made - lost) / scale[
            gene
        ]


THINNING = Thinning.simulator("plain thinning")
DIRECT_METHOD = DirectMethod.simulator("plain direct method")
