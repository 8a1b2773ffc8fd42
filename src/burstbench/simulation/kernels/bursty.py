"""The fast kernel of the bursty PDMP."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from burstbench.networks.network import Floats, Network
from burstbench.simulation.kernels.alias import alias_table, pick
from burstbench.simulation.kernels.compiler import inlined, kernel, stage
from burstbench.simulation.kernels.draws import Key, child, exponential, uniform
from burstbench.simulation.kernels.elementary import log, sigmoid
from burstbench.simulation.kernels.flow import decay, peak_protein
from burstbench.simulation.kernels.layout import *
from burstbench.simulation.settings import Settings

BLOCK = 256
LANES = 16
ONE = np.uint64(1)


class Tables(NamedTuple):
    genes: Records
    regulators: Records
    activated: Records
    sources: Records
    source_gene: Indices
    rate: float
    refresh: int


class Work(NamedTuple):
    time: Floats
    choice: Floats
    threshold: Floats
    size: Floats
    gene: Indices
    bound: Floats
    survivor: Indices
    x0: Floats
    x1: Floats
    gain: Floats
    cell: Records


def prepare(network: Network, settings: Settings) -> Callable[[Batch], None]:
    n = network.n_genes
    up = network.theta.maximum(0).tocsr()
    up.eliminate_zeros()
    first = up.indptr.astype(np.uint32)
    leaky = np.flatnonzero(network.k0)
    rates = np.concatenate([network.k1 - network.k0, network.k0[leaky]])
    tables = Tables(
        gene_records(
            network,
            settings,
            first_output=first[:-1],
            end_output=first[1:],
            peak=peak_protein(network),
        ),
        regulator_records(network.theta),
        records(up.nnz, gene=up.indices.astype(np.uint32), weight=up.data),
        alias_table(rates),
        np.concatenate([np.arange(n), leaky]).astype(np.uint32),
        float(rates.sum()),
        2 * (n + up.nnz),
    )
    reads = max(n, BLOCK * (1 + int(np.bincount(network.theta.indices, minlength=1).max()))) + LANES

    def run(batch: Batch) -> None:
        work = Work(
            *np.zeros((4, BLOCK + 8)),
            np.zeros(BLOCK, np.uint32),
            np.zeros(BLOCK),
            np.zeros(BLOCK, np.uint32),
            *np.zeros((3, reads)),
            records(n, mrna=0.0, protein=0.0, since=0.0, ceiling=0.0),
        )
        simulate_batch(tables, work, batch)

    return run


@kernel
def simulate_batch(tables: Tables, work: Work, batch: Batch) -> None:
    for cell in range(batch.begin, batch.end):
        key = cell_key(batch, cell)
        for i in range(work.cell.size):
            state = work.cell[i]
            state.mrna = initial_level(batch.initial.mrna, cell, i)
            state.protein = initial_level(batch.initial.protein, cell, i)
            state.since = batch.start
        clock, drawn, stale = batch.start, 0, 0
        _set_ceilings(tables, work)
        for index in range(batch.times.size):
            until = batch.times[index]
            while not batch.stop[0]:
                expected = tables.rate * (until - clock)
                count = _whole_lanes(int(min(expected + np.sqrt(expected) + 1, BLOCK)))
                _draw(tables, work, key, drawn, count)
                used, survivors, reads = _sieve(tables, work, clock, until, count)
                _decay(work, reads)
                _decide(tables, work, survivors)
                drawn += used
                stale += used
                if used:
                    clock = work.time[used - 1]
                if used < count:
                    break
                if stale >= tables.refresh:
                    _advance_all(tables, work, clock)
                    _set_ceilings(tables, work)
                    stale = 0
            _advance_all(tables, work, until)
            for i in range(work.cell.size):
                batch.seen.mrna[index, cell, i] = work.cell[i].mrna
                batch.seen.protein[index, cell, i] = work.cell[i].protein


@inlined
def _whole_lanes(count: int) -> int:
    return (count + LANES - 1) // LANES * LANES


@stage
def _draw(tables: Tables, work: Work, key: Key, first: int, count: int) -> None:
    waits, choices, heights, sizes = child(key, 0), child(key, 1), child(key, 2), child(key, 3)
    mean_wait = 1 / tables.rate
    for k in range(count):
        work.time[k] = exponential(waits, first + k) * mean_wait
        work.choice[k] = uniform(choices, first + k)
    for k in range(count):
        height = uniform(heights, first + k)
        work.threshold[k] = log(height / (1 - height))
    for k in range(count):
        work.size[k] = exponential(sizes, first + k)


@stage
def _sieve(tables, work, clock, until, count):
    survivors, reads = np.uint64(0), np.uint64(0)
    used = 0
    for k in range(count):
        clock += work.time[k]
        if clock > until:
            break
        used = k + 1
        source = pick(tables.sources, work.choice[k])
        i = tables.source_gene[source]
        if i != source:
            work.threshold[k] = -np.inf
        state = work.cell[i]
        work.time[k], work.gene[k], work.bound[k] = clock, i, state.ceiling
        if work.threshold[k] >= state.ceiling:
            continue
        work.survivor[survivors] = k
        survivors += ONE
        gene = tables.genes[i]
        size = work.size[k] * burst_size(gene, clock)
        work.size[k] = size
        rise = size * gene.peak
        for e in range(gene.first_output, gene.end_output):
            edge = tables.activated[e]
            work.cell[edge.gene].ceiling += edge.weight * rise
        for e in range(gene.first_input, gene.end_input):
            _queue_read(tables, work, reads, tables.regulators[e].gene, clock)
            reads += ONE
        _queue_read(tables, work, reads, i, clock)
        reads += ONE
        state.since = clock
    return used, survivors, np.int64(reads)


@inlined
def _queue_read(tables, work, read, i, time):
    gene, elapsed = tables.genes[i], time - work.cell[i].since
    work.x0[read], work.x1[read], work.gain[read] = (
        gene.d0 * elapsed,
        gene.d1 * elapsed,
        gene.s1 * elapsed,
    )


@stage
def _decay(work, reads):
    for read in range(_whole_lanes(reads)):
        work.x0[read], work.x1[read], overlap = decay(work.x0[read], work.x1[read])
        work.gain[read] *= overlap


@inlined
def _protein(work, read, state):
    return state.protein * work.x1[read] + state.mrna * work.gain[read]


@stage
def _decide(tables, work, survivors):
    read = np.uint64(0)
    for s in range(survivors):
        k = work.survivor[s]
        gene, state = tables.genes[work.gene[k]], work.cell[work.gene[k]]
        drive = resting_drive(gene, work.time[k])
        for e in range(gene.first_input, gene.end_input):
            edge = tables.regulators[e]
            drive += edge.weight * _protein(work, read, work.cell[edge.gene])
            read += ONE
        size = work.size[k] * (work.threshold[k] < drive)
        state.protein = _protein(work, read, state)
        state.mrna = state.mrna * work.x0[read] + size
        work.size[k] = size
        read += ONE


@stage
def _advance_all(tables, work, time):
    for i in range(work.cell.size):
        _queue_read(tables, work, i, i, time)
    _decay(work, work.cell.size)
    for i in range(work.cell.size):
        state = work.cell[i]
        state.protein = _protein(work, i, state)
        state.mrna *= work.x0[i]
        state.since = time


@stage
def _set_ceilings(tables, work):
    for i in range(work.cell.size):
        gene = tables.genes[i]
        work.cell[i].ceiling = gene.basal + max(gene.stimulus, 0.0) + 1e-9
    for i in range(work.cell.size):
        gene, state = tables.genes[i], work.cell[i]
        highest = state.protein + gene.peak * state.mrna
        for e in range(gene.first_output, gene.end_output):
            edge = tables.activated[e]
            work.cell[edge.gene].ceiling += edge.weight * highest
