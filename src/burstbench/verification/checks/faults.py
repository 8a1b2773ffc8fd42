"""Simulators that are wrong on purpose. The checks must reject each, and accept its sound host."""

from collections.abc import Iterator
from dataclasses import replace

from numpy.typing import NDArray

from burstbench.networks.network import Floats
from burstbench.verification.cases import FEEDBACK, STEEP, Case
from burstbench.verification.checks.event_log import bounds_and_replay, logged, time_rescaling
from burstbench.verification.checks.generator import generator_identities
from burstbench.verification.checks.master_equation import TWO_GENES, master_equation
from burstbench.verification.checks.one_gene import (
    EARLY,
    FIVE_GENES,
    ONE_GENE,
    poisson_link,
    stationary_laws,
    transient_moments,
)
from burstbench.verification.checks.routes import agrees_with_fast_kernel, agrees_with_gillespie
from burstbench.verification.plain import DIRECT_METHOD, THINNING, DirectMethod, Thinning
from burstbench.verification.trial import Check


class _LowBound(Thinning):
    def bounds(self) -> Floats:
        return 0.8 * self.net.k1


class _StaleRate(Thinning):
    def rates(self, before: Floats, after: Floats, time: Floats) -> Floats:
        return self.case.kon(before, time)


class _Transposed(Thinning):
    def __init__(self, case: Case, n_cells: int, seed: int) -> None:
        network = case.network.replace(theta=case.network.theta.T)
        super().__init__(replace(case, network=network), n_cells, seed)


class _OneTooMany(DirectMethod):
    def burst_sizes(self, mean: Floats) -> NDArray:
        return super().burst_sizes(mean) + 1


LOW_BOUND = _LowBound.simulator("fault: bound 20% too low")
STALE_RATE = _StaleRate.simulator("fault: kon read before the flow")
TRANSPOSED = _Transposed.simulator("fault: transposed theta")
ONE_TOO_MANY = _OneTooMany.simulator("fault: bursts off by one")


def checks() -> Iterator[Check]:
    of_thinning = [
        (generator_identities, FEEDBACK, [LOW_BOUND, TRANSPOSED]),
        (generator_identities, replace(STEEP, cells=200_000), [STALE_RATE]),
        (time_rescaling, logged(FEEDBACK), [TRANSPOSED]),
        (time_rescaling, STEEP, [LOW_BOUND, STALE_RATE]),
        (agrees_with_fast_kernel, STEEP, [LOW_BOUND, STALE_RATE, TRANSPOSED]),
        (bounds_and_replay, logged(logged(STEEP)), [LOW_BOUND]),
        (stationary_laws, replace(FIVE_GENES, cells=20_000), [LOW_BOUND]),
        (transient_moments, EARLY, [LOW_BOUND]),
    ]
    of_direct_method = [
        (stationary_laws, ONE_GENE, [ONE_TOO_MANY]),
        (transient_moments, replace(EARLY, cells=20_000), [ONE_TOO_MANY]),
        (poisson_link, replace(EARLY, cells=20_000), [ONE_TOO_MANY]),
        (generator_identities, replace(FEEDBACK, cells=20_000), [ONE_TOO_MANY]),
        (agrees_with_gillespie, replace(FEEDBACK, cells=20_000), [ONE_TOO_MANY]),
        (master_equation, replace(TWO_GENES, cells=100_000), [ONE_TOO_MANY]),
    ]
    for host, trials in [(THINNING, of_thinning), (DIRECT_METHOD, of_direct_method)]:
        for law, case, faults in trials:
            small = case.scaled(0.25)  # ample for a fault, and the plain simulators are slow
            yield Check(law, small, host)
            yield from (Check(law, small, fault, must_differ=True) for fault in faults)
