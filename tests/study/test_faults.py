"""A seeded sample of the file errors that bench/faults.py injects, and errors of MPI."""
import random
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

from program import ENVIRONMENT, PROGRAM, ROOT, contents, ifsfit, launcher
from studies import TINY, tally, write_study

sys.path.insert(0, str(ROOT / "bench"))
faults = __import__("faults")


@pytest.mark.parametrize("scene, ranks", [*((name, None) for name in faults.SCENES),
                                          *((name, 2) for name in faults.ON_TWO_RANKS)])
def test_a_failing_file_operation_loses_nothing_and_is_told_truly(tmp_path, scene, ranks):
    trials = faults.Trials(PROGRAM, tmp_path, faults.SCENES[scene], launcher(ranks))
    numbers = random.Random(scene).sample(range(1, trials.operations + 1), 12)
    with ThreadPoolExecutor(2) as pool:
        endings = list(pool.map(trials.fail, numbers, [False] * 3 + [True] * 9))
    assert endings.count("not reached") <= 3


@pytest.mark.parametrize("seeds, number", [(4, 1), (4, 2), (4, 33), (1, 45), (1, 70)])
def test_an_error_of_mpi_is_named_and_ends_the_job(fern, tmp_path, seeds, number):
    study = ["study", write_study(tmp_path / "study.toml", [fern], seeds, TINY), "-o"]
    done = subprocess.run(
        [*launcher(2), "env", f"LD_PRELOAD={Path(PROGRAM).parent}/tests/libfailing_mpi.so",
         f"FAILING_MPI_NUMBER={number}", PROGRAM, *study, tmp_path],
        env=ENVIRONMENT, capture_output=True, text=True, timeout=60)
    assert done.returncode == 1 and "MPI has failed on rank 1: MPI_" in done.stderr
    assert not (tmp_path / "state/plan").exists() or tally(tmp_path)[2] == 0  # no run is blamed
    ifsfit(*study, tmp_path)
    ifsfit(*study, tmp_path / "whole")
    assert contents(tmp_path / "results.h5") == contents(tmp_path / "whole/results.h5")
