"""A network as the kernels see it that go one event, or one step, at a time."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from burstbench.networks.network import Network
from burstbench.simulation.kernels.compiler import inlined
from burstbench.simulation.kernels.elementary import sigmoid
from burstbench.simulation.kernels.layout import Records, gene_records, records, resting_drive
from burstbench.simulation.models import MODELS
from burstbench.simulation.settings import Settings


class Wiring(NamedTuple):
    genes: Records
    inputs: Records  # a row for each edge, grouped by target
    two_state: bool


def build_wiring(network: Network, settings: Settings, **more: ArrayLike) -> Wiring:
    """The weights are per unit of the model's protein, which is a molecule if it is discrete."""
    model, edges = MODELS[settings.model], network.theta.tocsc()
    first = edges.indptr.astype(np.uint32)
    weights = edges.data / (network.protein_scale[edges.indices] if model.discrete else 1.0)
    return Wiring(
        gene_records(network, settings, first_input=first[:-1], end_input=first[1:], **more),
        records(edges.nnz, gene=edges.indices.astype(np.uint32), weight=weights),
        model.two_state,
    )


@inlined
def kon(wiring: Wiring, cell: Records, i: int, time: float) -> float:
    """Gene `i`'s burst frequency, given a row for each gene with its present `protein`."""
    gene = wiring.genes[i]
    drive = resting_drive(gene, time)
    for edge in range(gene.first_input, gene.end_input):
        drive += wiring.inputs[edge].weight * cell[wiring.inputs[edge].gene].protein
    return gene.k0 + (gene.k1 - gene.k0) * sigmoid(drive)


@inlined
def next_stop(wiring: Wiring, now: float, end: float) -> float:
    """`end`, or the onset of a perturbation if that comes first, as rates change there."""
    onset = wiring.genes[0].factor_from
    return onset if now < onset < end else end
