"""Ranges, grids, stopping rules, extending and joining."""
import csv
import json
import resource
import shutil

import h5py
import numpy as np
import pytest
from PIL import Image

from program import ROOT, contents, ifsfit, only_run
from studies import ENDLESS, TINY, as_options, files, summary, write_study

HEAD = '[run]\nmethod = "ga-pso"\niterations = 1\npopulation = 8\n[local]\nsearch = "none"\n'


def study_of(folder, fern, text):
    (folder / "study.toml").write_text(f'[study]\ntargets = ["{fern}"]\n{HEAD}{text}')
    return folder / "study.toml"


def planned(study, *options):
    """The swept values of each row of the plan, as they are printed."""
    rows = ifsfit("study", study, "-o", study.parent, "--dry-run", *options).stdout.splitlines()
    return [" ".join(row.split()[1:-1]) for row in rows[1:-1]]


@pytest.mark.parametrize("name, bounds, values", [
    ("ga-pso.alpha", "from = 0.1, to = 0.9, step = 0.2", "0.1 0.3 0.5 0.7 0.9"),
    ("ga-pso.alpha", "from = 0.3, to = 0, step = -0.1", "0.3 0.2 0.1 0"),
    ("ga-pso.alpha", "from = 0, to = 1, step = 0.4", "0 0.4 0.8"),
    ("ga-pso.alpha", "from = 0, to = 1, count = 4", "0 0.333333 0.666667 1"),
    ("ga-pso.alpha", "from = 0.001, to = 1, count = 4, log = true", "0.001 0.01 0.1 1"),
    ("run.mesh", "from = 5, to = 80, count = 5, log = true", "5 10 20 40 80"),
    ("run.mesh", "from = 3, to = 100, step = 3, log = true", "3 9 27 81"),
    ("run.mesh", "from = 1, to = 4, count = 9, log = true", "1 2 3 4"),
    ("run.mesh", "from = 7, to = 9", "7 8 9")])
def test_a_range_has_the_values_that_a_person_would_write(fern, tmp_path, name, bounds, values):
    assert planned(study_of(tmp_path, fern, f'[sweep]\n"{name}" = {{{bounds}}}')) == values.split()


@pytest.mark.parametrize("sweep, cause", [
    ('"run.mesh" = {from = 9, to = 3, step = 1}', "does not lead from 9 to 3"),
    ('"run.mesh" = {from = 1, to = 3, step = 0.5}', "whole number"),
    ('"run.mesh" = {from = 0, to = 8, count = 3, log = true}', "positive"),
    ('"run.mesh" = {from = 1, to = 3, stpe = 1}', "stpe is wrong"),
    ('"run.mesh" = {from = 1}', "needs from and to"),
    ('"ga-pso.alpha" = {from = 0, to = 1}', "step or count"),
    ('"ga-pso.alpha" = {from = 0, to = 1, step = 1e-9}', "over the limit"),
    ('"run.method" = {from = 0, to = 1}', "no number"),
    ('"islands.count" = [2, 64]', "several [[sweep]] grids"),
    ('[[sweep]]\n"run.mesh" = 9', "head each of them [[sweep]]")])
def test_a_faulty_sweep_gets_its_line_and_cause(fern, tmp_path, sweep, cause):
    told = ifsfit("study", study_of(tmp_path, fern, "[sweep]\n" + sweep), "-o", tmp_path,
                  status=2).stderr
    assert cause in told and "study.toml:" in told


GRIDS = """[[sweep]]
"run.population" = 12
"run.iterations" = [2, 3]
[[sweep]]
"run.mesh" = 10
[[sweep]]
"run.population" = 12
"run.iterations" = 3
"""


