"""What a report keeps of the histories, and the statistics of each configuration."""
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from .metrics import IOU, Metric
from .results import Results, paper_rows
from .significance import bootstrap_interval


@dataclass
class Trace:
    """A history, reduced to the rows where a score changed, and the last."""
    columns: dict[str, Any]
    table: pd.DataFrame

    @staticmethod
    def of(results: Results, run: int) -> "Trace":
        history = results.history(run)
        scores = history.drop(columns=["iteration", "evaluations", "seconds"]).values
        kept = (np.diff(scores, axis=0, prepend=np.nan) != 0).any(axis=1)
        kept[-1] = True
        return Trace({name: history[name].values[kept] for name in history},
                     paper_rows(history, results.summary.at[run, "iterations"]))

    def at(self, budget: str, amounts: Any, column: str) -> Any:
        """NaN before the run's first row. After its last, the final value holds."""
        rows = np.searchsorted(self.columns[budget], amounts, side="right") - 1
        return np.where(rows >= 0, self.columns[column][rows], np.nan)

    def cost_of(self, quality: float, budget: str) -> float:
        """What it had spent when its IoU first reached `quality`; infinite if it never did."""
        reached = np.flatnonzero(self.columns[IOU] >= quality)
        return float(self.columns[budget][reached[0]]) if len(reached) else np.inf


def median(values: Iterable[float]) -> float:
    listed = list(values)
    return float(np.median(listed)) if listed else np.nan


def statistics(runs: pd.DataFrame, traces: dict[int, Trace], metric: Metric,
               success: float) -> pd.DataFrame:
    """A row for each configuration of one target, the best median first."""
    rows = []
    for name, group in runs.groupby("configuration", sort=False):
        scores = group[metric.column].values
        low, high = bootstrap_interval(scores)
        successes = group[group[IOU] >= success]
        rows.append({
            "configuration": name, "runs": len(group),
            "best": metric.sign * (metric.sign * scores).max(), "mean": scores.mean(),
            "deviation": scores.std(ddof=1) if len(scores) > 1 else np.nan,
            "median": median(scores), "mean_low": low, "mean_high": high,
            "success_rate": len(successes) / len(group),
            **{f"{budget}_to_success": median(min(traces[run].cost_of(success, budget), spent)
                                              for run, spent in successes[budget].items())
               for budget in ("seconds", "evaluations")},
            "seconds": median(group["seconds"]), "hamming": median(group["hamming"]),
            "blank_hamming": group["blank_hamming"].iloc[0]})
    return pd.DataFrame(rows).sort_values("median", key=lambda medians: -metric.sign * medians,
                                          kind="stable", ignore_index=True)


def expected_evaluations(runs: pd.DataFrame, traces: dict[int, Trace], order: list[str],
                         targets: Iterable[float]) -> pd.DataFrame:
    """COCO's expected running time: all evaluations up to the target, over the runs that reach it.

    A run that never does counts with all that it spent. There is a row for each target IoU and each
    configuration of one picture.
    """
    rows = []
    for target in targets:
        for name in order:
            spent = runs.loc[runs["configuration"] == name, "evaluations"]
            costs = np.array([traces[run].cost_of(target, "evaluations") for run in spent.index])
            reached = int(np.isfinite(costs).sum())
            total = np.minimum(costs, spent.values).sum()
            rows.append({"configuration": name, "target_iou": target, "runs": len(spent),
                         "reached": reached,
                         "expected_evaluations": total / reached if reached else np.inf})
    return pd.DataFrame(rows)


def blank_hamming(trace: Trace) -> float:
    """The figure's share of the cells of the run's mesh; NaN if it began without a mismatch."""
    hamming, ratio = trace.columns["hamming"][0], trace.columns["mismatch_ratio"][0]
    return float(hamming / ratio) if ratio > 0 else np.nan


def mesh_errors(runs: pd.DataFrame, traces: dict[int, Trace], order: list[str]) -> pd.DataFrame:
    """A row for each configuration of one target, from the last rows of its histories."""
    finals = pd.DataFrame([{"configuration": name, "hamming": traces[run].columns["hamming"][-1],
                            IOU: traces[run].columns[IOU][-1], "blank": blank_hamming(traces[run])}
                           for run, name in runs["configuration"].items()])
    return finals.groupby("configuration").agg(
        best_hamming=("hamming", "min"), mean_hamming=("hamming", "mean"),
        hamming_deviation=("hamming", "std"), blank_hamming=("blank", "max"),
        median_iou=(IOU, "median")).loc[order].reset_index()
