"""The fast kernel of the bursty PDMP. It has the law of `algorithm1`: see docs/model.md.

Time is cut into windows, usually one a cell. Within a window, a gene keeps the state that it would
have at the window's end if it never burst again. A burst adds its own outcome to that state, and a
regulator is read by running the flow backwards. So every exponential depends on a candidate's time
alone, and a block of them is computed in vector loops before any candidate is decided.
"""

from collections.abc import Callable

import numpy as np

from burstbench.networks.network import Network
from burstbench.simulation.kernels.bursty_candidates import (
    accumulate,
    complete,
    draw,
    sift,
    take_all,
)
from burstbench.simulation.kernels.bursty_tables import (
    BLOCK,
    FEWEST_INPUTS,
    Tables,
    Work,
    build_tables,
    new_work,
)
from burstbench.simulation.kernels.compiler import inlined, kernel, whole_lanes
from burstbench.simulation.kernels.draws import Key
from burstbench.simulation.kernels.elementary import exp, fma, log
from burstbench.simulation.kernels.flow import decay
from burstbench.simulation.kernels.layout import (
    Batch,
    Records,
    burst_size,
    cell_key,
    initial_level,
    log_event,
    resting_drive,
)
from burstbench.simulation.settings import Settings

_ONE = np.uint64(1)


def prepare(network: Network, settings: Settings) -> Callable[[Batch], None]:
    tables = build_tables(network, settings)
    return lambda batch: simulate_batch(tables, new_work(tables, network.n_genes), batch)


@kernel
def simulate_batch(tables: Tables, work: Work, batch: Batch) -> None:
    for cell in range(batch.begin, batch.end):
        for i in range(work.cell.size):
            work.cell[i].mrna = initial_level(batch.initial.mrna, cell, i)
            work.cell[i].protein = initial_level(batch.initial.protein, cell, i)
        now, clock, drawn = batch.start, batch.start, 0
        for index in range(batch.times.size):
            while now < batch.times[index] and not batch.stop[0]:
                end = min(batch.times[index], now + tables.longest_window)
                _open_window(tables, work, end - now)
                clock, drawn = _cross_window(tables, work, batch, cell, clock, drawn, end)
                now = end
            for i in range(work.cell.size):
                batch.seen.mrna[index, cell, i] = work.cell[i].mrna
                batch.seen.protein[index, cell, i] = work.cell[i].protein


@inlined
def _open_window(tables: Tables, work: Work, length: float) -> None:
    """Set the gates from the present state, then carry that state to the window's end."""
    for source in range(work.gate.size):
        work.gate[source] = tables.resting_gate[source]
    for i in range(work.cell.size):
        gene, state = tables.sources[i], work.cell[i]
        state.slack = gene.allowance - state.protein - gene.peak * state.mrna
        if state.slack < 0:
            _wake_sleepers(tables, work, i)
        if state.mrna > 0 or state.protein > 0:
            mrna_left, protein_left, overlap = decay(gene.d0 * length, gene.d1 * length)
            state.protein = state.protein * protein_left + gene.s1 * state.mrna * length * overlap
            state.mrna *= mrna_left


@inlined
def _wake_sleepers(tables: Tables, work: Work, i: int) -> None:
    """Gene `i`'s protein may pass its allowance, so its targets' gates no longer hold."""
    for edge in range(tables.sources[i].first_sleeper, tables.sources[i].end_sleeper):
        work.gate[tables.sleepers[edge]] = 1.0
    work.cell[i].slack = np.inf


@inlined
def _cross_window(
    tables: Tables, work: Work, batch: Batch, cell: int, clock: float, drawn: int, end: float
) -> tuple[float, int]:
    """Go from candidate number `drawn`, at time `clock`, to the last one before `end`."""
    key = cell_key(batch, cell)
    while not batch.stop[0]:
        expected = tables.rate * max(end - clock, 0.0)
        count = whole_lanes(int(min(expected + np.sqrt(expected) + 1, BLOCK)))
        draw(tables, work, key, drawn, count)
        inside = accumulate(work, count, exp(-expected))
        _run_block(tables, work, batch, cell, key, clock, drawn, end, inside)
        if inside:
            clock -= log(work.survival[inside - 1]) / tables.rate
            drawn += inside
        if inside < count:
            break
    return clock, drawn


@inlined
def _run_block(
    tables: Tables,
    work: Work,
    batch: Batch,
    cell: int,
    key: Key,
    clock: float,
    drawn: int,
    end: float,
    count: int,
) -> None:
    """Decide a block's candidates. When genes wake, sift the rest of the block again."""
    sifting, first = tables.worth_sifting and not batch.log.size, 0
    while first < count:
        passed = sift(work, first, count) if sifting else take_all(work, first, count)
        complete(tables, work, key, drawn, clock, passed)
        if tables.shared_decay:
            _shared_flows(tables, work, passed, end)
            waker = _decide(tables, work, passed, True)
        else:
            _own_flows(tables, work, passed, end)
            waker = _decide(tables, work, passed, False)
        if batch.log.size:
            _log(tables, work, batch, cell, min(waker + 1, passed))
        if waker == passed:
            return
        _wake_sleepers(tables, work, tables.sources[work.passed_source[waker]].gene)
        first = work.number[waker] + 1


