"""The least that an exact simulator must do: a wait, a size and a decay for each true burst.

It is written with the kernel's own vector loops, reads no regulator and rejects no candidate.
"""

import numba
import numpy as np
from timing import Work
from workloads import BURN_IN

import burstbench as bb
from burstbench.simulation.kernels.draws import child, exponential
from burstbench.simulation.kernels.flow import decay

BLOCK = 256


@numba.njit(error_model="numpy")
def _bursts(count: int, d0: float, d1: float) -> float:
    waits, sizes = np.empty(BLOCK), np.empty(BLOCK)
    mrna_left, protein_left, overlap = np.empty(BLOCK), np.empty(BLOCK), np.empty(BLOCK)
    mrna = protein = 0.0
    for block in range(count // BLOCK):
        for_waits, for_sizes = child(np.uint64(1), block), child(np.uint64(2), block)
        for k in range(BLOCK):
            waits[k], sizes[k] = exponential(for_waits, k), exponential(for_sizes, k)
        for k in range(BLOCK):
            mrna_left[k], protein_left[k], overlap[k] = decay(d0, d1, waits[k])
        for k in range(BLOCK):
            protein = protein * protein_left[k] + mrna * overlap[k]
            mrna = mrna * mrna_left[k] + sizes[k]
    return protein


def floor(net: bb.Network, times: list[float], cells_per_time: int) -> Work:
    counted = max(1, cells_per_time // 20)
    logged = bb.simulate(net, times, counted, burn_in=BURN_IN, seed=1, events=True)
    count = int(logged.uns["events"]["burst"].sum() * cells_per_time / counted)
    _bursts(BLOCK, 1.0, 1.0)

    def work() -> int:
        _bursts(count, net.d0[0], net.d1[0])
        return len(times) * cells_per_time

    return work
