"""Methods and objectives of your own, which then run wherever ours do."""
from __future__ import annotations

import contextlib
import inspect
import io
import linecache
import math
import pickle
import sys
import traceback
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from types import TracebackType
from typing import Any, Protocol

import numpy as np

from . import _core
from .arguments import (ArrayLike, CodeParts, Declaration, NDArray, Options, Reals, Value,
                        numeric_array, plain_value, settings_of)
from .codes import Code, code_of
from .conduct import DrawWatch, WatchedSettings

# Whole numbers pass through reals, which hold them exactly up to about here.
LARGEST_WHOLE = 1e15

registered: set[str] = set()  # the names of the methods and objectives that only this process has


@dataclass
class Setting:
    """A setting of your own. Its type is that of its default."""
    default: Value
    low: float = -math.inf
    high: float = math.inf
    help: str = ""
    choices: Sequence[str] = ()


@dataclass(eq=False)
class Island:
    """What a method is given. Each island of a run has its own object of the method's class."""
    random: np.random.Generator
    """The only source of chance that keeps runs repeatable."""
    dimension: int
    """The genes of a code of run.maps maps; each lies from -1 to 1."""
    population: int
    """This island's share of run.population."""
    settings: dict[str, Any]
    index: int
    figure: NDArray[np.bool_]
    """The cells of the run's mesh that belong to the figure, with rows from the top."""


class Method(Protocol):
    """An iteration is one `ask` and one `tell`. The object is pickled for checkpoints.

    It may also have `immigrate(genes, error)`, which is given other islands' best codes and that
    of run.init; `finished()`, which ends the search by returning True; and `own_values()`, a
    dictionary of numbers for the history.
    """

    def ask(self) -> ArrayLike:
        """The codes to evaluate, one row of genes each. There may be none."""

    def tell(self, genes: Reals, errors: Reals) -> None:
        """Those codes, repaired where they were out of range, and their errors."""


class Driver:
    """Stands between the runner and one object of a user's method."""

    def __init__(self, method: Callable[[Island], Method], island: Island,
                 settings: WatchedSettings, genes_per_map: int) -> None:
        self.island, self.settings, self.genes_per_map = island, settings, genes_per_map
        self.draws = DrawWatch()
        with self.draws.call():
            self.method: Any = method(island)
        self.takes_migrants = hasattr(self.method, "immigrate")
        self.has_own_values = callable(getattr(self.method, "own_values", None))
        self.save()  # what cannot be pickled shows now, and not at the first checkpoint

    def ask(self) -> Reals:
        with self.draws.call():
            asked = self.method.ask()
        genes: Reals = np.atleast_2d(numeric_array("what ask() returns", asked))
        width, wanted = genes.shape[-1], self.island.dimension
        if not genes.size:
            return np.empty((0, wanted))
        if genes.ndim > 2 or (width != wanted if wanted else width % self.genes_per_map):
            raise ValueError(f"ask() must return rows of {wanted or 'whole maps of'} genes, but "
                             f"gave the shape {genes.shape}")
        if not np.isfinite(genes).all():
            raise ValueError("ask() returned a gene that is not finite")
        return genes

    def tell(self, genes: Reals, errors: Reals) -> bool:
        with self.draws.call():
            self.method.tell(genes.reshape(len(errors), -1 if len(errors)
                                           else self.island.dimension), errors)
        return bool(self.method.finished()) if hasattr(self.method, "finished") else False

    def own_values(self) -> dict[str, float]:
        return {str(name): float(value) for name, value in self.method.own_values().items()}

    def immigrate(self, genes: Reals, error: float) -> None:
        with self.draws.call():
            self.method.immigrate(genes, error)

    def _shared(self) -> list[object]:
        """What the runner makes anew, and a checkpoint therefore only refers to."""
        return [self.island, self.island.figure, self.island.settings]

    def save(self) -> bytes:
        places = {id(item): place for place, item in enumerate(self._shared())}

        class Saver(pickle.Pickler):
            def persistent_id(self, item: object) -> int | None:
                return places.get(id(item))

        state = io.BytesIO()
        Saver(state).dump((self.method, self.island.random, self.settings.read_budget))
        return state.getvalue()

    def restore(self, state: bytes) -> None:
        shared = self._shared()

        class Restorer(pickle.Unpickler):
            def persistent_load(self, place: int) -> object:
                return shared[place]

        # The state of an earlier release lacks the third.
        self.method, self.island.random, *read_budget = Restorer(io.BytesIO(state)).load()
        if any(read_budget):
            self.settings.note_budget_read()


