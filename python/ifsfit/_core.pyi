"""The compiled part, from python/bindings. The modules beside it are its only callers."""
from collections.abc import Callable
from typing import Any

from .arguments import CodeParts, Declaration, Pixels, Reals, Value

version: str
budget_settings: list[str]


class InputError(ValueError):
    ...


class PopulationObjective:
    def __init__(self, picture: Any, settings: dict[str, Value], probabilities: bool,
                 threads: int, /) -> None: ...

    def evaluate(self, population: Reals, /) -> Reals: ...

    def decode(self, genes: Reals, /) -> CodeParts: ...

    def encode(self, code: CodeParts, /) -> Reals: ...

    def figure(self) -> Any: ...


def fit(picture: Any, settings: dict[str, Value], folder: str, threads: int, overwrite: bool,
        extend: bool, on_progress: Callable[..., bool] | None, /) -> dict[str, Any]: ...


def render(code: CodeParts, size: tuple[int, int] | None, points: int, seed: int, zoom: float,
           center: tuple[float, float] | None, density: bool, /) -> Pixels: ...


def render_png(code: CodeParts, /) -> bytes: ...


def score(code: CodeParts, picture: Any, settings: dict[str, Value], points: int,
          /) -> tuple[dict[str, float], list[str]]: ...


def read_code(path: str, entry: str, /) -> tuple[CodeParts, list[str]]: ...


def code_text(code: CodeParts, /) -> str: ...


def write_code(path: str, code: CodeParts, /) -> str | None: ...


def register_method(name: str, summary: str, start: Callable[..., object],
                    settings: list[Declaration], defaults: dict[str, Value], needs_maps: bool,
                    searches_probabilities: bool, /) -> None: ...


def register_objective(name: str, start: Callable[..., object], settings: list[Declaration],
                       /) -> None: ...


def note_setting_read(name: str, /) -> None: ...


def note_global_draw() -> None: ...


def note_users_source(name: str, source: bytes, /) -> None: ...


def export(source: str, folder: str, run: str | None, overwrite: bool, /) -> list[str]: ...


def verify(source: str, runs: int, threads: int,
           /) -> tuple[list[tuple[str, int, str]], int, list[str], list[str]]: ...


def run_program(words: list[bytes], command: list[bytes], analysis_folder: str, is_guest: bool,
                /) -> int: ...
