"""An outline as the summary of each row, from levels, outline numbers or references."""

import math
import re
from collections import defaultdict
from collections.abc import Sequence
from typing import Any

from lateless.formats.tables.cells.ids import IdLists, as_id, as_ids
from lateless.formats.tables.cells.kinds import as_number

Parents = list[int | None]  # for each row, the place of its summary


def as_levels(cells: Sequence[Any]) -> list[float]:
    return [math.inf if (level := as_number(cell)) is None else level for cell in cells]


def by_level(levels: Sequence[float]) -> Parents:
    parents: Parents = []
    above: list[int] = []
    for place, level in enumerate(levels):
        while above and levels[above[-1]] >= level:
            above.pop()
        parents.append(above[-1] if above else None)
        above.append(place)
    return parents


def by_number(numbers: Sequence[Any], *, strictly: bool = False) -> Parents:
    """1.2.3 is a part of 1.2. `strictly` gives nothing for a column that may as well hold decimals."""
    parents: Parents = []
    places: dict[str, int] = {}
    dotted = firsts = 0
    for place, cell in enumerate(numbers):
        number = (
            ""
            if cell is None
            else re.sub(r"(?:\.0+)*\.?$", "", str(as_id(cell))[:60].split(" ")[0].replace("_", "."))
        )
        upper, dot, last = number.rpartition(".")
        parents.append(places.get(upper) if last.isdecimal() else None)
        dotted += bool(dot) and last.isdecimal()
        firsts += parents[-1] == place - 1 and last.lstrip("0") == "1"
        if number:
            places[number] = place
    summaries = set(parents) - {None}
    is_whole = len(places) >= 0.8 * sum(cell is not None for cell in numbers)
    is_outline = is_whole and summaries and 2 * firsts > len(summaries)
    return (
        parents if not strictly or (is_outline and len(parents) - parents.count(None) >= 0.3 * dotted) else []
    )


def by_reference(names: Sequence[Any], cells: Sequence[Any]) -> Parents:
    """Empty unless the cells name one other row each, without a circle."""
    ids = as_ids(names)
    lists, places = IdLists(ids), {id: place for place, id in enumerate(ids) if isinstance(id, str | int)}
    named = [lists.read(cell) for cell in cells]
    parents = [places.get(each[0]) if each else None for each in named]
    if not ids or any(len(each) > 1 for each in named) or len(top_down(parents)) < len(parents):
        return []
    return parents if any(parent is not None for parent in parents) else []


def children_of(parents: Parents) -> dict[int, list[int]]:
    children = defaultdict(list)
    for place, parent in enumerate(parents):
        if parent is not None:
            children[parent].append(place)
    return dict(children)


def top_down(parents: Parents) -> list[int]:
    """The places, with each summary before its subtasks. Rows in a circle are missing."""
    children = children_of(parents)
    places = [place for place, parent in enumerate(parents) if parent is None]
    for place in places:
        places += children.get(place, ())
    return places
