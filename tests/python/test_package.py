"""The package ifsfit against the program."""
import io
import json
import signal
import subprocess
import sys
import threading

import h5py
import numpy as np
import pytest
from PIL import Image
from scipy.optimize import differential_evolution

from built import PYTHON_ENVIRONMENT, python
from program import ROOT, ifsfit as program, only_run

import ifsfit

FERN = ROOT / "configs/codes/fern.json"
SHORT = {"method": "ga-pso", "iterations": 8, "mesh": 30, "settings": {"local.iterations": 5}}


@pytest.mark.parametrize("method", ["collage", "ga-pso"])
def test_a_fit_has_the_programs_bits_from_a_path_or_from_pixels(fern, tmp_path, method):
    program("fit", fern, "-o", tmp_path, "--method", method, "--seed", 3, "--iterations", 9)
    with h5py.File(tmp_path / "results.h5") as results:
        run, picture = only_run(results), Image.open(fern)
        for given in (fern, np.array(picture), picture.quantize(8), np.array(picture) / 255):
            result = ifsfit.fit(given, method=method, seed=3, iterations=9)
            assert (result.code == run["code"][()]).all()
            assert (result.colors == run["colors"][()]).all()
        assert result.verdict == run.attrs["verdict"] and set(result.history) == set(run["history"])
        for name in set(result.history) - {"seconds"}:
            assert result.history[name].tolist() == run["history"][name][()].tolist()
        assert result.metrics["hamming"] == results["summary/hamming"][0]
    assert list(ifsfit.load(tmp_path).summary["seed"]) == [3]


@pytest.mark.parametrize("kind, white", [("u1", 255), ("<u2", 65535), (">u2", 65535), ("f4", 1)])
def test_an_array_is_read_by_its_values_whatever_its_type_and_layout(kind, white):
    figure = np.pad(np.tri(16, dtype=bool), 6)
    pixels = (np.where(figure[..., None], [0.2, 0, 0.4], 0.6) * white).astype(kind)
    for given in (pixels, np.asfortranarray(pixels), np.repeat(pixels, 2, axis=1)[:, ::2]):
        assert (ifsfit.Objective(given, 1).figure == figure).all()
        result = ifsfit.fit(given, method="bat", maps=1, iterations=0)
        assert result.background == (153, 153, 153) and result.colors.tolist() == [[51, 0, 102]]


def test_drawing_scoring_and_files_agree_with_the_program(fern, tmp_path):
    code = ifsfit.read_code(FERN)
    program("render", FERN, "-o", tmp_path / "fern.png", "--size", "90x70", "--zoom", 3)
    assert (ifsfit.render(code, (90, 70),
                          zoom=3) == np.array(Image.open(tmp_path / "fern.png"))).all()
    assert ifsfit.render(code.code[:, :6], size=50).shape == (50, 50, 3)
    assert (np.array(Image.open(io.BytesIO(code._repr_png_()))) == ifsfit.render(FERN)).all()
    printed = json.loads(program("score", FERN, fern, "--json", "--mesh", 40).stdout)
    assert ifsfit.score(code, np.array(Image.open(fern)), mesh=40) == printed
    ifsfit.write_code(tmp_path / "fern.json", code)
    assert json.loads((tmp_path / "fern.json").read_text()) == json.loads(FERN.read_text())
    (tmp_path / "rising.csv").write_text(".5,0,0,.5,0,0,.25\n.5,0,0,.5,1,0,1\n")
    with pytest.warns(UserWarning, match="cumulative"):
        assert ifsfit.read_code(tmp_path / "rising.csv").code[:, 6].tolist() == [0.25, 0.75]


@pytest.mark.parametrize("call, cause", [
    (lambda fern: ifsfit.fit("missing.png"), "cannot read missing.png"),
    (lambda fern: ifsfit.fit(np.zeros((9, 9))), "blank"),
    (lambda fern: ifsfit.fit(np.zeros(9)), "rows x columns"),
    (lambda fern: ifsfit.fit(np.zeros((0, 9))), "size"),
    (lambda fern: ifsfit.fit(None), "array of numbers"),
    (lambda fern: ifsfit.fit(fern, sede=3), "no option sede"),
    (lambda fern: ifsfit.fit(fern, seed=[1]), "run.seed must be"),
    (lambda fern: ifsfit.fit(fern, settings={"run.mesch": 3}), "nearest is run.mesh"),
    (lambda fern: ifsfit.fit(fern, method="bat"), "number of maps"),
    (lambda fern: ifsfit.render(np.zeros((0, 7))), "1 to 1000 maps"),
    (lambda fern: ifsfit.render(np.zeros((2, 7))), "add up to 0"),
    (lambda fern: ifsfit.render(np.zeros((2, 5))), "N x 6"),
    (lambda fern: ifsfit.render(FERN, size=-3), "size"),
    (lambda fern: ifsfit.score(np.full((1, 7), np.nan), fern), "not finite"),
    (lambda fern: ifsfit.score(FERN, fern, settings={"run.mesch": 3}), "nearest is run.mesh"),
    (lambda fern: ifsfit.Objective(fern, 2)(np.zeros((3, 5))), "12 genes"),
    (lambda fern: ifsfit.Objective(fern, 1)([np.inf] * 6), "not finite"),
    (lambda fern: ifsfit.load("missing"), "does not exist")])
