"""The Standard Task Graph Set's files: a count, then "task duration predecessors..." a line."""

from typing import Any

from lateless.formats.draft import Draft
from lateless.formats.options import Reading
from lateless.limits import Limits


def read(data: bytes, reading: Reading, limits: Limits) -> Draft:
    lines = [
        list(map(int, words)) for line in data.splitlines() if (words := line.partition(b"#")[0].split())
    ]
    tasks: list[dict[str, Any]] = [
        {"id": line[0], "duration": line[1], "after": [before for before in line[3:] if before]}
        for line in lines[2:-1]
    ]
    if reading.windows:
        ends: dict[int, int] = {}
        for task in tasks:
            task["release"] = max((ends[before] for before in task["after"]), default=0)
            ends[task["id"]] = task["release"] + task["duration"]
        dues = dict.fromkeys(ends, max(ends.values()))
        for task in reversed(tasks):
            task["due"] = dues[task["id"]]
            for before in task.pop("after"):
                dues[before] = min(dues[before], task["due"] - task["duration"])
    return Draft({"tasks": tasks})
