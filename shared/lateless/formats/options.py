"""The options of the readers. The command line and the gateway derive theirs from `READER_OPTIONS`."""

from collections.abc import Mapping, Sequence
from typing import Any, Literal, NamedTuple

from lateless.errors import InvalidProblem
from lateless.formats.findings import Findings
from lateless.formats.option_values import READERS_OF_VALUES, RowSet
from lateless.problem.conversion import OVERRIDES, from_text
from lateless.problem.document import Time
from lateless.problem.fields import convert_field, unknown_field
from lateless.problem.keywords import Overrides
from lateless.problem.place import OPTIONS, PROBLEM
from lateless.text.quoting import listed, quoted, shown


class ReaderOption(NamedTuple):
    """Every option takes its value as text too, so a flag or a query parameter is passed on as it is."""

    name: str  # the keyword of `parse` and `read`
    flag: str  # on the command line; without its dashes and with "_" for "-", also a keyword
    kind: Literal["switch", "text", "repeated"]  # a repeated one takes a list of texts
    metavar: str | None
    help: str
    choices: tuple[str, ...] = ()


READER_OPTIONS = (
    ReaderOption("start", "--start", "text", "DATE", "when the plan starts: 2027-03-01T08:00, today or now"),
    ReaderOption("timezone", "--timezone", "text", "ZONE", "the time zone of the dates, as Europe/Berlin"),
    ReaderOption(
        "unit", "--unit", "text", "UNIT", "what bare numbers count: seconds, minutes, hours, days or weeks"
    ),
    ReaderOption("calendar", "--calendar", "text", "WEEK", 'the working hours, as "mon-fri 08:00-17:00"'),
    ReaderOption(
        "holidays", "--holidays", "text", "CODE", "the public holidays of a country or region: DE-BY"
    ),
    ReaderOption("off", "--off", "repeated", "DATE", "a day off, or a stretch: 2027-03-01..2027-03-05"),
    ReaderOption("day_length", "--day-length", "text", "SPAN", "what 1d stands for, as 8h"),
    ReaderOption("resource", "--resource", "repeated", "NAME=N", "a resource and its capacity, as crew=3"),
    ReaderOption("now", "--now", "text", "DATE", "place no work before this: a date, today or now"),
    ReaderOption("freeze", "--freeze", "text", "DATE", "keep what the baseline starts before this"),
    ReaderOption(
        "columns", "--column", "repeated", "FIELD=HEADER", 'read a field from this column, as due="Ship by"'
    ),
    ReaderOption("sheet", "--sheet", "text", "NAME", "the sheet of a workbook, by name or number"),
    ReaderOption("header_row", "--header-row", "text", "N", "the row of a table's header, or 0 for none"),
    ReaderOption("skip_rows", "--skip-rows", "text", "ROWS", "rows that are no tasks, as 4,7-9"),
    ReaderOption(
        "keep_rows",
        "--keep-rows",
        "text",
        "ROWS",
        "rows that are tasks, though they look like totals or summaries",
    ),
    ReaderOption(
        "default_duration", "--default-duration", "text", "SPAN", "for a table's tasks that have none"
    ),
    ReaderOption(
        "end_day",
        "--end-day",
        "text",
        "HOW",
        "whether the day in a column of ends is worked: included or excluded",
        ("included", "excluded"),
    ),
    ReaderOption(
        "colons",
        "--colons",
        "text",
        "FORM",
        "how to read a duration like 4:30: h:mm or mm:ss",
        ("h:mm", "mm:ss"),
    ),
    ReaderOption(
        "bandwidth",
        "--bandwidth",
        "text",
        "RATE",
        "for a graph: how fast data moves between processors, as 100MB/s",
    ),
    ReaderOption(
        "date_order",
        "--date-order",
        "text",
        "ORDER",
        "how to read 03/04/2027: dmy or mdy",
        ("dmy", "mdy", "ymd"),
    ),
    ReaderOption(
        "decimal",
        "--decimal",
        "text",
        "MARK",
        "the decimal mark in a table: point or comma",
        ("point", "comma"),
    ),
    ReaderOption(
        "serial_dates",
        "--serial-dates",
        "switch",
        None,
        "read releases and dues like 46447.5 as spreadsheet dates",
    ),
    ReaderOption("delimiter", "--delimiter", "text", "CHAR", "what separates the cells of a table, or tab"),
    ReaderOption("encoding", "--encoding", "text", "NAME", "the encoding of a text file, as cp1252"),
    ReaderOption(
        "windows",
        "--windows",
        "switch",
        None,
        "for .stg: replace the arcs by a release and a due for each task",
    ),
)

