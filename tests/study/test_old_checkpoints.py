import tarfile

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
