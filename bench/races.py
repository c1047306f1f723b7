#!/usr/bin/env python3
"""Races ifsfit against irace on one table of real scores, with equal budgets.

    ifsfit study configs/tuning-table.toml -o out/table --discard-state
    bench/races.py out/table

Needs build/bench/races, and R with irace (Debian's r-cran-irace). Each trial shuffles the seeds,
and both tuners look their runs up in the table. A winner's loss is how far its mean over all seeds
is below the best mean.
"""
from __future__ import annotations

import argparse
import subprocess
import tempfile
from pathlib import Path
from typing import Any

import h5py
import numpy as np
import pandas as pd

ROOT = Path(__file__).resolve().parent.parent
# irace has its default settings. Its parameters are ordinal, since the table has only the grid.
IRACE = """
suppressMessages(library(irace))
words <- commandArgs(TRUE)
levels <- as.integer(strsplit(words[3], ",")[[1]])
scores <- as.matrix(read.table(words[1]))
lines <- sapply(seq_along(levels), function(i)
  sprintf('p%d "" o (%s)', i, paste(seq_len(levels[i]) - 1, collapse = ",")))
parameters <- readParameters(text = paste(lines, collapse = "\\n"))
row_of <- function(configuration) {
  row <- 0
  for (i in seq_along(levels))
    row <- row * levels[i] + as.integer(configuration[[paste0("p", i)]])
  row
}
for (trial in seq_len(as.integer(words[4]))) {
  runner <- function(experiment, scenario)
    list(cost = -scores[row_of(experiment$configuration) + 1, as.integer(experiment$instance)])
  scenario <- defaultScenario(list(
    targetRunner = runner, instances = seq_len(ncol(scores)), deterministic = TRUE, seed = trial,
    maxExperiments = as.integer(words[2]), logFile = ""))
  invisible(capture.output(elites <- irace(scenario, parameters)))
  cat(row_of(elites[1, ]), "\\n")
}
"""


def read_table(folder: Path) -> pd.DataFrame:
    """A row for each configuration, in the grid's order, and a column for each seed."""
    with h5py.File(folder / "results.h5", "r") as results:
        swept = list(results["swept"].asstr()[()])
        runs = pd.DataFrame({name: results["summary"][name][()]
                             for name in [*swept, "seed", "intersection_over_union"]})
    return runs.pivot(index=swept, columns="seed", values="intersection_over_union")


def our_winners(scores: Any, budget: int, trials: int) -> Any:
    """A row of the winner and its runs for each trial."""
    random = np.random.default_rng(budget)
    text = "".join("%d %d %d " % (*scores.shape, budget)
                   + " ".join(map(str, random.permutation(scores, axis=1).ravel())) + "\n"
                   for _ in range(trials))
    answer = subprocess.run([str(ROOT / "build/bench/races"), "--table"], input=text, text=True,
                            stdout=subprocess.PIPE, check=True).stdout
    return np.array(answer.split(), int).reshape(-1, 2)


def irace_winners(table: pd.DataFrame, budget: int, trials: int) -> Any:
    with tempfile.TemporaryDirectory() as folder:
        np.savetxt(Path(folder, "scores"), table.values)
        Path(folder, "race.R").write_text(IRACE)
        answer = subprocess.run(
            ["Rscript", "race.R", "scores", str(budget),
             ",".join(map(str, table.index.levshape)), str(trials)],
            cwd=folder, text=True, stdout=subprocess.PIPE, check=True).stdout
    return np.array(answer.split(), int)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--budgets", type=int, nargs="+", default=[150, 300, 600, 1200])
    parser.add_argument("--trials", type=int, default=100)
    options = parser.parse_args()
    table = read_table(options.folder)
    losses = table.values.mean(axis=1).max() - table.values.mean(axis=1)
    print(f"{len(table)} configurations, {table.shape[1]} seeds; a random one loses "
          f"{losses.mean():.4f}\nbudget  mean loss, with its standard error")
    for budget in options.budgets:
        ours = our_winners(table.values, budget, options.trials)
        theirs = irace_winners(table, budget, options.trials)
        cells = [f"{name} {own.mean():.4f} ({own.std(ddof=1) / np.sqrt(len(own)):.4f})"
                 for name, own in (("ifsfit", losses[ours[:, 0]]), ("irace", losses[theirs]))]
        print(f"{budget:6}  {cells[0]} in {ours[:, 1].mean():.0f} runs, {cells[1]}", flush=True)


if __name__ == "__main__":
    main()
