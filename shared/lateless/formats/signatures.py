"""Formats that show in a file's first bytes or in its ending, and how to export those that are not read."""

import io
import re
from typing import NamedTuple

from lateless.errors import UnsupportedFormat
from lateless.formats.decoding import glimpse


class Converted(NamedTuple):
    """A format that MPXJ reads."""

    title: str
    export: str


_TO_XML = "Microsoft Project XML"
CONVERTED = {
    "mpp": Converted("a Microsoft Project file (.mpp)", "In Project, choose Save As and the type XML"),
    "mpx": Converted("a Project Exchange file (.mpx)", f"Export it as {_TO_XML}"),
    "xer": Converted("a Primavera file (.xer)", f"In P6, choose Export and {_TO_XML}"),
    "pmxml": Converted("Primavera's own XML", f"In P6, choose Export and {_TO_XML}"),
    "gan": Converted("a GanttProject file (.gan)", f"In GanttProject, choose Export and {_TO_XML}"),
    "planner": Converted("a Planner file (.planner)", f"In Planner, export it as {_TO_XML}"),
}

# A .pod file holds Java objects, and after them the same plan as Project XML.
PROJECTLIBRE = b"\xac\xed\x00\x05"
PROJECTLIBRE_XML = b"ProjectLibreSeparator_MSXML@@@@@@@@@@"

_AS_TABLE = "Save its tasks as xlsx or CSV."
_RETYPE = "Write its tasks as a table with the columns Task, Duration and After."
_AS_PROJECT = f"Export it as {_TO_XML}, or its tasks as xlsx or CSV."
# By kind: what it is, the way out, and its endings.
_UNREAD = {
    "tjp": ("a TaskJuggler project", "Add an export report with `formats mspxml`, and run tj3.", "tjp tji"),
    "mermaid": ("a Mermaid diagram", _RETYPE, "mmd mermaid"),
    "plantuml": ("a PlantUML diagram", _RETYPE, "puml plantuml"),
    "ical": ("an iCalendar file", _RETYPE, "ics"),
    "yaml": ("YAML", "Convert it to JSON, as in `yq -o json`.", "yaml yml"),
    "pdf": ("a PDF document", "Export the plan from the program that made it, as xlsx or CSV.", "pdf"),
    "picture": (
        "a picture",
        "Export the plan from the program that made it, as xlsx or CSV.",
        "png jpg jpeg",
    ),
    "html": ("a web page", f"Open it in a spreadsheet program. {_AS_TABLE}", "html htm"),
    "sheet-xml": ("a spreadsheet saved as flat XML", _AS_TABLE, "fods"),
    "xlsb": ("a binary Excel workbook (.xlsb)", _AS_TABLE, "xlsb"),
    "numbers": ("an Apple Numbers document", "In Numbers, choose Export To and Excel.", "numbers"),
    "text": (
        "a text document or presentation",
        f"Copy its table into a spreadsheet. {_AS_TABLE}",
        "doc docx odt pptx",
    ),
    "locked": ("a password-protected Office file", "Save it without the password.", ""),
    "office": (
        "an old Office file with no workbook or project in it",
        f"Copy its table into a spreadsheet. {_AS_TABLE}",
        "",
    ),
    "sqlite": ("an SQLite database", "Export its table of tasks as CSV.", "sqlite"),
    "parquet": ("a Parquet file", "Load it with pandas, and pass the DataFrame to lateless.read.", "parquet"),
    "graphml": (
        "a GraphML graph",
        "Load it with networkx, and pass the DiGraph to lateless.read.",
        "graphml",
    ),
    "openproj": ("an old ProjectLibre or OpenProj file", "Open it in ProjectLibre, and save it again.", ""),
    "omniplan": ("an OmniPlan project", _AS_PROJECT, "oplx"),
    "merlin": ("a Merlin project", _AS_PROJECT, "mproject"),
    "asta": ("an Asta Powerproject file", _AS_PROJECT, "pp"),
    "archive": ("an archive", "Unpack it, and give the file that holds the plan.", "zip 7z rar tar"),
}
_BY_SUFFIX = {suffix: kind for kind, (*_, suffixes) in _UNREAD.items() for suffix in suffixes.split()}

