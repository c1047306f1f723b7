"""`study --estimate` and the time left. bench/estimates.py measures their accuracy in time."""
import json
import os
import re
import signal
from pathlib import Path

import pytest

from program import ifsfit
from studies import ENDLESS, LONGER, TINY, ending, files, stamps, started, wait_for, write_study


def estimate(study, folder, *options, **launch):
    return json.loads(ifsfit("study", study, "-o", folder, "--estimate", "--json", *options,
                             **launch).stdout)


def all_files(folder):
    return [path for path in folder.rglob("*") if path.is_file()]


def test_an_estimate_counts_what_is_left_and_leaves_the_folder_alone(fern, tmp_path):
    study = write_study(tmp_path / "study.toml", [fern], 3, TINY, {"run.mesh": [10, 20]})
    folder = tmp_path / "out"
    whole = estimate(study, folder, ranks=2)
    assert not folder.exists() and whole["runs"] == 6 and whole["why_a_range"] == ""
    assert whole["core_seconds_low"] == whole["core_seconds"] == whole["core_seconds_high"]
    assert 0 < whole["longest_run_seconds"] < whole["core_seconds"]
    assert re.fullmatch(r"--ntasks=1 --time=0:\d\d:00 --mem-per-cpu=\d+M", whole["sbatch"])

    ifsfit("study", study, "-o", folder, "--part", "1/3")
    before = stamps([folder, *folder.rglob("*")])
    rest = estimate(study, folder)
    assert stamps([folder, *folder.rglob("*")]) == before
    assert rest["runs"] == 4 and rest["disk_bytes"] < 0.75 * whole["disk_bytes"]
    ifsfit("study", study, "-o", folder)
    assert estimate(study, folder)["core_seconds"] == 0
    assert whole["disk_bytes"] == pytest.approx(
        sum(path.stat().st_size for path in all_files(folder)), rel=0.25)


def test_a_time_limit_caps_an_endless_run(fern, tmp_path):
    study = write_study(tmp_path / "study.toml", [fern], 10, {**ENDLESS, "run.time_limit": 3600})
    found = estimate(study, tmp_path / "out", "--set", "run.population=4000")
    assert found["core_seconds"] == pytest.approx(36000, rel=0.01)
    assert found["sbatch"].startswith("--ntasks=2 --time=8:")


@pytest.mark.parametrize("settings, more, reason", [
    ({}, "", "collage stops by itself"), ({**TINY, "run.patience": 2}, "", "run.patience"),
    (TINY, "[race]\n", "a race ends")])
def test_what_stops_by_itself_gets_a_range_and_its_reason(fern, tmp_path, settings, more, reason):
    study = write_study(tmp_path / "study.toml", [fern], 9, settings)
    study.write_text(study.read_text() + more)
    found = estimate(study, tmp_path / "out")
    assert found["core_seconds_low"] < found["core_seconds"] < found["core_seconds_high"]
    assert reason in found["why_a_range"]
    told = ifsfit("study", study, "-o", tmp_path / "out", "--estimate").stdout
    assert f"The time is a range, since {found['why_a_range']}" in told and "--ntasks=" in told


def test_a_signal_ends_an_estimate(fern, tmp_path):
    study = write_study(tmp_path / "study.toml", [fern], 1, ENDLESS)
    with started("study", study, "-o", tmp_path / "out", "--estimate") as job:
        wait_for(lambda: int(Path(f"/proc/{job.pid}/stat").read_text().split()[13]) > 30)  # ticks
        job.send_signal(signal.SIGINT)
        assert ending(job) == (75, "")
    assert os.listdir(tmp_path) == ["study.toml"]


def test_status_has_a_time_left_after_a_stop_before_any_run_has_finished(fern, tmp_path):
    study = write_study(tmp_path / "study.toml", [fern], 3,
                        {**LONGER, "run.iterations": 10**7, "run.population": 4000,
                         "run.time_limit": 7200})
    with started("study", study, "-o", tmp_path, "--threads", 1, "--checkpoint-every", 0.2) as job:
        wait_for(lambda: files(tmp_path, "checkpoints"))
        job.send_signal(signal.SIGUSR1)
        assert ending(job)[0] == 75
    assert re.search(r"About (5 h 59|6 h 00) min left", ifsfit("status", tmp_path).stdout)
