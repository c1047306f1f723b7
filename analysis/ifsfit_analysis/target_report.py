"""What a report says about one target."""
from __future__ import annotations

import itertools
import math
import re

import pandas as pd

from . import pictures, plots
from .context import Context
from .document import MOST_ROWS, Block, Document, folded, heading, paragraph, sentences
from .drawing import Easel, spread
from .metrics import IOU, traced
from .progress import expected_evaluations, median, mesh_errors, statistics
from .results import Results
from .style import COLORS, capitalized
from .truth import truth_blocks
from .wording import UNFINISHED

MOST_HEAT_MAPS = 3
MOST_OWN_VALUES = 8
MOST_OPEN_SENTENCES = 5
# In a table of their own, since one of all columns is too wide for a paper.
COST_COLUMNS = ["success_rate", "seconds_to_success", "evaluations_to_success", "seconds",
                "evaluations", "hamming", "blank_hamming"]


def describe_run(results: Results, run: int) -> str:
    row = results.summary.loc[run]
    return f"{row['target']}, {row['configuration']}, seed {row['seed']} (run {row['id']})"


def pair_blocks(document: Document, name: str, pairs: pd.DataFrame) -> list[Block]:
    leader = pairs["first"].iloc[0]
    table = document.table(
        name, pairs, "Two-sided tests. A is for the first against the second. Evaluations are the "
        "mean of a run.", ["first_seconds", "second_seconds", "first_failed", "second_failed",
                           "winner", "finding"])
    texts = list(pairs.loc[pairs["first"] == leader, "finding"])
    leaders = (sentences(texts) if len(texts) <= MOST_OPEN_SENTENCES else
               folded(f"“{leader}” against each of the {len(texts)} others", [sentences(texts)]))
    return [paragraph("Each p is corrected for all tests of this report, by Holm's method. A is "
                      "the chance that the first named scores better than the second."),
            leaders, folded("The tests", [table])]


def run_blocks(context: Context, run: int, name: str) -> list[Block]:
    results, document = context.results, context.document
    easel = Easel(results, run)
    frames = easel.evolution()
    row = results.summary.loc[run]
    reason = f": {row['reason']}" if isinstance(row.get("reason"), str) and row["reason"] else ""
    verdict = f". The method's verdict is {row['verdict']}{reason}." if row["verdict"] else ""
    local = (f" The local search starts after iteration {row['iterations']:,}."
             if row["local_iterations"] else "")
    blocks = [
        paragraph(describe_run(results, run) + verdict),
        document.table(f"{name}-iterations", results.iteration_table(run),
                       "The best code so far, on the run's mesh." + local),
        document.figure(f"{name}-evolution", pictures.strip(frames),
                        "The best code, evenly spaced among its improvements.", dpi=220),
        document.animation(f"{name}-evolution", pictures.animation(frames), "The same, animated."),
        document.figure(f"{name}-overlays",
                        pictures.overlays(easel.mask, easel.lit_along_the_run()),
                        "The same codes against the target. In the overlay, hits are dark, misses "
                        "blue and excess orange.", dpi=220)]
    fitness, diversity = (results.read(run, f"islands/{part}") for part in ("fitness", "diversity"))
    if fitness.size:
        blocks.append(document.figure(
            f"{name}-islands", pictures.islands({"Best fitness": fitness, "Diversity": diversity}),
            "Each island up to the local search. Lower fitness is better."))
    own = [column for column in results.history(run) if column.startswith("own_")][:MOST_OWN_VALUES]
    for first in range(0, len(own), 2):
        series = {column.removeprefix("own_"): results.read(run, f"islands/{column}")
                  for column in own[first:first + 2]}
        blocks.append(document.figure(f"{name}-own-{first // 2 + 1}", pictures.islands(series),
                                      "What the method has recorded of itself, on each island."))
    return blocks


