"""Runs the checks of one topic."""

import traceback
import warnings
from collections.abc import Iterable
from importlib import import_module

import numpy as np
import pandas as pd

from burstbench.seeds import derive_seed
from burstbench.verification.comparisons import Comparison
from burstbench.verification.trial import Check, Trial

KEY = ["topic", "check", "case", "simulator", "must"]


def checks_of(topic: str) -> list[Check]:
    return list(import_module(f"burstbench.verification.checks.{topic}").checks())


def run_topic(topic: str, seed: int, effort: float = 1.0) -> pd.DataFrame:
    """A row for each comparison. `effort` is the share of the full sample sizes to draw."""
    return run_checks(topic, checks_of(topic), seed, effort)


def run_checks(topic: str, checks: Iterable[Check], seed: int, effort: float) -> pd.DataFrame:
    rows = []
    for check in checks:
        names = topic, check.name, check.case.name, check.simulator.name
        trial = Trial(check.simulator, derive_seed(seed, "verify", *names), effort)
        must = "differ" if check.must_differ else "agree"
        rows += [(*names, must, *comparison) for comparison in _attempt(check, trial)]
    return pd.DataFrame(rows, columns=[*KEY, *Comparison._fields])


def _attempt(check: Check, trial: Trial) -> list[Comparison]:
    """A check that breaks is a failure in the table, and does not cost the other results."""
    try:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "koff is below d0")  # one of the hard cases
            warnings.filterwarnings("ignore", "overflow .* scalar")  # uncompiled, the hash wraps
            warnings.filterwarnings("ignore", "Observation names are not unique")  # cells divide
            if comparisons := list(check.law(trial, check.case)):
                return comparisons
        problem = "Nothing was compared."
    except Exception as error:
        print(traceback.format_exc())
        problem = " ".join(f"{type(error).__name__}: {error}".split())
    return [Comparison(problem, "broken", np.nan, np.nan, 0)]
