"""The formats, and which of them some bytes are in."""

import re

from lateless.errors import UnsupportedFormat
from lateless.formats.decoding import glimpse
from lateless.formats.signatures import CONVERTED, by_signature, refuse_by_suffix
from lateless.text.quoting import quoted, suggestion

INPUT_FORMATS = ("json", "msgpack", "csv", "tsv", "xlsx", "stg", "dot", "wfformat", "xls", "ods", "xml")
OUTPUT_FORMATS = ("json", "msgpack", "csv", "xlsx", "ics", "xml")
MEDIA_TYPES = {
    "json": "application/json",
    "msgpack": "application/msgpack",
    "csv": "text/csv",
    "tsv": "text/tab-separated-values",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    "dot": "text/vnd.graphviz",
    "ods": "application/vnd.oasis.opendocument.spreadsheet",
    "xml": "application/xml",
}

_BY_MEDIA_TYPE = {media_type: name for name, media_type in MEDIA_TYPES.items()} | {
    "application/x-msgpack": "msgpack",
    "application/vnd.msgpack": "msgpack",
    "application/csv": "csv",
    "text/json": "json",
    "text/xml": "xml",
    "text/x-stg": "stg",
    "text/x-dot": "dot",
    "text/x-graphviz": "dot",
}
# These say nothing of the content: curl's default, and what Windows calls any table, are among them.
_VAGUE_MEDIA_TYPES = (
    "",
    "text/plain",
    "application/octet-stream",
    "application/x-www-form-urlencoded",
    "application/vnd.ms-excel",
    "application/gzip",
    "application/x-gzip",
    "application/zip",
)
_BY_SUFFIX = {name: name for name in (*INPUT_FORMATS, *CONVERTED)} | {
    "mpt": "mpp",
    "mspdi": "xml",
    "pod": "xml",
    "mpk": "msgpack",
    "tab": "tsv",
    "xlsm": "xlsx",
    "gv": "dot",
}
_KNOWN = "lateless reads JSON, msgpack, CSV, TSV, xlsx, xls, ods, Project XML, STG, DOT and WfFormat."
_COMMENTS = r"(?:\s|#[^\n]*+|//[^\n]*+|/\*.*?\*/)*+"
_DOT = r"(?:strict\s+)?(?:di)?graph\b[^{\n,;\t]*\s*\{"


def detect(data: bytes, name: str | None, format: str | None, media_type: str | None) -> str:
    """By the first of these that settles it: `format`, a signature, the media type, the name, the content."""
    if format:
        if known := _BY_SUFFIX.get(format.lower().lstrip(".")):
            return known
        refuse_by_suffix(format.lower().lstrip("."))
        raise UnsupportedFormat(
            f"There is no format {quoted(format)}.{suggestion(format, INPUT_FORMATS)} {_KNOWN}"
        )
    _, dot, suffix = (name or "").lower().removesuffix(".gz").rpartition(".")
    suffix = suffix if dot else ""
    if known := by_signature(data, suffix):
        return known
    media_type = (media_type or "").partition(";")[0].strip().lower()
    if known := _BY_MEDIA_TYPE.get(media_type) or ("json" if media_type.endswith("+json") else None):
        return known
    # Many programs give a text table the ending .xls. A real one has its signature.
    if suffix in _BY_SUFFIX and suffix != "xls":
        return _BY_SUFFIX[suffix]
    # A document is read under any name: JSON is YAML too.
    if not glimpse(data).lstrip().startswith("{"):
        refuse_by_suffix(suffix)
    if media_type not in _VAGUE_MEDIA_TYPES:
        raise UnsupportedFormat(f"The media type {quoted(media_type)} is not supported. {_KNOWN}")
    return _by_content(data)


def _by_content(data: bytes) -> str:
    if 0x80 <= data[0] <= 0x8F or data.startswith((b"\xde\x00", b"\xdf\x00")):
        return "msgpack"
    text = glimpse(data)
    code = text[len(re.match(_COMMENTS, text, re.DOTALL)[0]) :]  # type: ignore[index]
    if re.match(r'\{|\[\s*[\[\]{"\d]', code):
        return "json"
    if re.match(_DOT, code[:1000], re.IGNORECASE):
        return "dot"
    if re.match(r"\d+[ \t]*\n\s*0[ \t]+\d", code):
        return "stg"
    if (
        re.search("[,;\t|]", text)
        and not re.search("[\x01-\x08]", text)
        and not code.startswith(("<", "%PDF"))
    ):
        return "csv"
    raise UnsupportedFormat(f"The format of this input is not recognised. {_KNOWN}")