class TargetReport:
    def __init__(self, context: Context, number: int, runs: pd.DataFrame) -> None:
        self.context, self.document = context, context.document
        self.metric, self.success = context.request.metric, context.request.success
        self.runs, self.traces = runs, context.field.traces
        self.target: str = runs["target"].iloc[0]
        stem = re.sub(r"[^A-Za-z0-9]+", "-", self.target.rsplit(".", 1)[0])[:40].strip("-")
        self.name = f"{number}-{stem or 'target'}"  # for files
        self.statistics = statistics(runs, self.traces, self.metric, self.success)
        self.order: list[str] = list(self.statistics["configuration"])
        self.groups = dict(list(runs.groupby("configuration", sort=False)))
        self.pairs = pd.DataFrame()  # set later, since all targets share one correction
        leaders = self.groups[self.order[0]].loc[lambda runs: runs["maps"] > 0]  # not failed
        self.best_run = (int((self.metric.sign * leaders[self.metric.column]).idxmax())
                         if len(leaders) else None)

    def blocks(self, with_figures: bool) -> list[Block]:
        if not with_figures or self.best_run is None:
            return self._tables()
        return [*self._answer(self.best_run), *self._tables(), *self._distributions(),
                heading("More"), folded("Convergence", self._progress()),
                folded("The best run, iteration by iteration",
                       run_blocks(self.context, self.best_run, self.name))]

    def _answer(self, run: int) -> list[Block]:
        easel = Easel(self.context.results, run, self.runs.loc[run].get("until", math.inf))
        drawn, lit = easel.draw(easel.code), easel.lit()
        code_file = f"codes/{self.name}.json"
        self.document.files[code_file] = easel.code_json(easel.code).encode()
        code = self.document.table(f"{self.name}-code", easel.code,
                                   "Its code: x' = a x + b y + e, y' = c x + d y + f.")
        code["links"]["code.json"] = code_file
        colors = self.document.figure(
            f"{self.name}-histograms", pictures.histograms(easel.pixels[easel.mask], drawn[lit]),
            "The colours of both figures, without the background.")
        recovery = self.document.figure(
            f"{self.name}-recovery", pictures.recovery(easel.pixels, easel.mask, drawn, lit),
            "In the overlay, hits are dark, misses blue and excess orange.", dpi=300)
        return [paragraph(self.verdict()), recovery, code,
                folded("Colours", [colors, *self._clusters(easel)])]

    def _clusters(self, easel: Easel) -> list[Block]:
        pixels, table = easel.clusters()
        if len(table) == 1:
            return []
        name = f"{self.name}-clusters"
        return [self.document.figure(
                    name, pictures.clusters(pixels, easel.mask, list(table["color"])),
                    "The target's colour clusters, each in its dominant colour.", dpi=220),
                self.document.table(name, table, "The clusters and their dominant colours.")]

    def _tables(self) -> list[Block]:
        blank = self.metric.blank
        if blank is None:
            blank = self.runs["blank_hamming"].iloc[0]
        scores = self.document.table(
            f"{self.name}-statistics", self.statistics.drop(columns=COST_COLUMNS),
            f"{capitalized(self.metric.title)} at the picture's full size, where a blank picture "
            f"scores {blank:.4g}. The interval is the mean's, by the bootstrap."
            + (" A failed run scores as a blank picture does, or as the worst run if that is worse."
               if self.runs["failed"].any() else ""))
        costs = self.document.table(
            f"{self.name}-success", self.statistics[["configuration", "failed", *COST_COLUMNS]],
            f"A success has an IoU of {self.success:g} or more at full size. Times, "
            "evaluations and Hamming errors are medians.")
        on_mesh = self.document.table(
            f"{self.name}-mesh-errors", mesh_errors(self.runs, self.traces, self.order),
            "The final Hamming error on each run's own mesh, as the papers give it. Different "
            "meshes do not compare.")
        stops = {self.context.results.configurations[name].get("run.target_iou", 0)
                 for name in self.order}
        expected = self.document.table(
            f"{self.name}-expected-evaluations",
            expected_evaluations(self.runs, self.traces, self.order,
                                 sorted(stops - {0} | {self.success})),
            "The expected evaluations to reach an IoU on the run's mesh, as in COCO: those of all "
            "runs, each up to the target or to its end, over the number of runs that reach it.")
        blocks = [heading("Configurations"), scores, costs,
                  *truth_blocks(self.document, f"{self.name}-truth", self.runs),
                  folded("Expected evaluations, and errors on the mesh", [expected, on_mesh])]
        if len(self.pairs):
            blocks += [heading("Comparisons"),
                       *pair_blocks(self.document, f"{self.name}-comparisons", self.pairs)]
        return blocks

    def verdict(self) -> str:
        """On the best run of the configuration that has the best median."""
        if self.best_run is None:
            return f"On {self.target}, “{self.order[0]}” has no run that drew anything."
        text = self._describe_best(self.runs.loc[self.best_run])
        return text + (UNFINISHED if self.runs["unfinished"].any() else "")

    def _describe_best(self, run: pd.Series) -> str:
        top, text = self.statistics.iloc[0], ""
        if len(self.runs) > 1:
            text = (f"“{self.order[0]}” has {'the best' if len(self.order) > 1 else 'a'} median "
                    f"{self.metric.title}{',' if len(self.order) > 1 else ' of'} "
                    f"{top['median']:.4f}. ")
        text += (f"The best of its {top['runs']} runs, with seed {run['seed']}," if top["runs"] > 1
                 else f"The run of {run['method']} with seed {run['seed']}")
        if pd.notna(agreement := run.get("density_agreement")) and "until" not in run:
            return text + (f" has {run['maps']:.0f} maps, and its density agrees with the "
                           f"picture's to {agreement:.1%}. IoU counts lit cells, and says little "
                           "of a density.")
        text += (f" reaches an IoU of {run[IOU]:.4f} with {run['maps']:.0f} maps. Its Hamming "
                 f"error is {run['hamming']:.4f}, and a blank picture's {run['blank_hamming']:.4f}")
        return text + ("." if run["hamming"] < run["blank_hamming"] or run["verdict"] == "recovered"
                       else ", so by that measure it is no better than drawing nothing.")

    def _sample(self, most: int) -> tuple[list[str], str]:
        """As many configurations as a figure can show, in the study's order, and a word on it."""
        chosen = {self.order[index] for index in spread(len(self.order), most)}
        note = (f" These are {most} of the {len(self.order)} configurations, evenly spaced from "
                "the best to the worst.") if len(chosen) < len(self.order) else ""
        return [name for name in self.groups if name in chosen], note

    def _distributions(self) -> list[Block]:
        if len(self.runs) == 1:
            return []
        names, note = self._sample(MOST_ROWS)
        scores = {name: self.groups[name][self.metric.column].values for name in names}
        return [heading("Final scores"),
                self.document.figure(f"{self.name}-boxes", plots.boxes(scores, self.metric),
                                     "Quartiles, and a dot for each run." + note),
                *self._sweeps()]

    def _sweeps(self) -> list[Block]:
        results, blocks = self.context.results, []
        for number, source in enumerate(results.sources, 1):
            own = {*results.summary.loc[results.summary["study"] == source.name, "configuration"],
                   *results.failures.loc[results.failures["study"] == source.name, "configuration"]}
            runs = self.runs[self.runs["configuration"].isin(own)]
            values = {name: [results.configurations[one].get(name) for one in runs["configuration"]]
                      for name in source.swept}
            varied = [name for name in values if len(set(values[name])) > 1]
            name = f"{self.name}-sweep-{number}"
            if len(varied) == 1:
                figure = plots.sweep_curve(varied[0], values[varied[0]], runs, self.metric)
                blocks.append(self.document.figure(
                    name, figure, f"The sweep of {source.name}: medians and quartiles."))
            pairs = itertools.islice(itertools.combinations(varied, 2), MOST_HEAT_MAPS)
            for letter, pair in zip("abc", pairs):
                figure = plots.sweep_heat_map({one: values[one] for one in pair}, runs, self.metric)
                pooled = " and the other swept settings" if len(varied) > 2 else ""
                blocks.append(self.document.figure(
                    name + letter, figure,
                    f"The sweep of {source.name}: medians over the seeds{pooled}."))
        return blocks

    def _progress(self) -> list[Block]:
        names, note = self._sample(len(COLORS))
        groups = {name: [self.traces[run] for run in self.groups[name].index] for name in names}
        finished = {name: kept for name in names
                    if (kept := [trace for trace in groups[name] if not trace.failed])}
        typical = median(self.traces[run].columns[IOU].max() for run in self.runs.index)
        qualities = sorted({max(0.05, math.floor(20 * typical) / 20), self.success})
        metric = traced(self.metric)
        title = f"{capitalized(metric.title)} on the run's mesh"
        return [
            self.document.figure(
                f"{self.name}-convergence", plots.convergence(groups, metric.column, title),
                "The best code so far: medians and quartiles. A coarse mesh is easier to match "
                "than the full picture." + note),
            self.document.figure(
                f"{self.name}-maps", plots.convergence(finished, "maps", "Number of maps, N"),
                "Its number of maps: medians and quartiles." + note),
            self.document.figure(
                f"{self.name}-attainment", plots.attainment(groups, qualities),
                "The share of runs that reach a quality on their mesh within a budget." + note)]
