"""How much of each resource the tasks hold over time."""

from collections import defaultdict
from typing import NamedTuple

import numpy as np

from lateless.charts.axis import Axis
from lateless.charts.timeline import Timeline
from lateless.instance.arrays import Floats


class Usage(NamedTuple):
    name: str
    capacity: float
    peak: Floats  # the most that is held within each column


def busiest_resources(timeline: Timeline, axis: Axis, columns: int, most: int) -> tuple[list[Usage], int]:
    """Those that are fullest, in the problem's order, and how many others are in use."""
    document = timeline.problem and timeline.problem.encoded.document
    if not (document and document.resources):
        return [], 0
    uses: dict[str, list[tuple[int, float]]] = defaultdict(list)
    for row in np.flatnonzero(timeline.end > timeline.start).tolist():
        for name, amount in (document.tasks[timeline.task[row]].uses or {}).items():
            if amount:
                uses[name].append((row, amount))
    capacity = {name: each.capacity for each in document.resources if (name := str(each.id)) in uses}
    left, right = (axis.share(times) * columns for times in (timeline.start, timeline.end))

    def held(name: str) -> tuple[Floats, Floats, Floats]:
        rows, amounts = map(np.array, zip(*uses[name], strict=True))
        return left[rows], right[rows], amounts

    def fullness(name: str) -> float:
        opens, closes, amounts = held(name)
        return float((closes - opens) @ amounts / capacity[name]) if capacity[name] else 0

    shown = set(sorted(capacity, key=fullness, reverse=True)[:most])
    found = [Usage(name, capacity[name], _peaks(*held(name), columns)) for name in capacity if name in shown]
    return found, len(capacity) - len(found)


def _peaks(opens: Floats, closes: Floats, amounts: Floats, columns: int) -> Floats:
    places = np.concatenate((opens, closes, np.arange(columns))).round(9)
    moments, place = np.unique(places, return_inverse=True)
    levels = np.bincount(place, np.concatenate((amounts, -amounts, np.zeros(columns)))).cumsum().round(6)
    peak, inside = np.zeros(columns), (moments >= 0) & (moments < columns)
    np.maximum.at(peak, moments[inside].astype(np.int64), levels[inside])
    return peak