def describe_failure(error: BaseException, trace: TracebackType | None) -> str:
    """The cause of a failed run: what was raised, and then where."""
    text = traceback.format_exception_only(type(error), error)[-1] + "".join(
        traceback.format_exception(type(error), error, trace))
    return text.rstrip().encode(errors="replace").decode()


def declarations(owner: str, settings: Mapping[str, Setting | Value] | None) -> list[Declaration]:
    rows: list[Declaration] = []
    for key, given in (settings or {}).items():
        setting = given if isinstance(given, Setting) else Setting(given)
        name = f"{owner}.{key.removeprefix(owner + '.')}"
        default = plain_value(name, setting.default)
        limit = LARGEST_WHOLE if isinstance(default, int) else math.inf
        rows.append((name, default, max(setting.low, -limit), min(setting.high, limit),
                     list(setting.choices), setting.help))
    return rows


def source_of(registered_code: Callable[..., object]) -> bytes:
    """The texts of the file that defines it, and of the one that registers it. In a notebook they
    are those of the cells."""
    caller = sys._getframe(2)
    files = [caller.f_code.co_filename]
    with contextlib.suppress(TypeError, OSError):
        files.append(inspect.getfile(registered_code))
    for file in files:
        linecache.checkcache(file)
    texts = ("".join(linecache.getlines(file)) for file in dict.fromkeys(files))
    return "".join(texts).encode(errors="replace")


def register_method(name: str, method: Callable[[Island], Method], *,
                    settings: Mapping[str, Setting | Value] | None = None,
                    defaults: Options | None = None, needs_maps: bool = True,
                    probabilities: bool = False) -> None:
    """Makes a method available as run.method, to `fit` and to `main`. It replaces an earlier
    one of your own with that name.

    `settings` become "NAME.key". `defaults` are the method's own for common settings, such as
    "run.iterations". Without `needs_maps`, run.maps may be 0, and `ask` may then give any number
    of maps. With `probabilities`, each map has a seventh gene, its weight.
    """
    genes_per_map = 7 if probabilities else 6

    def start(values: dict[str, Any], figure: NDArray[np.bool_], index: int, population: int,
              seed: int) -> Driver:
        watched = WatchedSettings(values)
        island = Island(np.random.default_rng(seed), values["run.maps"] * genes_per_map,
                        population, watched, index, figure)
        return Driver(method, island, watched, genes_per_map)

    summary = (method.__doc__ or "a method in Python").strip().splitlines()[0]
    _core.register_method(name, summary, start, declarations(name, settings),
                          settings_of(defaults, {}), needs_maps, probabilities)
    _core.note_users_source(name, source_of(method))
    registered.add(name)


def register_objective(
        name: str, prepare: Callable[[NDArray[np.bool_], dict[str, Any]], Callable[[Code], float]],
        *, settings: Mapping[str, Setting | Value] | None = None) -> None:
    """Makes an error available as objective.metric. For each run, `prepare(figure, settings)`
    returns the function that gives a code's error."""
    def start(values: dict[str, Any], figure: NDArray[np.bool_]) -> Callable[[CodeParts], float]:
        error = prepare(figure, WatchedSettings(values))
        return lambda parts: float(error(code_of(parts)))

    _core.register_objective(name, start, declarations(name, settings))
    _core.note_users_source(name, source_of(prepare))
    registered.add(name)
