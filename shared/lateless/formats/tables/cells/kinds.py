"""What kind of thing a cell holds, and what a column mostly holds."""

import re
from collections import Counter
from collections.abc import Iterable
from datetime import date, time, timedelta
from functools import lru_cache
from itertools import islice
from numbers import Number
from typing import Any, Literal

from lateless.time.dates import DateError, parse_date
from lateless.time.durations import parse_duration

Kind = Literal["number", "span", "date", "percent", "text"]

SAMPLE = 200
_NOTHING = {
    "-",
    "--",
    "---",
    "–",
    "—",
    "_",
    "/",
    "∅",
    "[]",
    "set()",
    "n/a",
    "na",
    "nan",
    "nil",
    "none",
    "null",
}
_NOTHING |= {
    "keine",
    "aucun",
    "aucune",
    "ninguna",
    "ninguno",
    "nenhuma",
    "nenhum",
    "brak",
    "нет",
    "无",
    "なし",
}
_YES = {"yes", "y", "true", "x", "✓", "✔", "✅", "ja", "oui", "sí", "si", "sim", "да", "是"}
_NO = {"no", "n", "false", "nein", "non", "não", "нет", "否"}
_NUMBER = r"[+-]?(?:\d[\d.,' ]*|[.,]\d+)(?:[eE][+-]?\d+)?"
_DATE = re.compile(r"\d{4}([-/.])\d\d?\1\d|\d\d?([-/.])\d\d?\2(?:\d\d|\d{4})(?:$|[ T,])")
_LOOSE_SPAN = re.compile(
    rf"{_NUMBER} ?(?:e?(?:min|hr|day|wk)s?|[dhw]|mo|mons?|months?|years?|yrs?)\??|\d+-\d+:\d\d(?::\d\d)?"
    r"|\d\d?(?::\d\d){0,2} ?[ap]\.?m\.?"
)
_LONGEST = 60


def is_nothing(cell: Any) -> bool:
    """Whether a cell is blank, or says that it is."""
    return cell is None or (type(cell) is str and len(cell) < 8 and cell.lower() in _NOTHING)


def yes_or_no(cell: Any) -> bool | None:
    word = str(cell)[:8].lower()
    return True if word in _YES else False if word in _NO else None


def kind_of(cell: Any) -> Kind:
    if isinstance(cell, str):
        return _kind_of_text(cell) if len(cell) <= _LONGEST else "text"
    if isinstance(cell, date):
        return "date"
    if isinstance(cell, time | timedelta):
        return "span"
    return "number" if isinstance(cell, Number) and not isinstance(cell, bool) else "text"


@lru_cache(4096)
def _kind_of_text(text: str) -> Kind:
    if not re.search(r"\d", text):
        return "text"
    if _DATE.match(text):
        return "date"
    if found := re.fullmatch(rf"{_NUMBER}(?:\?|( ?%))?", text):
        return "percent" if found[1] else "number"
    if parse_duration(text) is not None or _LOOSE_SPAN.fullmatch(text.lower()):
        return "span"
    try:
        return "date" if parse_date(text, "dmy") else "text"
    except DateError:
        return "date"


class Profile:
    """Of a column's first filled cells, so that a long table is judged as quickly as a short one."""

    def __init__(self, cells: Iterable[Any]) -> None:
        self.cells = list(
            islice((cell for cell in cells if cell is not None and not is_nothing(cell)), SAMPLE)
        )
        self._kinds = Counter(map(kind_of, self.cells))

    def __bool__(self) -> bool:
        return bool(self.cells)

    def share(self, *kinds: Kind) -> float:
        return sum(self._kinds[kind] for kind in kinds) / max(len(self.cells), 1)

    def mostly(self, *kinds: Kind) -> bool:
        return self.share(*kinds) >= 0.5

    def nearly_all(self, *kinds: Kind) -> bool:
        return self.share(*kinds) >= 0.8

    @property
    def has_digits(self) -> bool:
        return any(re.search(r"\d", str(cell)[:_LONGEST]) for cell in self.cells)

    @property
    def is_yes_or_no(self) -> bool:
        return bool(self.cells) and all(yes_or_no(cell) is not None for cell in self.cells)


def as_number(cell: Any) -> float | None:
    """A plain number with either decimal mark, for cells in which thousands are not parted."""
    if isinstance(cell, str):
        is_plain = re.fullmatch(r"-?(?:\d{1,15}(?:[.,]\d{0,20})?|[.,]\d{1,20})", cell)
        return float(cell.replace(",", ".")) if is_plain else None
    return float(cell) if kind_of(cell) == "number" and abs(cell) < 1e15 else None


def whole(number: float) -> int | float:
    """Without the noise of arithmetic, and as an integer where it is one."""
    number = round(number, 6)
    return int(number) if abs(number) < 2**53 and number == int(number) else number
