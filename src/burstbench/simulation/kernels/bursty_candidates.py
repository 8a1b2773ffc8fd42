"""Candidate bursts, a block at a time. They depend on the cell's key, and never on its state."""

import numpy as np

from burstbench.simulation.kernels.alias import pick
from burstbench.simulation.kernels.bursty_tables import Tables, Work
from burstbench.simulation.kernels.compiler import inlined, whole_lanes
from burstbench.simulation.kernels.draws import Key, child, exponential, uniform
from burstbench.simulation.kernels.elementary import log

_WAITS, _CHOICES, _HEIGHTS, _SIZES = range(4)


@inlined
def draw(tables: Tables, work: Work, key: Key, drawn: int, count: int) -> None:
    """Draw the next `count` candidates' sources and heights, and uniforms for their waits."""
    waits, choices, heights = child(key, _WAITS), child(key, _CHOICES), child(key, _HEIGHTS)
    for k in range(count):
        work.survival[k] = uniform(waits, drawn + k)
        work.choice[k] = uniform(choices, drawn + k)
        work.height[k] = uniform(heights, drawn + k)
    if tables.equal_rates:
        for k in range(count):
            work.source[k] = np.int32(work.choice[k] * tables.alias.size)
    else:
        for k in range(count):
            work.source[k] = pick(tables.alias, work.choice[k])


@inlined
def accumulate(work: Work, count: int, at_end: float) -> int:
    """Turn the uniforms into `exp(-rate * time)`, and count the candidates before the end.

    A product of uniforms is a sum of exponential waits, whose logarithm most candidates never need.
    """
    before = 1.0
    for k in range(0, count, 4):  # by fours, so that the multiplications overlap
        first, third = work.survival[k], work.survival[k + 2]
        two = first * work.survival[k + 1]
        four = two * (third * work.survival[k + 3])
        work.survival[k], work.survival[k + 1] = before * first, before * two
        work.survival[k + 2] = before * two * third
        before *= four
        work.survival[k + 3] = before
    inside = 0
    for k in range(count):
        inside += work.survival[k] > at_end
    return inside


@inlined
def sift(work: Work, first: int, end: int) -> int:
    """List the candidates that are lower than their gate, and count them."""
    passed = np.uint64(0)
    for k in range(np.uint64(first), np.uint64(end)):
        work.number[passed] = k
        passed += np.uint64(work.height[k] < work.gate[work.source[k]])
    for s in range(passed):
        k = work.number[s]
        work.time[s], work.threshold[s] = work.survival[k], work.height[k]
        work.passed_source[s] = work.source[k]
    return np.int64(passed)


@inlined
def take_all(work: Work, first: int, end: int) -> int:
    """List every candidate, which is quicker where few would be sifted out."""
    for s in range(end - first):
        k = np.uint64(first + s)
        work.number[s], work.passed_source[s] = k, work.source[k]
        work.time[s], work.threshold[s] = work.survival[k], work.height[k]
    return end - first


@inlined
def complete(tables: Tables, work: Work, key: Key, drawn: int, clock: float, passed: int) -> None:
    """Work out each listed candidate's time, its size, and the drive above which it bursts."""
    sizes, mean_wait = child(key, _SIZES), 1 / tables.rate
    for s in range(passed, whole_lanes(passed)):
        work.time[s] = work.threshold[s] = 0.5
    for s in range(whole_lanes(passed)):
        work.time[s] = clock - log(work.time[s]) * mean_wait
    for s in range(whole_lanes(passed)):
        work.threshold[s] = log(work.threshold[s] / (1 - work.threshold[s]))
    for s in range(whole_lanes(passed)):
        work.size[s] = exponential(sizes, drawn + work.number[s])
