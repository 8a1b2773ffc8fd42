"""What a check is, and what it is given to work with."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from burstbench.verification.cases import Case
from burstbench.verification.comparisons import Comparison
from burstbench.verification.simulators import Sample, Simulator


class Trial:
    """Draws the samples of one check, each with a new seed. `effort` scales their sizes."""

    def __init__(self, simulator: Simulator, seed: int, effort: float) -> None:
        self.simulator = simulator
        self.rng = np.random.default_rng(seed)
        self.effort = effort

    def cells(self, case: Case) -> int:
        return max(1, round(case.cells * self.effort))

    def seed(self) -> int:
        return int(self.rng.integers(2**62))

    def snapshots(
        self, case: Case, times: ArrayLike, using: Simulator | None = None, **options: Any
    ) -> Sample:
        return self._draw(using or self.simulator, case, times, False, options)

    def paths(self, case: Case, times: ArrayLike, **options: Any) -> Sample:
        return self._draw(self.simulator, case, times, True, options)

    def _draw(
        self, simulator: Simulator, case: Case, times: ArrayLike, follow: bool, options: dict
    ) -> Sample:
        case = replace(case, options={**case.options, **options})
        return simulator.run(case, np.asarray(times, float), self.cells(case), self.seed(), follow)


class Check(NamedTuple):
    """One law, tried on one case with one simulator. A wrong simulator `must_differ` from it."""

    law: Callable[[Trial, Case], Iterable[Comparison]]
    case: Case
    simulator: Simulator
    must_differ: bool = False

    @property
    def name(self) -> str:
        return self.law.__name__.replace("_", " ")
