"""Links as planners write them: 3, 3FS+2d, A (SS), afterok:101, or AB for A and B."""

import re
from collections.abc import Sequence
from functools import cached_property
from typing import Any

from lateless.formats.tables.cells.ids import IdLists

# Microsoft Project's codes in English, German, French, Spanish, Portuguese and Russian, and Primavera's.
_CODES = {
    "FS": "fs ea fd fc ti он pr_fs finishtostart finishstart",
    "SS": "ss aa dd cc ii нн pr_ss starttostart startstart",
    "FF": "ff ee tt оо pr_ff finishtofinish finishfinish",
    "SF": "sf ae df cf it но pr_sf starttofinish startfinish",
}
_TYPES = {code: type for type, codes in _CODES.items() for code in codes.split()}
_TYPE = "|".join(code for code in _TYPES if len(code) == 2)
_LAG = r"\d[\d.]* ?(?:e?%|[^\W\d_]{1,9}\.?\??)?"
# What follows the id. GanttProject writes 3-SS=P2D.
_SUFFIX = re.compile(
    rf"[ :-]*[(\[]?(?:(?P<type>{_TYPE})(?:[ :(]*(?P<lag>[+-]? ?{_LAG})|[=>](?P<iso>p-?\d+d))?"
    rf"|(?P<plain>[+-] ?{_LAG}))[)\]]*",
    re.IGNORECASE,
)
_SLURM = re.compile(r"after(ok|any|notok|corr)?:(.+?)(?:\(\w+\))?")
_NO_TASK = ("0", "0.0", "-1", "start", "no", "none.", ".")
_LONGEST = 200
_LONGEST_SUFFIX = 30


class LinkLists(IdLists):
    """A link with a type or a lag is an object as in the problem document, but its lag is still text."""

    def __init__(self, ids: Sequence[Any]) -> None:
        super().__init__(ids)
        self.has_objects = False

    def _otherwise(self, name: str) -> list[Any] | None:
        if name.lower() in _NO_TASK:
            return []
        if found := _SLURM.fullmatch(name):
            ids = list(map(self.one, found[2].split(":")))
            return None if None in ids else ids if found[1] else [self._link(id, "SS", None) for id in ids]
        if len(name) > _LONGEST:
            return None
        for parts in (list(name) if self._are_letters else (), re.split(" ?[-.] ?", name)):
            # Between numbers, a dash may be a range and a point a decimal mark.
            ids = [None if part.isdecimal() else self.one(part) for part in parts]
            if len(ids) > 1 and None not in ids:
                return ids
        return self._typed(name)

    def _typed(self, name: str) -> list[Any] | None:
        for end in range(len(name) - 1, max(len(name) - _LONGEST_SUFFIX, 0), -1):
            if (found := _SUFFIX.fullmatch(name, end)) and (id := self.one(name[:end])) is not None:
                if found["plain"] and found["plain"][-1].isdigit():
                    return None  # 1-3 and 1+3 more likely name several tasks
                lag = found["lag"] or found["plain"] or (found["iso"] and found["iso"][1:])
                return [self._link(id, link_type(found["type"]) or "FS", lag)]
        return None

    def _link(self, id: Any, type: str, lag: str | None) -> Any:
        if type == "FS" and not lag:
            return id
        self.has_objects = True
        return {"task": id, "type": type} | ({"lag": re.sub(r"^\+ ?|(?<=-) ", "", lag)} if lag else {})

    @cached_property
    def _are_letters(self) -> bool:
        return sum(len(text) != 1 or not text.isalpha() for text in self._ids) <= 2  # but a start and an end


def link_type(cell: Any) -> str | None:
    """Of "SS", "Start to Start" or "Start-to-Start (SS)"."""
    return _TYPES.get(re.sub(r"\(.*|[ -]", "", str(cell)[:40].lower()))


def task_of(link: Any) -> Any:
    return link["task"] if type(link) is dict else link


def with_task(link: Any, id: Any) -> Any:
    return link | {"task": id} if type(link) is dict else id