_BY_FIRST_BYTES = {
    b"%PDF-": "pdf",
    b"\x89PNG": "picture",
    b"\xff\xd8\xff": "picture",
    b"SQLite format 3\0": "sqlite",
    b"PAR1\x15": "parquet",
    b"7z\xbc\xaf": "archive",
    b"Rar!\x1a": "archive",
}
_BY_ARCHIVED_NAME = {
    "xl/workbook.bin": "xlsb",
    "xl/": "xlsx",
    "content.xml": "ods",
    "Index/": "numbers",
    "word/": "text",
    "ppt/": "text",
    "Actual.xml": "omniplan",
}
_BY_STREAM_NAME = {"EncryptedPackage": "locked", "Props14": "mpp", "Props12": "mpp", "Props9": "mpp"}
_BY_STREAM_NAME |= {"TBkndTask": "mpp", "WordDocument": "office", "Workbook": "xls", "Book": "xls"}
_PROLOG = r"(?:\s|<\?.*?\?>|<!--.*?-->|<!DOCTYPE(?:[^>\[]|\[.*?\])*+>)*+"
_BY_ROOT = {
    r"(?:\w+:)?Project\b[^<>]*>\s*<": "xml",
    r"project\s[^>]*mrproject-version": "planner",
    r"project\s[^>]*(?:webLink|view-date)": "gan",
    r"(?:API)?BusinessObjects\b": "pmxml",
    r"(?:ss:)?Workbook(?:\s+xmlns|>\s*<)|office:document\b": "sheet-xml",
    r"(?i:html|table)\b[^<>]*>\s*<": "html",
    r"graphml\b": "graphml",
}
_COMMENTS = r"(?:\s|(?:#|//|%%)[^\n]*+|/\*.*?\*/|---\n.*?\n---\n)*+"
_BY_FIRST_WORDS = {
    r"ERMHDR\t": "xer",
    r"MPX[,;][^\n]*[,;]\d[.,]\d[,;]": "mpx",
    r'project\s+(?:[\w.]+\s+)?"[^"\n]*"\s+(?:"[^"\n]*"\s+)?\d{4}-\d': "tjp",
    r"gantt[ \t]*\n\s*(?:title|dateFormat|section|axisFormat|excludes|%%)": "mermaid",
    r"flowchart (?:T[BD]|LR|RL|BT)\b": "mermaid",
    r"@start(?:gantt|uml)\b": "plantuml",
    r"BEGIN:VCALENDAR\b": "ical",
}


def by_signature(data: bytes, suffix: str) -> str | None:
    """The format that the content shows beyond doubt. One that is not read is refused."""
    if data.startswith(b"PK\x03\x04"):
        return _readable(_archive(data))
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        kinds = [kind for name, kind in _BY_STREAM_NAME.items() if f"{name}\0".encode("utf-16-le") in data]
        # One Office file may lie within another.
        return _readable(suffix if suffix in (kinds or ("mpp", "xls")) else next(iter(kinds), "office"))
    if data.startswith(PROJECTLIBRE):
        return _readable("xml" if PROJECTLIBRE_XML in data else "openproj")
    kind = next((kind for first, kind in _BY_FIRST_BYTES.items() if data.startswith(first)), None)
    # Most bodies are documents, and these need no look at their text.
    if kind is None and not data.startswith(b"{"):
        text = glimpse(data)
        kind = _first_fit(f"{_PROLOG}<", _BY_ROOT, text) or _first_fit(_COMMENTS, _BY_FIRST_WORDS, text)
    return kind and _readable(kind)


def refuse_by_suffix(suffix: str) -> None:
    _readable(_BY_SUFFIX.get(suffix, ""))


def _archive(data: bytes) -> str:
    import zipfile

    if re.search(rb"opendocument\.(?!spreadsheet)", data[:100]):
        return "text"
    try:
        names = zipfile.ZipFile(io.BytesIO(data)).namelist()
    except Exception:  # of many kinds; the reader says that the file is damaged
        return "ods" if b"opendocument" in data[:100] else "xlsx"
    fits = (
        kind for start, kind in _BY_ARCHIVED_NAME.items() if any(name.startswith(start) for name in names)
    )
    return next(fits, "archive")


def _first_fit(lead_in: str, kinds: dict[str, str], text: str) -> str | None:
    found = re.match(lead_in, text, re.DOTALL)
    rest = text[found.end() :] if found else ""
    return next((kind for pattern, kind in kinds.items() if re.match(pattern, rest)), None)


def _readable(kind: str) -> str:
    if kind in _UNREAD:
        title, way_out, _ = _UNREAD[kind]
        raise UnsupportedFormat(f"This is {title}, which lateless does not read. {way_out}")
    return kind
