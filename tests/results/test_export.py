"""`export` and `verify`, which must need nothing but results.h5."""
import json
import shutil
import subprocess
import tarfile

import h5py
import numpy as np
import pytest
from PIL import Image

from program import ROOT, contents, ifsfit
from study.studies import ENDLESS, TINY, as_options, summary, write_study

FIT_FILES = ["code.json", "code.ifs", "attractor.png", "overlay.png", "mask.png", "clusters.png"]


def alone(folder, tmp_path):
    """Leaves nothing of a folder, and of the files beside it, but its results."""
    kept = shutil.copy(folder / "results.h5", tmp_path / "alone.h5")
    shutil.rmtree(folder.parent)
    return kept


@pytest.fixture
def awkward(fern, tmp_path):
    """The results of a study of files that their pixels do not stand for, in several folders."""
    home = tmp_path / "home"
    for folder in ("study/in", "other"):
        (home / folder).mkdir(parents=True)
    pixels = np.array(Image.open(fern).convert("RGB"))
    figure = (pixels != 255).any(axis=2)
    Image.fromarray(np.dstack([pixels, 200 * figure]).astype("u1")).save(home / "other/fern.png")
    Image.fromarray((65535 - 40123 * figure).astype("u2")).save(home / "study/in/fern.png")
    Image.fromarray(pixels).save(home / 'study/a "b" [1]é.jpg', quality=95)
    shutil.copy(ROOT / "configs/codes/fern.json", home / "other/fern.truth.json")
    shutil.copy(ROOT / "configs/codes/fern.json", home / "other/start.json")
    Image.fromarray(~figure).save(home / "other/mask.png")
    study = write_study(
        home / "study/study.toml", ["../other/fern.png", "in/fern.png", 'a "b" [1]é.jpg'], 1, TINY,
        {"image.mask": ["", "../other/mask.png"], "run.init": [str(home / "other/start.json")]})
    ifsfit("study", study, "-o", home / "out")
    return alone(home / "out", tmp_path)


@pytest.mark.parametrize("method", ["collage", "ga-pso", "cuckoo", "bat", "binary-ga", "cma-es"])
def test_an_exported_run_is_what_fit_writes_and_its_config_repeats_it(fern, tmp_path, method):
    settings = {"run.method": method, "run.iterations": 8, "run.maps": 4, "run.mesh": 24,
                "local.iterations": 3}
    (tmp_path / "home").mkdir()
    study = write_study(tmp_path / "home/study.toml", [fern], 2, settings,
                        {"islands.count": [1, 2]})
    ifsfit("study", study, "-o", tmp_path / "home/out")
    results = alone(tmp_path / "home/out", tmp_path)
    run = summary(results)["id"][-1]
    out, fitted, again = tmp_path / "run", tmp_path / "fitted", tmp_path / "again"
    ifsfit("export", results, "-o", out, "--run", run)
    ifsfit("fit", fern, "-o", fitted, "--seed", 2, "--islands", 2, *as_options(settings))
    ifsfit("fit", out / "pictures/fern.png", "-o", again, "--config", out / "config.toml")
    for other in (fitted, again):
        assert contents(other / "results.h5") == contents(out / "results.h5")
        assert [name for name in FIT_FILES
                if (out / name).read_bytes() != (other / name).read_bytes()] == []
    assert "4 of 4 runs repeated with the stored bits" in ifsfit("verify", results).stdout


def test_an_exported_density_is_drawn_in_shades(tmp_path):
    picture = tmp_path / "density.png"
    ifsfit("render", ROOT / "configs/codes/fern.json", "-o", picture, "--size", 96, "--density")
    ifsfit("fit", picture, "-o", tmp_path / "fit", "--iterations", 12)
    assert summary(tmp_path / "fit/results.h5")["density_agreement"][0] > 0
    ifsfit("export", tmp_path / "fit", "-o", tmp_path / "out")
    for name in FIT_FILES[:5]:
        assert (tmp_path / "out" / name).read_bytes() == (tmp_path / "fit" / name).read_bytes()


