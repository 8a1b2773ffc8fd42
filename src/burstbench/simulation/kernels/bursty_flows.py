"""The flow from each candidate to the window's end, and back from there for its regulators.

A burst adds its *gains* to the state at the end. A regulator's protein at a candidate is the sum of
the *shares* of its protein and its mRNA at the end. When all genes decay alike, one pair of
exponentials serves a candidate and all its regulators.
"""

import numpy as np

from burstbench.simulation.kernels.bursty_tables import PADDED_INPUTS, Tables, Work
from burstbench.simulation.kernels.compiler import inlined, whole_lanes
from burstbench.simulation.kernels.elementary import fma
from burstbench.simulation.kernels.flow import decay
from burstbench.simulation.kernels.layout import Records


@inlined
def shared_flows(tables: Tables, block: Records, passed: int, end: float) -> None:
    d0, d1 = tables.genes[0].d0, tables.genes[0].d1
    for s in range(whole_lanes(passed)):
        mrna_left, protein_left, overlap = decay(d0, d1, max(end - block.time[s], 0.0))
        block.mrna_gain[s], block.protein_gain[s] = mrna_left, overlap
        block.protein_share[s] = protein_left
    for s in range(whole_lanes(passed)):
        inverse = 1 / (block.mrna_gain[s] * block.protein_share[s])
        block.protein_share[s] = block.mrna_gain[s] * inverse
        block.mrna_share[s] = -block.protein_gain[s] * inverse
        block.mrna_gain[s] *= block.unit_size[s]
        block.protein_gain[s] *= block.unit_size[s]


@inlined
def shared_input(tables: Tables, work: Work, row: Records, s: int) -> float:
    """The regulators' weighted proteins at candidate `s`."""
    proteins = mrnas = -0.0
    for place in range(PADDED_INPUTS):  # a loop of its own, which the compiler unrolls
        if place < tables.fewest_inputs:
            edge = tables.inputs[np.uint64(row.first_input + place)]
            proteins = fma(edge.weight, work.cell[edge.gene].protein, proteins)
            mrnas = fma(edge.mrna_weight, work.cell[edge.gene].mrna, mrnas)
    for e in range(row.first_input + PADDED_INPUTS, row.end_input):
        edge = tables.inputs[np.uint64(e)]
        proteins = fma(edge.weight, work.cell[edge.gene].protein, proteins)
        mrnas = fma(edge.mrna_weight, work.cell[edge.gene].mrna, mrnas)
    block = work.block[0]
    return fma(proteins, block.protein_share[s], mrnas * block.mrna_share[s])


@inlined
def own_flows(tables: Tables, work: Work, passed: int, end: float) -> None:
    block, reading = work.block[0], np.uint64(0)
    # The decay rates are laid out in the arrays that their results then replace.
    for s in range(passed):
        row, back = tables.rows[block.row[s]], min(block.time[s] - end, 0.0)
        block.mrna_gain[s], block.protein_gain[s] = row.d0, row.d1
        for e in range(row.first_input, row.end_input):
            work.mrna_share[reading] = tables.inputs[e].d0
            work.protein_share[reading] = tables.inputs[e].d1
            work.reach[reading] = back
            reading += np.uint64(1)
    for s in range(whole_lanes(passed)):
        left = max(end - block.time[s], 0.0)
        mrna_left, _, overlap = decay(block.mrna_gain[s], block.protein_gain[s], left)
        block.mrna_gain[s] = mrna_left * block.unit_size[s]
        block.protein_gain[s] = overlap * block.unit_size[s]
    for r in range(np.int64(reading), whole_lanes(np.int64(reading))):
        work.reach[r] = 0.0
    for r in range(whole_lanes(np.int64(reading))):
        flow = decay(work.mrna_share[r], work.protein_share[r], work.reach[r])
        _, work.protein_share[r], work.mrna_share[r] = flow


@inlined
def own_input(tables: Tables, work: Work, row: Records, reading: int) -> float:
    """The regulators' weighted proteins, the first of them at `reading`."""
    total = 0.0
    for place in range(row.end_input - row.first_input):
        edge, r = tables.inputs[np.uint64(row.first_input + place)], np.uint64(reading + place)
        total = fma(edge.weight * work.protein_share[r], work.cell[edge.gene].protein, total)
        total = fma(edge.mrna_weight * work.mrna_share[r], work.cell[edge.gene].mrna, total)
    return total
