"""Make a dataset again from its own record."""

from __future__ import annotations

import json
import os

from anndata import AnnData

from burstbench.datasets.format import RECORD, network_of
from burstbench.datasets.h5ad import read_rows
from burstbench.experiments.measure import MEASUREMENTS, measure
from burstbench.experiments.screen import SCREEN, screen
from burstbench.simulation.provenance import recorded_keywords, repeat


def remake(dataset: AnnData | str | os.PathLike[str]) -> AnnData:
    """Simulate, screen and measure again as the record says, with the same result bit for bit."""
    adata = dataset if isinstance(dataset, AnnData) else read_rows(dataset, max_cells=1)
    record = adata.uns.get(RECORD, {})
    if SCREEN in record:
        keywords = {**recorded_keywords(adata), **json.loads(record[SCREEN])}
        keywords.pop("perturb", None)
        remade = screen(network_of(adata), **keywords)
    else:
        remade = repeat(adata)
    for step in json.loads(record.get(MEASUREMENTS, "[]")):
        remade = measure(remade, **step)
    return remade
