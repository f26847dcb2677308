"""Has MPXJ turn a file into Project XML, and reads that."""

from importlib.util import find_spec
from pathlib import Path
from tempfile import TemporaryDirectory

import msgspec

from lateless.errors import LatelessError, UnreadableInput, UnsupportedFormat
from lateless.formats.draft import Draft
from lateless.formats.helper_process import run_script
from lateless.formats.options import Reading
from lateless.formats.projects import markup
from lateless.formats.projects.converted import ganttproject
from lateless.formats.projects.reader import to_draft
from lateless.formats.signatures import CONVERTED
from lateless.limits import UNLIMITED, Limits
from lateless.text.quoting import listed

_SCRIPT = Path(__file__).with_name("mpxj_script.py")
_SECONDS = 600
_FAULTS = {
    "limits": "This is {title}, which is read only on your own machine, as by `lateless submit`. {export}, "
    "and send that.",
    "extra": "This is {title}. Reading it takes Java and the extra mpxj: pip install '.[mpxj]' in the folder "
    "of lateless. Or do without: {export}.",
    "java": "This is {title}, and reading it takes Java, which was not found. Install it, or set JAVA_HOME. "
    "Or do without: {export}.",
    "password": "This is {title} with a password. {export}.",
    "damage": "This should be {title}, but it is damaged, or of an unknown version. {export}.",
}


class _Report(msgspec.Struct):
    fault: str | None = None
    projects: list[str] = []
    lags_follow: str = "successor"
    spanning: list[str] = []


def read(data: bytes, reading: Reading, limits: Limits) -> Draft:
    format = reading.findings.format or "mpp"
    # Java keeps no limits, so it gets no input that needs them.
    if limits is not UNLIMITED:
        raise _refusal("limits", format)
    if not (find_spec("mpxj") and find_spec("jpype")):
        raise _refusal("extra", format)
    with TemporaryDirectory() as folder:
        run_script(_SCRIPT, [folder, reading.encoding or ""], data, _SECONDS)
        said = Path(folder, "report.json")
        report = msgspec.json.decode(said.read_bytes(), type=_Report) if said.exists() else _Report("damage")
        if report.fault:
            raise _refusal(report.fault, format)
        project, _ = markup.parse(Path(folder, "project.xml").read_bytes(), None, limits)
    if format == "gan":
        try:
            ganttproject.complete(project, data)
        except (SyntaxError, ValueError, TypeError, LookupError, OverflowError):
            raise _refusal("damage", format) from None
    try:
        draft = to_draft(project, reading, limits, report.lags_follow)
    except LatelessError as error:
        error.row = None  # of XML that the user has never seen
        raise
    return draft._replace(warnings=[*_warnings(report), *draft.warnings], rows=())


def _refusal(fault: str, format: str) -> LatelessError:
    kind = UnreadableInput if fault in ("password", "damage") else UnsupportedFormat
    return kind(_FAULTS[fault].format_map(CONVERTED[format]._asdict()))


def _warnings(report: _Report) -> list[str]:
    warnings = []
    if others := report.projects[1:]:
        warnings.append(f"The project {listed(report.projects[:1])} was read, and not {listed(others)}.")
    if report.spanning:
        warnings.append(f"These activities only span others, and are left out: {listed(report.spanning, 3)}.")
    return warnings
