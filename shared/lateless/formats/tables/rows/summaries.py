"""Summaries span their subtasks and are no work of their own."""

from typing import Any

from lateless.formats.tables.cells.links import task_of, with_task
from lateless.formats.tables.rows.parents import Parents, children_of, top_down
from lateless.formats.tables.table import Table
from lateless.limits import Limits
from lateless.text.quoting import quoted

_DEEPEST = 100


def fold_summaries(table: Table, tasks: list[dict[str, Any]], parents: Parents, limits: Limits) -> None:
    """Makes each a milestone after its subtasks, which inherit its release and the links to its start."""
    children = children_of(parents)
    places = {task["id"]: place for place, task in enumerate(tasks)}
    _mend_links(table, tasks, parents, children, places)
    links = 0
    for place in filter(children.__contains__, top_down(parents)):
        summary, own = tasks[place], tasks[place].get("after", ())
        inherited = [link for link in own if _type(link)[1] == "S"]
        for child in map(tasks.__getitem__, children[place]):
            child["after"] = [*child.get("after", ()), *inherited]
            limits.require("arcs", links := links + len(child["after"]))
            if "release" in summary:
                child.setdefault("release", summary["release"])
        ends = [link for link in own if _type(link)[1] == "F"]
        summary["after"] = [*ends, *(tasks[child]["id"] for child in children[place])]


def _mend_links(
    table: Table,
    tasks: list[dict[str, Any]],
    parents: Parents,
    children: dict[int, list[int]],
    places: dict[Any, int],
) -> None:
    """A link between a summary and its subtask would be a circle. It starts with its first subtask."""

    def is_within(place: int | None, summary: int | None) -> bool:
        for _ in range(_DEEPEST):
            if place is None or (place := parents[place]) is None:
                break
            if place == summary:
                return True
        return False

    circles = []
    for place, task in enumerate(tasks):
        links = []
        for link in task.get("after", ()):
            other = places.get(task_of(link))
            if is_within(place, other):
                circles.append(task["id"])
            elif not is_within(other, place):
                for _ in range(_DEEPEST):
                    if _type(link)[0] != "S" or other not in children:
                        break
                    other = children[other][0]
                    link = with_task(link, tasks[other]["id"])
                links.append(link)
        if "after" in task:
            task["after"] = links
    if circles:
        table.doubt(
            f"A subtask such as {quoted(circles[0])} comes after its own summary. Those links were left out."
        )


def _type(link: Any) -> str:
    return str(link.get("type", "FS")) if type(link) is dict else "FS"
