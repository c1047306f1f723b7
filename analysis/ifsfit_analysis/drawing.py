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

    def lit(self) -> Any:
        """The pixels drawn, also by a map of the background's colour."""
        return self.draw(self.code.assign(color="#ffffff"), "#000000")[..., 0] != 0

    def evolution(self) -> list[Frame]:
        iterations, maps, numbers, colors = (self.results.read(self.run, f"improvements/{name}")
                                             for name in ("iteration", "maps", "code", "colors"))
        ends = np.cumsum(maps)
        scale = min(1, FRAME_SIDE / max(self.width, self.height))
        frames = []
        for index in spread(len(iterations), MOST_FRAMES):
            rows = slice(ends[index] - maps[index], ends[index])
            code = code_table(numbers[rows], colors[rows])
            frames.append(Frame(int(iterations[index]), self.draw(code, scale=scale)))
        return frames