def test_grids_pair_settings_and_the_stored_study_repeats_them(fern, tmp_path):
    ifsfit("study", study_of(tmp_path, fern, GRIDS), "-o", tmp_path / "first")
    rows = summary(tmp_path / "first/results.h5")
    assert rows["run.population"] == [12, 12, 8] and rows["iterations"] == [2, 3, 1]
    with h5py.File(tmp_path / "first/results.h5") as results:
        (tmp_path / "again.toml").write_text(results.attrs["config"])
    ifsfit("study", tmp_path / "again.toml", "-o", tmp_path / "again")
    assert summary(tmp_path / "again/results.h5")["id"] == rows["id"]


def test_set_takes_lists_and_ranges(fern, tmp_path):
    study = study_of(tmp_path, fern, '[sweep]\n"run.mesh" = [5, 6, 7]')
    assert planned(study, "--set", "run.mesh=[9, 8]") == ["9", "8"]
    assert planned(study, "--set", "run.mesh=9", "--set", "run.maps=2",
                   "--set", "run.method=[bat,cuckoo]") == ["bat", "cuckoo"]
    assert planned(study, "--set", "run.mesh={from=4, to=8, step=4}") == ["4", "8"]
    ifsfit("study", study, "-o", tmp_path, "--set", "study.seeds=[3,4]", "--set", "run.mesh=9")
    assert summary(tmp_path / "results.h5")["seed"] == [3, 4]


def history_of(folder):
    with h5py.File(folder / "results.h5") as results:
        run = only_run(results)
        return {name: column[()] for name, column in run["history"].items()}, dict(run.attrs)


@pytest.mark.parametrize("method", ["collage", "ga-pso", "cuckoo", "bat", "binary-ga"])
def test_a_target_and_patience_end_the_run_where_its_history_says(fern, tmp_path, method):
    fit = ["fit", fern, "--method", method, "--maps", 3, "--mesh", 30, "--iterations", 30,
           "--set", "run.population=24", "--set", "local.search=none", "-o"]
    ifsfit(*fit, tmp_path / "whole")
    whole, _ = history_of(tmp_path / "whole")
    scores = whole["intersection_over_union"]
    ifsfit(*fit, tmp_path / "target", "--set", f"run.target_iou={scores.max()}", ranks=2)
    history, facts = history_of(tmp_path / "target")
    assert (facts["ending"], facts["iterations"]) == ("target_iou", scores.argmax())
    assert (history["fitness"] == whole["fitness"][:scores.argmax() + 1]).all()

    with h5py.File(tmp_path / "whole/results.h5") as results:
        gains = set(only_run(results)["improvements/iteration"][()])
    idle = next(i for i in range(1, 31) if i not in gains)
    ifsfit(*fit, tmp_path / "patience", "--set", "run.patience=1")
    _, facts = history_of(tmp_path / "patience")
    assert (facts["ending"], facts["iterations"]) == ("patience", idle)


def test_the_report_counts_failed_runs_in_the_expected_evaluations(fern, tmp_path):
    study = write_study(tmp_path / "study.toml", [fern], 8, {**TINY, "local.search": "none"})
    ifsfit("study", study, "-o", tmp_path / "free")
    with h5py.File(tmp_path / "free/results.h5") as results:
        bests = sorted(run["history/intersection_over_union"][()].max()
                       for run in results["runs"].values())
    ifsfit("study", study, "-o", tmp_path, "--set", f"run.target_iou={bests[5]}")
    rows = summary(tmp_path / "results.h5")
    assert rows["ending"].count("target_iou") == 3
    ifsfit("report", tmp_path, "--success", 1)
    (table,) = (tmp_path / "report").rglob("*expected-evaluations.csv")
    reachable, out_of_reach = csv.DictReader(table.read_text().splitlines())
    assert float(reachable["expected_evaluations"]) == sum(rows["evaluations"]) / 3
    assert out_of_reach["expected_evaluations"] == "inf"


ALL = {"run.maps": 3, "run.mesh": 24, "run.population": 24, "islands.interval": 7,
       "local.search": "mads", "local.iterations": 2}
METHODS = {"run.method": ["collage", "ga-pso", "cuckoo", "bat", "binary-ga"]}


