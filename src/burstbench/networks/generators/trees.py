"""Trees rooted at the stimulus, with the weights of Ventre et al. 2023."""

import numpy as np

from burstbench.networks.generators.wiring import Indices, signed_matrix
from burstbench.networks.network import Network

WEIGHT = 10.0
ROOT = -1  # the parent of the genes that the stimulus activates


def tree(
    rng: np.random.Generator, n_genes: int, *, repressors: float = 0.0, self_loops: float = 0.0
) -> Network:
    """A tree drawn uniformly from all labelled trees on the genes and the stimulus."""
    import networkx as nx

    # Prüfer sequences and labelled trees match one to one. Node 0 is the stimulus.
    graph = nx.from_prufer_sequence(rng.integers(n_genes + 1, size=n_genes - 1).tolist())
    parent_of = {child: parent for parent, child in nx.bfs_edges(graph, 0)}
    parents = np.array([parent_of[gene + 1] - 1 for gene in range(n_genes)])
    return _from_parents(rng, parents, repressors, self_loops)


def cascade(
    rng: np.random.Generator, n_genes: int, *, repressors: float = 0.0, self_loops: float = 0.0
) -> Network:
    """A chain from the stimulus through `G1` to the last gene."""
    return _from_parents(rng, np.arange(n_genes) - 1, repressors, self_loops)


def _from_parents(
    rng: np.random.Generator, parents: Indices, repressors: float, self_loops: float
) -> Network:
    children = np.flatnonzero(parents != ROOT)
    signs = signed_matrix(rng, parents.size, parents[children], children, repressors, self_loops)
    repressed = signs.sum(axis=0) - signs.diagonal() < 0
    return Network(
        WEIGHT * signs,
        stimulus=WEIGHT * (parents == ROOT),
        basal=np.where(repressed, WEIGHT / 2, -WEIGHT / 2),
        # At this weight a gene goes from silent to nearly saturated, so `balance` draws another.
        structure_only=True,
    )
