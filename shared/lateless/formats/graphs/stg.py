"""Files of the Standard Task Graph Set.

A count n comes first. Then the tasks 0 to n + 1 have a line each: the number, the duration, how many
predecessors there are, and those. The first and the last task are dummies.
"""

from collections.abc import Iterator
from typing import Any

from lateless.errors import UnreadableInput
from lateless.formats.decoding import decode_text, lines_of
from lateless.formats.draft import Draft, to_problem
from lateless.formats.options import Reading
from lateless.limits import Limits
from lateless.text.quoting import quoted


def read(data: bytes, reading: Reading, limits: Limits) -> Draft:
    lines = _lines(decode_text(data, reading.encoding, lenient=True)[0], limits)
    row, first = next(lines, (1, []))
    if len(first) != 1:
        raise UnreadableInput("An STG file begins with the number of its tasks, alone on a line.", row=row)
    count = first[0]
    limits.require("tasks", count)
    tasks, rows, arcs = [], [], 0
    for expected in range(count + 2):
        row, numbers = next(lines, (row, []))
        _require_task(numbers, expected, count, row)
        if 0 < expected <= count:
            after = [before for before in numbers[3:] if before]
            limits.require("arcs", arcs := arcs + len(after))
            tasks.append({"id": expected, "duration": numbers[1], "after": after})
            rows.append(row)
    if extra := next(lines, None):
        raise UnreadableInput(f"There are more tasks than the {count:,} of the first line.", row=extra[0])
    draft = Draft({"tasks": tasks}, rows=rows, used=["encoding", "windows"])
    if reading.windows:
        graph = to_problem(draft, Reading(overrides={"processors": 1}), limits)
        _arcs_to_windows([tasks[task] for task in graph.encoded.instance.order.tolist()])
    return draft


def _lines(text: str, limits: Limits) -> Iterator[tuple[int, list[int]]]:
    limits.require("values", text.count("\n"))
    for row, line in enumerate(lines_of(text), 1):
        words = line.partition("#")[0].split(maxsplit=min(limits.arcs, 2**30) + 4)
        limits.require("arcs", len(words) - 4)
        if wrong := next((word for word in words if not word.isdecimal() or len(word) > 18), None):
            raise UnreadableInput(
                f"An STG file holds only whole numbers, none negative or huge, but here is {quoted(wrong)}.",
                row=row,
            )
        if words:
            yield row, list(map(int, words))


def _require_task(numbers: list[int], expected: int, count: int, row: int) -> None:
    if not numbers:
        fault = f"The file ends before task {expected}; with its two dummies it should go on to {count + 1}."
    elif numbers[0] != expected or len(numbers) < 3:
        fault = f"Task {expected} should come here, with its duration and the number of its predecessors."
    elif len(numbers) - 3 != numbers[2]:
        fault = f"Task {expected} should have {numbers[2]} predecessors, but its line has {len(numbers) - 3}."
    elif expected in (0, count + 1) and numbers[1]:
        fault = f"Task {expected} is a dummy, so its duration must be 0. Check the count on the first line."
    else:
        return
    raise UnreadableInput(fault, row=row)


def _arcs_to_windows(in_order: list[dict[str, Any]]) -> None:
    """Gives each task its earliest start and its latest end within the critical path, and drops the arcs."""
    end: dict[int, int] = {}
    for task in in_order:
        task["release"] = max((end[before] for before in task["after"]), default=0)
        end[task["id"]] = task["release"] + task["duration"]
    due = dict.fromkeys(end, max(end.values()))
    for task in reversed(in_order):
        task["due"] = due[task["id"]]
        for before in task.pop("after"):
            due[before] = min(due[before], task["due"] - task["duration"])
