"""The result in words, and what a reader must know before quoting it."""

from collections.abc import Iterable, Iterator, Mapping

import pandas as pd

from burstbench.report.entrants import Entrant
from burstbench.report.scenarios import Facts
from burstbench.report.standings import Ranking

MANY_DORMANT = 0.25


def number(value: float | None) -> str:
    """A score to three decimals, or to two digits if it is tiny."""
    if value is None or pd.isna(value):
        return "\N{EN DASH}"
    if abs(value) >= 100:
        return f"{value:,.0f}"
    return f"{value:#.2g}" if 0 < abs(value) < 0.01 else f"{value:.{2 if value > 1 else 3}f}"


def count(n: int, noun: str) -> str:
    return f"{n:,} {noun}{'' if n == 1 else 's'}"


def listed(names: Iterable[str], limit: int = 6) -> str:
    """Names as in a sentence: a, b and c."""
    words = list(names)
    if len(words) > limit:
        words[limit - 1 :] = [f"{len(words) - limit + 1:,} more"]
    return " and ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))


def headline(ranking: Ranking, entrants: Mapping[str, Entrant]) -> str:
    table = ranking.table
    if (table["failures"] == table["runs"]).all():
        return "No method finished, so there is no ranking."
    first = table[table["rank"] == 1]
    if first.empty:
        return "No method but the controls has a score, so there is no ranking."
    names = [f"{n} ({entrants[n].tag})" if entrants[n].tag else n for n in first.index]
    best = first.iloc[0]
    text = (
        f"{listed(names)} {'ranks' if len(first) == 1 else 'share the'} first"
        f"{'' if len(first) == 1 else ' rank'}, with a mean average precision of "
        f"{number(best['mean'])} where chance gives {number(ranking.chance)}."
    )
    if pd.isna(best["low"]):
        return f"{text} With one replicate, there is no telling whether that order would hold."
    if rivals := [name for name in best["tied_with"] if name not in first.index]:
        return f"{text} These replicates cannot tell that apart from {listed(rivals)}."
    return f"{text} The lead is clear of the spread between replicates." if len(table) > 1 else text


def cautions(
    scores: pd.DataFrame, facts: Mapping[str, Facts], agreements: Mapping[str, pd.DataFrame]
) -> Iterator[tuple[str, str]]:
    """Pairs of a heading and a text."""
    if len(failed := scores[scores["status"] != "ok"]):
        yield (
            f"{len(failed):,} of {count(len(scores), 'run')} did not finish.",
            f"Each counts as 0 in the ranking. This affects {listed(failed['method'].unique())}.",
        )
    if approximate := [f"{name} ({of.model})" for name, of in facts.items() if of.approximate]:
        yield (
            "Some data are approximate.",
            f"The ranking includes {listed(approximate)}, not simulated exactly.",
        )
    shares = {name: (of.n_dormant or 0) / max(1, of.n_edges) for name, of in facts.items()}
    if dormant := [f"{name} ({s:.0%})" for name, s in shares.items() if s >= MANY_DORMANT]:
        yield (
            "Many edges are dormant.",
            f"In {listed(dormant)}, that share of the true edges hardly ever changes its target's "
            "burst frequency, so the data hold almost no trace of them. Balance the network, or "
            "score active edges only.",
        )
    if differing := [name for name, table in agreements.items() if table["differs"].any()]:
        yield (
            "A simulation differs from its reference.",
            f"In {listed(differing)}, the two models are further apart than sampling explains.",
        )
    if len(unscored := scores.loc[scores["chance"].isna(), "scenario"].unique()):
        yield (
            "Some data cannot be scored.",
            f"The ranking leaves out the datasets of {listed(unscored)} with no true edge to find.",
        )
