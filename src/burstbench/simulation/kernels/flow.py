"""The deterministic motion between bursts, in a form that is stable for any decay rates."""

import numpy as np

from burstbench.networks.network import Floats, Network
from burstbench.simulation.kernels.compiler import inlined
from burstbench.simulation.kernels.elementary import exp, exp_and_expm1


@inlined
def decay(d0: float, d1: float, hours: float) -> tuple[float, float, float]:
    """`exp(-d0 * hours)`, `exp(-d1 * hours)`, and their overlap.

    By then mRNA is `M * exp(-d0 * hours)` and protein is `P * exp(-d1 * hours) + s1 * M * overlap`.
    The overlap is the two exponentials' difference over `d0 - d1`, written so that nothing cancels.
    """
    gap = abs(d0 - d1) + 1e-100  # too small to change a gap, but it gives 0 / 0 its limit
    slow = exp(-(d1 if d0 > d1 else d0) * hours)
    extra, extra_less_one = exp_and_expm1(-gap * hours)
    fast, overlap = slow * extra, slow * extra_less_one * (-1 / gap)
    return (fast if d0 > d1 else slow), (slow if d0 > d1 else fast), overlap


@inlined
def double_overlap(x: float, y: float, z: float) -> float:
    """The overlap of a chain of three decays: the second divided difference of `exp(-x)`."""
    low, high = min(x, y, z), max(x, y, z)
    middle = max(min(x, y), min(max(x, y), z))
    if high - low > 0.1:
        return (decay(low, middle, 1.0)[2] - decay(middle, high, 1.0)[2]) / (high - low)
    # That difference would cancel, so sum its Taylor series, to below the rounding error.
    total = term = power = 0.5
    for order in range(3, 14):
        power *= (low - middle) / order
        term = term * (low - high) / order + power
        total += term
    return exp(-low) * total


def peak_protein(network: Network) -> Floats:
    """The most protein that one mRNA ever yields, which bounds the flow from above."""
    slow, fast = np.minimum(network.d0, network.d1), np.maximum(network.d0, network.d1)
    excess = np.maximum((fast - slow) / slow, 1e-100)
    # The peak is at t = log(fast / slow) / (fast - slow), and is s1 * exp(-slow * t) / fast.
    peak = network.s1 * np.exp(-np.log1p(excess) / excess) / fast
    # Rounded up to a short mantissa, so that NumPy's last bits, which vary, do not show.
    mantissa, exponent = np.frexp(peak)
    return np.ldexp(np.floor(mantissa * 1024 + 1.001) / 1024, exponent)
