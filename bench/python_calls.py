#!/usr/bin/python3
"""What the Python package adds to a fit, and the rate of its objective beside a method in C++.

Run it with PYTHONPATH=build/python.
"""
import statistics
import time


import numpy as np
from PIL import Image

import ifsfit
from scaling import ROOT

FERN = ROOT / "configs/targets/fern.png"


def overhead() -> None:
    pixels, added = np.array(Image.open(FERN).convert("RGB")), []
    for seed in range(10):
        start = time.perf_counter()
        result = ifsfit.fit(pixels, seed=seed)
        added.append(time.perf_counter() - start - result.seconds)
    print(f"a call adds {1000 * statistics.median(added):.2f} ms, "
          f"and {1000 * max(added):.2f} at most")


def rates(mesh: int, iterations: int) -> None:
    """Random codes for both: in C++, the first population of a search, evaluated in one loop."""
    objective = ifsfit.Objective(FERN, 4, mesh=mesh, threads=1)
    population = np.random.default_rng(0).uniform(-0.7, 0.7, (100, objective.dimension))
    ratios, ours = [], []
    for _ in range(5):
        native = ifsfit.fit(FERN, method="cuckoo", maps=4, mesh=mesh, islands=1, threads=1,
                            population=100 * iterations, iterations=0).history
        start = time.perf_counter()
        for _ in range(iterations):
            objective(np.random.default_rng().uniform(-0.7, 0.7, population.shape))
        ours.append(100 * iterations / (time.perf_counter() - start))
        ratios.append(ours[-1] / (native["evaluations"][0] / native["seconds"][0]))
    print(f"mesh {mesh}: {statistics.median(ours):,.0f} evaluations a second from Python, "
          f"{statistics.median(ratios):.0%} of the rate in C++")


if __name__ == "__main__":
    overhead()
    rates(100, 300)
    rates(600, 10)
