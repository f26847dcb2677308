"""Users' text, made safe to show and cut to a width."""

import re
import unicodedata

# Control characters, line separators, direction overrides, and what XML cannot hold.
_UNSHOWABLE = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")


def printable(value: object) -> str:
    """One line that cannot steer a terminal: control characters are written as escapes."""
    return _UNSHOWABLE.sub(lambda found: ascii(found.group())[1:-1], str(value))


def width(text: str) -> int:
    """In terminal cells."""
    return len(text) if text.isascii() else sum(map(_cells, text))


def shorten(text: str, cells: int) -> str:
    if width(text) <= cells:
        return text
    used = 0
    for place, character in enumerate(text):
        used += _cells(character)
        if used >= cells:
            return text[:place] + "…"
    return text


def pad(text: str, cells: int, *, right: bool = False) -> str:
    space = " " * (cells - width(text))
    return space + text if right else text + space


def _cells(character: str) -> int:
    if unicodedata.category(character) in ("Mn", "Me", "Cf"):
        return 0
    return 2 if unicodedata.east_asian_width(character) in "WF" else 1
