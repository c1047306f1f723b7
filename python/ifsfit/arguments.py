"""Checks what callers give, and brings it into the forms that the compiled part takes."""
from __future__ import annotations

import hashlib
import io
import numbers
import os
import pathlib
import tempfile
import warnings
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any, Optional, Union

import numpy as np

from ._core import InputError

if TYPE_CHECKING or np.lib.NumpyVersion(np.__version__) >= "1.21.0":
    from numpy.typing import ArrayLike as ArrayLike, NDArray as NDArray
else:
    ArrayLike, NDArray = Any, list

Reals = NDArray[np.float64]
Pixels = NDArray[np.uint8]
Path = Union[str, os.PathLike[str]]
Picture = Union[Path, ArrayLike]
Value = Union[bool, int, float, str]
Options = Mapping[str, Any]
CodeParts = tuple[Reals, Pixels, Optional[tuple[int, int]], tuple[int, int, int]]
Declaration = tuple[str, Value, float, float, list[str], str]

# Keywords for settings, as the program has short options.
SHORTCUTS = {
    **{key: f"run.{key}" for key in "method seed maps mesh population iterations evaluations "
       "time_limit target_iou patience init".split()},
    **{key: f"image.{key}" for key in "background threshold crop mask clutter".split()},
    "entry": "run.init_entry", "islands": "islands.count", "metric": "objective.metric"}


def plain_value(name: str, value: Any) -> Value:
    if isinstance(value, (bool, np.bool_)):
        return bool(value)
    if isinstance(value, (str, os.PathLike)):
        return os.fsdecode(value)
    if isinstance(value, numbers.Real):
        return int(value) if isinstance(value, numbers.Integral) else float(value)
    raise InputError(f"{name} must be a number, a text or a truth value, but is {value!r}")


def by_full_names(settings: Options | None, shortcuts: Mapping[str, Any]) -> dict[str, Any]:
    for key in shortcuts:
        if key not in SHORTCUTS and "." not in key:
            raise InputError(f"there is no option {key}; the short ones are {', '.join(SHORTCUTS)}"
                             ", and settings={'section.key': value} takes any setting")
    return {**(settings or {}), **{SHORTCUTS.get(key, key): shortcuts[key] for key in shortcuts}}


def settings_of(settings: Options | None, shortcuts: Mapping[str, Any]) -> dict[str, Value]:
    named = by_full_names(settings, shortcuts)
    return {str(name): plain_value(name, value) for name, value in named.items()}


def whole(name: str, value: Any, low: int, high: float) -> int:
    if not isinstance(value, numbers.Integral) or not low <= int(value) <= high:
        raise InputError(f"{name} must be a whole number from {low} to {high:g}, but is {value!r}")
    return int(value)


def numeric_array(name: str, values: Any) -> NDArray[Any]:
    try:
        array = np.asarray(values)
    except ValueError as error:
        raise InputError(f"{name} must be an array of numbers: {error}") from None
    if array.dtype.kind not in "biuf":
        raise InputError(f"{name} must be an array of numbers, but is {type(values).__name__} "
                         f"of {array.dtype}")
    return array


def is_pillow(picture: Any) -> bool:
    return hasattr(picture, "getexif")


def picture_of(picture: Any) -> str | NDArray[Any]:
    if isinstance(picture, (str, os.PathLike)):
        return os.fsdecode(picture)
    if is_pillow(picture):
        from PIL import ImageOps
        picture = ImageOps.exif_transpose(picture)
        # The array of these would hold indices or inks, or lack a transparent colour.
        if (picture.mode in ("P", "PA", "CMYK", "YCbCr", "HSV")
                or picture.mode in ("L", "RGB") and "transparency" in picture.info):
            picture = picture.convert("RGBA")
    pixels = numeric_array("a picture that is no file", picture)
    is_mask = pixels.dtype == np.uint8 and pixels.shape[2:] in ((), (1,)) and not (pixels > 1).any()
    return pixels.astype(bool) if is_mask else pixels


def colors_of(name: str, given: Any) -> NDArray[Any]:
    colors = numeric_array(name, given)
    if not np.isin(colors, np.arange(256)).all():
        raise InputError(f"{name} must be whole numbers from 0 to 255")
    return colors.astype(np.uint8)


def mask_pixels(mask: Any) -> NDArray[Any]:
    """An array of truth values, or of 0 and 1, marks the figure by 1; a picture, by black."""
    pixels = np.asarray(picture_of(mask))
    if not is_pillow(mask) and pixels.ndim == 2 and np.isin(pixels, (0, 1)).all():
        return np.where(pixels, 0, 255).astype(np.uint8)
    return pixels.astype(np.uint8) * 255 if pixels.dtype == bool else pixels


@contextmanager
def mask_as_file(named: dict[str, Any], folder: Path | None = None) -> Iterator[dict[str, Value]]:
    """The settings, with a file in place of a mask that is given as pixels. The stored
    configuration names that file, so in a fit's `folder` it stays, and is named by its content."""
    mask = named.get("image.mask", "")
    if isinstance(mask, (str, os.PathLike)):
        yield settings_of(named, {})
        return
    content = io.BytesIO()
    np.save(content, mask_pixels(mask))
    name = f"given-mask-{hashlib.sha256(content.getvalue()).hexdigest()[:16]}.npy"
    with tempfile.TemporaryDirectory() as scratch:
        path = pathlib.Path(folder or scratch, name)
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content.getvalue())
        yield settings_of({**named, "image.mask": path}, {})


def pass_on(messages: Iterable[str | None]) -> None:
    """Raises them as warnings, from the line that called our caller."""
    for message in filter(None, messages):
        warnings.warn(message, stacklevel=3)
