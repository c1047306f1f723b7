"""Methods and objectives in Python, in fits, studies, cluster jobs and reports."""
import signal
import subprocess
import sys

import numpy as np
import pytest

from built import PYTHON_ENVIRONMENT, python
from program import ROOT, contents
from study.studies import ending, files, summary, wait_for, write_study

import ifsfit

EXAMPLE = ROOT / "examples/own_method.py"
SETTINGS = {"run.method": "example", "run.iterations": 150, "run.mesh": 24, "run.population": 16,
            "islands.interval": 10}


def test_the_example_has_the_same_bits_on_any_ranks_and_across_stops(fern, tmp_path):
    study = write_study(tmp_path / "study.toml", [fern], 2, {**SETTINGS, "run.iterations": 1500})
    python(EXAMPLE, "study", study, "-o", tmp_path / "whole")
    for number, status in [(signal.SIGUSR1, 75), (signal.SIGKILL, -9)]:
        before = {path: path.stat().st_size for path in files(tmp_path, "checkpoints")}
        with subprocess.Popen([sys.executable, EXAMPLE, "study", study, "-o", tmp_path,
                               "--checkpoint-every", "0.02"], env=PYTHON_ENVIRONMENT, text=True,
                              stdout=subprocess.PIPE, stderr=subprocess.STDOUT) as job:
            wait_for(lambda: any(path.stat().st_size > before.get(path, 0)
                                 for path in files(tmp_path, "checkpoints")))
            job.send_signal(number)
            assert ending(job)[0] == status
    assert "warning" not in python(EXAMPLE, "study", study, "-o", tmp_path, ranks=3).stderr
    assert contents(tmp_path / "results.h5") == contents(tmp_path / "whole/results.h5")
    assert min(summary(tmp_path / "results.h5")["intersection_over_union"]) > 0.3


def test_the_report_sets_the_example_beside_ours(fern, tmp_path):
    study = write_study(tmp_path / "study.toml", [fern], 2, {**SETTINGS, "run.maps": 3},
                        {"run.method": ["example", "bat"], "example.step": [0.2, 0.4]})
    python(EXAMPLE, "study", study, "-o", tmp_path, ranks=2)
    python(EXAMPLE, "report", tmp_path)
    assert "example, example.step=0.4" in (tmp_path / "report/index.html").read_text()


FAULTY = """
import sys, ifsfit

class Faulty:
    def __init__(self, island):
        self.island, self.asked = island, 0

    def ask(self):
        self.asked += 1
        seed = self.island.settings["run.seed"]
        if seed == 2 and self.asked == 3 and self.island.index == 1:
            return self.divide(0)
        if seed == 3:
            sys.exit(5)
        return [[0.1] * (5 if seed == 4 else self.island.dimension)]

    def divide(self, by):
        return 1 / by

    def tell(self, genes, errors):
        pass

ifsfit.register_method("faulty", Faulty)
sys.exit(ifsfit.main())
"""


@pytest.mark.parametrize("ranks", [None, 6])
def test_an_exception_fails_its_run_with_the_traceback_and_the_study_goes_on(fern, tmp_path, ranks):
    (tmp_path / "faulty.py").write_text(FAULTY)
    study = write_study(tmp_path / "study.toml", [fern], 5,
                        {"run.method": "faulty", "run.maps": 1, "run.iterations": 4})
    told = python(tmp_path / "faulty.py", "study", study, "-o", tmp_path, ranks=ranks,
                  status=1).stdout
    assert summary(tmp_path / "results.h5")["seed"] == [1, 5]
    divided, left, shaped = contents(tmp_path / "results.h5")["failures/cause"]
    assert b"ZeroDivisionError" in divided and b"in divide" in divided and "in divide" in told
    assert b"SystemExit" in left and b"rows of 6 genes" in shaped


class Constant:
    def __init__(self, island):
        self.dimension = island.dimension

    def ask(self):
        return np.zeros(self.dimension)

    def tell(self, genes, errors):
        pass


def test_a_method_without_migrants_refuses_a_starting_code(fern):
    ifsfit.register_method("constant", Constant)
    assert ifsfit.fit(fern, method="constant", maps=4,
                      iterations=2).history["evaluations"][-1] == 12
    with pytest.raises(ifsfit.InputError, match="takes no migrants"):
        ifsfit.fit(fern, method="constant", init=ROOT / "configs/codes/fern.json")
    with pytest.raises(RuntimeError, match="already is a method"):
        ifsfit.register_method("bat", Constant)


def test_our_methods_run_on_an_objective_in_python(fern):
    def prepare(figure, settings):
        return lambda code: abs(code.code[0, 0] - settings["near.a"])

    ifsfit.register_objective("near", prepare, settings={"a": 0.25})
    result = ifsfit.fit(fern, method="cuckoo", maps=1, metric="near", iterations=30, mesh=8,
                        settings={"near.a": -0.4})
    assert result.code[0, 0] == pytest.approx(-0.4, abs=0.005)


def test_a_users_method_searches_by_piece_and_may_keep_a_baselines_name(fern):
    done = python("-c", """
import sys, numpy as np, ifsfit

class Guesses:
    def __init__(self, island):
        self.island = island
        assert island.dimension == 6

    def ask(self):
        return self.island.random.uniform(-0.5, 0.5, (5, 6))

    def tell(self, genes, errors):
        pass

ifsfit.register_method("cma-es", Guesses)
fit = ifsfit.fit(sys.argv[1], method="cma-es", iterations=40, settings={"run.by_piece": True})
errors = fit.history["own_piece_error"]
print(len(fit.code), errors[-1] < errors[0], "own_restarts" in fit.history)
""", fern)
    assert done.stdout.split() == ["4", "True", "False"]
