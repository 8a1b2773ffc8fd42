"""What the report says and shows about each scenario."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd
from anndata import AnnData
from matplotlib.figure import Figure
from scipy import sparse

from burstbench.datasets.activity import ACTIVE
from burstbench.datasets.format import RECORD, network_of
from burstbench.datasets.h5ad import gene_slots, open_h5ad, read_h5ad, read_rows
from burstbench.report.cell_figures import embedding_figure, realism_figure, trajectory_figure
from burstbench.report.inputs import Scenario
from burstbench.report.network_figure import network_figure
from burstbench.report.validation_figure import validation_figure

MAX_CELLS, MAX_VALUES = 2_000, 10_000_000  # read from one dataset


@dataclass(frozen=True)
class Facts:
    """The sizes and origin of a scenario's first replicate."""

    n_cells: int
    n_genes: int
    n_edges: int
    n_dormant: int | None  # None where activity is not recorded
    model: str | None  # None for data from outside
    approximate: bool


def read_facts(path: Path) -> Facts:
    with open_h5ad(path) as file:
        genes = AnnData(**gene_slots(file))
    n_cells, n_genes = _shape(path)
    edges, record = edge_table(genes), genes.uns.get(RECORD, {})
    return Facts(
        n_cells=n_cells,
        n_genes=n_genes,
        n_edges=len(edges),
        n_dormant=int(edges["dormant"].sum()) if "activity" in genes.varp else None,
        model=record.get("model"),
        approximate=not record.get("exact", True),
    )


def edge_table(adata: AnnData) -> pd.DataFrame:
    """The true edges, each with its `effect` in words and whether it is `dormant`."""
    network = network_of(adata)
    edges, entries = network.edges(), network.theta.tocoo()

    def by_edge(of_stimulus: np.ndarray, of_genes: sparse.csr_array) -> np.ndarray:
        values = sparse.csr_array(of_genes)[entries.row, entries.col] if entries.nnz else []
        return np.append(of_stimulus[network.stimulus != 0], values)

    unsigned = by_edge(np.zeros(network.n_genes), network.unsigned) != 0
    edges["effect"] = np.select(
        [unsigned, edges["weight"] > 0], ["sign unknown", "activates"], "represses"
    )
    edges["dormant"] = False
    if "activity" in adata.varp:
        activity = by_edge(adata.var["stimulus_activity"].to_numpy(), adata.varp["activity"])
        edges["dormant"] = activity < ACTIVE
    return edges


def scenario_figures(
    scenario: Scenario, facts: Facts, validation: pd.DataFrame
) -> dict[str, tuple[Figure, str]]:
    """Figures with their captions, by title. One that the data do not allow is left out."""
    cells = _sample(scenario.dataset)
    figures = {}
    if facts.n_edges:
        figures["True network"] = network_figure(edge_table(cells))
    if embedding := embedding_figure(cells):
        figures["Cells"] = embedding
    if scenario.trajectories:
        figures["Trajectories"] = trajectory_figure(read_h5ad(scenario.trajectories))
    if scenario.real_counts:
        figures["Against real counts"] = realism_figure(cells, _sample(scenario.real_counts))
    if not validation.empty:
        model, reference = str(facts.model), scenario.reference_model or "reference"
        figures[f"{model} against {reference}"] = validation_figure(validation, model, reference)
    return figures


def agreement(validation: pd.DataFrame) -> pd.DataFrame:
    """By quantity: mean distances, and how many comparisons pass the 95% limit of sampling."""
    beyond = validation["distance"] > validation["sampling_limit"]
    table = (
        validation.assign(beyond=beyond)
        .groupby("quantity")
        .agg(
            comparisons=("beyond", "size"),
            beyond=("beyond", "sum"),
            distance=("distance", "mean"),
            sampling_distance=("sampling_distance", "mean"),
        )
    )
    # Four standard deviations, not two, because the genes of one cell are not independent.
    expected = 0.05 * table["comparisons"]
    return table.assign(differs=table["beyond"] > expected + 4 * np.sqrt(expected))


def _shape(path: Path) -> tuple[int, int]:
    with open_h5ad(path) as file:
        counts = file["X"]
        n_cells, n_genes = counts.shape if hasattr(counts, "shape") else counts.attrs["shape"]
        return int(n_cells), int(n_genes)


def _sample(path: Path) -> AnnData:
    return read_rows(path, min(MAX_CELLS, max(100, MAX_VALUES // _shape(path)[1])))
