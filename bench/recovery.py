#!/usr/bin/python3
"""Fits pictures of known codes with the default solver, beside ga-pso given as much time.

A fit counts as recovered if it has no more maps than the true code (as many, if they have colours),
and an IoU within 0.03 of the true code's own. --baseline times another build on the same pictures.
"""
import argparse
import json
import math
import statistics
import subprocess
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

ROOT = Path(__file__).resolve().parent.parent
COLORS = ["#c1272d", "#2e8b57", "#3465c8", "#d98e04", "#7b4fa3", "#0f9aa8", "#6b4226", "#d05fa2"]

Code = dict[str, Any]


@dataclass
class Outcome:
    recovered: bool
    seconds: float
    overlap: float
    true_overlap: float
    baseline_overlap: float
    speedup: float


def random_code(rng: np.random.Generator) -> Code:
    """2 to 8 sheared maps anywhere, overlapping or not, framed on 600 x 600 pixels."""
    count = int(rng.integers(2, 9))
    areas = rng.uniform(1, 3, count)
    areas *= rng.uniform(0.6, 0.9) / areas.sum()
    linear = np.array([np.linalg.qr(rng.normal(size=(2, 2)))[0] @ np.diag([rng.choice([-1, 1]), 1])
                       @ [[1, rng.uniform(-0.5, 0.5)], [0, 1]] * area ** 0.5 for area in areas])
    if np.linalg.svd(linear, compute_uv=False).max() > 0.9:
        return random_code(rng)
    shift, shares = rng.uniform(-1, 1, (count, 2)), areas / areas.sum()
    points = np.zeros((20_000, 2))
    for picks in rng.choice(count, (60, len(points)), p=shares):
        points = np.einsum("nij,nj->ni", linear[picks], points) + shift[picks]
    scale = 0.9 / np.ptp(points, axis=0).max()
    offset = 0.5 - scale * (points.min(axis=0) + points.max(axis=0)) / 2
    shift = scale * shift + offset - linear @ offset
    return {"format": 1, "canvas": {"width": 600, "height": 600},
            "maps": [{**dict(zip("abcdefp", [*matrix.ravel(), *move, share])), "color": color}
                     for matrix, move, share, color in zip(linear, shift, shares, COLORS)]}


def in_black(code: Code) -> Code:
    return {**code, "maps": [{**row, "color": "#000000"} for row in code["maps"]]}


def attempt(program: str, code: Code, seed: int, other: str | None) -> Outcome:
    def ifsfit(*words: object, build: str = program) -> str:
        return subprocess.run([build, *map(str, words)], check=True, capture_output=True,
                              text=True, cwd=folder).stdout

    def time_fit(build: str, output: str) -> float:
        start = time.monotonic()
        ifsfit("fit", "target.png", "-o", output, "--seed", seed, "--time-limit", 10, build=build)
        return time.monotonic() - start

    def score(path: str) -> tuple[int, float]:
        figures = json.loads(ifsfit("score", path, "target.png", "--json"))
        return figures["maps"], figures["intersection_over_union"]

    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "truth.json").write_text(json.dumps(code))
        ifsfit("render", "truth.json", "-o", "target.png")
        seconds = time_fit(program, "fit")
        speedup = time_fit(other, "other") / seconds if other else math.nan
        ifsfit("fit", "target.png", "-o", "base", "--seed", seed, "--method", "ga-pso",
               "--mesh", 100, "--time-limit", seconds + 0.15)  # what it holds back for writing
        (maps, overlap), (true_maps, true_overlap) = score("fit/code.json"), score("truth.json")
        marked = len({row["color"] for row in code["maps"]}) == true_maps
        right_count = maps == true_maps if marked else maps <= true_maps
        return Outcome(right_count and overlap >= true_overlap - 0.03, seconds, overlap,
                       true_overlap, score("base/code.json")[1], speedup)


def report(name: str, outcomes: list[Outcome]) -> None:
    def median(field: str) -> float:
        return float(statistics.median(getattr(outcome, field) for outcome in outcomes))

    print(f"{name:24} {sum(outcome.recovered for outcome in outcomes):3} of {len(outcomes):<3} "
          f"{median('seconds'):7.2f} {max(outcome.seconds for outcome in outcomes):8.2f} "
          f"{median('overlap'):6.3f} {median('true_overlap'):6.3f} "
          f"{median('baseline_overlap'):7.3f} "
          f"{np.exp(np.log([outcome.speedup for outcome in outcomes]).mean()):9.2f}", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--program", default=str(ROOT / "build/ifsfit"))
    parser.add_argument("--baseline", help="another ifsfit, to time beside it")
    parser.add_argument("--seeds", type=int, default=3, help="for each code in configs/codes")
    parser.add_argument("--random", type=int, default=10, help="random codes")
    args = parser.parse_args()
    program = str(Path(args.program).resolve())
    print("pictures                 recovered  seconds  longest    IoU   true  ga-pso  speed-up")
    other = str(Path(args.baseline).resolve()) if args.baseline else None
    for path in sorted((ROOT / "configs/codes").glob("*.json")):
        code = in_black(json.loads(path.read_text()))
        report(path.stem, [attempt(program, code, seed + 1, other)
                           for seed in range(args.seeds)])
    rng = np.random.default_rng(1)
    codes = [random_code(rng) for _ in range(args.random)]
    report("random, black", [attempt(program, in_black(code), 1, other) for code in codes])
    report("random, coloured", [attempt(program, code, 1, other) for code in codes])


if __name__ == "__main__":
    main()
