"""The formats, and which of them some bytes are in."""

import re

from lateless.errors import UnsupportedFormat
from lateless.wording import quoted

INPUT_FORMATS = ("json", "msgpack", "stg")
OUTPUT_FORMATS = ("json", "msgpack", "csv", "xlsx")
MEDIA_TYPES = {
    "json": "application/json",
    "msgpack": "application/msgpack",
    "csv": "text/csv",
    "tsv": "text/tab-separated-values",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    "dot": "text/vnd.graphviz",
}


def detect(data: bytes, name: str | None, format: str | None, media_type: str | None) -> str:
    if format:
        if format not in INPUT_FORMATS:
            raise UnsupportedFormat(f"There is no format {quoted(format)}.")
        return format
    if re.match(rb"\s*\d+\s", data):
        return "stg"
    return "msgpack" if b"\x80" <= data[:1] <= b"\x8f" else "json"
