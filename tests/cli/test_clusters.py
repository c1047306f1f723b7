"""The picture of the colour clusters, from `clusters` and from `fit`."""
from pathlib import Path
from typing import Any

import numpy as np
from PIL import Image

from program import ifsfit

RED, BLUE = (200, 20, 20), (20, 20, 200)


def two_discs(path: Path) -> Any:
    """Writes a red and a blue disc with some off-colour rows, and returns them without those."""
    rows, columns = np.mgrid[:60, :90]
    plain = np.full((60, 90, 3), 255, np.uint8)
    plain[np.hypot(rows - 30, columns - 25) < 18] = RED
    plain[np.hypot(rows - 30, columns - 68) < 12] = BLUE
    shaded = plain.copy()
    shaded[(rows % 4 == 0) & (plain[..., 1] == 20), 1] = 45
    Image.fromarray(shaded).save(path)
    return plain


def test_each_cluster_is_drawn_in_its_commonest_colour(tmp_path: Path) -> None:
    plain = two_discs(tmp_path / "discs.png")
    two = ["--set", "image.clusters=2"]
    printed = ifsfit("clusters", tmp_path / "discs.png", "-o", tmp_path / "out.png", *two).stdout
    red, blue = (str((plain == color).all(axis=2).sum()) for color in (RED, BLUE))
    assert [line.split() for line in printed.splitlines()[1:]] == [
        ["1", "#c81414", red], ["2", "#1414c8", blue]]
    ifsfit("fit", tmp_path / "discs.png", "-o", tmp_path, "--method", "ga-pso", "--iterations", 0,
           "--set", "local.search=none", *two)
    for name in ("out.png", "clusters.png"):
        assert np.array_equal(Image.open(tmp_path / name).convert("RGB"), plain)


def test_no_picture_is_replaced_unasked(tmp_path: Path) -> None:
    two_discs(tmp_path / "discs.png")
    before = (tmp_path / "discs.png").read_bytes()
    done = ifsfit("clusters", tmp_path / "discs.png", "-o", tmp_path / "discs.png", status=2)
    assert "--overwrite" in done.stderr and (tmp_path / "discs.png").read_bytes() == before


def test_a_fit_of_one_colour_leaves_no_clusters_of_an_earlier_fit(tmp_path: Path) -> None:
    two_discs(tmp_path / "discs.png")
    for clusters in (2, 1):
        ifsfit("fit", tmp_path / "discs.png", "-o", tmp_path, "--overwrite", "--method", "ga-pso",
               "--iterations", 0, "--set", f"image.clusters={clusters}")
        assert (tmp_path / "clusters.png").exists() == (clusters == 2)