def test_bad_input_names_its_cause(fern, call, cause):
    with pytest.raises(ifsfit.InputError, match=cause):
        call(fern)


def test_another_thread_runs_during_a_fit_and_a_callback_can_end_it(fern):
    class Enough(Exception):
        pass

    ticks, done = [0], threading.Event()

    def count():
        while not done.wait(0.001):
            ticks[0] += 1

    def watch(progress):
        # With the GIL held, the other thread would get one turn for each call at most.
        calls.append(ticks[0])
        if len(calls) == 8:
            raise Enough

    calls, counter = [], threading.Thread(target=count)
    counter.start()
    with pytest.raises(Enough):
        ifsfit.fit(fern, method="bat", maps=2, iterations=10**7, threads=1, on_progress=watch)
    done.set()
    counter.join()
    assert calls[-1] - calls[0] > 2 * len(calls)


def test_ctrl_c_interrupts_a_fit_which_then_resumes(fern, tmp_path):
    script = (f"import ifsfit\nifsfit.fit({str(fern)!r}, method='bat', maps=2, iterations=10**7, "
              f"output={str(tmp_path)!r}, on_progress=lambda _: print(flush=True))")
    with subprocess.Popen([sys.executable, "-c", script], env=PYTHON_ENVIRONMENT, text=True,
                          stdout=subprocess.PIPE, stderr=subprocess.PIPE) as child:
        child.stdout.readline()
        child.send_signal(signal.SIGINT)
        assert "KeyboardInterrupt" in child.communicate(timeout=60)[1]
    assert list(tmp_path.glob("unfinished/checkpoints/*"))


def test_neither_the_import_nor_a_fit_starts_mpi(fern):
    told = python("-c", f"""if True:
        import ctypes, ifsfit
        ifsfit.fit({str(fern)!r}, iterations=1)
        started = ctypes.c_int(7)
        ctypes.CDLL(ifsfit._core.__file__).MPI_Initialized(ctypes.byref(started))
        print(started.value, end="")""", ranks=2).stdout
    assert told == "00"


def test_the_objective_is_the_hamming_error_and_scipy_can_drive_it(fern):
    objective = ifsfit.Objective(fern, 2, mesh=30)
    population = np.random.default_rng(0).uniform(-0.35, 0.35, (6, 12))
    errors = objective(population)
    assert len(set(errors)) > 1 and errors.tolist() == [objective(genes) for genes in population]
    assert errors.tolist() == [ifsfit.score(objective.decode(genes), fern, mesh=30)["hamming"]
                               for genes in population]
    assert objective.encode(objective.decode(population[0])) == pytest.approx(population[0])
    found = differential_evolution(lambda genes: objective(genes.T), objective.bounds, seed=1,
                                   vectorized=True, updating="deferred", polish=False, maxiter=60)
    assert found.fun < 0.8 * objective.figure.mean()


def test_there_is_one_version():
    version = (ROOT / "version.txt").read_text().strip()
    assert ifsfit.__version__ == version and program("--version").stdout == f"ifsfit {version}\n"
    assert python("-m", "ifsfit", "--version").stdout == f"ifsfit {version}\n"


@pytest.mark.parametrize("name", ["code.json", "code.flam3", "code.ifs", "code.csv"])
def test_a_code_without_a_canvas_is_written_as_it_is(tmp_path, name):
    rows = [[0.5, 0.1, 0, 0.5, 0.1, 0.1, 0.25], [0.5, 0, -0.2, 0.5, 3, 0.1, 0.75]]
    ifsfit.write_code(tmp_path / name, rows)
    again = ifsfit.read_code(tmp_path / name)
    assert again.code.tolist() == rows and again.canvas is None
    assert (ifsfit.render(tmp_path / name) == ifsfit.render(rows)).all()


def test_a_list_of_points_is_refused_and_the_manuals_two_lines_make_a_picture_of_it(tmp_path):
    corners, points = np.array([[0, 0], [4, 0], [1.2, 3.6]]), [np.zeros(2)]
    for corner in np.random.default_rng(1).integers(3, size=200_000):
        points.append((points[-1] + corners[corner]) / 2)
    points = np.array(points)
    for given in (points, points.T, points[:, None], (50 * points).astype(np.uint8),
                  np.c_[points, points[:, 0]]):
        np.save(tmp_path / "points.npy", given)
        for picture in (given, tmp_path / "points.npy"):
            with pytest.raises(ifsfit.InputError, match="list of points"):
                ifsfit.fit(picture)
    manual = (ROOT / "docs/pictures.md").read_text().split("### Lists of points")[1].split("##")[0]
    names = {"np": np, "points": points}
    exec("\n".join(line.strip() for line in manual.splitlines() if line.startswith("    ")), names)
    rows, columns = np.nonzero(names["picture"])
    assert columns[rows.argmin()] / 400 == pytest.approx(0.31, abs=0.01)  # the apex is at the top
    assert len(ifsfit.fit(names["picture"]).code) == 3