def test_an_exported_study_runs_anywhere(awkward, tmp_path):
    assert ifsfit("export", awkward, "-o", tmp_path / "out").stderr == ""
    moved = (tmp_path / "out").rename(tmp_path / "moved")
    assert str(tmp_path) not in (moved / "study.toml").read_text()
    ifsfit("study", moved / "study.toml", "-o", tmp_path / "again", cwd="/")
    before, after = summary(awkward), summary(tmp_path / "again/results.h5")
    for column in ("id", "intersection_over_union", "map_error", "evaluations"):
        assert after[column] == before[column]
    assert not np.isnan(before["map_error"][0])
    ifsfit("verify", awkward, "--runs", "all")
    for number, run in enumerate(before["id"]):
        out = tmp_path / f"run-{number}"
        ifsfit("export", awkward, "-o", out, "--run", run[:8])
        (picture,) = [path for path in (out / "pictures").iterdir() if path.suffix != ".json"]
        ifsfit("fit", picture, "--config", out / "config.toml", "-o", out / "again", cwd="/")
        assert summary(out / "again/results.h5")["id"] == [run]
        ifsfit("verify", out)
        ifsfit("verify", out / "again")


def test_a_sample_is_exported_without_the_files_that_it_passed_over(fern, tmp_path):
    for name in "ab":
        shutil.copy(ROOT / "configs/codes/fern.json", tmp_path / f"{name}.json")
    study = write_study(tmp_path / "study.toml", [fern], 2, TINY,
                        {"run.init": ["a.json", "b.json"]})
    ifsfit("study", study, "-o", tmp_path, "--set", "study.sample=1")
    assert "no stored run has used" in ifsfit("export", tmp_path, "-o", tmp_path / "out").stderr
    ifsfit("study", tmp_path / "out/study.toml", "-o", tmp_path / "again")
    assert summary(tmp_path / "again/results.h5")["id"] == summary(tmp_path / "results.h5")["id"]


def test_no_stored_name_leads_out_of_the_folder(awkward, tmp_path):
    with h5py.File(awkward, "r+") as results:
        for group in results["inputs"].values():
            if group.attrs["name"] == "in/fern.png":
                group.attrs["name"] = "in/../../../fern.png"
        results.attrs["config"] = results.attrs["config"].replace('"in/', '"in/../../../')
    (tmp_path / "a/b").mkdir(parents=True)
    ifsfit("export", awkward, "-o", tmp_path / "a/b/out")
    written = [path for path in tmp_path.rglob("*") if path.is_file() and path != awkward]
    assert len(written) == 7 and all(tmp_path / "a/b/out" in path.parents for path in written)


def test_a_run_that_the_clock_ended_is_repeated_by_its_iterations(fern, tmp_path):
    ifsfit("fit", fern, "-o", tmp_path / "fit", "--time-limit", 0.5, *as_options(ENDLESS))
    assert summary(tmp_path / "fit/results.h5")["ending"] == ["time_limit"]
    ifsfit("verify", tmp_path / "fit")
    ifsfit("export", tmp_path / "fit", "-o", tmp_path / "out")
    ifsfit("fit", fern, "--config", tmp_path / "out/config.toml", "-o", tmp_path / "again")
    assert (tmp_path / "again/code.json").read_text() == (tmp_path / "fit/code.json").read_text()


@pytest.mark.parametrize("name", ["runs/{}/code", "runs/{}/history/fitness",
                                  "runs/{}/islands/diversity", "summary/intersection_over_union"])
def test_verify_finds_one_changed_bit(fern, tmp_path, name):
    ifsfit("study", write_study(tmp_path / "study.toml", [fern], 3, TINY), "-o", tmp_path)
    run = summary(tmp_path / "results.h5")["id"][1]
    with h5py.File(tmp_path / "results.h5", "r+") as results:
        dataset = results[name.format(run)]
        dataset[1] = np.nextafter(dataset[1], 9)
    told = ifsfit("verify", tmp_path / "results.h5", status=1).stdout
    assert f"differs: fern.png, ga-pso, seed 2 (run {run}): in {name.split('{}/')[-1]}" in told
    assert told.count("same: ") == 2
    with h5py.File(tmp_path / "results.h5", "r+") as results:
        results.attrs["version"] = "0.0.9"
    told = ifsfit("verify", tmp_path / "results.h5", status=1).stdout
    assert "cannot check: " in told and "another version: 0.0.9" in told and "differs" not in told