@pytest.mark.parametrize("budgets", [
    [{"run.iterations": 0}, {"run.iterations": 7}, {"run.iterations": 18, "local.iterations": 4}],
    [{"run.evaluations": amount, "run.iterations": 30} for amount in (250, 260, 700)],
    [{"run.patience": 1, "run.target_iou": 0.3, "run.iterations": 16}, {"run.iterations": 16}],
], ids=["iterations", "evaluations", "patience"])
def test_an_extended_study_has_the_bits_of_one_that_had_its_budget(fern, tmp_path, budgets):
    study = write_study(tmp_path / "study.toml", [fern], 1, ALL, METHODS)
    for number, budget in enumerate(budgets):
        told = ifsfit("study", study, "-o", tmp_path, *as_options(budget),
                      *["--extend"] * (number > 0), ranks=[None, 7, 2][number]).stderr
        assert "anew" not in told
    ifsfit("study", study, "-o", tmp_path / "whole", *as_options(budgets[-1]), "--discard-state")
    assert contents(tmp_path / "results.h5") == contents(tmp_path / "whole/results.h5")
    assert (tmp_path / "results-1.h5").exists() and not files(tmp_path / "whole", "continuations")
    # The times of the first launch show that its work was not done again.
    with h5py.File(tmp_path / "results-1.h5") as first, h5py.File(tmp_path / "results.h5") as last:
        starts = [sorted(run["history/seconds"][0] for run in file["runs"].values())
                  for file in (first, last)]
    assert starts[0] == starts[1]


def test_a_fit_extends_and_refuses_what_it_cannot(fern, tmp_path):
    fit = ["fit", fern, *as_options(TINY), "-o"]
    ifsfit(*fit, tmp_path / "whole", "--iterations", 15)
    ifsfit(*fit, tmp_path)
    before = (tmp_path / "results.h5").read_bytes()
    for options, cause in [(["--iterations", 2], "smaller"), (["--seed", 2], "nothing to go on")]:
        assert cause in ifsfit(*fit, tmp_path, "--extend", *options, status=2).stderr
    assert (tmp_path / "results.h5").read_bytes() == before
    assert "Extending" in ifsfit(*fit, tmp_path, "--extend", "--iterations", 15, ranks=2).stderr
    assert contents(tmp_path / "results.h5") == contents(tmp_path / "whole/results.h5")


def test_a_run_with_nothing_to_go_on_from_starts_anew_and_says_so(fern, tmp_path):
    study = write_study(tmp_path / "study.toml", [fern], 1, TINY)
    ifsfit("study", study, "-o", tmp_path, "--discard-state")
    assert "starts anew" in ifsfit("study", study, "-o", tmp_path, "--extend",
                                   "--set", "run.iterations=9").stderr


def test_merge_joins_other_sweeps_fits_and_older_files(fern, tmp_path):
    for name, seeds, sweep in [("a", 2, {"run.mesh": [16, 20]}), ("b", 3, {"ga-pso.alpha": [0.25]}),
                               ("again", 1, {"run.mesh": [16]})]:
        ifsfit("study", write_study(tmp_path / "study.toml", [fern], seeds, TINY, sweep),
               "-o", tmp_path / name)
    shutil.rmtree(tmp_path / "b/state")
    ifsfit("fit", fern, "-o", tmp_path / "fit", "--iterations", 1)
    sources = [tmp_path / name for name in ("a", "b", "again", "fit")]
    sources.append(ROOT / "tests/formats/results-1.h5")
    told = ifsfit("merge", *sources, "-o", tmp_path / "all").stdout
    assert "10 of 10 runs done" in told and "1 run that an earlier" in told
    rows = summary(tmp_path / "all/results.h5")
    assert rows["run.mesh"][:7] == [16, 16, 20, 20, 20, 20, 20]
    assert rows["ga-pso.alpha"][4:7] == [0.25] * 3 and np.isnan(rows["ga-pso.alpha"][7])
    with h5py.File(tmp_path / "all/results.h5") as joined:
        assert [json.loads(joined["runs"][run].attrs["settings"])["run.seed"]
                for run in rows["id"]] == rows["seed"]
    ifsfit("report", tmp_path / "all")
    for words, cause in [([tmp_path / "a", "-o", tmp_path / "all"], "--overwrite"),
                         ([fern, "-o", tmp_path / "x.h5"], f"cannot read {fern}")]:
        assert cause in ifsfit("merge", *words, status=2).stderr


