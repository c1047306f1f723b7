#!/usr/bin/python3
"""Times whole fits by this build and by another, in turns, so that both meet the same noise."""
import argparse
import json
import resource
import statistics
import subprocess
import tempfile
import time
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
# Both builds make the same evaluations in these, so the ratio of times is that of an evaluation.
SMALL_GA_PSO = ["--method", "ga-pso", "--mesh", "100", "--maps", "4", "--islands", "2",
                "--iterations", "1500", "--set", "objective.points=20000",
                "--set", "local.search=none"]
COLOR_GA_PSO = ["--method", "ga-pso", "--mesh", "80", "--iterations", "1500"]
SHORT_BINARY_GA = ["--method", "binary-ga", "--iterations", "60", "--set", "local.search=none"]


def draw_black_fern(program: str, folder: Path) -> Path:
    code = json.loads((ROOT / "configs/codes/fern.json").read_text())
    code["maps"] = [{**one, "color": "#000000"} for one in code["maps"]]
    (folder / "fern.json").write_text(json.dumps(code))
    subprocess.run([program, "render", str(folder / "fern.json"), "-o", str(folder / "fern.png")],
                   check=True)
    return folder / "fern.png"


def processor_seconds() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def timed_fit(program: str, options: list[str]) -> tuple[float, float, str]:
    """The seconds on the clock and on the processors, and the code."""
    with tempfile.TemporaryDirectory() as folder:
        start, used = time.monotonic(), processor_seconds()
        subprocess.run([program, "fit", *options, "-o", folder], check=True, capture_output=True)
        return (time.monotonic() - start, processor_seconds() - used,
                Path(folder, "code.json").read_text())


def compare(name: str, programs: list[str], options: list[str], repeats: int) -> None:
    pairs = [[timed_fit(program, options) for program in programs] for _ in range(repeats)]
    for kind, clock in enumerate(("clock", "processor")):
        before, after = ([float(pair[side][kind]) for pair in pairs] for side in (0, 1))
        ratio = statistics.median(one / other for one, other in zip(before, after))
        print(f"{name:10} {clock:10} {statistics.median(before):8.2f} "
              f"{statistics.median(after):6.2f} {ratio:9.2f}  "
              f"{'yes' if all(one[2] == other[2] for one, other in pairs) else 'no'}", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("baseline", help="another build of ifsfit")
    parser.add_argument("--program", default=str(ROOT / "build/ifsfit"))
    parser.add_argument("--repeats", type=int, default=7)
    args = parser.parse_args()
    programs = [args.baseline, args.program]
    print("method     seconds    baseline   this  speed-up  same code")
    with tempfile.TemporaryDirectory() as folder:
        fern = draw_black_fern(args.program, Path(folder))
        compare("ga-pso", programs, [str(fern), *SMALL_GA_PSO], args.repeats)
    compare("by colour", programs, [str(ROOT / "configs/targets/fern.png"), *COLOR_GA_PSO],
            args.repeats)
    compare("binary-ga", programs,
            [str(ROOT / "configs/targets/fern-density.png"), *SHORT_BINARY_GA], args.repeats)


if __name__ == "__main__":
    main()
