import json
import os
import re
import shutil
import subprocess
import sys
from xml.etree import ElementTree

import numpy as np
import pytest
from PIL import Image

from program import ROOT, ifsfit

STORED = ROOT / "tests/formats/contours-1.ifsc"


def ink(path):
    return np.array(Image.open(path).convert("L")) < 128


def save(path, mask):
    Image.fromarray(~mask).save(path, "PNG")
    return path


def overlap(one, other):
    return (one & other).sum() / (one | other).sum()


def encode(pictures, file, *options):
    return json.loads(ifsfit("contours", "encode", *pictures, "-o", file, "--json",
                             *options).stdout)


def decode(file, folder, *options, status=0):
    return ifsfit("contours", "decode", file, "-o", folder, *options, status=status)


def outlines(svg):
    (path,) = ElementTree.parse(svg).getroot()
    return [np.array(re.findall(r"[ML](\S+) ([-\d.]+)", part.replace("L", " L")), float)
            for part in path.get("d").split("Z")[:-1]]


def flower(scale=1, degrees=0, size=(120, 100)):
    """Three petals with a hole off the centre, from its formula."""
    y, x = np.mgrid[:size[1], :size[0]] + 0.5
    z = (x - size[0] / 2 - 1j * (y - size[1] / 2)) / scale * np.exp(-1j * np.radians(degrees))
    return (abs(z) < 34 + 12 * np.sin(3 * np.angle(z))) & (abs(z - 8 - 5j) > 11)


def odd_shapes():
    y, x = np.mgrid[:50, :70]
    ring = np.maximum(abs(x - 30), abs(y - 24))
    return {
        "blank": x < 0,
        "full": x >= 0,
        "one-pixel-picture": np.ones((1, 1), bool),
        "pixels": (x % 23 == 0) & (y % 7 == 0),
        "pinholes": (ring < 20) & ~((x % 9 == 0) & (y % 9 == 0) & (ring < 18)),
        "row": (y == 9) & (x > 3) & (x < 61),
        "column": x == 69,
        "diagonal": x == y,
        "nested": (ring < 24) & (ring % 8 < 4),
        "corner": x * x + y * y < 1600,
        "frame": (x < 5) | (x > 64) | (y < 5) | (y > 44),
    }


@pytest.fixture(scope="module")
def arabic(tmp_path_factory):
    folder = tmp_path_factory.mktemp("arabic")
    subprocess.run([sys.executable, "-B", ROOT / "bench/contour_glyphs.py", "arabic", folder],
                   check=True)
    return sorted(folder.iterdir())


@pytest.fixture
def coded_flower(tmp_path):
    encode([save(tmp_path / "flower.png", flower())], tmp_path / "flower.ifsc")
    return tmp_path / "flower.ifsc"


@pytest.mark.parametrize("segment, papers_error", [(16, 0.16), (32, 0.35)])
def test_arabic_glyphs_reach_the_papers_error(tmp_path, arabic, segment, papers_error):
    said = encode(arabic, tmp_path / "code", "--segment", segment)
    assert said["shapes"] == 60 and said["linear_share"] < 0.4
    assert said["bytes"] == (tmp_path / "code").stat().st_size
    assert said["rounded_mean_squared_error"] <= papers_error
    if segment == 32:
        assert said["bytes"] < said["chain_code_bytes"] < said["points"] / 8

    # The printed error, worked out again from the outlines of this code and of an exact one.
    encode(arabic, tmp_path / "exact-code", "--max-error", 0)
    decode(tmp_path / "exact-code", tmp_path / "exact", "--svg")
    decode(tmp_path / "code", tmp_path / "out", "--svg")
    exact, decoded = (np.vstack([outline for glyph in arabic
                                 for outline in outlines(tmp_path / folder / f"{glyph.stem}.svg")])
                      for folder in ("exact", "out"))
    error = ((exact - decoded) ** 2).sum(axis=1).mean()
    assert said["mean_squared_error"] == pytest.approx(error, abs=0.001)
    assert error <= papers_error
    for glyph in arabic:
        assert np.array_equal(ink(tmp_path / "exact" / glyph.name), ink(glyph))
        assert overlap(ink(tmp_path / "out" / glyph.name), ink(glyph)) > 0.93


