#!/usr/bin/env python3
"""Compares `study --estimate` with what the studies in configs/ then take, on all cores.

Each study is cut down to a few minutes. The figures are the estimate over the truth, so 1 is right.
"""
from __future__ import annotations

import argparse
import json
import os
import subprocess
import tempfile
import time
from pathlib import Path

import h5py

ROOT = Path(__file__).resolve().parent.parent
PROGRAM = os.environ.get("IFSFIT_PROGRAM", str(ROOT / "build/ifsfit"))
# The seeds of each study, and what else is cut.
CUTS: dict[str, tuple[int, list[str]]] = {
    "quick": (4, []), "powell": (4, []), "clustering": (4, []), "geometric-error": (4, []),
    "local-search": (2, []), "tuning-table": (4, []), "baselines": (2, []), "bat": (1, []),
    "cuckoo-crystal": (1, []), "cuckoo-lettering": (1, []), "cuckoo-rotated-triangle": (1, []),
    "islands": (1, []), "alpha-mesh": (1, []), "binary-ga": (1, []),
    "comparison": (1, ["run.method=[ga-pso,cuckoo,bat,binary-ga]"]),
    "mesh": (1, ["run.iterations=3000"]), "alpha": (1, ["run.iterations=1000"]), "fern": (2, [])}


def compare(name: str, folder: Path) -> str:
    seeds, cuts = CUTS[name]
    study = [PROGRAM, "study", str(ROOT / f"configs/{name}.toml"), "-o", str(folder),
             *(word for cut in [f"study.seeds={seeds}", *cuts] for word in ("--set", cut))]
    began = time.monotonic()
    estimate = json.loads(subprocess.run([*study, "--estimate", "--json"], check=True,
                                         capture_output=True).stdout)
    waited = time.monotonic() - began
    ranks = min(len(os.sched_getaffinity(0)), estimate["runs"])
    with subprocess.Popen(["mpirun", "-np", str(ranks), *study], stdout=subprocess.DEVNULL,
                          stderr=subprocess.DEVNULL) as job:
        memory = 1024 * os.wait4(job.pid, 0)[2].ru_maxrss
    with h5py.File(folder / "results.h5", "r") as results:
        seconds = results["summary/seconds"][()]
    truth = {"core_seconds": seconds.sum(), "longest_run_seconds": seconds.max(),
             "memory_bytes": memory,
             "disk_bytes": sum(file.stat().st_size for file in folder.rglob("*") if file.is_file())}
    return (f"{name:24} {len(seconds):5} {seconds.sum():7.0f} {waited:7.0f}"
            + "".join(f" {estimate[key] / value:7.2f}" for key, value in truth.items()))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("studies", nargs="*", default=list(CUTS))
    print(f"{'study':24}  runs  core s  waited    time longest  memory    disk")
    for name in parser.parse_args().studies:
        with tempfile.TemporaryDirectory() as folder:
            print(compare(name, Path(folder, "out")), flush=True)


if __name__ == "__main__":
    main()
