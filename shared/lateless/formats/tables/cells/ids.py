"""The ids of a table, and the cells that list them."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import Any

from lateless.formats.tables.cells.kinds import is_nothing
from lateless.problem.scalars import plain_scalar

_WHOLE = re.compile(r"(?:0|-?[1-9][0-9]{0,17})(?:\.0)?")
_SEPARATOR = re.compile(r"([,;|\n、，；])")
_MOST_COMMAS_IN_AN_ID = 4
_AND = re.compile(r" (?:and|und|et|y|e|и) | ?[&+/] ?")
_BRACKETS = ("[]", "()", "{}")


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
        self._holds_separators = bool(_SEPARATOR.search("".join(self._ids)))
        self.strangers: list[str] = []  # the names read so far that are no ids

    def read(self, cell: Any) -> list[Any]:
        if cell is None:
            return []
        if not isinstance(cell, str):
            items = cell if isinstance(cell, Iterable) else [cell]
            return [id for item in map(as_id, items) for id in self._meant_by(str(item))]
        if cell in self._ids:
            return [self._ids[cell]]
        if not self._holds_separators:
            found = list(map(self._ids.get, cell.replace(";", ",").split(",")))
            if None not in found:
                return found
        if cell[:1] + cell[-1:] in _BRACKETS:
            cell = cell[1:-1]
            # numpy prints a list of numbers without commas.
            cell = ",".join(cell.split()) if re.fullmatch(r"[\d ]*", cell) else cell
        return [id for name in self._names(cell) for id in self._meant_by(name)]

    def knows(self, id: Any) -> bool:
        return str(id) in self._ids

    def one(self, name: str) -> Any:
        """The id that `name` stands for, or None."""
        # 3.0 comes from a column of floats.
        bare = re.sub(r"(?<=\d)\.0+$", "", name.strip("\"' ").removeprefix("#"))
        for text in (name, bare):
            if text in self._ids:
                return self._ids[text]
        return self._loosely.get(loose(bare))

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
        if not name or is_nothing(name):
            return []
        if (id := self.one(name)) is not None:
            return [id]
        for parts in (name.split(), _AND.split(name)):
            if len(parts) > 1 and None not in (ids := list(map(self.one, parts))):
                return ids
        if (meant := self._otherwise(name)) is not None:
            return meant
        self.strangers.append(name := name.strip("\"'"))
        return [name]

    def _otherwise(self, name: str) -> list[Any] | None:
        """For readers that know more ways to write a name."""
        return None

    @cached_property
    def _loosely(self) -> dict[str, Any]:
        """Ids without regard to case and spacing, where that leaves no doubt."""
        ids: dict[str, Any] = {}
        for text, id in self._ids.items():
            ids[loose(text)] = None if loose(text) in ids else id
        return ids


def count_names(cells: Iterable[Any]) -> int:
    """About how many ids the cells list, without building the lists."""
    text = "\n".join(cell for cell in cells if isinstance(cell, str))
    return sum(map(text.count, ",;|\n"))


def loose(text: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", text).casefold().split())
