import tarfile

import h5py

from program import ROOT, ifsfit
from studies import files, summary


def test_each_methods_checkpoint_of_format_1_resumes(tmp_path):
    with tarfile.open(ROOT / "tests/formats/checkpoints-1.tar.gz") as archive:
        archive.extractall(tmp_path)
    ids = [path.name for path in files(tmp_path / "out", "checkpoints")]
    assert len(ids) == 5
    done = ifsfit("study", tmp_path / "study.toml", "-o", tmp_path / "out")
    assert "cannot use" not in done.stderr
    assert done.stderr.count("its run goes on") == 5
    assert sorted(summary(tmp_path / "out/results.h5")["id"]) == ids


def test_each_methods_continuation_of_format_1_extends(tmp_path):
    with tarfile.open(ROOT / "tests/formats/continuations-1.tar.gz") as archive:
        archive.extractall(tmp_path)
    study = ["study", tmp_path / "study.toml", "-o", tmp_path / "out"]
    ifsfit(*study)
    with h5py.File(tmp_path / "out/results.h5") as results:
        assert results.attrs["created"] == "2026-12-20T19:21:39Z"  # from the stored provenance
        starts = sorted(run["history/seconds"][0] for run in results["runs"].values())
    assert "anew" not in ifsfit(*study, "--extend", "--set", "run.iterations=4").stderr
    with h5py.File(tmp_path / "out/results.h5") as results:
        assert sorted(run["history/seconds"][0] for run in results["runs"].values()) == starts
    assert len(starts) == 5
