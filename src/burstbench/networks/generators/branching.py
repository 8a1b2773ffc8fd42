"""Chained toggle switches, which send each cell to one of several fates."""

import numpy as np
from scipy import sparse

from burstbench.networks.network import Network

BASAL, OPENING = -6.0, 16.0  # a switch is shut until its parent has clearly won
SELF = 6.0  # too weak to keep a gene on under a parent that lost
RIVAL = -100.0  # a winner holds its rival down even while its own protein dips
MARKER_BASAL, MARKER = -5.0, 10.0


def fewest_genes(n_fates: int) -> int:
    """Each switch takes two genes and adds one fate."""
    return 2 * (n_fates - 1)


def branching(rng: np.random.Generator, n_genes: int, *, n_fates: int = 2) -> Network:
    """A binary tree of toggle switches. The stimulus opens the first, and each winner the next.

    Genes beyond those of the switches are dealt out among them as targets.
    """
    n_switching = fewest_genes(n_fates)
    switching, markers = np.arange(n_switching), np.arange(n_switching, n_genes)
    inner = switching[2:]
    # As in a heap, gene i opens the switch of genes 2i + 2 and 2i + 3. The last ones are leaves.
    owners = np.resize(switching[::-1], markers.size)
    edges = [
        (switching, switching, SELF),
        (switching, switching ^ 1, RIVAL),
        (inner // 2 - 1, inner, OPENING),
        (owners, markers, MARKER),
    ]
    theta = sum(
        sparse.csr_array((np.full(len(rows), weight), (rows, columns)), shape=(n_genes, n_genes))
        for rows, columns, weight in edges
    )
    return Network(
        theta,
        basal=np.where(np.arange(n_genes) < n_switching, BASAL, MARKER_BASAL),
        stimulus=OPENING * (np.arange(n_genes) < 2),
        fates={f"fate{k + 1}": [f"G{leaf + 1}"] for k, leaf in enumerate(switching[-n_fates:])},
    )
