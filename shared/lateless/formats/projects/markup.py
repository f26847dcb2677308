"""Project's XML as a tree whose fields are read by type. No DTD is read, and the limits hold throughout."""

import math
import re
from datetime import datetime
from typing import NoReturn
from xml.parsers import expat

from lateless.errors import InvalidProblem, UnreadableInput
from lateless.formats.decoding import decode_text
from lateless.limits import Limits
from lateless.text.quoting import plain, quoted
from lateless.time.durations import parse_duration

_PIECE = 2**20
# Expat reads an unfinished tag again with each piece, so one without an end would take quadratic time.
_LONGEST_TAG = 2**21
_VALUES_PER_ELEMENT = 4
_UNREAD = frozenset(("TimephasedData", "Baseline", "ExtendedAttribute", "OutlineCode", "Rates", "Views"))
_DECLARED = rb"<\?xml[^>]{0,60}?encoding=[\"']((?!utf)[\w-]{1,30})"
_YEARS = range(1900, 2200)  # Project's own calendar runs from 1984 to 2149
_LARGEST = 10**12


class Element:
    """A child that holds text is one of its fields, and one that holds elements is one of its parts."""

    __slots__ = ("fields", "line", "parts", "tag")

    def __init__(self, tag: str, line: int) -> None:
        self.tag, self.line = tag, line
        self.fields: dict[str, str] = {}
        self.parts: list[Element] = []

    def all(self, *path: str) -> list["Element"]:
        found = [self]
        for tag in path:
            found = [part for element in found for part in element.parts if part.tag == tag]
        return found

    def text(self, name: str) -> str:
        return self.fields.get(name, "")

    def flag(self, name: str, default: bool = False) -> bool:
        return self.fields[name].lower() in ("1", "true", "-1") if name in self.fields else default

    def number(self, name: str, default: float = 0) -> float:
        try:
            number = float(self.fields.get(name, default))
        except ValueError:
            number = math.nan
        return number if abs(number) < _LARGEST else self.refuse(name, "a number")

    def whole(self, name: str, default: int = 0) -> int:
        return round(self.number(name, default))

    def seconds(self, name: str) -> int | None:
        """Of a duration such as PT8H0M0S."""
        if name not in self.fields:
            return None
        seconds = parse_duration(self.fields[name])
        if seconds is None or not 0 <= seconds < _LARGEST:
            self.refuse(name, "a duration such as PT8H0M0S")
        return round(seconds)

    def date(self, name: str) -> datetime | None:
        """Project has no time zones, so the one that another program adds is dropped."""
        if self.fields.get(name, "NA") == "NA":
            return None
        try:
            date = datetime.fromisoformat(self.fields[name]).replace(tzinfo=None, microsecond=0)
        except ValueError:
            self.refuse(name, "a date such as 2027-03-01T08:00:00")
        if date.year == 1:  # what .NET writes for no date
            return None
        return date if date.year in _YEARS else self.refuse(name, "a date between 1900 and 2199")

    def time_of_day(self, name: str) -> int:
        """In seconds."""
        found = re.match(r"([01]?\d|2[0-4]):([0-5]\d)", self.text(name))
        return int(found[1]) * 3600 + int(found[2]) * 60 if found else self.refuse(name, "a time of day")

    def refuse(self, name: str, wanted: str) -> NoReturn:
        owner = f"{plain(self.tag)} {quoted(self.text('Name'))}" if self.text("Name") else plain(self.tag)
        given = quoted(self.fields[name]) if name in self.fields else "missing"
        raise InvalidProblem(f"{owner}: {name} is {given}, but must be {wanted}.", row=self.line)


def parse(data: bytes, encoding: str | None, limits: Limits) -> tuple[Element, list[str]]:
    """The root element, and any warning about the encoding."""
    declared = re.match(_DECLARED, data, re.IGNORECASE)
    text, warnings = decode_text(data, encoding or (declared[1].decode() if declared else None))
    builder, data = _Builder(limits), text.lstrip().encode(errors="replace")
    del text
    try:
        for start in range(0, len(data), _PIECE):
            if start - builder.parser.CurrentByteIndex > _LONGEST_TAG:
                raise UnreadableInput("A tag or comment of the XML does not end.", row=builder.line)
            builder.parser.Parse(data[start : start + _PIECE], False)
        builder.parser.Parse(b"", True)
    except expat.ExpatError as error:
        message = f"The XML is damaged or cut short: {expat.ErrorString(error.code)}."
        raise UnreadableInput(message, row=error.lineno) from None
    return builder.root, warnings


class _Builder:
    root: Element

    def __init__(self, limits: Limits) -> None:
        self._limits, self._values = limits, 0
        self._open: list[Element] = []
        self._text: list[str] = []
        self.parser = expat.ParserCreate("utf-8")
        self.parser.buffer_text = True
        self.parser.StartDoctypeDeclHandler = self._refuse_doctype
        self.parser.StartElementHandler = self._start
        self.parser.EndElementHandler = self._end
        self.parser.CharacterDataHandler = self._text.append

    @property
    def line(self) -> int:
        return self.parser.CurrentLineNumber

    def _refuse_doctype(self, *_: object) -> None:
        raise UnreadableInput("The XML has a DOCTYPE, which Project never writes. Remove it.", row=self.line)

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        self._values += _VALUES_PER_ELEMENT * (1 + len(attributes))
        self._limits.require("values", self._values)
        self._open.append(Element(tag.rpartition(":")[2], self.line))
        self._limits.require("nesting", len(self._open))
        self._text.clear()

    def _end(self, _: str) -> None:
        element = self._open.pop()
        if not self._open:
            self.root = element
        elif element.fields or element.parts:
            if element.tag not in _UNREAD:
                self._open[-1].parts.append(element)
        elif text := "".join(self._text).strip():
            self._open[-1].fields[element.tag] = text
        self._text.clear()