def test_the_tables_show_a_decode_settled_by_the_fifth_iteration(tmp_path, arabic):
    odd = shutil.copy(arabic[0], tmp_path / "a|<b>.png")
    pictures = [odd, *arabic[1:]]
    text = ifsfit("contours", "tables", *pictures, "--shape", "a|<b>").stdout
    assert text.count("## ") == 4 and text.count("| a\\|\\<b\\> |") == 3
    by_iterations, by_segment, by_linearity = (
        [float(cell) for cell in row.split("|")]
        for row in re.findall(r"\| All shapes \|(.*)\|", text))
    assert by_iterations[0] > 10 * by_iterations[4]
    assert by_iterations[4] == pytest.approx(by_iterations[-1], rel=0.03)
    assert by_linearity[-1] > 5 * by_linearity[1]
    said = encode(pictures, tmp_path / "code")
    assert by_segment[3] == by_linearity[1] == round(said["mean_squared_error"], 3)


@pytest.mark.parametrize("name", odd_shapes())
def test_an_odd_shape_round_trips_alone(tmp_path, name):
    mask = odd_shapes()[name]
    encode([save(tmp_path / "shape.png", mask)], tmp_path / "code")
    decode(tmp_path / "code", tmp_path / "out", "--svg")
    decoded = ink(tmp_path / "out/shape.png")
    if name in ("full", "pinholes", "nested", "corner", "frame"):
        assert overlap(decoded, mask) > 0.95
    else:
        assert np.array_equal(decoded, mask)
    assert bool(outlines(tmp_path / "out/shape.svg")) == mask.any()


def test_odd_shapes_round_trip_exactly_within_half_a_pixel(tmp_path):
    pictures = [save(tmp_path / f"{name}.png", mask) for name, mask in odd_shapes().items()]
    assert encode(pictures, tmp_path / "code", "--max-error", 0.49)["max_error"] <= 0.49
    decode(tmp_path / "code", tmp_path / "out")
    for picture in pictures:
        assert np.array_equal(ink(tmp_path / "out" / picture.name), ink(picture))


@pytest.mark.parametrize("scale, degrees, size", [
    (0.37, 0, (44, 37)), (1, 90, (100, 120)), (1, -20, (147, 135)), (5.3, 40, (828, 815))])
def test_a_scaled_and_turned_shape_follows_its_formula(tmp_path, coded_flower, scale, degrees,
                                                       size):
    decode(coded_flower, tmp_path / "out", "--scale", scale, "--rotate", degrees)
    decoded, expected = ink(tmp_path / "out/flower.png"), flower(scale, degrees, size)
    assert overlap(decoded, expected) > 0.96
    assert decoded.sum() == pytest.approx(expected.sum(), rel=0.02)


def test_one_shape_and_its_iterations_are_written_on_request(tmp_path, arabic):
    encode(arabic, tmp_path / "code")
    decode(tmp_path / "code", tmp_path / "all", "--iterations", 3)
    decode(tmp_path / "code", tmp_path / "one", "--shape", "kaf", "--each-iteration", "--svg")
    assert [path.name for path in (tmp_path / "one").glob("*.png")] == ["kaf.png"]
    assert np.array_equal(ink(tmp_path / "one/iteration-3/kaf.png"), ink(tmp_path / "all/kaf.png"))
    assert np.array_equal(ink(tmp_path / "one/iteration-5/kaf.png"), ink(tmp_path / "one/kaf.png"))
    for square in outlines(tmp_path / "one/iteration-0/kaf.svg"):
        assert np.ptp(square, axis=0) == pytest.approx([len(square) / 4] * 2)
    assert 'nearest name is "kaf"' in decode(tmp_path / "code", tmp_path / "none", "--shape",
                                             "kaff", status=2).stderr


