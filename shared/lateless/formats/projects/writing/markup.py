"""Fields as XML, in which users' text stays text."""

import re
from collections.abc import Iterator
from datetime import datetime
from typing import Any
from xml.sax.saxutils import escape

# Of an element, in order. A value is text, a number, a date or `Fields`; an empty one is left out.
Fields = list[tuple[str, Any]]

_LONGEST_NAME = 255
_NO_XML = re.compile("[\0-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def project_markup(fields: Fields) -> bytes:
    head = '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>'
    body = "".join(_markup(fields))
    return f'{head}\n<Project xmlns="http://schemas.microsoft.com/project">\n{body}</Project>\n'.encode()


def span(seconds: float) -> str:
    minutes, second = divmod(round(seconds), 60)
    return f"PT{minutes // 60}H{minutes % 60}M{second}S"


def _markup(fields: Fields) -> Iterator[str]:
    for tag, value in fields:
        if isinstance(value, datetime):
            yield f"<{tag}>{value.isoformat()}</{tag}>\n"
        elif isinstance(value, list) and value:
            yield f"<{tag}>\n{''.join(_markup(value))}</{tag}>\n"
        elif value not in (None, "", []):
            text = _NO_XML.sub("\ufffd", str(value)[:_LONGEST_NAME] if tag == "Name" else str(value))
            yield f"<{tag}>{escape(text)}</{tag}>\n"
