"""Unpacking and repeating stored results."""
from __future__ import annotations

import os
from dataclasses import dataclass

from . import _core
from .arguments import Path, pass_on, whole

ALL_RUNS = 10**15


@dataclass
class Verification:
    """It is true only if every repeated run has the stored bits."""
    same: list[str]
    """The ids of the runs that have them."""
    different: dict[str, str]
    """What differs, by id."""
    unchecked: dict[str, str]
    """Why a run cannot be checked, by id."""
    stored: int
    """The number of finished runs, of which these are a sample."""
    notes: list[str]

    def __bool__(self) -> bool:
        return not self.different and not self.unchecked


def export(source: Path, output: Path, run: str | None = None, *, overwrite: bool = False) -> None:
    """As `ifsfit export`: unpacks a study from its folder or results file, or one run by its id."""
    pass_on(_core.export(os.fsdecode(source), os.fsdecode(output), run, overwrite))


def verify(source: Path, runs: int | None = 10, *, threads: int = 0) -> Verification:
    """As `ifsfit verify`: repeats so many of the runs, or all for None, and compares their bits."""
    rows, stored, notes, warnings = _core.verify(
        os.fsdecode(source), ALL_RUNS if runs is None else whole("runs", runs, 1, ALL_RUNS),
        whole("threads", threads, 0, 1024))
    pass_on(warnings)
    same, different, unchecked = ({run: reason for run, outcome, reason in rows if outcome == kind}
                                  for kind in range(3))
    return Verification(list(same), different, unchecked, stored, notes)
