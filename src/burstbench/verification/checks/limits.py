"""With interactions the models differ, by a gap that shrinks as the bursty PDMP's limit nears."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from burstbench.verification.cases import Case, small_network
from burstbench.verification.comparisons import Comparison, ks_distance
from burstbench.verification.simulators import BURSTY_PDMP, DISCRETE, TWO_STATE_PDMP, Sample
from burstbench.verification.trial import Check, Trial

SWITCH = Case(
    "mutual repression",
    small_network([[0, -30], [-30, 0]], basal=[3, 2], k0=0.1, k1=4, d1=1),
    start=0,
    end=4,
    cells=25_000,
)
_LEVELS = (1, 4, 16, 64)
_NOISE = 3.0  # over sqrt(n / 2), a distance that sampling alone passes once in 30 million times


def _distance(first: Sample, second: Sample) -> float:
    """The largest for any gene. It is taken on counts, which without interactions would agree."""
    return max(map(ks_distance, first["counts"][0].T, second["counts"][0].T))


def _shrinks(trial: Trial, steps: dict[str, Case]) -> Iterator[Comparison]:
    """`expected` is the distance between two samples of the limit model."""
    simulator = trial.simulator
    limit = TWO_STATE_PDMP if simulator.discrete and simulator.two_state else BURSTY_PDMP
    distances, ceiling = [], 1.0
    for label, case in steps.items():
        one, other = (trial.snapshots(case, [case.end], limit) for _ in range(2))
        n, distance = trial.cells(case), _distance(trial.snapshots(case, [case.end]), one)
        noise = _NOISE / np.sqrt(n / 2)
        quantity = f"counts against {limit.name}, {label}"
        yield Comparison(quantity, "distance", distance, _distance(one, other), n, limit=ceiling)
        distances.append(distance)
        ceiling = max(distance, noise)
    yield Comparison(
        "sampling limit / first distance", "ratio", noise / distances[0], 0, n, limit=1
    )
    yield Comparison(
        "last / first distance", "ratio", distances[-1] / distances[0], 0, n, limit=0.25
    )


def gap_shrinks_with_molecules(trial: Trial, case: Case) -> Iterator[Comparison]:
    sizes = {
        f"burst_size {n / 2:g}, protein_scale {n}": {"burst_size": n / 2, "protein_scale": n}
        for n in _LEVELS
    }
    steps = {name: replace(case, network=case.network.replace(**s)) for name, s in sizes.items()}
    return _shrinks(trial, steps)


def gap_shrinks_with_koff(trial: Trial, case: Case) -> Iterator[Comparison]:
    steps = {
        f"koff {n**1.5:g}": replace(case, network=case.network.replace(koff=n**1.5))
        for n in _LEVELS
    }
    return _shrinks(trial, steps)


def checks() -> Iterator[Check]:
    for simulator in DISCRETE:
        yield Check(gap_shrinks_with_molecules, SWITCH, simulator)
    yield Check(gap_shrinks_with_koff, SWITCH, TWO_STATE_PDMP)
