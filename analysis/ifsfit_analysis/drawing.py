"""Has the program draw a run's codes."""
import json
import tempfile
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


@dataclass
class Frame:
    iteration: int
    pixels: Any


class Easel:
    """Draws on the canvas of one run's target."""

    def __init__(self, results: Results, run: int) -> None:
        self.results, self.run = results, run
        self.pixels, self.mask, self.background = results.target(run)
        self.height, self.width = self.mask.shape
        self.code = code_table(results.read(run, "code"), results.read(run, "colors"))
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
        """The iterations and codes of at most so many, evenly spaced."""
        iterations, maps, numbers, colors = (self.results.read(self.run, f"improvements/{name}")
                                             for name in ("iteration", "maps", "code", "colors"))
        ends = np.cumsum(maps)
        rows = [slice(end - count, end) for end, count in zip(ends, maps)]
        return [(int(iterations[index]), code_table(numbers[rows[index]], colors[rows[index]]))
                for index in spread(len(iterations), most)]

    def evolution(self) -> list[Frame]:
        scale = min(1, FRAME_SIDE / max(self.width, self.height))
        return [Frame(iteration, self.draw(code, scale=scale))
                for iteration, code in self.improvements(MOST_FRAMES)]

    def lit_along_the_run(self) -> list[Frame]:
        """What the codes of the strip draw, at full size."""
        codes = self.improvements(MOST_FRAMES)
        return [Frame(codes[index][0], self.lit(codes[index][1]))
                for index in spread(len(codes), STRIP_FRAMES)]

    def clusters(self) -> tuple[Any, pd.DataFrame]:
        """The figure in its clusters' dominant colours, and a row for each cluster. They are found
        again, since runs on one target may cluster it differently."""
        settings = self.results.settings(self.run)
        options = [f"--set={name}={settings[name]}"
                   for name in ("image.clustering", "image.clusters") if name in settings]
        with tempfile.TemporaryDirectory() as folder:
            target, mask, drawn = (Path(folder, f"{name}.png") for name in ("in", "mask", "out"))
            Image.fromarray(self.pixels).save(target, compress_level=1)
            Image.fromarray(~self.mask).save(mask)
            printed = ifsfit("clusters", target, "-o", drawn, "--mask", mask,
                             "--background", self.background, *options)
            with Image.open(drawn) as image:
                pixels = np.asarray(image.convert("RGB"))
        rows = [line.split() for line in printed.splitlines()[1:]]
        table = pd.DataFrame(rows, columns=["cluster", "color", "pixels"]).astype(
            {"cluster": int, "pixels": int})
        return pixels, table.assign(share=table["pixels"] / table["pixels"].sum())
