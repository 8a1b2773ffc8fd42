"""The last lines of a run: where the results are, and which methods did not finish."""

import csv
from pathlib import Path

MAX_LISTED = 10


def summarise(scores: str) -> str:
    with Path(scores).open(encoding="utf-8", newline="") as file:
        runs = list(csv.DictReader(file, delimiter="\t"))
    failures = [run for run in runs if run["status"] != "ok"]
    if not failures:
        return f"All {len(runs):,} runs of methods are ok. Their scores are in {scores}."
    alike: dict[tuple[str, str], list[dict[str, str]]] = {}
    for run in failures:
        alike.setdefault((run["method"], run["status"]), []).append(run)
    lines = [
        f"  {method}: {status} in {len(group):,}. {group[0]['note']} See {group[0]['log']}"
        for (method, status), group in list(alike.items())[:MAX_LISTED]
    ]
    count = f"{len(failures):,} of {len(runs):,} runs of methods failed"
    return "\n".join([f"{count}, and count as 0 in the ranking. All are in {scores}.", *lines])
