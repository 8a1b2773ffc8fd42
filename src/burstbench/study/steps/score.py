"""Scoring every method's run on one dataset."""

import hashlib
import json
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from burstbench.evaluation.runs import evaluate_run
from burstbench.evaluation.truth import load_truth
from burstbench.files import atomic_path
from burstbench.tables.write import write_table

MAX_EDGES_KEPT = 100_000


def score_runs(
    spec: dict[str, Any],
    dataset: str,
    outcomes: Sequence[str],
    answers: Sequence[str],
    path: str,
    edges_folder: str,
) -> None:
    """Write the runs' scores as JSON, and each one's strongest edges as a table."""
    truth, runs = load_truth(dataset), []
    true_edges = sorted(zip(truth.names[truth.regulator], truth.names[truth.target], strict=True))
    truth_digest = hashlib.sha256(repr(true_edges).encode()).hexdigest()
    Path(edges_folder).mkdir(parents=True, exist_ok=True)
    for method, outcome, answer in zip(spec["methods"], outcomes, answers, strict=True):
        run = evaluate_run(outcome, answer, truth, **spec["options"])
        if run.row["status"] == "ok":
            strongest = run.edges["score"].abs().nlargest(MAX_EDGES_KEPT).index
            write_table(run.edges.loc[strongest], Path(edges_folder, f"{method}.tsv"))
        runs.append(
            {
                "labels": spec["labels"] | {"method": method},
                "truth": truth_digest,
                "row": run.row,
                "curve": run.curve.to_dict("records"),
                "top_edges": run.top_edges.to_dict("records"),
            }
        )
        print(f"{method}: {run.row['status']} {run.row['note']}")
    with atomic_path(path) as scratch:
        scratch.write_text(json.dumps(runs, default=lambda number: number.item()))
