"""Folders that release 0.1.0 began, before the settings in FORMER.

interrupted-1.tar.gz has a fit and a study that it was stopped in, and in unbroken.json what it made
of them when it was left to finish.
"""
import json
import tarfile
from pathlib import Path
from typing import Any

import h5py
import pytest

from program import ROOT, ifsfit
from studies import summary

FORMER = ["--set", "ga-pso.cluster_swarms=false", "--set", "objective.color_error=per-map",
          "--set", "image.frames=any", "--set", "image.restore=false",
          "--set", "image.frame=1", "--set", "image.gradients=brightness"]
FIT = ["fit", "fern.png", "--config", "fit.toml", "-o"]
STUDY = ["study", "study.toml", "-o"]
OTHERS = ("image.frame=1 and image.frames=any and image.gradients=brightness and "
          "image.restore=false and objective.color_error=per-map")
NOTICE = f"goes on with ga-pso.cluster_swarms=false and {OTHERS}"


@pytest.fixture
def unbroken(tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> Any:
    with tarfile.open(ROOT / "tests/formats/interrupted-1.tar.gz") as archive:
        archive.extractall(tmp_path)
    monkeypatch.chdir(tmp_path)
    return json.loads(Path("unbroken.json").read_text())


def outcome(folder: str, columns: Any) -> dict[str, Any]:
    found = summary(Path(folder, "results.h5"))
    return {name: found[name] for name in columns}


@pytest.mark.parametrize("ranks", [None, 2])
def test_an_older_fit_ends_as_it_would_have(unbroken: Any, ranks: int | None) -> None:
    told = ifsfit(*FIT, "fit", ranks=ranks).stderr
    assert "Resuming" in told and told.count(NOTICE) == 1 and "other settings" not in told
    assert outcome("fit", unbroken["fit"]) == unbroken["fit"]


def test_an_older_study_ends_as_it_would_have_and_grows_alike(unbroken: Any) -> None:
    told = ifsfit(*STUDY, "study", ranks=2).stderr
    assert told.count(NOTICE) == 1 and "anew" not in told and "other settings" not in told
    assert outcome("study", unbroken["study"]) == unbroken["study"]

    # This release has now written the plan, and the folder must still remember.
    told = ifsfit(*STUDY, "study", "--set", "study.seeds=3").stderr
    assert "2 of 6 runs to do" in told and NOTICE in told
    with h5py.File("study/results.h5") as results:
        Path("again.toml").write_text(results.attrs["config"])
    ifsfit("study", "again.toml", "-o", "again", "--set", "study.seeds=2")
    assert outcome("again", unbroken["study"]) == unbroken["study"]


def test_the_former_values_give_the_former_id_and_the_defaults_another(unbroken: Any) -> None:
    assert "earlier release" not in ifsfit(*FIT, "former", *FORMER).stderr
    assert outcome("former", unbroken["fit"]) == unbroken["fit"]
    ifsfit(*FIT, "present")
    assert summary(Path("present/results.h5"))["id"] != unbroken["fit"]["id"]


def test_a_chosen_value_beats_the_folders(unbroken: Any) -> None:
    told = ifsfit(*STUDY, "study", "--set", "ga-pso.cluster_swarms=true").stderr
    assert f"goes on with {OTHERS};" in told
    ids, before = summary(Path("study/results.h5"))["id"], unbroken["study"]["id"]
    assert not set(ids[:2]) & set(before) and ids[2:] == before[2:]  # ga-pso's, binary-ga's


def test_another_fit_in_an_older_folder_takes_the_present_defaults(unbroken: Any) -> None:
    told = ifsfit(*FIT, "fit", "--iterations", 5).stderr
    assert "other settings" in told and "earlier release" not in told
    with h5py.File("fit/results.h5") as results:
        assert "cluster_swarms = true" in results.attrs["config"]


def test_a_new_study_with_the_former_values_is_not_taken_for_an_older(unbroken: Any) -> None:
    short = ["--set", "run.iterations=2"]
    ifsfit(*STUDY, "new", *short, *FORMER)
    told = ifsfit(*STUDY, "new", *short).stderr
    assert "4 of 4 runs to do" in told and "earlier release" not in told


def test_a_damaged_record_of_the_defaults_is_refused(unbroken: Any) -> None:
    ifsfit(*STUDY, "study", "--set", "run.iterations=2")
    Path("study/state/former-defaults").write_text("nonsense")
    assert "former-defaults" in ifsfit(*STUDY, "study", status=2).stderr
