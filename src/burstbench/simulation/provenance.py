"""The record from which a dataset can be simulated again, bit for bit."""

from __future__ import annotations

import json
from typing import TYPE_CHECKING, Any

from burstbench.datasets.format import RECORD, new_record
from burstbench.errors import InputError
from burstbench.simulation.models import MODELS
from burstbench.simulation.settings import Settings

if TYPE_CHECKING:
    from anndata import AnnData

_STORED_AS_GIVEN = (
    "seed", "model", "sampler", "dt", "first_cell", "perturb_from", "initial",
    "splicing", "refractory", "refractory_shape", "events",
)  # fmt: skip


def record_of(settings: Settings) -> dict[str, Any]:
    """The content of `uns["burstbench"]`."""
    after_burn_in = settings.start <= 0
    return new_record(
        exact=MODELS[settings.model].exact,
        snapshots=settings.snapshots,
        times=settings.times,
        cells_per_time=settings.cells_per_time,
        burn_in=abs(settings.start) if after_burn_in else None,
        start=None if after_burn_in else settings.start,
        layers=json.dumps(settings.layers),
        perturb=json.dumps(settings.perturb) if settings.perturb else None,
        custom_kon=True if settings.kon else None,
        **{name: getattr(settings, name) for name in _STORED_AS_GIVEN},
    )


def recorded_keywords(adata: AnnData) -> dict[str, Any]:
    """The keywords that made a dataset: all but the network, the times and the number of cells."""
    record = adata.uns.get(RECORD, {})
    if "times" not in record:
        raise InputError("This dataset has no record of a simulation in uns['burstbench'].")
    keywords = {
        name: record[name] for name in (*_STORED_AS_GIVEN, "burn_in", "start") if name in record
    }
    return keywords | {
        name: json.loads(record[name]) for name in ("layers", "perturb") if name in record
    }


def require_custom_kon(adata: AnnData, keywords: dict[str, Any]) -> None:
    """A function is not stored, and going on without it would silently change the model."""
    if adata.uns[RECORD].get("custom_kon") and "kon" not in keywords:
        raise InputError(
            "This dataset was simulated with your own kon function, which a file cannot hold. "
            "Pass kon and kon_bound again, to simulate or resume."
        )
