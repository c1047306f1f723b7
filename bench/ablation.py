#!/usr/bin/python3
"""Switches off one part of the solver at a time, and counts the true codes that it then finds.

Each folder is a family of pictures with their NAME.truth.json, such as `ifsfit suite --seed N`
draws. Use pictures that nothing was tuned on. The runs are a study, so the same command resumes.
"""
import argparse
import json
import subprocess
from pathlib import Path

import h5py
import pandas as pd

ROOT = Path(__file__).resolve().parent.parent
COLUMNS = ["seconds", "true_code", "measure_overlap", "false_claim"]


def runs_of(program: str, family: Path, parts: list[str], args: argparse.Namespace) -> pd.DataFrame:
    folder = args.output / "-".join(family.resolve().parts[-2:])
    folder.mkdir(parents=True, exist_ok=True)
    pictures = [str(path.resolve()) for path in sorted(family.glob("*.png"))]
    (folder / "study.toml").write_text(
        f"[study]\ntargets = {json.dumps(pictures, ensure_ascii=False)}\nseeds = {args.seeds}\n"
        f"[run]\ntime_limit = {args.seconds}\n"
        f'[sweep]\n"collage.without" = {json.dumps(["nothing", *parts])}\n')
    done = subprocess.run([program, "study", folder / "study.toml", "-o", folder], text=True,
                          capture_output=True)
    if done.returncode != 0:
        raise SystemExit(done.stderr)
    with h5py.File(folder / "results.h5") as results:
        summary = results["summary"]
        runs = pd.DataFrame({name: summary[name][()] for name in COLUMNS})
        return runs.assign(family=family.name, **{
            name: summary[name].asstr()[()] for name in ("collage.without", "verdict")})


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("families", nargs="+", type=Path)
    parser.add_argument("-o", "--output", type=Path, required=True)
    parser.add_argument("--without", nargs="*", default=[],
                        help="values of collage.without, which `ifsfit settings` lists")
    parser.add_argument("--program", default=str(ROOT / "build/ifsfit"))
    parser.add_argument("--seeds", type=int, default=1)
    parser.add_argument("--seconds", type=float, default=20, help="for a run, on one thread")
    args = parser.parse_args()
    runs = pd.concat(runs_of(args.program, family, args.without, args) for family in args.families)
    true = runs["true_code"] == 1
    runs = runs.assign(true=true, alike=true | (runs["measure_overlap"] >= 0.9),
                       shy=true & (runs["verdict"] != "recovered"), false=runs["false_claim"] == 1)
    print(runs.groupby(["family", "collage.without"], sort=False).agg(
        runs=("true", "size"), true=("true", "sum"), alike=("alike", "sum"), false=("false", "sum"),
        shy=("shy", "sum"), median_seconds=("seconds", "median"), mean_seconds=("seconds", "mean")
    ).round(2).to_string())


if __name__ == "__main__":
    main()
