"""The result in words, and what a reader must know before quoting it."""

from collections.abc import Iterable, Iterator, Mapping

import pandas as pd

from burstbench.report.entrants import Entrant
from burstbench.report.facts import Facts
from burstbench.report.inputs import Study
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
    best, place = first.iloc[0], "ranks first" if len(first) == 1 else "share the first rank"
    text = (
        f"{listed(names)} {place}, with a mean average precision of "
        f"{number(best['mean'])} where chance gives {number(ranking.chance)}."
    )
    if pd.isna(best["low"]):
        return f"{text} With one replicate, there is no telling whether that order would hold."
    if rivals := [name for name in best["tied_with"] if name not in first.index]:
        return f"{text} These replicates cannot tell that apart from {listed(rivals)}."
    leads = len(first) == 1 and table["rank"].count() > 1
    return f"{text} Its lead is clear of the spread between replicates." if leads else text


def cautions(
    study: Study, facts: Mapping[str, Facts], agreements: Mapping[str, pd.DataFrame]
) -> Iterator[tuple[str, str]]:
    """Pairs of a heading and a text."""
    if len(study.scores):
        yield from _cautions_on_scores(study.scores)
    if approximate := [f"{name} ({of.model})" for name, of in facts.items() if of.approximate]:
        yield "Some data are approximate.", f"No exact model simulated {listed(approximate)}."
    shares = {name: (of.n_dormant or 0) / max(1, of.n_edges) for name, of in facts.items()}
    if dormant := [f"{s:.0%} in {name}" for name, s in shares.items() if s >= MANY_DORMANT]:
        yield (
            f"Many true edges are dormant: {listed(dormant)}.",
            "They hardly ever change their target's burst frequency, so the data hold almost no "
            "trace of them. "
            + (
                "The scores leave them out."
                if study.scoring.get("active_only")
                else "Balance the network, or score active edges only."
            ),
        )
    if differing := [name for name, table in agreements.items() if table["differs"].any()]:
        yield (
            "A simulation differs from its reference.",
            f"In {listed(differing)}, the two models are further apart than sampling explains.",
        )


def _cautions_on_scores(scores: pd.DataFrame) -> Iterator[tuple[str, str]]:
    if len(failed := scores[scores["status"] != "ok"]):
        yield (
            f"{len(failed):,} of {count(len(scores), 'run')} did not finish.",
            f"Each counts as 0 in the ranking. This affects {listed(failed['method'].unique())}.",
        )
    if len(unscored := scores.loc[scores["chance"].isna(), "scenario"].unique()):
        yield (
            "Some data cannot be scored.",
            f"The ranking leaves out the datasets of {listed(unscored)} with no true edge to find.",
        )
