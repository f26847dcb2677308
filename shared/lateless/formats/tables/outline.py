"""The summary rows of a project planner's outline, which span their subtasks and are no work of their own."""

import re
from collections.abc import Sequence
from typing import Any

from lateless.formats.tables.grid import Table
from lateless.formats.tables.headers import folded
from lateless.limits import Limits
from lateless.text.quoting import listed

_LEVEL_HEADERS = ("outlinelevel", "gliederungsebene")
_NUMBER_HEADERS = ("wbs", "outlinenumber")


def fold_summaries(table: Table, tasks: list[dict[str, Any]], limits: Limits) -> list[str]:
    """Makes each a milestone after its subtasks, which inherit its links and release. Gives warnings."""
    parents = _parents(table)
    summaries = sorted({parent for parent in parents if parent is not None})
    if not summaries:
        return []
    links = 0
    # A summary stands above its subtasks, so it has inherited before it hands down.
    for task, parent in zip(tasks, parents, strict=True):
        if parent is not None:
            summary = tasks[parent]
            task["after"] = [*task.get("after", ()), *summary.get("after", ())]
            limits.require("arcs", links := links + len(task["after"]))
            if "release" in summary:
                task.setdefault("release", summary["release"])
    for place in summaries:
        tasks[place].update(duration=0, after=[])
    for task, parent in zip(tasks, parents, strict=True):
        if parent is not None:
            tasks[parent]["after"].append(task["id"])
    names = listed([tasks[place]["id"] for place in summaries])
    return [f"These summary tasks take no time of their own, and end with their subtasks: {names}."]


def _parents(table: Table) -> Sequence[int | None]:
    columns = {folded(column.header): table.cells[column.position] for column in table.columns}
    for header in _LEVEL_HEADERS:
        if (levels := columns.get(header)) and all(re.fullmatch(r"\d\d?(\.0)?", str(n)) for n in levels):
            return _by_level([float(level) for level in levels])
    for header in _NUMBER_HEADERS:
        if numbers := columns.get(header):
            return _by_number(numbers)
    return ()


def _by_level(levels: list[float]) -> list[int | None]:
    parents: list[int | None] = []
    above: list[int] = []
    for place, level in enumerate(levels):
        while above and levels[above[-1]] >= level:
            above.pop()
        parents.append(above[-1] if above else None)
        above.append(place)
    return parents


def _by_number(numbers: Sequence[Any]) -> list[int | None]:
    """1.2.3 is a part of 1.2."""
    parents: list[int | None] = []
    places: dict[str, int] = {}
    for place, cell in enumerate(numbers):
        number = "" if cell is None else str(cell).removesuffix(".0")
        parents.append(places.get(number.rpartition(".")[0]))
        if number:
            places[number] = place
    return parents
