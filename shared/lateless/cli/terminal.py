"""Writing to a terminal that may lack colour or Unicode, and keeping users' text from steering it."""

import codecs
import io
import os
import shutil
import sys
from typing import TextIO

from lateless.text.display import printable

_STAND_INS = {"→": "->", "−": "-", "–": "-", "×": "x", "≤": "<=", "≥": ">=", "…": "~", "·": "|"}
_STYLES = {"bold": "1", "dim": "2", "red": "31", "green": "32", "yellow": "33", "blue": "34", "cyan": "36"}


def prepare_streams() -> None:
    """A character that the terminal cannot show is replaced, where Python would raise."""
    codecs.register_error("lateless", _stand_in)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="lateless")


def _stand_in(error: UnicodeError) -> tuple[str, int]:
    if not isinstance(error, UnicodeEncodeError):
        raise error
    return "".join(_STAND_INS.get(c, "?") for c in error.object[error.start : error.end]), error.end


def tell(message: str) -> None:
    """Writes a notice or an error to standard error."""
    print("\n".join(map(printable, message.split("\n"))), file=sys.stderr, flush=True)


class Terminal:
    """What a stream can show."""

    def __init__(self, stream: TextIO) -> None:
        self.is_live = stream.isatty() and os.environ.get("TERM") != "dumb"
        self.has_colour = self.is_live and not os.environ.get("NO_COLOR")
        self.has_unicode = (stream.encoding or "").lower().startswith("utf")
        self.width = max(shutil.get_terminal_size((100, 24)).columns, 40)

    def paint(self, text: str, style: str | None) -> str:
        return f"\x1b[{_STYLES[style]}m{text}\x1b[0m" if style and text and self.has_colour else text
