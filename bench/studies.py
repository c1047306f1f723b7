#!/usr/bin/python3
"""Measures the study runner: two ranks against one, its cost for each run, and what it moves."""
import argparse
import os
import re
import signal
import subprocess
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import h5py

from scaling import AS_ROOT, ROOT

HEAD = f'[study]\ntargets = ["{ROOT}/configs/targets/fern.png"]\n[run]\nmethod = "ga-pso"\n'
UNEVEN = HEAD + '[sweep]\n"run.mesh" = [60, 120]\n"run.iterations" = [100, 200, 400, 800]\n'
TINY = ('[study]\ntargets = ["tiny.png"]\n[local]\nsearch = "none"\n'
        '[run]\nmethod = "ga-pso"\npopulation = 8\niterations = 2\n')
TYPICAL = HEAD + "mesh = 100\niterations = 1500\n"


class Bench:
    def __init__(self, program: str, folder: Path) -> None:
        self.program = program
        self.folder = folder

    def command(self, name: str, text: str, seeds: int) -> list[str]:
        study = self.folder / f"{name}.toml"
        study.write_text(text)
        return [self.program, "study", str(study), "-o", str(self.folder / name), "--threads", "1",
                "--set", f"study.seeds={seeds}"]

    def search_seconds(self, name: str) -> list[float]:
        with h5py.File(self.folder / name / "results.h5") as results:
            return list(results["summary/seconds"][()])

    def speed_up(self) -> None:
        walls = []
        for ranks in (1, 2):
            name = f"uneven-{ranks}"
            wall, _ = timed(["mpirun", "-np", str(ranks), *self.command(name, UNEVEN, 5)])
            runs = self.search_seconds(name)
            print(f"{len(runs)} runs of {min(runs):.2f} to {max(runs):.2f} s on {ranks} rank(s): "
                  f"{wall:.1f} s, {sum(runs) / ranks / wall:.1%} of it in runs", flush=True)
            walls.append(wall)
        print(f"speed-up {walls[0] / walls[1]:.2f}; two unrelated processes get "
              f"{2 * self.seconds_at_once(1) / self.seconds_at_once(2):.2f}")

    def seconds_at_once(self, count: int) -> float:
        """The baseline: cores that share a cache or a processor slow each other down."""
        names = [f"apart-{count}-{index}" for index in range(count)]
        text = HEAD + "mesh = 120\niterations = 800\n"
        with ThreadPoolExecutor(count) as pool:
            list(pool.map(timed, [self.command(name, text, 1) for name in names]))
        return sum(self.search_seconds(name)[0] for name in names) / count

    def overhead(self) -> None:
        subprocess.run([self.program, "render", str(ROOT / "configs/codes/fern.json"), "-o",
                        str(self.folder / "tiny.png"), "--size", "32x32"], check=True)
        for runs in (1_000, 10_000):
            name = f"tiny-{runs}"
            wall, megabytes = timed(self.command(name, TINY, runs))
            outside = (wall - sum(self.search_seconds(name))) / runs
            print(f"{runs} tiny runs: {wall:.1f} s, {1000 * outside:.2f} ms a run outside the "
                  f"search, {megabytes:.1f} MB", flush=True)

    def tail(self) -> None:
        """How much of a study of short runs comes after its last run."""
        subprocess.run([self.program, "render", str(ROOT / "configs/codes/fern.json"), "-o",
                        str(self.folder / "tiny.png"), "--size", "32x32", "--overwrite"],
                       check=True)
        wall, _ = timed(["mpirun", "-np", "2", *self.command("tail", TINY, 10_000)])
        after = time.time() - (self.folder / "tail/state/finished").stat().st_mtime
        print(f"10,000 tiny runs on two ranks: {wall:.1f} s, of which {after:.2f} s, or "
              f"{after / wall:.1%}, after the last run", flush=True)

    def sizes(self) -> None:
        for name, runs in [("groups", 1), ("tickets", 8)]:
            command = self.command(name, TYPICAL, runs)
            timed(["mpirun", "-np", "2", "--mca", "pml_monitoring_enable", "1",
                   "--mca", "pml_monitoring_enable_output", "3",
                   "--mca", "pml_monitoring_filename", str(self.folder / name), *command])
            sent = [re.findall(r"^E\t\d+\t\d+\t(\d+) bytes\t(\d+) msgs", path.read_text(), re.M)[0]
                    for path in self.folder.glob(f"{name}.*.prof")]
            print(f"{runs} typical run(s) of {max(self.search_seconds(name)):.1f} s on two ranks: "
                  f"{sum(int(count) for _, count in sent)} messages, "
                  f"{sum(int(size) for size, _ in sent)} bytes")
        folder = self.folder / "tickets"
        print(f"each leaves {mean_kilobytes(folder / 'state/finished'):.0f} kB, and adds "
              f"{(folder / 'results.h5').stat().st_size / runs / 1000:.0f} kB to results.h5")
        print(f"its state for --extend: {mean_kilobytes(folder / 'state/continuations'):.0f} kB")
        merging = timed(command)[0] - timed([*command, "--set", "study.seeds=1"])[0]
        print(f"verifying and merging: {1000 * merging / (runs - 1):.1f} ms a run")

        with subprocess.Popen(self.command("stopped", TYPICAL, 1), stdout=subprocess.DEVNULL,
                              stderr=subprocess.DEVNULL) as job:
            time.sleep(max(self.search_seconds("tickets")) / 2)
            job.send_signal(signal.SIGUSR1)
        print(f"a checkpoint halfway: "
              f"{mean_kilobytes(self.folder / 'stopped/state/checkpoints'):.0f} kB")


def mean_kilobytes(folder: Path) -> float:
    sizes = [path.stat().st_size for path in folder.iterdir()]
    return sum(sizes) / len(sizes) / 1000


def timed(command: list[str]) -> tuple[float, float]:
    """The seconds that it takes, and its peak memory in MB."""
    start = time.monotonic()
    peak = 0.0
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL,
                          env={**os.environ, **AS_ROOT}) as job:
        # The system's own figure for a child would include this script's memory, from the fork.
        while job.poll() is None:
            if found := re.search(r"VmHWM:\s*(\d+)", Path(f"/proc/{job.pid}/status").read_text()):
                peak = int(found.group(1)) * 1024 / 1e6
            time.sleep(0.01)
    if job.returncode != 0:
        raise subprocess.CalledProcessError(job.returncode, command)
    return time.monotonic() - start, peak


def main() -> None:
    parts = {"speed-up": Bench.speed_up, "overhead": Bench.overhead, "tail": Bench.tail,
             "sizes": Bench.sizes}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--program", default=str(ROOT / "build/ifsfit"))
    parser.add_argument("--only", choices=parts)
    args = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        for name in [args.only] if args.only else parts:
            parts[name](Bench(args.program, Path(scratch)))


if __name__ == "__main__":
    main()
