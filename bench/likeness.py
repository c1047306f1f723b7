#!/usr/bin/python3
"""Gives the Hamming error of true codes that are shaken a little, and still show their figure.

Where a blob scores lower, a search that minimises this error prefers the blob.
"""
import argparse
import json
import random
import statistics
import subprocess
import tempfile
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parent.parent
# The pictures and meshes of the cuckoo and bat studies.
CASES = [("rotated-triangle", 80), ("crystal", 80), ("lettering", 80), ("rotated-triangle", 100)]
SHAKES = [0, 0.01, 0.02, 0.04]
TRIALS = 20


def shaken(code: Any, by: float, chance: random.Random) -> Any:
    """Moves each coefficient by up to `by` in the frame of the search, which runs from -1 to 1."""
    maps = []
    for one in code["maps"]:
        step = {key: chance.uniform(-by, by) for key in "abcdef"}
        step["e"] = (step["e"] - step["a"] - step["b"]) / 2
        step["f"] = (step["f"] - step["c"] - step["d"]) / 2
        maps.append({**one, **{key: one[key] + step[key] for key in step}})
    return {**code, "maps": maps}


def hamming(program: str, code: Any, picture: str, mesh: int) -> float:
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "code.json")
        file.write_text(json.dumps(code))
        printed = subprocess.run(
            [program, "score", str(file), str(ROOT / f"configs/targets/{picture}.png"), "--json",
             "--mesh", str(mesh)], check=True, capture_output=True).stdout
    return float(json.loads(printed)["hamming"])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--program", default=str(ROOT / "build/ifsfit"))
    args = parser.parse_args()
    print("picture           mesh  shake  median  least   most")
    for picture, mesh in CASES:
        code = json.loads((ROOT / f"configs/codes/{picture}.json").read_text())
        for by in SHAKES:
            chance = random.Random(1)
            errors = [hamming(args.program, shaken(code, by, chance), picture, mesh)
                      for _ in range(TRIALS if by else 1)]
            print(f"{picture:17} {mesh:4} {by:6.2f} {statistics.median(errors):7.3f} "
                  f"{min(errors):6.3f} {max(errors):6.3f}", flush=True)


if __name__ == "__main__":
    main()
