"""Writes small studies, and watches and disturbs them while they run."""
import contextlib
import json
import math
import os
import re
import signal
import subprocess
import time
from pathlib import Path

import h5py

from program import ENVIRONMENT, IS_OPEN_MPI, PROGRAM, ifsfit, launcher

TINY = {"run.method": "ga-pso", "run.iterations": 6, "run.population": 16, "run.mesh": 20,
        "islands.interval": 2, "local.iterations": 3}
# Some tenths of a second, in strides short enough for many checkpoints.
LONGER = {**TINY, "run.iterations": 1200, "run.mesh": 30, "islands.interval": 40,
          "local.iterations": 200}
ENDLESS = {**LONGER, "run.iterations": 10**7}


def write_study(path, targets, seeds, settings, sweep=None):
    def lines(values):
        return "".join(f'"{key}" = {json.dumps(value)}\n' for key, value in values.items())

    path.write_text(lines(settings) + "[study]\n"
                    + lines({"targets": [str(target) for target in targets], "seeds": seeds})
                    + "[sweep]\n" + lines(sweep or {}))
    return path


def as_options(settings):
    return [word for key, value in settings.items() for word in ("--set", f"{key}={value}")]


def summary(path):
    """Each NaN is the one object math.nan, so that lists of them compare as equal."""
    with h5py.File(path, "r") as results:
        return {name: column.asstr()[()].tolist() if column.dtype == object
                else [math.nan if math.isnan(value) else value for value in column[()].tolist()]
                for name, column in results["summary"].items()}


def tally(folder):
    """The runs that `status` calls done, running, failed and waiting."""
    text = ifsfit("status", folder).stdout
    pattern = r"(\d+) of \d+ runs? done, (\d+) running, (\d+) failed, (\d+) waiting"
    return tuple(map(int, re.search(pattern, text).groups()))


def files(folder, kind):
    return sorted((folder / "state" / kind).glob("[!.]*"))


def stamps(paths):
    """These change when a file is written again."""
    return {path: (path.stat().st_ino, path.stat().st_mtime_ns) for path in paths}


def wait_for(condition, seconds=120, pause=0.005):
    deadline = time.monotonic() + seconds
    while not (answer := condition()):
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(pause)
    return answer


def children_of(parent):
    found = []
    for listing in Path(f"/proc/{parent}/task").glob("*/children"):
        with contextlib.suppress(OSError):
            found += map(int, listing.read_text().split())
    return found


def rank_processes(mpirun):
    """The process ids of the ranks that this mpirun started, by rank. MPICH's has a go-between."""
    found, candidates = {}, children_of(mpirun.pid)
    for pid in candidates:
        with contextlib.suppress(OSError):
            rank = re.search(rb"(?:OMPI_COMM_WORLD|PMI)_RANK=(\d+)",
                             Path(f"/proc/{pid}/environ").read_bytes())
            if rank:
                found[int(rank.group(1))] = pid
            else:
                candidates += children_of(pid)
    return found


@contextlib.contextmanager
def started(*arguments, ranks=None, env=ENVIRONMENT, program=(PROGRAM,)):
    with subprocess.Popen([*launcher(ranks), *program, *map(str, arguments)], env=env, text=True,
                          stdin=subprocess.DEVNULL, stdout=subprocess.PIPE,
                          stderr=subprocess.STDOUT) as process:
        try:
            yield process
        finally:
            if process.poll() is None:
                for pid in [*rank_processes(process).values(), process.pid]:
                    # MPICH's launcher ends the other ranks as soon as one has died.
                    with contextlib.suppress(ProcessLookupError):
                        os.kill(pid, signal.SIGKILL)


def ending(process):
    """The exit status and all that was printed."""
    output, _ = process.communicate(timeout=120)
    # MPICH's mpirun mostly reports 0 once it has passed on a signal.
    lost = not IS_OPEN_MPI and process.args[0] == "mpirun" and "Stopped; " in output
    return 75 if lost and process.returncode == 0 else process.returncode, output