@inlined
def _shared_flows(tables: Tables, work: Work, passed: int, end: float) -> None:
    """The flow from each candidate to the end and back, when all genes decay alike."""
    d0, d1 = tables.sources[0].d0, tables.sources[0].d1
    for s in range(whole_lanes(passed)):
        left = max(end - work.time[s], 0.0)
        mrna_left, protein_left, overlap = decay(d0 * left, d1 * left)
        work.mrna_gain[s], work.protein_gain[s] = mrna_left, left * overlap
        work.protein_share[s] = protein_left
    for s in range(whole_lanes(passed)):
        inverse = 1 / (work.mrna_gain[s] * work.protein_share[s])
        work.protein_share[s] = work.mrna_gain[s] * inverse
        work.mrna_share[s] = -work.protein_gain[s] * inverse


@inlined
def _own_flows(tables: Tables, work: Work, passed: int, end: float) -> None:
    """The flow of each candidate's gene to the end, and of each of its regulators back."""
    reading = np.uint64(0)
    for s in range(passed):
        gene, left = tables.sources[work.passed_source[s]], max(end - work.time[s], 0.0)
        work.mrna_gain[s], work.protein_gain[s] = gene.d0 * left, gene.d1 * left
        for e in range(gene.first_input, gene.end_input):
            work.mrna_share[reading] = -left * tables.inputs[e].d0
            work.protein_share[reading] = -left * tables.inputs[e].d1
            work.reach[reading] = -left
            reading += _ONE
    for s in range(whole_lanes(passed)):
        work.mrna_gain[s], _, overlap = decay(work.mrna_gain[s], work.protein_gain[s])
        work.protein_gain[s] = max(end - work.time[s], 0.0) * overlap
    for r in range(whole_lanes(np.int64(reading))):
        _, work.protein_share[r], overlap = decay(work.mrna_share[r], work.protein_share[r])
        work.mrna_share[r] = work.reach[r] * overlap


@inlined
def _shared_input(tables: Tables, work: Work, gene: Records, s: int) -> float:
    """The regulators' weighted proteins at candidate `s`, when all genes decay alike."""
    proteins = mrnas = -0.0
    for place in range(FEWEST_INPUTS):  # a loop of its own, which the compiler unrolls
        edge = tables.inputs[np.uint64(gene.first_input + place)]
        proteins = fma(edge.weight, work.cell[edge.gene].protein, proteins)
        mrnas = fma(edge.mrna_weight, work.cell[edge.gene].mrna, mrnas)
    for e in range(gene.first_input + FEWEST_INPUTS, gene.end_input):
        edge = tables.inputs[np.uint64(e)]
        proteins = fma(edge.weight, work.cell[edge.gene].protein, proteins)
        mrnas = fma(edge.mrna_weight, work.cell[edge.gene].mrna, mrnas)
    return fma(proteins, work.protein_share[s], mrnas * work.mrna_share[s])


@inlined
def _own_input(tables: Tables, work: Work, gene: Records, reading: int) -> float:
    """The same when each regulator has its own flow, the first of them at `reading`."""
    total = 0.0
    for place in range(gene.end_input - gene.first_input):
        edge, r = tables.inputs[np.uint64(gene.first_input + place)], np.uint64(reading + place)
        total = fma(edge.weight * work.protein_share[r], work.cell[edge.gene].protein, total)
        total = fma(edge.mrna_weight * work.mrna_share[r], work.cell[edge.gene].mrna, total)
    return total


@inlined
def _decide(tables: Tables, work: Work, passed: int, shared_decay: bool) -> int:
    """Accept or reject candidates in order, up to the first that wakes genes, which is returned."""
    reading = 0
    for s in range(passed):
        gene, time = tables.sources[work.passed_source[s]], work.time[s]
        if shared_decay:
            regulation = _shared_input(tables, work, gene, s)
        else:
            regulation = _own_input(tables, work, gene, reading)
            reading += gene.end_input - gene.first_input
        # A phantom is a burst of size 0, which spares a branch that could not be predicted.
        accepted = np.float64(work.threshold[s] - resting_drive(gene, time) < regulation)
        size, state = work.size[s] * burst_size(gene, time), work.cell[gene.gene]
        state.mrna = fma(accepted, size * work.mrna_gain[s], state.mrna)
        state.protein = fma(accepted, size * gene.s1 * work.protein_gain[s], state.protein)
        state.slack = fma(accepted, -size * gene.peak, state.slack)
        work.threshold[s] = accepted
        if state.slack < 0:
            return s
    return passed


@inlined
def _log(tables: Tables, work: Work, batch: Batch, cell: int, decided: int) -> None:
    for s in range(decided):
        gene, time = tables.sources[work.passed_source[s]], work.time[s]
        bound = gene.k0 + (gene.k1 - gene.k0) * work.gate[gene.gene]
        size = work.size[s] * burst_size(gene, time)
        log_event(batch, cell, time, gene.gene, bound, work.threshold[s] > 0, size)