def test_an_unfinished_study_is_verified_and_exported_and_left_as_it_is(fern, tmp_path):
    study = write_study(tmp_path / "study.toml", [fern], 24, TINY)
    ifsfit("study", study, "-o", tmp_path / "half", "--part", "1/2")
    before = sorted((tmp_path / "half").rglob("*"))
    assert "a sample of 12" in ifsfit("verify", tmp_path / "half").stdout
    assert ifsfit("verify", tmp_path / "half", "--runs", 3).stdout.count("same: ") == 3
    ifsfit("export", tmp_path / "half", "-o", tmp_path / "out")
    assert sorted((tmp_path / "half").rglob("*")) == before
    assert "24 runs" in ifsfit("study", tmp_path / "out/study.toml", "-o", tmp_path / "none",
                               "--dry-run").stdout


def test_the_results_of_earlier_releases_are_exported_and_verified(tmp_path):
    kept = ROOT / "tests/formats/results-1.h5"
    ifsfit("export", kept, "-o", tmp_path / "out")
    assert "another version" in ifsfit("verify", kept).stdout
    with tarfile.open(ROOT / "tests/formats/masked-1.tar.gz") as archive:
        archive.extractall(tmp_path / "masked")
    (folder,) = [plan.parent.parent for plan in (tmp_path / "masked").rglob("state/plan")]
    ifsfit("verify", folder)
    (warning,) = ifsfit("export", folder, "-o", tmp_path / "whole").stderr.splitlines()
    assert "under new ids" in warning
    ifsfit("study", tmp_path / "whole/study.toml", "-o", tmp_path / "again")
    ifsfit("status", folder, "--snapshot", tmp_path / "before.h5")
    assert (set(summary(tmp_path / "before.h5")["fitness"])
            <= set(summary(tmp_path / "again/results.h5")["fitness"]))


def test_mistakes_are_named_and_nothing_is_lost(fern, tmp_path):
    for name, seeds in (("one", [1]), ("two", [2])):
        study = write_study(tmp_path / "study.toml", [fern], seeds, TINY)
        ifsfit("study", study, "-o", tmp_path / name)
    ifsfit("merge", tmp_path / "one", tmp_path / "two", "-o", tmp_path / "both.h5")
    ifsfit("verify", tmp_path / "both.h5")
    (run,) = summary(tmp_path / "one/results.h5")["id"]
    out = tmp_path / "out"
    out.mkdir()
    (out / "code.json").write_text("mine")
    for words, cause in [
            (["export", tmp_path / "one", "-o", out, "--run", "xyz"], "has no finished run xyz"),
            (["export", tmp_path / "one", "-o", out, "--run", run], "--overwrite"),
            (["export", tmp_path / "one", "-o", tmp_path / "one", "--run", run, "--overwrite"],
             "a folder of its own"),
            (["export", tmp_path / "both.h5", "-o", out], "joins several"),
            (["export", fern, "-o", out], "fern.png"),
            (["verify", tmp_path / "none"], "none"),
            (["verify", tmp_path / "one", "--runs", 0], "--runs must")]:
        assert cause in ifsfit(*words, status=2).stderr
    assert [(path.name, path.read_text()) for path in out.iterdir()] == [("code.json", "mine")]
    ifsfit("export", tmp_path / "both.h5", "-o", out, "--run", run, "--overwrite")
    assert json.loads((out / "code.json").read_text())["canvas"] == {"width": 120, "height": 120}


def test_results_name_the_commit(fern, tmp_path):
    ifsfit("fit", fern, "-o", tmp_path, *as_options(TINY))
    with h5py.File(tmp_path / "results.h5") as results:
        commit = results.attrs["commit"].removesuffix("-dirty")
        assert "program_hash" not in results.attrs
    if not (ROOT / ".git").exists():
        pytest.skip("the sources are not a git checkout")
    assert subprocess.run(["git", "cat-file", "-t", commit], cwd=ROOT, capture_output=True,
                          text=True).stdout == "commit\n" and len(commit) == 40
