"""A solved job as the page draws it. Lists by task follow the schedule, and times are numbers."""

from collections import defaultdict
from typing import Any

import numpy as np

from lateless import Problem, Result
from lateless.charts.changes import Before, say_changes
from lateless.charts.timeline import Timeline
from lateless.formats.inspection.notices import as_notice
from lateless.problem.document import Link, Task
from lateless.result.verdict import assurance, outcome

# More would be slivers anyway, and shading that stopped halfway would say that the rest is worked.
_MOST_STRETCHES_OFF = 5000


def chart_of(problem: Problem, result: Result) -> dict[str, Any]:
    timeline = Timeline.of(problem, result)
    clock, (begin, finish) = timeline.clock, timeline.extent_with_near_dues()
    place = {str(row.id): place for place, row in enumerate(result.schedule)}
    tasks = sorted(problem.tasks, key=lambda task: place[str(task.id)])
    processors = problem.processors
    return {
        "outcome": outcome(result),
        "assurance": assurance(result),
        "warnings": list(map(as_notice, result.warnings)),
        "processors": timeline.processors,
        "extent": (begin, finish),
        "now": timeline.now,
        "lanes": timeline.lanes,
        "available_from": [processors[index].available_from for index in timeline.processor.tolist()],
        "names": list(map(timeline.name, range(len(tasks)))),
        **{name: getattr(timeline, name).tolist() for name in ("lane", "start", "end", "due", "setup_start")},
        "length": (clock.spans_until(timeline.end) - clock.spans_until(timeline.start)).tolist(),
        "release": [task.release for task in tasks],
        "after": [[place[str(getattr(link, "task", link))] for link in task.after] for task in tasks],
        "typed_links": [
            (place[str(link.task)], later, link.type)
            for later, task in enumerate(tasks)
            for link in task.after
            if isinstance(link, Link) and link.type != "FS"
        ],
        "bottleneck": timeline.in_bottleneck.nonzero()[0].tolist(),
        "overload": _overload(timeline, result),
        "resources": _resources(problem, tasks),
        "is_compared": result.changes is not None,
        "changes": list(say_changes(timeline, result)),
        "was": _earlier_places(timeline, result),
        **_time_off(problem, timeline, begin, finish),
    }


def _overload(timeline: Timeline, result: Result) -> tuple[float, float] | None:
    reason, moment = result.bottleneck, timeline.clock.offset_after
    if not reason or reason.kind != "overload":
        return None
    return moment(reason.start or 0, closing=False), moment(reason.end or 0, closing=True)


def _resources(problem: Problem, tasks: list[Task]) -> list[dict[str, Any]]:
    held: dict[str, dict[int, float]] = defaultdict(dict)
    for place, task in enumerate(tasks):
        for name, amount in (task.uses or {}).items():
            if amount:
                held[name][place] = amount
    return [
        {"name": name, "capacity": each.capacity, "tasks": [*held[name]], "amounts": [*held[name].values()]}
        for each in problem.encoded.document.resources
        if (name := str(each.id)) in held
    ]


def _earlier_places(timeline: Timeline, result: Result) -> dict[int, dict[str, Any]]:
    if not (before := Before.of(timeline, result)):
        return {}
    return {
        task: {
            "start": float(before.start[task]),
            "end": float(before.end[task]),
            "processor": None
            if before.processor[task] < 0
            else timeline.processor_ids[before.processor[task]],
        }
        for task in np.flatnonzero(before.changed & ~np.isnan(before.start)).tolist()
    }


def _time_off(problem: Problem, timeline: Timeline, begin: float, finish: float) -> dict[str, Any]:
    """The stretches of each distinct calendar, the plan's first, and which of them each lane keeps."""
    world, lanes = timeline.world, timeline.processor.tolist()
    keeps = world.calendars.keeps[lanes].tolist() if world else [0] * len(lanes)
    keeper: dict[int, int | None] = {**dict(zip(keeps, lanes, strict=True)), 0: None}
    kinds = {kind: place for place, kind in enumerate(sorted(keeper))}
    found = (
        problem.encoded.time_off(begin, finish, keeper[kind], most=_MOST_STRETCHES_OFF) for kind in kinds
    )
    return {
        "time_off": [pairs.tolist() if len(pairs) < _MOST_STRETCHES_OFF else [] for pairs in found],
        "lane_calendar": [kinds[kind] for kind in keeps],
    }
