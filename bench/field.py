#!/usr/bin/python3
"""Fits the field's kinds of picture, and worn ones, with the default solver, and checks verdicts.

A fit is true if it has no more maps than the true code, and has each true map of 2% or more to
within 2% of the figure's size. It is alike if it is true, or shares 90% of the true measure. A
false claim is "recovered" for a fit that is not alike, and a shy verdict is any other for a true
one. --baseline runs another build on the same pictures.
"""
import argparse
import statistics
import subprocess
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from PIL import Image

from field_pictures import KINDS, System, map_error, no_attractors, overlap
from worn_pictures import WEAR, worn

ROOT = Path(__file__).resolve().parent.parent


@dataclass
class Outcome:
    true: bool
    alike: bool
    claimed: bool
    seconds: float


def attempt(program: str, picture: Image.Image, truth: System | None, *options: str) -> Outcome:
    with tempfile.TemporaryDirectory() as folder:
        picture.save(Path(folder, "target.png"))
        start = time.monotonic()
        summary = subprocess.run(
            [program, "fit", "target.png", "-o", ".", "--time-limit", "20", *options],
            check=True, capture_output=True, text=True, cwd=folder).stdout
        seconds = time.monotonic() - start
        found = System.read(Path(folder, "code.json"))
    claimed = summary.startswith("recovered")
    if truth is None:
        return Outcome(False, False, claimed, seconds)
    true = len(found.chances) <= len(truth.chances) and map_error(found, truth) <= 0.02
    return Outcome(true, true or overlap(found, truth) >= 0.9, claimed, seconds)


def report(name: str, outcomes: list[Outcome]) -> None:
    counts = np.sum([(one.true, one.alike, one.claimed and not one.alike,
                      one.true and not one.claimed) for one in outcomes], axis=0)
    seconds = [one.seconds for one in outcomes]
    print(f"{name:32}{len(outcomes):5}" + "".join(f"{count:7}" for count in counts)
          + f"{statistics.median(seconds):9.1f}{max(seconds):9.1f}", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--program", default=str(ROOT / "build/ifsfit"))
    parser.add_argument("--baseline", help="another ifsfit, to run beside it")
    parser.add_argument("--pictures", type=int, default=16, help="of each kind")
    parser.add_argument("--seed", type=int, default=1, help="of the pictures")
    parser.add_argument("--kinds", nargs="+", choices=[*KINDS, *WEAR, "none"],
                        default=[*KINDS, *WEAR, "none"])
    args = parser.parse_args()
    programs = {suffix: str(Path(path).resolve())
                for suffix, path in (("", args.program), (", baseline", args.baseline)) if path}
    print(f"{'pictures':32} fits   true  alike  false    shy  seconds  longest")
    for kind in args.kinds:
        rng = np.random.default_rng(args.seed)
        if kind == "none":
            pictures = list(no_attractors(rng).values())
            for name, options in (("no attractor", ""), ("the same, --maps 4", "--maps 4")):
                for suffix, program in programs.items():
                    report(name + suffix, [attempt(program, picture, None, *options.split())
                                           for picture in pictures])
            continue
        examples = [KINDS[kind](rng) if kind in KINDS else worn(kind, rng)
                    for _ in range(args.pictures)]
        for suffix, program in programs.items():
            report(kind + suffix, [attempt(program, picture, truth) for truth, picture in examples])


if __name__ == "__main__":
    main()
