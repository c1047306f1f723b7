"""What a report says of races. They choose their runs by the scores, so no test applies."""
from __future__ import annotations

import pandas as pd

from .context import Context
from .document import Block, paragraph
from .results import Results

FATES = ["winner", "as good", "open", "racing", "cut short", "behind"]


def has_race(results: Results) -> bool:
    return any(source.race for source in results.sources)


def confirms(results: Results, runs: pd.DataFrame) -> pd.Series:
    """Which of these runs have a race's fresh seeds."""
    fresh = {(source.name, seed) for source in results.sources if source.race
             for seed in source.race.fresh_seeds}
    return pd.Series([run in fresh for run in zip(runs["study"], runs["seed"])], runs.index, bool)


def race_findings(results: Results) -> list[str]:
    return [f"{source.name}: {finding}" if len(results.sources) > 1 else finding
            for source in results.sources if source.race for finding in source.race.findings]


def race_sections(context: Context) -> list[Block]:
    sources, sections = context.results.sources, []
    for number, source in enumerate(sources, 1):
        if not source.race:
            continue
        table = source.race.configurations
        order = table.assign(place=table["fate"].map(FATES.index), later=-table["round"])
        table = table.loc[order.sort_values(["place", "later", "gap"], kind="stable").index,
                          ["configuration", "fate", "round", "seeds", "mean", "gap", "reason"]]
        blocks = [context.document.table(
            "race" if number == 1 else f"race-{number}", table,
            f"Each configuration after the last round that it took part in, by "
            f"{source.race.metric}. The gap is to that round's leader. Those that are “behind” or "
            "“cut short” were dropped then."),
            paragraph("The rest of this page describes the racing runs, without the fresh seeds. "
                      "It makes no tests, since the race chose those runs by their scores, and "
                      "dropped configurations have fewer of them. Take [race] out of the study "
                      "file to complete the grid.")]
        sections.append({"title": "The race" + f" of {source.name}" * (len(sources) > 1),
                         "blocks": blocks})
    return sections
