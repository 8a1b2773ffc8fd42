"""The molecules of one gene between two readings, with every event of a protein skipped.

Given the lives of the mRNAs, the proteins that were made and are still there are a Poisson number,
and each older protein has survived or not on its own.
"""

from burstbench.networks.network import Floats
from burstbench.simulation.kernels.compiler import inlined, stage, whole_lanes
from burstbench.simulation.kernels.draws import Key, binomial, child, exponential, poisson, uniform
from burstbench.simulation.kernels.elementary import exp, exp_and_expm1, log
from burstbench.simulation.kernels.layout import Records

_N_DEATHS, _DEATHS, _N_BIRTHS, _BIRTHS, _LIVES, _OLD_PROTEINS, _NEW_PROTEINS = range(7)


@stage
def advance_molecules(
    gene: Records, own: Records, scratch: Floats, key: Key, hours: float, on_for: float, s0: float
) -> None:
    """Go on for `hours`, of which the promoter transcribes at rate `s0` for the first `on_for`."""
    worth = own.mrna * _worth(gene.d1, hours)
    if own.mrna:
        worth -= _kill_old_mrna(gene, own, scratch, key, hours)
    if on_for:
        n_births = int(poisson(child(key, _N_BIRTHS), s0 * on_for))
        worth += _make_new_mrna(gene, own, scratch, key, hours, on_for, n_births)
    old = binomial(child(key, _OLD_PROTEINS), own.protein, exp(-gene.d1 * hours))
    own.protein = old + poisson(child(key, _NEW_PROTEINS), gene.translation * worth)


@inlined
def _worth(d1: float, hours: float) -> float:
    """An mRNA's last hours before a reading, each weighted by the chance that a protein lasts."""
    return -exp_and_expm1(-d1 * hours)[1] * (1 / d1)


@inlined
def _kill_old_mrna(gene: Records, own: Records, scratch: Floats, key: Key, hours: float) -> float:
    """Remove the mRNAs that die, and return the worth of the hours that they miss."""
    d0, d1, deaths, total = gene.d0, gene.d1, child(key, _DEATHS), 0.0
    mortality = -exp_and_expm1(-d0 * hours)[1]
    n_deaths = int(binomial(child(key, _N_DEATHS), own.mrna, mortality))
    for first in range(0, n_deaths, scratch.size):
        count = min(n_deaths - first, scratch.size)
        for k in range(whole_lanes(count)):
            scratch[k] = hours + log(1 - mortality * uniform(deaths, first + k)) * (1 / d0)
        for k in range(whole_lanes(count)):
            scratch[k] = _worth(d1, scratch[k])
        for k in range(count):
            total += scratch[k]
    own.mrna -= n_deaths
    return total


@inlined
def _make_new_mrna(
    gene: Records, own: Records, scratch: Floats, key: Key, hours: float, on_for: float, n: int
) -> float:
    """Add those of `n` new mRNAs that survive, and return the worth of all their lives."""
    d0, d1, half, total, survivors = gene.d0, gene.d1, scratch.size // 2, 0.0, 0
    births, lives = child(key, _BIRTHS), child(key, _LIVES)
    since_birth, since_death = scratch[:half], scratch[half:]
    for first in range(0, n, half):
        count = min(n - first, half)
        for k in range(whole_lanes(count)):
            since_birth[k] = hours - on_for * uniform(births, first + k)
            since_death[k] = max(since_birth[k] - exponential(lives, first + k) * (1 / d0), 0.0)
        for k in range(whole_lanes(count)):
            since_birth[k] = _worth(d1, since_birth[k]) - _worth(d1, since_death[k])
        for k in range(count):
            total += since_birth[k]
            survivors += since_death[k] == 0
    own.mrna += survivors
    return total
