"""Short names that tell studies, targets and configurations apart."""
import json
import zlib
from collections import Counter, defaultdict
from collections.abc import Collection, Sequence
from pathlib import Path
from typing import Any

from .source import Source, readable


def numbered(names: Sequence[str]) -> list[str]:
    """Makes repeated names unique."""
    taken: dict[str, None] = {}
    for name in names:
        unique, number = name, 1
        while unique in taken:
            number += 1
            unique = f"{name} ({number})"
        taken[unique] = None
    return list(taken)


def study_names(paths: Sequence[Path]) -> list[str]:
    places = [path.parent if path.name == "results.h5" else path
              for path in (given.resolve() for given in paths)]
    uses = Counter(place.name for place in places)
    return numbered([readable(place.name if uses[place.name] == 1
                              else f"{place.parent.name}/{place.name}") for place in places])


def value_text(value: Any) -> str:
    """A setting's value, or "-" where the method ignores it."""
    if value is None:
        return "-"
    if isinstance(value, str) and "\n" in value:  # a whole code, as run.init holds
        return f"code {zlib.crc32(value.encode()):08x}"
    return value if isinstance(value, str) else json.dumps(value).removesuffix(".0")


def configuration_labels(runs: Sequence[tuple[Source, dict[str, Any]]],
                         changed: Collection[str]) -> list[str]:
    """One for each run, which is given by its source and settings. Runs share it if they differ in
    nothing but target and seed. The methods in `changed` are another method in each source."""
    keys = []
    settings: dict[str, dict[str, Any]] = {}
    homes: dict[str, dict[str, Source]] = defaultdict(dict)
    for source, run in runs:
        shared = {**run, "run.seed": None, "version": source.facts["version"]}
        if run.get("run.true_maps"):
            shared["run.maps"] = None  # it follows the target
        variant = source.name if run["run.method"] in changed else ""
        keys.append(json.dumps([shared, variant], sort_keys=True))
        settings[keys[-1]] = shared
        homes[keys[-1]][source.name] = source
    several_sources = len({source.name for source, _ in runs}) > 1

    def listed(key: str, names: Sequence[str]) -> list[str]:
        return [f"{name}={value_text(settings[key][name])}" for name in names
                if name in settings[key] and name != "run.method"]

    several_methods = len({one["run.method"] for one in settings.values()}) > 1
    labels = {}
    for key in settings:
        home, *others = homes[key].values()
        parts = listed(key, home.swept)
        if several_methods or not parts:
            parts.insert(0, settings[key]["run.method"])
        placed = (settings[key]["run.method"] in changed
                  or several_sources and home.is_study and not others)
        labels[key] = (f"{home.name}: " if placed else "") + ", ".join(parts)

    alike = defaultdict(list)
    for key, label in labels.items():
        alike[label].append(key)
    for group in alike.values():
        differing = [name for name in sorted({name for key in group for name in settings[key]})
                     if len({settings[key].get(name) for key in group}) > 1]
        for key in group:
            labels[key] = ", ".join([labels[key], *listed(key, differing)])
    unique = dict(zip(labels, numbered(list(labels.values()))))
    return [unique[key] for key in keys]
