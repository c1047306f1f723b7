"""Has the program draw and score a run's codes."""
from __future__ import annotations

import json
import math
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from PIL import Image

from .program import ifsfit
from .results import Results

FRAME_SIDE = 300
MOST_FRAMES = 24
DENSITY_POINTS = 3_000_000
STRIP_FRAMES = 6


def code_table(numbers: Any, colors: Any) -> pd.DataFrame:
    return pd.DataFrame(numbers, columns=list("abcdefp")).assign(
        color=["#" + bytes(color).hex() for color in colors])


def spread(count: int, most: int) -> list[int]:
    """At most `most` evenly spaced indices, with the first and the last."""
    return [round(place) for place in np.linspace(0, count - 1, min(count, most))]


def improvements_of(results: Results, run: int, most: int,
                    until: float = math.inf) -> list[tuple[int, pd.DataFrame]]:
    """The iterations and codes of at most so many, evenly spaced, and ending with the last one up
    to that iteration."""
    iterations, maps, numbers, colors = (results.read(run, f"improvements/{name}")
                                         for name in ("iteration", "maps", "code", "colors"))
    ends, count = np.cumsum(maps), max(1, int((iterations <= until).sum()))
    rows = [slice(end - size, end) for end, size in zip(ends, maps)]
    return [(int(iterations[index]), code_table(numbers[rows[index]], colors[rows[index]]))
            for index in (spread(count, most) if most > 1 else [count - 1])]


@dataclass
class Frame:
    iteration: int
    pixels: Any


class Easel:
    """Draws on the canvas of one run's target. The run counts up to the iteration `until`."""

    def __init__(self, results: Results, run: int, until: float = math.inf) -> None:
        self.results, self.run, self.until = results, run, until
        self.pixels, self.mask, self.background = results.target(run)
        self.height, self.width = self.mask.shape
        self.code = self.improvements(1)[-1][1]
        row = results.summary.loc[run]
        # Results of ifsfit 0.1 have neither column.
        self.points = int(np.nan_to_num(row.get("points", 0)))
        self.shaded = self.points == 0 and pd.notna(row.get("density_agreement"))

    def code_json(self, code: pd.DataFrame, background: str = "") -> str:
        return json.dumps({"format": 1, "canvas": {"width": self.width, "height": self.height},
                           "background": background or self.background,
                           "maps": code.to_dict("records")}, indent=1) + "\n"

    def draw(self, code: pd.DataFrame, background: str = "", scale: float = 1) -> Any:
        size = "x".join(str(max(1, round(scale * side))) for side in (self.width, self.height))
        with tempfile.TemporaryDirectory() as folder:
            file, picture = Path(folder, "code.json"), Path(folder, "picture.png")
            file.write_text(self.code_json(code, background))
            manner = ["--points", str(self.points)] if self.points else []
            if self.shaded and not background:
                manner = ["--density", "--points", str(DENSITY_POINTS)]
            ifsfit("render", file, "-o", picture, "--size", size, *manner)
            with Image.open(picture) as image:
                return np.asarray(image.convert("RGB"))

    def lit(self, code: pd.DataFrame | None = None) -> Any:
        """The pixels that the code draws, also by a map of the background's colour. By default it
        is the run's final code."""
        code = self.code if code is None else code
        return self.draw(code.assign(color="#ffffff"), "#000000")[..., 0] != 0

    def improvements(self, most: int) -> list[tuple[int, pd.DataFrame]]:
        return improvements_of(self.results, self.run, most, self.until)

    def evolution(self) -> list[Frame]:
        scale = min(1, FRAME_SIDE / max(self.width, self.height))
        return [Frame(iteration, self.draw(code, scale=scale))
                for iteration, code in self.improvements(MOST_FRAMES)]

    def lit_along_the_run(self) -> list[Frame]:
        """What the codes of the strip draw, at full size."""
        codes = self.improvements(MOST_FRAMES)
        return [Frame(codes[index][0], self.lit(codes[index][1]))
                for index in spread(len(codes), STRIP_FRAMES)]

    @contextmanager
    def _target_file(self) -> Iterator[tuple[Path, list[object]]]:
        """A scratch folder, and the words that give the program this target."""
        with tempfile.TemporaryDirectory() as name:
            picture, mask = Path(name, "in.png"), Path(name, "mask.png")
            Image.fromarray(self.pixels).save(picture, compress_level=1)
            Image.fromarray(~self.mask).save(mask)
            if truth := self.results.truth(self.run):
                Path(name, "in.truth.json").write_text(self.code_json(code_table(*truth)))
            settings = self.results.settings(self.run)
            yield Path(name), [picture, "--mask", mask, "--background", self.background,
                               *(f"--set={key}={settings[key]}" for key in
                                 ("image.clustering", "image.clusters") if key in settings)]

    def score(self, codes: list[pd.DataFrame]) -> list[dict[str, Any]]:
        """The metrics of each, at the picture's full size."""
        with self._target_file() as (folder, target):
            (folder / "codes").mkdir()
            for number, code in enumerate(codes):
                (folder / f"codes/{number:09}.json").write_text(self.code_json(code))
            return list(map(json.loads, ifsfit("score", folder / "codes", *target).splitlines()))

    def clusters(self) -> tuple[Any, pd.DataFrame]:
        """The figure in its clusters' dominant colours, and a row for each cluster. They are found
        again, since runs on one target may cluster it differently."""
        with self._target_file() as (folder, target):
            printed = ifsfit("clusters", *target, "-o", folder / "out.png")
            with Image.open(folder / "out.png") as image:
                pixels = np.asarray(image.convert("RGB"))
        rows = [line.split() for line in printed.splitlines()[1:]]
        table = pd.DataFrame(rows, columns=["cluster", "color", "pixels"]).astype(
            {"cluster": int, "pixels": int})
        return pixels, table.assign(share=table["pixels"] / table["pixels"].sum())
