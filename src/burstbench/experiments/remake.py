"""Make a dataset again from its own record."""

from __future__ import annotations

import json
import os
import warnings

from anndata import AnnData

from burstbench import __version__
from burstbench.datasets.format import RECORD, network_of
from burstbench.datasets.h5ad import read_rows
from burstbench.experiments.measure import MEASUREMENTS, measure
from burstbench.experiments.screen import ARMS, SCREEN, screen
from burstbench.simulation.api import repeat
from burstbench.simulation.provenance import recorded_keywords, require_custom_kon


def remake(dataset: AnnData | str | os.PathLike[str], *, threads: int = 1) -> AnnData:
    """Simulate, screen and measure again as the record says, with the same result bit for bit."""
    adata = dataset if isinstance(dataset, AnnData) else read_rows(dataset, max_cells=1)
    record = adata.uns.get(RECORD, {})
    if (version := record.get("version", __version__)) != __version__:
        warnings.warn(
            f"burstbench {version} made this dataset, and {__version__} may draw other cells "
            f"from the same law. Install {version} for the same cells.",
            stacklevel=2,
        )
    if SCREEN in record:
        keywords = recorded_keywords(adata) | json.loads(record[SCREEN])
        require_custom_kon(adata, keywords)
        remade = screen(
            network_of(adata),
            record["times"],
            record["cells_per_time"],
            targets=json.loads(record[ARMS]).values(),
            threads=threads,
            **keywords,
        )
    else:
        remade = repeat(adata, threads=threads)
    for step in json.loads(record.get(MEASUREMENTS, "[]")):
        remade = measure(remade, **step)
    return remade