_SWITCH = {"": True, "1": True, "true": True, "yes": True, "on": True}
_SWITCH |= {"0": False, "false": False, "no": False, "off": False}
# Given twice, these take both columns. For any other field the last one counts.
_GATHERING = ("meta", "durations", "stages")
_SPELLINGS = {".": "point", "dot": "point", ",": "comma"}


class ReadKeywords(Overrides, total=False):
    """The reader's options beside the problem's, for type checkers and editors."""

    columns: Mapping[str, str] | Sequence[str] | str | None
    column: Sequence[str] | str | None
    sheet: str | int | None
    decimal: str | None
    serial_dates: bool | None
    delimiter: str | None
    encoding: str | None
    windows: bool | None
    header_row: int | None
    skip_rows: int | str | Sequence[int | str] | None
    keep_rows: int | str | Sequence[int | str] | None
    default_duration: Time
    end_day: Literal["included", "excluded"] | None
    colons: Literal["h:mm", "mm:ss"] | None
    bandwidth: float | str | None


class FileKeywords(ReadKeywords, total=False):
    format: str | None


class Reading(NamedTuple):
    """The reader options of one call, checked."""

    columns: Mapping[str, str] = {}
    sheet: str | None = None
    decimal: str | None = None
    delimiter: str | None = None
    encoding: str | None = None
    windows: bool = False
    serial_dates: bool = False
    header_row: int | None = None
    skip_rows: RowSet = RowSet()
    keep_rows: RowSet = RowSet()
    default_duration: int | float | str | None = None
    end_day: str | None = None
    colons: str | None = None
    bandwidth: float | None = None  # in bytes a second
    overrides: Mapping[str, Any] = {}  # of the problem's own fields and options
    findings: Findings = Findings()  # the reader fills these in; `to_reading` gives each call its own


def to_reading(options: Mapping[str, Any]) -> Reading:
    """Parts what is for the reader from what overrides the problem."""
    given = {"columns" if name == "column" else name: v for name, v in options.items() if v is not None}
    own = {
        option.name: _checked(option, given.pop(option.name))
        for option in READER_OPTIONS
        if option.name in given and option.name not in OVERRIDES
    }
    for name in given:
        if name not in OVERRIDES:
            raise unknown_field(name, (*OVERRIDES, *Reading._fields[:-2], "format"), OPTIONS)
    overrides = {name: convert_field(name, from_text(name, v), PROBLEM) for name, v in given.items()}
    return Reading(**own, overrides=overrides, findings=Findings())


def _checked(option: ReaderOption, value: Any) -> Any:
    if option.kind == "repeated":
        return _columns(value)
    text = str(value)
    if option.kind == "switch":
        if text.lower() not in _SWITCH:
            raise InvalidProblem(
                f"{option.name} is {shown(value)}, but must be true or false.", field=option.name
            )
        return _SWITCH[text.lower()]
    if option.name in READERS_OF_VALUES:
        return READERS_OF_VALUES[option.name](option.name, value)
    if option.choices and (text := _SPELLINGS.get(text, text.lower())) not in option.choices:
        raise InvalidProblem(
            f"{option.name} is {shown(value)}, but must be one of {listed(option.choices)}.",
            field=option.name,
        )
    return text


def _columns(value: Any) -> dict[str, str]:
    if isinstance(value, Mapping):
        return {
            str(field): ",".join(map(str, header)) if isinstance(header, list | tuple) else str(header)
            for field, header in value.items()
        }
    columns: dict[str, str] = {}
    for pair in value if isinstance(value, list | tuple) else [value]:
        field, equals, header = str(pair).partition("=")
        if not equals:
            raise InvalidProblem(
                f'A column is given as {quoted(pair)}. Write FIELD=HEADER, as in due="Ship by".',
                field="columns",
            )
        field, header = field.strip(), header.strip().strip('"')
        columns[field] = (
            f"{columns[field]},{header}" if header and columns.get(field) and field in _GATHERING else header
        )
    return columns
