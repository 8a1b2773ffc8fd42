"""From shards to a dataset, by way of any measurement noise."""

import warnings
from collections.abc import Sequence
from contextlib import ExitStack
from functools import partial
from pathlib import Path
from typing import Any

from burstbench.datasets.shards import is_whole, merge_shards
from burstbench.experiments.measure import measure
from burstbench.study.steps.simulate import simulate_cells


def merge(
    spec: dict[str, Any], network_path: str, shard_paths: Sequence[str], path: str, threads: int
) -> None:
    """`spec` holds the `shards`' own specs, the `layers` to keep and the `noise`."""
    transform = partial(measure, **spec["noise"]) if spec["noise"] else None
    whole = []
    with ExitStack() as cleanup:
        for shard, shard_spec in zip(map(Path, shard_paths), spec["shards"], strict=True):
            if not is_whole(shard):
                warnings.warn(f"{shard} is damaged, so it is simulated again.", stacklevel=1)
                # Under another name, as other jobs may be reading the shards.
                shard = Path(path).with_name(f".shard.{shard.name}")
                cleanup.callback(shard.unlink, missing_ok=True)
                simulate_cells(shard_spec, network_path, str(shard), threads)
            whole.append(shard)
        merge_shards(whole, path, layers=spec["layers"], transform=transform)
    print(f"Merged {len(whole):,} shards, with noise {spec['noise']}")
