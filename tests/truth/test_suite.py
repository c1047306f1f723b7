"""`ifsfit suite`, and the scores against true codes in `score`, `fit`, a study and its report."""
import csv
import hashlib
import json
import math
import shutil

import h5py
import numpy as np
import pytest
from PIL import Image

from program import ROOT, contents, ifsfit
from study.studies import summary, write_study

SMALL = {"run.iterations": 3, "run.mesh": 20, "local.search": "none", "run.true_maps": True}


@pytest.fixture(scope="module")
def suite(tmp_path_factory):
    folder = tmp_path_factory.mktemp("suite")
    ifsfit("suite", "-o", folder)
    return folder


def pixels_of(folder):
    return {path.name: Image.open(path).convert("RGB").tobytes()
            for path in sorted(folder.glob("*.png"))}


def small_pair(folder, name):
    """A picture of 64 pixels, with its code beside it."""
    code = shutil.copy(ROOT / f"configs/codes/{name}.json", folder / f"{name}.truth.json")
    ifsfit("render", code, "-o", folder / f"{name}.png", "--size", "64x64")
    return folder / f"{name}.png"


def test_the_fixed_set_never_changes_and_a_seed_draws_another(suite, tmp_path):
    fixed = pixels_of(suite)
    assert hashlib.sha256(b"".join(fixed.values())).hexdigest()[:16] == "75be12c9d2338dfe"
    ifsfit("suite", "-o", tmp_path, "--seed", 7)
    fresh = pixels_of(tmp_path)
    assert list(fresh) == list(fixed) and all(fresh[name] != fixed[name] for name in fixed)
    assert "--overwrite" in ifsfit("suite", "-o", tmp_path, status=2).stderr
    assert pixels_of(tmp_path) == fresh


def test_each_picture_shows_its_code(suite):
    pictures = sorted(suite.glob("*.png"))
    assert len(pictures) == 24
    for picture in pictures:
        maps = json.loads(picture.with_suffix(".truth.json").read_text())["maps"]
        _, _, count, manner = picture.stem.split("-")
        assert len(maps) == int(count)
        assert len({row["color"] for row in maps}) == (len(maps) if manner == "colored" else 1)
        # Each map takes the figure's pixels onto the figure, or next to it.
        lit = np.asarray(Image.open(picture).convert("L"))[::-1] < 255
        near = sum(np.roll(lit, (up, right), (0, 1)) for up in (-1, 0, 1) for right in (-1, 0, 1))
        y, x = (np.array(np.nonzero(lit)) + 0.5) / 512
        for w in maps:
            column, row = w["a"] * x + w["b"] * y + w["e"], w["c"] * x + w["d"] * y + w["f"]
            assert (near[(512 * row).astype(int), (512 * column).astype(int)] > 0).mean() > 0.99
    done = ifsfit("study", suite / "suite.toml", "-o", suite / "out", "--dry-run")
    assert done.stdout.splitlines()[-1].startswith("3840 runs") and done.stderr == ""


def test_score_and_fit_compare_with_the_code_beside_the_picture(tmp_path):
    picture = small_pair(tmp_path, "crystal")
    truth = picture.with_suffix(".truth.json")
    figures = json.loads(ifsfit("score", truth, picture, "--json").stdout)
    assert [figures[name] for name in ("map_error", "true_code", "measure_overlap")] == [0, 1, 1]
    fit = ["fit", picture, "-o", tmp_path / "out", "--overwrite", "--method", "random-search",
           "--iterations", 1]
    assert "This is not the true code" in ifsfit(*fit, "--set", "run.true_maps=true").stdout
    assert summary(tmp_path / "out/results.h5")["maps"] == [4]

    truth.write_text('{"notes": "my own file"}')
    assert "crystal.truth.json" in ifsfit(*fit, "--maps", 2).stderr
    assert summary(tmp_path / "out/results.h5")["true_code"] == [math.nan]
    assert "needs the true code" in ifsfit(*fit, "--set", "run.true_maps=true", status=2).stderr


def test_a_true_code_that_comes_later_scores_the_finished_runs(tmp_path):
    picture = small_pair(tmp_path, "crystal")
    truth = picture.with_suffix(".truth.json").rename(tmp_path / "away")
    study = write_study(tmp_path / "s.toml", [picture], 1, {
        "run.method": "random-search", "run.iterations": 1, "run.init": str(truth)})
    ifsfit("study", study, "-o", tmp_path / "out")
    assert "no target had a NAME.truth.json" in ifsfit(
        "report", tmp_path / "out", "--metric", "map_error", status=2).stderr
    shutil.copy(truth, picture.with_suffix(".truth.json"))
    assert "0 of 1 run to do" in ifsfit("study", study, "-o", tmp_path / "out").stderr
    assert summary(tmp_path / "out/results.h5")["true_code"] == [1]


def test_a_study_is_scored_and_ranked_against_its_true_codes(tmp_path):
    pictures = [small_pair(tmp_path, name) for name in ("rotated-triangle", "crystal")]
    study = write_study(tmp_path / "s.toml", pictures, 2, {**SMALL, "run.iterations": 60},
                        {"run.method": ["cma-es"], "run.by_piece": [False, True]})
    ifsfit("study", study, "-o", tmp_path / "one")
    ifsfit("study", study, "-o", tmp_path / "two", ranks=2)
    results = tmp_path / "one/results.h5"
    assert contents(results) == contents(tmp_path / "two/results.h5")
    runs = summary(results)
    assert runs["maps"] == [3] * 4 + [4] * 4 and runs["false_claim"] == [0] * 8

    with h5py.File(results, "r+") as file:
        assert sorted(len(target["truth/code"]) for target in file["targets"].values()) == [3, 4]
        file["summary/false_claim"][0] = 1
    ifsfit("report", results, "--metric", "measure_overlap")
    page = (tmp_path / "one/report/index.html").read_text()
    assert "run.by_piece=true” has the best mean overlap with the true measure" in page
    assert "is false in 1 run of" in page
    with open(next((tmp_path / "one/report").rglob("truth.csv"))) as table:
        rows = list(csv.DictReader(table))
    assert [(row["runs"], row["false_claims"]) for row in rows] == [("4", "0"), ("4", "1")]
