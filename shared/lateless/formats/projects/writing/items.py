"""The rows of a schedule as Project's tasks: with UIDs, local dates and the outline that meta records."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from typing import Any

from lateless.formats.projects.entries import ACTUAL_FINISH, ACTUAL_START, SUMMARY, UID
from lateless.problem import Problem
from lateless.problem.document import Link, Task
from lateless.result import Row
from lateless.time.clock import Clock


@dataclass(eq=False)
class Item:
    uid: int
    task: Task
    row: Row
    start: datetime
    end: datetime
    level: int = 1
    subtasks: list["Item"] = field(default_factory=list)

    @property
    def done(self) -> float:
        return 0 if self.subtasks else self.row.done or 0

    def moment(self, side: str) -> datetime:
        """By a letter of a link's type."""
        return self.end if side == "F" else self.start


def local_date(clock: Clock, moment: Any) -> datetime:
    """By the wall clock, to the second."""
    date = datetime.fromisoformat(moment) if isinstance(moment, str) else clock.date_at(moment)
    return (date.replace(tzinfo=None) + timedelta(seconds=0.5)).replace(microsecond=0)


def meta_of(task: Task) -> Mapping[str, Any]:
    return task.meta if isinstance(task.meta, dict) else {}


def outlined_items(problem: Problem, rows: Sequence[Row]) -> dict[str, Item]:
    """By id, with each summary before its subtasks."""
    by_id, items = {str(row.id): row for row in rows}, {}
    for uid, task in zip(_uids(problem.tasks), problem.tasks, strict=True):
        row = by_id[str(task.id)]
        start, end = (local_date(problem.encoded.clock, moment) for moment in (row.start, row.end))
        items[str(task.id)] = item = Item(uid, task, row, start, end)
        # No row is finished after `now`, so what was recorded may say more.
        if item.done:
            item.start = _recorded(task, ACTUAL_START) or start
        if item.done == 1:
            item.end = _recorded(task, ACTUAL_FINISH) or end
    ordered, waiting = [], _nest(items)[::-1]
    while waiting:
        ordered.append(item := waiting.pop())
        for subtask in reversed(item.subtasks):
            subtask.level = item.level + 1
            waiting.append(subtask)
    for item in reversed(ordered):
        item.start = min((each.start for each in item.subtasks), default=item.start)
        item.end = max((each.end for each in item.subtasks), default=item.end)
    return {str(item.task.id): item for item in ordered}


def _nest(items: Mapping[str, Item]) -> list[Item]:
    """Returns the top level. A summary is a milestone after its subtasks, so the outline has no circle."""
    follows = {
        id: {str(each) for each in item.task.after if not isinstance(each, Link)}
        for id, item in items.items()
        if item.task.duration == 0
    }
    top: list[Item] = []
    for id, item in items.items():
        summary = meta_of(item.task).get(SUMMARY)
        is_within = isinstance(summary, str) and id in follows.get(summary, ())
        (items[str(summary)].subtasks if is_within else top).append(item)
    return top


def _uids(tasks: Sequence[Task]) -> Iterator[int]:
    """Those of the file that the tasks came from, so that Project can merge the two."""
    wanted = [meta_of(task).get(UID) for task in tasks]
    usable = [uid if type(uid) is int and 0 < uid < 2**30 else 0 for uid in wanted]
    taken, last = {0}, max(usable)
    for uid in usable:
        if uid in taken:
            uid = last = last + 1
        taken.add(uid)
        yield uid


def _recorded(task: Task, key: str) -> datetime | None:
    try:
        return datetime.fromisoformat(meta_of(task)[key]).replace(tzinfo=None)
    except (KeyError, TypeError, ValueError):
        return None
