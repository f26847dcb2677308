"""Tasks whose time depends on the machine: a column or a row for each machine, or a column for each stage."""

from collections.abc import Mapping, Sequence
from typing import Any

from lateless.formats.tables.cells.ids import as_id
from lateless.formats.tables.cells.links import task_of, with_task
from lateless.formats.tables.columns.headers import Column
from lateless.formats.tables.parts.plan import Plan

Tasks = list[dict[str, Any]]


def times_by_column(plan: Plan, field: str) -> list[dict[str, Any]]:
    """For each row, its time under each header. A blank means that the machine does not take part."""
    timing, each = plan.timing, plan.timing.times.each(field)
    plan.limits.require("arcs", len(each) * len(plan.table))
    names = [column.header or str(column.position + 1) for column in each]
    counts, setups = timing.times.of("quantity"), plan.own_setups
    rows = []
    for place, values in enumerate(zip(*each.values(), strict=True)):
        times = {name: time for name, time in zip(names, values, strict=True) if time is not None}
        count, setup = counts[place] if counts else None, setups[place] if setups else None
        if count is not None or setup:
            factor = 1 if count is None else count
            times = {
                n: t and timing.sum(place, field, (factor, t), (1, setup or 0)) for n, t in times.items()
            }
        rows.append({} if place in plan.summaries else times)
    return rows


def with_durations(plan: Plan, tasks: Tasks) -> None:
    for task, times in zip(tasks, times_by_column(plan, "durations"), strict=True):
        allowed = set(map(str, task.get("allowed", times)))
        if times := {name: time for name, time in times.items() if name in allowed}:
            task["durations"] = times
            del task["duration"]
            task.pop("allowed", None)


def merged_alternatives(tasks: Tasks) -> tuple[Tasks, list[int]]:
    """Rows with one id become one task. Also gives the place of each task's first row."""
    merged: dict[Any, dict[str, Any]] = {}
    places = []
    for place, task in enumerate(tasks):
        if task["id"] not in merged:
            places.append(place)
        first = merged.setdefault(task["id"], task)
        if "allowed" in task:
            times = dict.fromkeys(map(str, task.pop("allowed")), task.pop("duration"))
            first.setdefault("durations", {}).update(times)
    return list(merged.values()), places


def staged(plan: Plan, tasks: Tasks) -> tuple[Tasks, list[int]]:
    """A task for each stage of a row, in turn. Also gives the place of each task's row."""
    stages = [{name: time for name, time in row.items() if time} for row in times_by_column(plan, "stages")]
    plan.limits.require("tasks", sum(map(len, stages)))
    ids = {
        task["id"]: [f"{task['id']}/{name}" for name in row] for task, row in zip(tasks, stages, strict=True)
    }

    def moved(link: Any) -> Any:
        parts: Sequence[Any] = ids.get(task_of(link)) or [task_of(link)]
        return with_task(link, parts[0 if type(link) is dict and link.get("type", "FS")[0] == "S" else -1])

    names = [column.header or str(column.position + 1) for column in plan.table.fields["stages"]]
    routes = dict(zip(names, plan.table.fields.get("routes", ()), strict=False))
    steps, places = [], []
    for place, (task, row) in enumerate(zip(tasks, stages, strict=True)):
        own = ids[task["id"]]
        links = list(map(moved, task.pop("after", ())))
        shared = {field: task[field] for field in ("meta", "family", "uses") if field in task}
        parts: Tasks = [
            shared
            | {
                "id": id,
                "duration": time,
                "allowed": [_machine(plan, routes, name, place)],
                "after": own[max(step - 1, 0) : step],
            }
            for step, (id, (name, time)) in enumerate(zip(own, row.items(), strict=True))
        ] or [task | {"after": []}]
        for link in links:
            parts[-1 if type(link) is dict and link.get("type", "FS")[1] == "F" else 0]["after"].append(link)
        parts[0] |= {field: task[field] for field in ("release",) if field in task}
        parts[-1] |= {field: task[field] for field in ("due", "weight") if field in task}
        _share_progress(parts, task.get("done", 0))
        steps += parts
        places += [place] * len(parts)
    for group in plan.document.get("exclusions", ()):
        group[:] = [part for id in group for part in ids[id] or [id]]
    return steps, places


def _machine(plan: Plan, routes: Mapping[str, Column], stage: str, place: int) -> Any:
    """The stage's own, unless the row names one beside its time."""
    if stage not in routes:
        return stage
    if (cell := plan.table.cells[routes[stage].position][place]) is None:
        raise plan.table.fault(
            place, "allowed", f" has no machine in the column {plan.table.name(routes[stage])}."
        )
    return str(as_id(cell))


def _share_progress(parts: Tasks, done: float) -> None:
    """The earlier stages are done first, and each counts alike."""
    for step, part in enumerate(parts):
        if (share := min(done * len(parts) - step, 1)) > 0:
            part["done"] = share
