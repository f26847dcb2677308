"""Numbers as people type them: 1.5, 1,5, 1,234.5, 1.234,5 and 1 234,5."""

import re
import unicodedata
from collections.abc import Iterable

_MARKS = {"point": ".", "comma": ","}
_NUMERAL = re.compile(r"([+-]?(?:\d[\d.,' ]*?|[.,]\d+)(?:[eE][+-]?\d{1,3})?) ?([^\W\d_]+\.?)?")
_READINGS = {
    mark: re.compile(
        rf"[+-]?(?:\d*|[1-9]\d{{0,2}}(?P<gap>[{other}' ])\d{{3}}(?:(?P=gap)\d{{3}})*)"
        rf"(?:[{mark}]\d*)?(?:[eE][+-]?\d+)?"
    )
    for mark, other in (".,", ",.")
}
_LONGEST = 60


class Unclear(ValueError):
    """The rest of a sentence that begins with the numeral."""


class Numerals:
    """Reads the numbers of one table. Where 1,200 could mean two things, its other numbers decide."""

    def __init__(self, texts: Iterable[str], decimal: str | None, delimiter: str | None) -> None:
        self.assumptions: list[str] = []
        self._delimiter = delimiter
        self._given = _MARKS.get(decimal or "")
        evidence = set()
        for text in texts:
            if ("." in text or "," in text) and (parts := split_numeral(text)):
                readings = _readings(parts[0])
                evidence |= set(readings) if len(readings) == 1 else set()
        self._mark = evidence.pop() if len(evidence) == 1 else None
        # Semicolons part the cells where the comma is the decimal mark, and there 1.200 may well be 1200.
        self._point_is_usual = not evidence and delimiter != ";"

    def number(self, numeral: str) -> int | float | None:
        """None where `numeral` is no number."""
        readings = _readings(numeral)
        if self._given:
            if readings and self._given not in readings:
                raise Unclear(f'which does not have "{self._given}" as its decimal mark. Check --decimal.')
            return readings.get(self._given)
        if len(set(readings.values())) < 2:
            return next(iter(readings.values()), None)
        if self._mark:
            return readings[self._mark]
        if not (self._point_is_usual and "." in numeral):
            raise Unclear(
                f"which is {readings['.']} with --decimal point and {readings[',']} with --decimal comma. "
                "Say which is the decimal mark."
            )
        if self._delimiter not in (",", None):
            self.assumptions.append(f"The point in {numeral} was read as a decimal mark; see --decimal.")
        return readings["."]


def split_numeral(text: str) -> tuple[str, str] | None:
    """What may be a number, and the one word after it, if any."""
    if len(text) > _LONGEST:
        return None
    if not text.isascii():
        text = unicodedata.normalize("NFKC", text).replace("−", "-").replace("’", "'")
    found = _NUMERAL.fullmatch(text)
    return (found[1], found[2] or "") if found else None


def _readings(numeral: str) -> dict[str, int | float]:
    """The value under each decimal mark that makes `numeral` well formed."""
    readings: dict[str, int | float] = {}
    for mark, form in _READINGS.items():
        if found := form.fullmatch(numeral):
            digits = numeral.replace(found["gap"] or " ", "").replace(mark, ".")
            value = float(digits)
            readings[mark] = int(value) if value.is_integer() and abs(value) < 2**53 else value
    return readings
