"""Puts a report together."""
from __future__ import annotations

import warnings
from pathlib import Path

import jinja2
import matplotlib.style
import numpy as np
import pandas as pd

from . import tables
from .comparisons import compare_everywhere
from .context import Context, Request
from .decision_report import decision_blocks, margin_of
from .decisions import make_decisions
from .document import Block, Document, folded, paragraph
from .equal_budgets import common_budget, cut_runs
from .errors import InputError
from .field import ONE_RUN, Field, make_field
from .findings import findings, is_sweep
from .notes import readings, repeats, standing
from .overview import overview
from .progress import Trace
from .race_report import confirms, has_race, race_findings, race_sections
from .results import IDENTITY, PAPER_COLUMNS, Results
from .style import STYLE
from .target_report import TargetReport, describe_run, run_blocks
from .truth import rankable, truth_blocks, truth_sentence

# A target's dozen figures take most of a report's time. Of more targets, only the first has any.
MOST_DRAWN = 4
MOST_LISTED = 2000  # runs whose tables the page holds
FACTS = ["version", "commit", "created", "host", "system", "processor", "compiler", "ranks",
         "threads"]


def field_of(results: Results, request: Request) -> tuple[Field, list[str]]:
    """With a note on the equal budget, if one is asked for."""
    finished = results.summary.drop_duplicates(ONE_RUN)
    finished = finished.assign(by_clock=finished["ending"] == "time_limit")
    traces = {run: Trace.of(results, run) for run in finished.index}
    if not request.equal or finished.empty:
        return make_field(results, finished, traces), []
    groups = [group for _, group in finished.groupby("target", sort=False)]
    amounts = [request.budget or common_budget(group, request.equal) for group in groups]
    cut = pd.concat([cut_runs(results, group, traces, request.equal, amount)
                     for group, amount in zip(groups, amounts)])
    span = " to ".join(dict.fromkeys(f"{amount:,.0f}" if amount >= 100 else f"{amount:.3g}"
                                     for amount in (min(amounts), max(amounts))))
    return make_field(results, cut, traces), [
        f"Every run is scored by the code that it had after {span} {request.equal}"
        f"{', by target' if ' to ' in span else ''}, or at its end if that came sooner."]


def target_sections(context: Context, targets: list[TargetReport]) -> list[Block]:
    """A target is open on the page if it is the only one, or was named."""
    named = context.request.targets
    drawn = named or [target.target for target in
                      targets[:None if len(targets) <= MOST_DRAWN else 1]]
    sections, others = [], []
    for target in targets:
        blocks = target.blocks(target.target in drawn)
        if len(targets) == 1 or target.target in named:
            sections.append({"title": target.target, "blocks": blocks})
        else:
            others.append(folded(target.target, blocks))
    if others:
        hint = [paragraph("For the figures of a target that has none here, name it with --target.")]
        sections.append({"title": "Other targets" if sections else "Each target",
                         "blocks": (hint if len(drawn) < len(targets) else []) + others})
    return sections


def judge(context: Context) -> tuple[list[str], list[Block]]:
    """The opening findings, and the sections that they rest on."""
    runs, metric = context.field.runs, context.request.metric
    if context.field.finished().empty:
        return ["No run has finished.", *race_findings(context.results)], race_sections(context)
    targets = [TargetReport(context, number, group)
               for number, (_, group) in enumerate(runs.groupby("target", sort=False), 1)]
    if has_race(context.results):
        return race_findings(context.results), [*race_sections(context),
                                                *target_sections(context, targets)]
    tested, across = compare_everywhere(
        runs, [(target.runs, target.order) for target in targets], metric)
    for target, pairs in zip(targets, tested):
        target.pairs = pairs
    decisions = make_decisions(runs, context.results.configurations, metric, margin_of(context))
    sections = target_sections(context, targets)
    if len(targets) > 1:
        sections.insert(0, {"title": "All targets",
                            "blocks": [*overview(context, targets, across),
                                       *truth_blocks(context.document, "truth", runs)]})
    if decisions:
        sections.insert(0 if is_sweep(runs) else 1,
                        {"title": "Quality and cost",
                         "blocks": decision_blocks(context, decisions)})
    opening = [*findings(context, targets, across, decisions), truth_sentence(runs)]
    return list(filter(None, opening)), sections


def every_run(context: Context) -> Block | None:
    """The per-iteration tables: a file of all, and the data from which the page shows any."""
    runs = context.field.finished().index
    if runs.empty:
        return None
    each = [context.field.traces[run].table for run in runs]
    sizes = [len(table["iteration"]) for table in each]
    stacked = pd.DataFrame({name: np.concatenate([table[name] for table in each])
                            for name in PAPER_COLUMNS})
    names = context.results.summary.loc[runs.repeat(sizes), IDENTITY].reset_index(drop=True)
    links = {"Every run's final scores": context.document.csv("runs", context.results.summary),
             "Every run's iterations": context.document.csv("iterations", names.join(stacked))}
    ends = np.cumsum(sizes[:MOST_LISTED])
    cells = tables.cells(stacked.head(ends[-1]))
    return {"names": [describe_run(context.results, run) for run in runs[:MOST_LISTED]],
            "links": links, "headings": [tables.heading(column) for column in PAPER_COLUMNS],
            "rows": [cells[end - size:end] for end, size in zip(ends, sizes)], "count": len(runs)}


def make_report(results: Results, request: Request) -> tuple[dict[str, bytes], Field]:
    """The report's files by name, the page last; and the runs as it judged them."""
    known = list(dict.fromkeys([*results.summary["target"], *results.failures["target"]]))
    for target in request.targets:
        if target not in known:
            raise InputError(f"no target is called {target}; there are " + ", ".join(known))
    chosen = {run: results.index_of(run) for run in request.runs}
    field, budget_notes = field_of(results, request)
    field.runs, truth_notes = rankable(field.runs[~confirms(results, field.runs)], request.metric)
    context = Context(results, field, request, Document())

    with matplotlib.style.context(["default", STYLE]), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        opening, sections = judge(context)
        for number, (name, run) in enumerate(chosen.items(), 1):
            sections.append({"title": f"Run {name}",
                             "blocks": run_blocks(context, run, f"run-{number}")})
    if len(results.failures):
        failures = results.failures[["study", "target", "configuration", "method", "seed", "id",
                                     "cause"]]
        sections.append({"title": "Failed runs", "blocks": [context.document.table(
            "failures", failures, "Resuming the study tries them again.", ["method"])]})

    templates = jinja2.Environment(loader=jinja2.FileSystemLoader(str(Path(__file__).parent)),
                                   autoescape=True, undefined=jinja2.StrictUndefined,
                                   trim_blocks=True, lstrip_blocks=True)
    page = templates.get_template("page.html").render(
        sources=results.sources, facts=FACTS, findings=opening, sections=sections,
        notes=budget_notes + truth_notes + standing(results) + repeats(results),
        readings=readings(results), runs=every_run(context))
    return {**context.document.files, "index.html": page.encode()}, field