def test_runs_that_the_clock_cut_elsewhere_merge_and_say_so(fern, tmp_path):
    study = write_study(tmp_path / "study.toml", [fern], 1, {**ENDLESS, "run.time_limit": 0.3})
    ifsfit("study", study, "-o", tmp_path / "a")
    shutil.copytree(tmp_path / "a", tmp_path / "b")
    with h5py.File(tmp_path / "b/results.h5", "r+") as results:
        run = only_run(results)
        for name in ("history/fitness", "history/evaluations", "islands/fitness"):
            shorter = run.pop(name)[:-1]
            run[name] = shorter
    merge = ["merge", tmp_path / "a", tmp_path / "b", "--overwrite", "-o", tmp_path / "all"]
    assert "A time limit cut 1 of those" in ifsfit(*merge).stdout
    assert contents(tmp_path / "all/results.h5") == contents(tmp_path / "a/results.h5")
    with h5py.File(tmp_path / "b/results.h5", "r+") as results:
        only_run(results)["islands/fitness"][0, 0] += 1
    assert "different results" in ifsfit(*merge, status=2).stderr


def test_a_value_that_is_overridden_need_not_be_known(fern, tmp_path):
    study = study_of(tmp_path, fern, '[sweep]\n"run.method" = ["theirs", "bat"]\n')
    assert "theirs" in ifsfit("study", study, "-o", tmp_path, "--dry-run", status=2).stderr
    assert len(planned(study, "--set", "run.method=[ga-pso,collage]")) == 2


@pytest.mark.parametrize("pattern, found", [
    ("data/**/*.png", ["top", "middle", "deep"]), ("**/d*.png", ["deep"]),
    ("data/**", ["top", "middle", "deep"]), ("data/**/y/**/*.png", ["deep"]),
    ("data/*/*.png", ["middle"]), ("data/**.png", ["top"])])
def test_two_stars_reach_any_depth(fern, tmp_path, pattern, found):
    (tmp_path / "data/x/y").mkdir(parents=True)
    (tmp_path / "data/.hidden").mkdir()
    (tmp_path / "data/x/y/loop").symlink_to(tmp_path / "data")
    for turn, name in enumerate(["top", "x/middle", "x/y/deep", ".hidden/draft"]):
        Image.open(fern).rotate(90 * turn).save(tmp_path / f"data/{name}.png")
    done = ifsfit("study", write_study(tmp_path / "study.toml", [pattern], 1, TINY), "-o", tmp_path,
                  "--dry-run")
    assert [row.split(".png")[0] for row in done.stdout.splitlines()[1:-1]] == found
    assert ("** acts as *" in done.stderr) == ("**." in pattern)


def test_the_limit_on_combinations_is_met_at_the_line_that_passes_it(fern, tmp_path):
    study = study_of(tmp_path, fern, '[[sweep]]\n"run.iterations" = {from = 1, to = 9000}\n' * 500)
    assert "study.toml:12: with run.iterations, the sweep is over the limit" in ifsfit(
        "study", study, "-o", tmp_path, status=2, preexec_fn=limit_memory).stderr
    study = study_of(tmp_path, fern, '[[sweep]]\n"run.mesh" = 9\n' * 5000)
    assert "over the limit of 10000" in ifsfit(
        "study", study, "-o", tmp_path, "--set", "run.iterations={from = 1, to = 9000}", status=2,
        preexec_fn=limit_memory).stderr


def limit_memory():
    resource.setrlimit(resource.RLIMIT_DATA, (100 << 20, 100 << 20))