@pytest.mark.parametrize("shape, ground, options, warned", [
    ((0, 0, 0, 255), (0, 0, 0, 0), [], False),
    ((255, 255, 255, 255), (255, 255, 255, 0), [], False),
    ((250, 220, 0, 255), (255, 255, 255, 255), [], False),
    ((255, 255, 255, 255), (0, 0, 0, 255), ["--invert"], False),
    ((255, 255, 255, 255), (0, 0, 0, 255), [], True),
])
def test_the_shape_is_told_from_its_ground(tmp_path, shape, ground, options, warned):
    Image.fromarray(np.where(flower()[..., None], shape, ground).astype("u1")).save(
        tmp_path / "flower.png")
    done = ifsfit("contours", "encode", tmp_path / "flower.png", "-o", tmp_path / "code",
                  "--max-error", 0, *options)
    assert ("--invert" in done.stderr) == warned
    decode(tmp_path / "code", tmp_path / "out")
    assert np.array_equal(ink(tmp_path / "out/flower.png"), flower() ^ warned)


def test_any_stem_stays_a_file_name(tmp_path):
    stems = ["..", "a b.c", "<svg>&\"'", "ك字", "line\nbreak", os.fsdecode(b"caf\xe9"), "x" * 251]
    encode([save(tmp_path / f"{stem}.png", flower()) for stem in stems], tmp_path / "code")
    decode(tmp_path / "code", tmp_path / "out", "--svg")
    assert set(os.listdir(tmp_path / "out")) == {stem + end for stem in stems
                                                 for end in (".png", ".svg")}
    assert all(len(outlines(tmp_path / "out" / f"{stem}.svg")) == 2 for stem in stems)


def test_two_pictures_with_one_stem_are_refused(tmp_path):
    pictures = [save(tmp_path / name, flower()) for name in ("a.png", "a.bmp")]
    done = ifsfit("contours", "encode", *pictures, "-o", tmp_path / "code", status=2)
    assert all(str(picture) in done.stderr for picture in pictures)
    assert not (tmp_path / "code").exists()


def test_nothing_is_overwritten_unasked(tmp_path, coded_flower):
    picture = tmp_path / "flower.png"
    before = picture.read_bytes(), coded_flower.read_bytes()
    assert "--overwrite" in decode(coded_flower, tmp_path, "--svg", status=2).stderr
    assert "--overwrite" in ifsfit("contours", "encode", picture, "-o", coded_flower,
                                   "--segment", 8, status=2).stderr
    assert (picture.read_bytes(), coded_flower.read_bytes()) == before
    assert not (tmp_path / "flower.svg").exists()
    decode(coded_flower, tmp_path, "--overwrite", "--scale", 2)
    assert ink(picture).shape == (200, 240)


@pytest.mark.parametrize("change, options, cause", [
    (lambda data: data[:-9], [], "truncated"),
    (lambda data: data[:20] + bytes([data[20] ^ 4]) + data[21:], [], "checksum"),
    (lambda data: b"GIF89a" + data, [], "not a contour file"),
    (lambda data: data, ["--scale", 0], "--scale"),
    (lambda data: data, ["--scale", 900], "over the limit"),
])
def test_a_bad_decode_names_its_cause_and_writes_nothing(tmp_path, coded_flower, change, options,
                                                         cause):
    coded_flower.write_bytes(change(coded_flower.read_bytes()))
    assert cause in decode(coded_flower, tmp_path / "out", *options, status=2).stderr
    assert not (tmp_path / "out").exists()


def test_a_file_of_format_1_still_opens(tmp_path):
    """It holds flower() and two of odd_shapes(), from --segment 24 --max-error 1."""
    decode(STORED, tmp_path)
    assert overlap(ink(tmp_path / "flower.png"), flower()) > 0.98
    assert np.array_equal(ink(tmp_path / "pixels.png"), odd_shapes()["pixels"])
    assert np.array_equal(ink(tmp_path / "blank.png"), odd_shapes()["blank"])


def test_a_picture_of_12_bits_has_the_contours_of_one_of_8(tmp_path):
    disc = np.hypot(*np.mgrid[-30:30, -30:30]) < 20
    Image.fromarray(np.where(disc, 0, 4095).astype(np.uint16)).save(tmp_path / "deep.png")
    deep = encode([tmp_path / "deep.png"], tmp_path / "deep.ifsc")
    assert deep == encode([save(tmp_path / "deep.png", disc)], tmp_path / "flat.ifsc")
