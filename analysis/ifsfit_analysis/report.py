"""Puts a report together."""
import warnings
from collections.abc import Sequence
from pathlib import Path

import jinja2
import matplotlib.style
import pandas as pd

from . import tables
from .comparisons import compare_across_targets
from .document import Block, Document, heading, paragraph
from .errors import InputError
from .metrics import Metric
from .progress import Trace
from .results import IDENTITY, PAPER_COLUMNS, Results
from .source import Source
from .style import STYLE
from .target_report import Context, TargetReport, describe_run, pair_blocks, run_blocks

MOST_DRAWN = 4  # targets; each has a dozen figures
MOST_LISTED = 2000  # runs whose tables the page holds
FACTS = ["version", "created", "host", "system", "processor", "compiler", "ranks", "threads"]


def standing(source: Source) -> list[str]:
    done, failed = len(source.summary), len(source.failures)
    notes = []
    if done + failed < source.planned:
        notes.append(f"{source.name} is unfinished: {done:,} of {source.planned:,} runs are done. "
                     "Those that finish first may not be typical.")
    if failed:
        notes.append(f"In {source.name}, {failed:,} of {source.planned:,} runs failed, and are "
                     "left out.")
    return notes


def readings(results: Results) -> list[str]:
    """Says which reading of the ga-pso paper its runs follow. Older runs lack the setting."""
    swarms = {settings.get("ga-pso.cluster_swarms", False) for source in results.sources
              for settings in source.settings if settings["run.method"] == "ga-pso"}
    notes = {True: "ga-pso with ga-pso.cluster_swarms=true is our reading of the paper, not its "
                   "letter: on a picture of several colours, each colour cluster has a swarm of "
                   "its own. The paper describes no such swarms; false is the literal one.",
             False: "ga-pso with ga-pso.cluster_swarms=false, or from before that setting, is the "
                    "literal reading of the paper: whole codes only."}
    return [note for value, note in notes.items() if value in swarms]


def overview(context: Context, runs: pd.DataFrame, targets: list[TargetReport]) -> list[Block]:
    document = context.document
    leaders = pd.concat([target.statistics.head(1).assign(target=target.target)
                         for target in targets])
    columns = ["target", "configuration", "runs", "best", "median", "success_rate", "seconds"]
    blocks = [document.table("targets", leaders[columns], "For each target, the configuration "
                             f"with the best median {context.metric.title}.")]
    if across := compare_across_targets(runs, context.metric):
        blocks = [paragraph(f"“{across.ranking['configuration'].iloc[0]}” has the best mean rank "
                            f"over the targets. {across.finding}"), *blocks,
                  heading("Comparisons across targets"),
                  document.table("ranking", across.ranking, "Rank 1 is the best."),
                  *pair_blocks(document, "comparisons", across.pairs)]
    return blocks


def sections_of(context: Context, runs: pd.DataFrame, drawn: Sequence[str]) -> list[Block]:
    targets = [TargetReport(context, number, group)
               for number, (_, group) in enumerate(runs.groupby("target", sort=False), 1)]
    drawn = drawn or [target.target for target in targets[:MOST_DRAWN]]
    sections: list[Block] = []
    if len(targets) > 1:
        sections.append({"title": "All targets", "blocks": overview(context, runs, targets)})
    others = []
    for target in targets:
        if target.target in drawn:
            sections.append({"title": target.target,
                             "blocks": target.answer() + target.tables() + target.figures()})
        else:
            others.append({"kind": "folded", "text": target.target, "blocks": target.tables()})
    if others:
        sections.append({"title": "Other targets", "blocks": [
            paragraph("For a target's figures, name it with --target."), *others]})
    return sections


def every_run(context: Context, runs: pd.DataFrame) -> Block:
    """The per-iteration tables: a file of all, and the data from which the page shows any."""
    each = {run: context.traces[run].table for run in runs.index}
    stacked = pd.concat(each).droplevel(1)
    names = runs.loc[stacked.index, IDENTITY].reset_index(drop=True)
    links = {"Every run's final scores": context.document.csv("runs", context.results.summary),
             "Every run's iterations": context.document.csv(
                 "iterations", names.join(stacked.reset_index(drop=True)))}
    listed = list(each)[:MOST_LISTED]
    return {"names": [describe_run(context.results, run) for run in listed], "links": links,
            "headings": [tables.heading(column) for column in PAPER_COLUMNS],
            "rows": [tables.cells(each[run]) for run in listed], "count": len(each)}


def make_report(results: Results, metric: Metric, success: float, targets: Sequence[str],
                detailed: Sequence[str]) -> dict[str, bytes]:
    """The report's files by name, the page last."""
    summary, document = results.summary, Document()
    for target in targets:
        if target not in set(summary["target"]):
            raise InputError(f"no target is called {target}; there are "
                             + ", ".join(summary["target"].unique()))
    chosen = {run: results.index_of(run) for run in detailed}
    notes = [note for source in results.sources for note in standing(source)] + readings(results)
    runs = summary.drop_duplicates(["target", "configuration", "seed"])
    if len(runs) < len(summary):
        notes.append(f"{len(summary) - len(runs):,} of the runs repeat another's target, settings "
                     "and seed. Each counts once.")
    context = Context(results, {run: Trace.of(results, run) for run in runs.index}, metric, success,
                      document)

    with matplotlib.style.context(["default", STYLE]), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        sections = sections_of(context, runs, targets)
        for number, (name, run) in enumerate(chosen.items(), 1):
            sections.append({"title": f"Run {name}",
                             "blocks": run_blocks(context, run, f"run-{number}")})
    failures = [source.failures.assign(study=source.name) for source in results.sources
                if len(source.failures)]
    if failures:
        table = pd.concat(failures)[["study", "target", "method", "seed", "id", "cause"]]
        sections.append({"title": "Failed runs", "blocks": [
            document.table("failures", table, "Resuming the study tries them again.")]})

    templates = jinja2.Environment(loader=jinja2.FileSystemLoader(Path(__file__).parent),
                                   autoescape=True, undefined=jinja2.StrictUndefined,
                                   trim_blocks=True, lstrip_blocks=True)
    page = templates.get_template("page.html").render(
        sources=results.sources, facts=FACTS, notes=notes, sections=sections,
        runs=every_run(context, runs) if len(runs) else None)
    return {**document.files, "index.html": page.encode()}
