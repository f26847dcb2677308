"""The ids of a table, and the cells that list them."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import Any

from lateless.formats.tables.numbers import NOTHING
from lateless.problem.scalars import plain_scalar
from lateless.text.quoting import quoted

_WHOLE = re.compile(r"(?:0|-?[1-9][0-9]{0,17})(?:\.0)?")
_SEPARATOR = re.compile(r"([,;|\n、，；])")
_MOST_COMMAS_IN_AN_ID = 4
_AND = re.compile(r" (?:and|&|\+|/) ")
_TYPED_LINK = re.compile(r"(.+?) ?(?:(?:FS|SS|FF|SF) ?[+-] ?\d.*|SS|FF|SF|[+-] ?\d[\d.,]* ?[a-z%]+)")


def as_id(cell: Any) -> Any:
    value = plain_scalar(cell)
    if isinstance(value, float):
        return int(value) if value.is_integer() and abs(value) < 2**53 else str(value)
    return str(value).upper() if isinstance(value, bool) else value


def as_ids(cells: Iterable[Any]) -> list[Any]:
    """Integers where all are whole numbers, so that a CSV file and a workbook give the same ids."""
    ids = [cell if type(cell) is str else as_id(cell) for cell in cells]
    if all(type(id) is int or (type(id) is str and _WHOLE.fullmatch(id)) for id in ids):
        return [id if type(id) is int else int(id.removesuffix(".0")) for id in ids]
    return [str(id) if type(id) is int else id for id in ids]


class IdLists:
    """Reads cells such as "sand, prime". A name that is no known id is kept, for validation to report."""

    def __init__(self, ids: Sequence[Any]) -> None:
        self._ids = {str(id): id for id in ids if isinstance(id, str | int)}
        self._holds_separators = any(map(_SEPARATOR.search, self._ids))
        self.strangers: list[str] = []  # the names read so far that are no ids

    def read(self, cell: Any) -> list[Any]:
        if cell is None:
            return []
        if not isinstance(cell, str):
            items = cell if isinstance(cell, Iterable) else [cell]
            ids = [self._ids.get(str(id), id) for id in map(as_id, items)]
            self.strangers += [id for id in ids if isinstance(id, str) and id not in self._ids]
            return ids
        if cell in self._ids:
            return [self._ids[cell]]
        if cell.startswith("[") and cell.endswith("]"):
            cell = cell[1:-1]
        return [id for name in self._names(cell) for id in self._meant_by(name)]

    def knows(self, id: Any) -> bool:
        return str(id) in self._ids

    def _names(self, cell: str) -> list[str]:
        pieces = _SEPARATOR.split(cell)
        if not self._holds_separators:
            return [piece.strip() for piece in pieces[::2]]
        names, first = [], 0
        while first < len(pieces):
            ends = range(min(first + 2 * _MOST_COMMAS_IN_AN_ID + 1, len(pieces)), first, -2)
            end = next((end for end in ends if "".join(pieces[first:end]).strip() in self._ids), first + 1)
            names.append("".join(pieces[first:end]).strip())
            first = end + 1
        return names

    def _meant_by(self, name: str) -> list[Any]:
        if name in self._ids:
            return [self._ids[name]]
        if not name or name.lower() in NOTHING:
            return []
        # 3.0 comes from a column of floats, and 3FS is a project planner's plain finish-to-start link.
        bare = re.sub(r"(?<=\d)(?:\.0+|FS)$", "", name.strip("\"'").removeprefix("#"))
        if (id := self._ids.get(bare, self._loosely.get(_loose(bare)))) is not None:
            return [id]
        for parts in (name.split(), _AND.split(name)):
            if all(part in self._ids for part in parts):
                return [self._ids[part] for part in parts]
        self.strangers.append(name)
        return [name]

    @cached_property
    def _loosely(self) -> dict[str, Any]:
        """Ids without regard to case and spacing, where that leaves no doubt."""
        ids: dict[str, Any] = {}
        for text, id in self._ids.items():
            ids[_loose(text)] = None if _loose(text) in ids else id
        return ids


def why_no_link(name: Any, lists: IdLists) -> str | None:
    """The rest of a sentence on a name that is no task, where it looks like more than a slip."""
    text = str(name)[:200]
    if (found := _TYPED_LINK.fullmatch(text)) and lists.knows(found[1]):
        return (
            "but a link can only run from the end of one task to the start of another, without a lag. "
            f"Write {quoted(found[1])}."
        )
    if (found := re.fullmatch(r"(\d+)[.-](\d+)", text)) and all(map(lists.knows, found.groups())):
        return "which is not a task. For several tasks, name each, with semicolons between them."
    return None


def count_names(cells: Iterable[Any]) -> int:
    """About how many ids the cells list, without building the lists."""
    text = "\n".join(cell for cell in cells if isinstance(cell, str))
    return sum(map(text.count, ",;|\n"))


def _loose(text: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", text).casefold().split())
