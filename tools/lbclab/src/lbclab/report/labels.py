# SPDX-License-Identifier: GPL-2.0
"""Name runs by the settings in which they differ, and lay out a sweep."""

import os
from collections import Counter
from typing import Any

from .axes import WHICH_SWEEP, axis
from .runs import Run, spelled

# Experiments that differ in more than this go by their names.
MOST_KEYS = 4


def setting(run: Run, key: str) -> str:
    """What the file leaves out of [switch] has the value that was in force."""
    table, _, name = key.partition(".")
    if key not in run.settings and table == "switch" and run.about:
        return spelled(run.about.get("switch", dict).get(name, "default"))
    return run.settings.get(key, "default")


def differing(runs: list[Run]) -> list[str]:
    known = [run for run in runs if run.about]
    keys = {key: None for run in known for key in run.settings}
    found = [key for key in keys
             if len({setting(run, key) for run in known}) > 1]
    if "case" not in {key.partition(".")[0] for key in found}:
        return found
    # A case's name stands for all that it sets.
    given = {key for run in known if run.about
             for key in run.about.get("set", dict)}
    return [key for key in found if key in {"case", "seed", *given}]


def short(keys: list[str]) -> dict[str, str]:
    """A setting, sysctl or group of cases goes by its last word, if it can."""
    names = {key: key.rpartition(".")[2]
             if key.startswith(("switch.", "sysctl.", "case.")) else key
             for key in keys}
    uses = Counter(names.values())
    return {key: name if uses[name] == 1 else key
            for key, name in names.items()}


def joined(values: dict[str, str]) -> str:
    return ", ".join(f"{name}={values[key]}" if key else values[key]
                     for key, name in short(list(values)).items())


def distinct(runs: list[Run], labels: list[str]) -> list[str]:
    """Where labels are the same, add the part of the paths that is not."""
    paths = [os.path.abspath(run.path) for run in runs]
    top = os.path.commonpath([os.path.dirname(path) for path in paths])
    uses = Counter(labels)
    labels = [label if uses[label] == 1
              else (f"{label}, " if label != run.name else "")
              + os.path.relpath(path, top)
              for run, label, path in zip(runs, labels, paths)]
    uses = Counter(labels)
    return [label if uses[label] == 1 else f"{label} ({number})"
            for number, label in enumerate(labels, 1)]


def by_difference(runs: list[Run]) -> list[str]:
    keys = differing(runs)
    if 0 < len(keys) <= MOST_KEYS:
        return distinct(runs, [
            joined({key: setting(run, key) for key in keys}) if run.about
            else ", ".join(filter(None, [run.name, joined(run.place)]))
            for run in runs])
    return distinct(runs, [
        ", ".join(filter(None, [run.name, joined(run.place)]))
        for run in runs])


def arrange(groups: list[list[Run]]) -> tuple[list[str], list[dict[str, Any]]]:
    """Each run's label, and the axes, if these are sweeps of the same keys."""
    runs = [run for group in groups for run in group]
    if not all(run.place and run.place.keys() == runs[0].place.keys()
               for run in runs):
        return by_difference(runs), []
    if len(groups) > 1:
        samples = []
        for group in groups:
            run = next((run for run in group if run.about), group[0])
            samples.append(Run(run.path.parent, run.name, run.about,
                               settings=run.settings | {
                                   key: "" for key in run.place}))
        for group, label in zip(groups, by_difference(samples)):
            for run in group:
                run.place = {WHICH_SWEEP: label} | run.place
    values = {key: list({run.place[key]: None for run in runs})
              for key in runs[0].place}
    keys = [key for key in values if len(values[key]) > 1] or list(values)
    for run in runs:
        run.place = {key: run.place[key] for key in keys}
    axes = [axis(key, name, values[key], runs)
            for key, name in short(keys).items()]
    return distinct(runs, [joined(run.place) for run in runs]), axes
