"""Calling a built-in method. As a program: `builtin.py TASK ANSWER`, in a process of its own."""

import gc
import pickle
import sys
from collections.abc import Mapping
from importlib import import_module
from pathlib import Path

import numpy as np
from threadpoolctl import threadpool_limits

from burstbench.inference.observations import Observations
from burstbench.inference.registry import METHODS


def call(
    name: str, data: Observations, seed: int, threads: int, params: Mapping[str, float]
) -> np.ndarray:
    """Scores as regulators x genes."""
    module = import_module(METHODS[name].module)
    # BLAS rounds differently on several threads, so methods split their own work instead.
    with threadpool_limits(1):
        return module.infer(data, seed=seed, threads=threads, **params)


def _import_quickly(module: str) -> None:
    """On a small dataset, imports take longer than the method."""
    gc.disable()
    sys.modules["pandas"] = None  # type: ignore[assignment]  # scikit-learn loads it if it can
    import_module(module)
    del sys.modules["pandas"]
    gc.freeze()
    gc.enable()


def main(task: str, answer: str) -> None:
    with Path(task).open("rb") as file:
        name, data, *settings = pickle.load(file)
    _import_quickly(METHODS[name].module)
    scores = call(name, data, *settings)
    with Path(answer).open("wb") as file:
        np.savez(file, scores=scores, regulators=data.regulator_names, genes=data.genes)


if __name__ == "__main__":
    main(*sys.argv[1:])
