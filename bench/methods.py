#!/usr/bin/python3
"""Times a paper-sized run of each published method, beside ga-pso on the same picture and mesh."""
import argparse
import subprocess
import tempfile
import time
from pathlib import Path

import h5py

ROOT = Path(__file__).resolve().parent.parent
# The method, its picture, the number of maps, the paper's mesh, and the seconds to stay under.
RUNS = [("cuckoo", "rotated-triangle", 3, 80, 10), ("cuckoo", "crystal", 4, 80, 10),
        ("cuckoo", "lettering", 26, 80, 10), ("bat", "rotated-triangle", 3, 100, 10),
        ("binary-ga", "fern-density", 4, 128, 120), ("binary-ga", "leaf-density", 4, 128, 120)]


def timed_fit(command: list[str]) -> tuple[float, int, float]:
    """The seconds of the whole process, the evaluations, and the final IoU."""
    with tempfile.TemporaryDirectory() as folder:
        start = time.monotonic()
        subprocess.run([*command, "-o", folder], check=True, capture_output=True)
        seconds = time.monotonic() - start
        with h5py.File(Path(folder) / "results.h5") as results:
            summary = results["summary"]
            return seconds, summary["evaluations"][0], summary["intersection_over_union"][0]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--program", default=str(ROOT / "build/ifsfit"))
    parser.add_argument("--threads", default="2")
    args = parser.parse_args()
    print("method     picture           seconds  limit  evaluations  us each  ga-pso's    IoU")
    for method, picture, maps, mesh, limit in RUNS:
        fit = [args.program, "fit", str(ROOT / f"configs/targets/{picture}.png"),
               "--maps", str(maps), "--mesh", str(mesh), "--threads", args.threads]
        seconds, evaluations, overlap = timed_fit([*fit, "--method", method])
        base_seconds, base_evaluations, _ = timed_fit(
            [*fit, "--method", "ga-pso", "--iterations", "1000",
             "--set", "ga-pso.cluster_swarms=false"])  # so that every evaluation is a drawing
        print(f"{method:10} {picture:17} {seconds:7.1f} {limit:6} {evaluations:12} "
              f"{1e6 * seconds / evaluations:8.1f} {1e6 * base_seconds / base_evaluations:9.1f} "
              f"{overlap:6.3f}", flush=True)


if __name__ == "__main__":
    main()
