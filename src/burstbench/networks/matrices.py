"""Edges from a labelled adjacency matrix, or from the matrix of Harissa and CARDAMOM."""

import io
from typing import Any

import numpy as np

from burstbench.errors import InputError, some
from burstbench.networks.edge_columns import is_edge_header
from burstbench.networks.edge_list import EdgeList
from burstbench.networks.network import DEFAULT_D0, DEFAULT_D1, STIMULUS, Network
from burstbench.tables.header import SEARCHED_ROWS, word_of
from burstbench.tables.labelled import Labelled, from_full_row, labelled_matrix
from burstbench.tables.table import MISSING, Table, is_number
from burstbench.tables.text import FilePath, read_bytes


def adjacency_matrix(table: Table) -> Labelled | None:
    """The table as regulators x targets, if it is such a matrix."""
    table = from_full_row(table)
    first, sample = table.cells[0], table.cells[1:SEARCHED_ROWS, 1:SEARCHED_ROWS].ravel()
    numeric = sum(is_number(cell) or cell.casefold() in MISSING for cell in sample)
    if numeric <= 0.75 * len(sample):  # a few bad cells get their own message later
        return None
    has_corner = bool(first[0] and first[-1])
    rows = set(table.cells[1:, 0]) - {STIMULUS}
    columns = set(first[1:] if first[-1] else first[:-1]) - {STIMULUS}
    if has_corner and is_number(first[0]):
        return None
    # Edges between numbered genes are numbers too, so only equal labels prove a matrix.
    doubtful = is_edge_header(first) or any(map(is_number, first[:3]))
    if rows != columns and (doubtful or (first[0] and not rows & columns)):
        return None
    matrix = labelled_matrix(table, "gene", "gene", blank=0.0)
    columns_by_case = {gene.casefold(): gene for gene in set(matrix.columns) - set(matrix.rows)}
    for gene in set(matrix.rows) - set(matrix.columns):
        if twin := columns_by_case.get(gene.casefold()):
            raise table.error(0, f"the column {twin!r} is the row {gene!r}. Use the same case.")
    if has_corner and word_of(first[0]).startswith("target"):
        return Labelled(matrix.columns, matrix.rows, matrix.values.T)
    return matrix


def matrix_edges(matrix: Labelled, source: str) -> EdgeList:
    rows, columns = np.nonzero(matrix.values)
    weights = matrix.values[rows, columns]
    return EdgeList(
        source,
        matrix.rows[rows],
        matrix.columns[columns],
        np.abs(weights),
        np.sign(weights) * (weights != 1).any(),  # ones alone mark edges, without their signs
        structure_only=bool((np.abs(weights) == 1).all()),
        genes=[*matrix.columns, *matrix.rows],
    )


def read_inter(path: FilePath) -> Labelled:
    """Harissa's and CARDAMOM's `inter`, from a .npy file: index 0 is the stimulus."""
    data = read_bytes(path)
    try:
        inter = np.load(io.BytesIO(data), allow_pickle=False).astype(float)
    except (ValueError, EOFError, AttributeError, TypeError):
        raise InputError(f"{path} is not a whole .npy file of numbers. Save it again.") from None
    if inter.ndim != 2 or inter.shape[0] != inter.shape[1] or not np.isfinite(inter).all():
        raise InputError(f"{path} must hold a square matrix of finite numbers.")
    names = np.array([STIMULUS, *(f"G{i}" for i in range(1, len(inter)))], dtype=object)
    return Labelled(names, names, inter)


def model_network(model: Any) -> Network:
    """The network of a Harissa or CARDAMOM `NetworkModel`, whose frequencies are in units of d0."""
    if missing := [name for name in ("a", "d", "basal", "inter") if getattr(model, name) is None]:
        raise InputError(f"The model lacks {some(missing)}. Fit it first.")
    decay = np.array(model.d, dtype=float)
    if decay.shape[1] < len(model.basal):  # CARDAMOM drops the rates of genes that hardly vary
        decay = np.repeat([[DEFAULT_D0], [DEFAULT_D1]], len(model.basal), axis=1)
        decay[:, model.mask] = model.d
    (d0, d1), (lowest, highest, inverse_size) = decay[:, 1:], np.asarray(model.a)[:, 1:]
    return Network(
        model.inter[1:, 1:],
        basal=model.basal[1:],
        stimulus=model.inter[0, 1:],
        k0=lowest * d0,
        k1=highest * d0,
        burst_size=1 / inverse_size,
        d0=d0,
        d1=d1,
    )
