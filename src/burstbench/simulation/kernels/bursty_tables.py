"""What the fast bursty kernel needs to know of a network, and the room in which it works."""

import math
from typing import NamedTuple

import numpy as np

from burstbench.networks.network import Floats, Network
from burstbench.simulation.kernels.alias import alias_table
from burstbench.simulation.kernels.compiler import LANES
from burstbench.simulation.kernels.flow import peak_protein
from burstbench.simulation.kernels.layout import Indices, Records, gene_records, records
from burstbench.simulation.settings import Settings

BLOCK = 256  # candidates drawn at once
FEWEST_INPUTS = 3  # shorter lists of regulators are padded, as loops of one length run faster

# These change the speed, and no result.
_HEADROOM = 2.0  # how far activators may raise the drive of a sleeping gene
_WORTH_SLEEPING = 0.2  # the highest gate that repays the cost of waking a gene
_WORTH_SIFTING = 0.75  # the highest share of candidates that may pass the resting gates
_FEWEST_GENES_TO_SLEEP = 16


class Tables(NamedTuple):
    """A source emits candidates for one gene.

    Source `i` is the regulated part of gene `i`'s frequency, with rate `k1 - k0`. After those,
    each gene with `k0 > 0` has a source of that rate, whose candidates are always accepted.
    """

    sources: Records
    alias: Records
    rate: float
    equal_rates: bool
    inputs: Records
    shared_decay: bool
    resting_gate: Floats
    worth_sifting: bool
    sleepers: Indices
    longest_window: float


class Work(NamedTuple):
    """Scratch arrays, of which each batch has its own."""

    # for each gene or source
    cell: Records
    gate: Floats
    # for each candidate of a block
    survival: Floats
    height: Floats
    choice: Floats
    source: Indices
    # for each candidate that passed its gate
    number: Indices
    passed_source: Indices
    time: Floats
    threshold: Floats
    size: Floats
    mrna_gain: Floats
    protein_gain: Floats
    # for each reading of a regulator
    protein_share: Floats
    mrna_share: Floats
    reach: Floats


def build_tables(network: Network, settings: Settings) -> Tables:
    first_input, inputs = _padded_inputs(network)
    gate, allowance, first_sleeper, sleepers = _gates(network)
    genes = gene_records(
        network,
        settings,
        first_input=first_input[:-1],
        end_input=first_input[1:],
        gene=np.arange(network.n_genes, dtype=np.uint32),
        first_sleeper=first_sleeper[:-1],
        end_sleeper=first_sleeper[1:],
        peak=peak_protein(network),
        allowance=allowance,
    )
    leaky = np.flatnonzero(network.k0)
    sources = genes[np.concatenate([np.arange(network.n_genes), leaky])]
    sources["basal"][network.n_genes :] = np.inf
    rates = np.concatenate([network.k1 - network.k0, network.k0[leaky]])
    gate = np.concatenate([gate, np.ones(leaky.size)])
    return Tables(
        sources=sources,
        alias=alias_table(rates),
        rate=math.fsum(rates),
        equal_rates=bool(np.ptp(rates) == 0),
        inputs=inputs,
        shared_decay=bool(np.ptp(network.d0) == np.ptp(network.d1) == 0),
        resting_gate=gate,
        worth_sifting=bool(np.average(gate, weights=rates) < _WORTH_SIFTING),
        sleepers=sleepers,
        longest_window=_longest_window(network),
    )


def new_work(tables: Tables, n_genes: int) -> Work:
    widest = int(np.max(tables.sources["end_input"] - tables.sources["first_input"]))
    readings = BLOCK * (1 if tables.shared_decay else widest) + LANES
    return Work(
        cell=records(n_genes, mrna=0.0, protein=0.0, slack=0.0),
        gate=np.empty_like(tables.resting_gate),
        **{name: np.zeros(BLOCK, np.uint32) for name in ("source", "number", "passed_source")},
        **{name: np.zeros(readings) for name in ("protein_share", "mrna_share", "reach")},
        **{
            name: np.zeros(BLOCK)
            for name in "survival height choice time threshold size mrna_gain protein_gain".split()  # noqa: SIM905
        },
    )


def _padded_inputs(network: Network) -> tuple[Indices, Records]:
    """Each gene's regulators, filled up with edges of weight 0 from the gene itself."""
    by_target = network.theta.tocsc()
    degree = np.diff(by_target.indptr)
    padded = np.maximum(degree, FEWEST_INPUTS)
    first = np.concatenate([[0], np.cumsum(padded)])
    gene, weight = np.repeat(np.arange(network.n_genes), padded), np.zeros(first[-1])
    real = np.arange(by_target.nnz) + np.repeat(first[:-1] - by_target.indptr[:-1], degree)
    gene[real], weight[real] = by_target.indices, by_target.data
    return first.astype(np.uint32), records(
        gene.size,
        gene=gene.astype(np.uint32),
        weight=weight,
        mrna_weight=weight * network.s1[gene],
        d0=network.d0[gene],
        d1=network.d1[gene],
    )


def _gates(network: Network) -> tuple[Floats, Floats, Indices, Indices]:
    """Each gene's resting gate, its allowance of protein, and the sleepers that it activates.

    While every activator stays within its allowance, together they add at most `_HEADROOM` to a
    sleeper's drive. Repressors only lower it. So its sigmoid stays below its resting gate.
    """
    theta, n_genes = network.theta, network.n_genes
    regulator, target = np.repeat(np.arange(n_genes), np.diff(theta.indptr)), theta.indices
    activation = np.bincount(target, np.maximum(theta.data, 0), n_genes)
    activated = activation > 0
    highest = network.basal + np.maximum(network.stimulus, 0) + _HEADROOM * activated
    gate = np.minimum(np.exp(-np.logaddexp(0, -highest)) * (1 + 1e-6), 1)
    asleep = activated & (gate < _WORTH_SLEEPING) & (n_genes >= _FEWEST_GENES_TO_SLEEP)
    gate[activated & ~asleep] = 1
    waking = (theta.data > 0) & asleep[target]
    allowance = np.full(n_genes, np.inf)
    np.minimum.at(allowance, regulator[waking], _HEADROOM / activation[target[waking]])
    first = np.searchsorted(regulator[waking], np.arange(n_genes + 1))
    return gate, allowance, first.astype(np.uint32), target[waking].astype(np.uint32)


def _longest_window(network: Network) -> float:
    """Running the flow backwards must neither overflow nor magnify rounding errors.

    It magnifies them by `exp((d1 - d0) * t)`, so only where protein decays faster than mRNA.
    """
    fastest = max(network.d0.max(), network.d1.max())
    return float(1 / max(fastest / 200, np.max(network.d1 - network.d0) / 5))
