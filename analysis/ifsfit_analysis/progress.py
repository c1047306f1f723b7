"""What a report keeps of the histories, and the statistics of each configuration."""
from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from .metrics import IOU, METRICS, Metric
from .results import PAPER_COLUMNS, Results, paper_rows
from .significance import bootstrap_interval

BUDGETS = ("evaluations", "seconds")
SCORES: dict[str, type] = {
    **dict.fromkeys(("maps", "mismatches", "intersection", "union"), np.int64),
    **dict.fromkeys(("fitness", *METRICS), np.float64)}


@dataclass
class Trace:
    """A history, reduced to the rows where a score changed, and the last."""
    columns: dict[str, Any]
    table: dict[str, Any]  # the columns of the ga-pso paper's table
    failed: bool = False

    @staticmethod
    def of(results: Results, run: int) -> Trace:
        history = results.history_columns(
            run, {"evaluations": np.int64, "seconds": np.float64, **SCORES})
        history["iteration"] = np.arange(len(history["seconds"]))
        kept = np.diff([history[name] for name in SCORES], prepend=np.nan).any(axis=0)
        kept[-1] = True
        rows = paper_rows(len(kept) - 1, results.summary.at[run, "iterations"])
        return Trace({name: history[name][kept]
                      for name in ("iteration", *BUDGETS, "maps", *METRICS)},
                     {name: history[name][rows] for name in PAPER_COLUMNS})

    @staticmethod
    def of_failure(run: pd.Series) -> Trace:
        """It has its scores from the start to all that it is charged."""
        return Trace({**{budget: np.array([0, run[budget]]) for budget in BUDGETS},
                      **{name: np.full(2, run[name]) for name in METRICS}}, {}, failed=True)

    def at(self, budget: str, amounts: Any, column: str) -> Any:
        """NaN before the run's first row. After its last, the final value holds."""
        rows = np.searchsorted(self.columns[budget], amounts, side="right") - 1
        return np.where(rows >= 0, self.columns[column][rows], np.nan)

    def cost_of(self, quality: Any, budget: str) -> Any:
        """What it had spent when its IoU first reached `quality`; infinite if it never did."""
        best = np.maximum.accumulate(self.columns[IOU][:0 if self.failed else None])
        return np.append(self.columns[budget][:len(best)], np.inf)[np.searchsorted(best, quality)]


def median(values: Iterable[float]) -> float:
    listed = list(values)
    return float(np.median(listed)) if listed else np.nan


def statistics(runs: pd.DataFrame, traces: dict[int, Trace], metric: Metric,
               success: float) -> pd.DataFrame:
    """A row for each configuration of one target, the best median first. A failed run counts with
    its scores, but not in what was spent, which is not known."""
    rows = []
    for name, group in runs.groupby("configuration", sort=False):
        scores = group[metric.column].values
        low, high = bootstrap_interval(scores)
        finished = group[[not traces[run].failed for run in group.index]]
        successes = finished[finished[IOU] >= success]
        rows.append({
            "configuration": name, "runs": len(group), "failed": len(group) - len(finished),
            "best": metric.sign * (metric.sign * scores).max(), "mean": scores.mean(),
            "deviation": scores.std(ddof=1) if len(scores) > 1 else np.nan,
            "median": median(scores), "mean_low": low, "mean_high": high,
            "success_rate": len(successes) / len(group),
            **{f"{budget}_to_success": median(min(traces[run].cost_of(success, budget), spent)
                                              for run, spent in successes[budget].items())
               for budget in ("seconds", "evaluations")},
            "seconds": median(finished["seconds"]), "evaluations": median(finished["evaluations"]),
            "hamming": median(group["hamming"]), "blank_hamming": group["blank_hamming"].iloc[0]})
    rows.sort(key=lambda row: (-metric.sign * row["median"], row["failed"] / row["runs"],
                               -row["mean"] if metric.column == "true_code" else 0))
    return pd.DataFrame(rows)


def expected_evaluations(runs: pd.DataFrame, traces: dict[int, Trace], order: list[str],
                         targets: Iterable[float]) -> pd.DataFrame:
    """COCO's expected running time: all evaluations up to the target, over the runs that reach it.

    A run that never does counts with all that it spent, and a failed one with all that it is
    charged. There is a row for each target IoU and each configuration of one picture.
    """
    rows = []
    for target in targets:
        for name in order:
            spent = runs.loc[runs["configuration"] == name, "evaluations"]
            costs = np.array([traces[run].cost_of(target, "evaluations") for run in spent.index])
            reached = int(np.isfinite(costs).sum())
            total = np.minimum(costs, spent.values).sum()
            rows.append({"configuration": name, "target_iou": target, "runs": len(spent),
                         "failed": sum(traces[run].failed for run in spent.index),
                         "reached": reached,
                         "expected_evaluations": total / reached if reached else np.inf})
    return pd.DataFrame(rows)


def blank_hamming(trace: Trace) -> float:
    """The figure's share of the cells of the run's mesh; NaN if it began without a mismatch."""
    hamming, ratio = trace.columns["hamming"][0], trace.columns["mismatch_ratio"][0]
    return float(hamming / ratio) if ratio > 0 and not trace.failed else np.nan


def mesh_errors(runs: pd.DataFrame, traces: dict[int, Trace], order: list[str]) -> pd.DataFrame:
    """A row for each configuration of one target, from the last rows of its histories."""
    finals = pd.DataFrame([{"configuration": name, "hamming": traces[run].columns["hamming"][-1],
                            IOU: traces[run].columns[IOU][-1], "blank": blank_hamming(traces[run])}
                           for run, name in runs["configuration"].items()])
    return finals.groupby("configuration").agg(
        best_hamming=("hamming", "min"), mean_hamming=("hamming", "mean"),
        hamming_deviation=("hamming", "std"), blank_hamming=("blank", "max"),
        median_iou=(IOU, "median")).loc[order].reset_index()
