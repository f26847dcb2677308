"""The values of reader options that are more than a word: rows, a duration and a rate."""

import re
from collections.abc import Callable
from typing import Any

from lateless.errors import InvalidProblem
from lateless.formats.tables.cells.kinds import as_number, whole
from lateless.problem.scalars import plain_scalar
from lateless.text.quoting import shown
from lateless.time.durations import parse_duration

_MOST_STRETCHES = 200
_RATE = re.compile(r"(\d+(?:\.\d*)?(?:[eE]\+?\d\d?)?) ?(?:([kKMGT])(i)?)?(B|b|[bB]it)?(?:/s|ps)?")


class RowSet(tuple[range, ...]):
    def __contains__(self, row: object) -> bool:
        return any(row in stretch for stretch in self)


def _refusal(name: str, value: Any, wanted: str) -> InvalidProblem:
    return InvalidProblem(f"{name} is {shown(value)}, but must be {wanted}.", field=name)


def _row(name: str, value: Any) -> int:
    if not re.fullmatch(r"[0-9]{1,9}", str(value)):
        raise _refusal(name, value, "the number of a row, or 0 for none")
    return int(value)


def _rows(name: str, value: Any) -> RowSet:
    parts = list(map(str, value)) if isinstance(value, list | tuple | set) else str(value).split(",")
    found = [re.fullmatch(r" *([0-9]{1,9})(?:-([0-9]{1,9}))? *", part) for part in parts]
    if not all(found) or len(found) > _MOST_STRETCHES:
        raise _refusal(name, value, f"up to {_MOST_STRETCHES} rows or stretches of rows, as in 4,7-9")
    return RowSet(range(int(each[1]), int(each[2] or each[1]) + 1) for each in found if each)


def _duration(name: str, value: Any) -> int | float | str:
    text = str(plain_scalar(value))
    if (number := as_number(text)) is not None and number >= 0:
        return whole(number)
    if (seconds := parse_duration(text)) is None or seconds < 0:
        raise _refusal(name, value, "a number, or a duration such as 90m or 1d")
    return text


def _rate(name: str, value: Any) -> float:
    """In bytes a second. A small b counts bits."""
    if not (found := _RATE.fullmatch(str(value)[:40].strip())) or float(found[1]) < 1e-9:
        raise _refusal(name, value, "bytes a second above 0, or a rate such as 100MB/s or 1Gbit/s")
    prefix = (1024 if found[3] else 1000) ** ("KMGT".index(found[2].upper()) + 1) if found[2] else 1
    return float(float(found[1]) * prefix / (1 if found[4] in (None, "B") else 8))


READERS_OF_VALUES: dict[str, Callable[[str, Any], Any]] = {
    "header_row": _row,
    "skip_rows": _rows,
    "keep_rows": _rows,
    "default_duration": _duration,
    "bandwidth": _rate,
}
