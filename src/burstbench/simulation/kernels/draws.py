"""Counter-based random numbers: draw number `k` of a stream is a hash of the stream's key and `k`.

No generator carries state from one cell to the next, so threads and shards cannot change a result.
"""

import math

import numpy as np

from burstbench.simulation.kernels.compiler import inlined, stage
from burstbench.simulation.kernels.elementary import as_float, exp, log

Key = np.uint64

# The constants of SplitMix64 (Steele, Lea and Flood 2014), with Stafford's mix 13.
_GOLDEN = np.uint64(0x9E3779B97F4A7C15)
_FIRST = np.uint64(0xBF58476D1CE4E5B9)
_SECOND = np.uint64(0x94D049BB133111EB)
_ONE_BITS = np.float64(1).view(np.uint64)

_REJECTION_FROM = 10.0  # Hörmann's samplers hold from this mean up
_LOG_FACTORIALS = np.array([math.lgamma(k + 1) for k in range(256)])


@inlined
def child(key: Key, counter: int) -> Key:
    """64 random bits, which may key a stream of their own.

    This is SplitMix64 with its seed mixed in once more, so that no stream is a shifted copy of
    another.
    """
    bits = key + np.uint64(counter) * _GOLDEN
    bits = ((bits ^ (bits >> np.uint64(30))) * _FIRST) ^ key
    bits = (bits ^ (bits >> np.uint64(27))) * _SECOND
    return bits ^ (bits >> np.uint64(31))


@inlined
def uniform(key: Key, counter: int) -> float:
    """Strictly between 0 and 1, so that its logarithm and its logit are finite."""
    return as_float((child(key, counter) >> np.uint64(12)) | _ONE_BITS) - (1 - 2.0**-53)


@inlined
def exponential(key: Key, counter: int) -> float:
    return -log(uniform(key, counter))


@inlined
def geometric(key: Key, counter: int, mean: float) -> float:
    """On 0, 1, 2, ...: the whole part of an exponential."""
    return np.floor(exponential(key, counter) / math.log1p(1.0 / mean)) if mean > 0 else 0.0


@stage
def normal(key: Key) -> float:
    """Marsaglia's polar method."""
    counter = 0
    while True:
        x, y = 2 * uniform(key, counter) - 1, 2 * uniform(key, counter + 1) - 1
        radius = x * x + y * y
        if radius < 1:
            return x * math.sqrt(-2 * log(radius) / radius)
        counter += 2


@stage
def gamma(key: Key, shape: float) -> float:
    """With scale 1, after Marsaglia and Tsang (2000)."""
    shrink = exp(-exponential(key, 0) / shape) if shape < 1 else 1.0
    centre = (shape + 1 if shape < 1 else shape) - 1 / 3
    counter = 1
    while True:
        z = normal(child(key, counter))
        cube = (1 + z / math.sqrt(9 * centre)) ** 3
        if cube > 0 and -exponential(key, counter + 1) < z * z / 2 + centre * (
            1 - cube + log(cube)
        ):
            return centre * cube * shrink
        counter += 2


@inlined
def _log_factorial(k: float) -> float:
    if k < _LOG_FACTORIALS.size:
        return _LOG_FACTORIALS[int(k)]
    # Stirling's series, whose next term is below the rounding error from here on.
    correction = (1 / 12 - 1 / (360 * k * k)) / k
    return (k + 0.5) * log(k) - k + 0.5 * math.log(2 * math.pi) + correction


@stage
def poisson(key: Key, mean: float) -> float:
    """By inversion, or for a large mean by transformed rejection (Hörmann 1993, PTRS)."""
    if mean < _REJECTION_FROM:
        left = uniform(key, 0)
        if left < 1 - mean:
            return 0.0
        count, mass = 0.0, exp(-mean)
        while left > mass > 0:
            left -= mass
            count += 1
            mass *= mean / count
        return count
    b = 0.931 + 2.53 * math.sqrt(mean)
    a = -0.059 + 0.02483 * b
    counter = 0
    while True:
        u, v = uniform(key, counter) - 0.5, uniform(key, counter + 1)
        counter += 2
        margin = 0.5 - abs(u)
        count = np.floor((2 * a / margin + b) * u + mean + 0.43)
        if margin >= 0.07 and v <= 0.9277 - 3.6224 / (b - 2):
            return count
        height = v * (1.1239 + 1.1328 / (b - 3.4)) / (a / (margin * margin) + b)
        if count >= 0 and log(height) <= count * log(mean) - mean - _log_factorial(count):
            return count


@inlined
def binomial(key: Key, trials: float, chance: float) -> float:
    if chance > 0.5:
        return trials - _rare_binomial(key, trials, 1 - chance)
    return _rare_binomial(key, trials, chance)


@stage
def _rare_binomial(key: Key, trials: float, chance: float) -> float:
    """By inversion, or for a large mean by transformed rejection (Hörmann 1993, BTRS)."""
    mean, odds = trials * chance, chance / (1 - chance)
    if mean < _REJECTION_FROM:
        left, count, mass = uniform(key, 0), 0.0, exp(trials * math.log1p(-chance))
        while left > mass > 0 and count < trials:
            left -= mass
            mass *= odds * (trials - count) / (count + 1)
            count += 1
        return count
    spread = math.sqrt(mean * (1 - chance))
    b = 1.15 + 2.53 * spread
    a = -0.0873 + 0.0248 * b + 0.01 * chance
    mode = np.floor((trials + 1) * chance)
    counter = 0
    while True:
        u, v = uniform(key, counter) - 0.5, uniform(key, counter + 1)
        counter += 2
        margin = 0.5 - abs(u)
        count = np.floor((2 * a / margin + b) * u + mean + 0.5)
        if count < 0 or count > trials:
            continue
        if margin >= 0.07 and v <= 0.92 - 4.2 / b:
            return count
        height = v * (2.83 + 5.1 / b) * spread / (a / (margin * margin) + b)
        at_mode = _log_factorial(mode) + _log_factorial(trials - mode)
        at_count = _log_factorial(count) + _log_factorial(trials - count)
        if log(height) <= at_mode - at_count + (count - mode) * log(odds):
            return count
