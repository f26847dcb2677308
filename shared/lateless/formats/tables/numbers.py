"""The durations, releases, dues and weights of a table, as a problem document holds them."""

import re
from collections.abc import Callable
from datetime import datetime, time, timedelta
from typing import Any

from lateless.errors import InvalidProblem
from lateless.formats.options import Reading
from lateless.formats.tables.cells.numerals import Numerals, Unclear, split_numeral
from lateless.formats.tables.grid import Table
from lateless.problem.scalars import plain_scalar
from lateless.text.quoting import listed, quoted, shown
from lateless.time.durations import SECONDS, parse_duration, unit_named

Fault = Callable[[int, str, str], InvalidProblem]  # from a task's place, its field and the rest of a sentence

NOTHING = ("-", "–", "—", "n/a", "na", "none", "null")
_FIELDS = ("duration", "release", "due", "weight")
_MOMENTS = ("release", "due")
_SERIAL_EPOCH = datetime(1899, 12, 30)
_USUAL_SERIALS = (36_526, 73_050)  # the years 2000 to 2099
# A project planner marks an estimate as "2 days?", and time without breaks as "2 edays".
_PLANNERS_MARKS = re.compile(r"(?<=[a-z])\?$|(?<=[\d ])e(?=(?:min|hr|day|wk)s?\??$)")
_TWELVE_HOURS = re.compile(r"(0?[1-9]|1[0-2])((?::[0-5]\d){1,2})? ?([AaPp])\.?[Mm]\.?")
_MIDNIGHT = re.compile(r"(?:[T ]0?0:00(?::00(?:\.0+)?)?| 12:00(?::00)? ?[Aa][Mm])$")
_ORDERS = {"dmy": r"d+\Wm+\Wy+", "mdy": r"m+\Wd+\Wy+"}


class TableNumbers:
    """`values` has a list for each field with a column, and `plan` the document's fields that headers set."""

    def __init__(self, table: Table, reading: Reading, delimiter: str | None, fault: Fault) -> None:
        self._columns = {field: table.fields[field] for field in _FIELDS if field in table.fields}
        self._reading, self._fault = reading, fault
        cells = {field: table.cells[column.position] for field, column in self._columns.items()}
        texts = {cell for column in cells.values() for cell in column if isinstance(cell, str)}
        self._numerals = Numerals(texts, reading.decimal, delimiter)
        self.warnings: list[str] = []
        self.values = {field: self._column(field, column) for field, column in cells.items()}
        self.warnings += self._numerals.assumptions[:1]
        self.plan: dict[str, Any] = {}
        self._query_minutes_and_seconds()
        self._query_midnights()
        self._query_working_days()
        self._read_serial_dates()
        self._apply_units()
        for order, form in _ORDERS.items():
            if any(re.match(form, column.note) for column in self._columns.values()):
                self.plan["date_order"] = order

    @property
    def unit_seconds(self) -> int:
        """What a bare number in `values` counts."""
        return SECONDS[self.plan.get("unit") or self._reading.overrides.get("unit", "seconds")]

    def _column(self, field: str, cells: Any) -> list[Any]:
        known: dict[str, Any] = {}
        values = []
        for position, cell in enumerate(cells):
            if not isinstance(cell, str):
                values.append(_from_typed(field, cell))
                continue
            if cell not in known:
                try:
                    known[cell] = self._from_text(field, cell)
                except Unclear as unclear:
                    raise self._fault(position, field, f": {field} is {quoted(cell)}, {unclear}") from None
            values.append(known[cell])
        return values

    def _from_text(self, field: str, text: str) -> Any:
        """Text that is no number goes on as it is, to be read as a date or a duration."""
        if text.isdecimal() and len(text) < 16:
            return int(text)
        if text.lower() in NOTHING and field != "duration":
            return None
        if self._columns[field].note in ("mm:ss", "m:ss", "min:sec") and (
            found := re.fullmatch(r"(\d+):(\d\d)", text)
        ):
            return f"{found[1]}m{found[2]}s"
        if field == "duration":
            text = _PLANNERS_MARKS.sub("", text)
        elif found := _TWELVE_HOURS.fullmatch(text):
            return f"{int(found[1]) % 12 + 12 * (found[3] in 'Pp')}{found[2] or ':00'}"
        parts = split_numeral(text)
        number = self._numerals.number(parts[0]) if parts else None
        if parts is None or number is None:
            return text
        return f"{number} {parts[1]}" if parts[1] else number

    def _bare(self, field: str) -> list[int]:
        """The places of the numbers that neither their cell nor their header gives a unit."""
        if field not in self.values or self._columns[field].unit:
            return []
        return [
            place for place, value in enumerate(self.values[field]) if type(value) in (int, float) and value
        ]

    def _query_minutes_and_seconds(self) -> None:
        column = self._columns["duration"]
        if unit_named(column.note) in ("minutes", "seconds"):
            texts = (value for value in self.values["duration"] if isinstance(value, str))
            if text := next((text for text in texts if re.fullmatch(r"\d+:\d\d", text)), None):
                self.warnings.append(
                    f"In {quoted(column.header)}, {text} was read as hours and minutes. "
                    'For minutes and seconds, head the column "Duration (mm:ss)".'
                )

    def _query_midnights(self) -> None:
        """Exports often write a day as its 00:00, which makes it due 24 hours sooner."""
        dues = set(filter(lambda due: isinstance(due, str), self.values.get("due", ())))
        if dues and all(map(_MIDNIGHT.search, dues)):
            self.warnings.append(
                "Every due is at 00:00, when its day begins. For the end of the day, leave out the hour."
            )

    def _query_working_days(self) -> None:
        """To most planning tools a day is 8 hours and a week 5 days, which matters where units are mixed."""
        texts = {value for value in self.values["duration"] if isinstance(value, str)}
        words = set(re.findall(r"[^\W\d_]+", " ".join(texts))) | {self._columns["duration"].note}
        units = set(map(unit_named, words)) - {None}
        if len(units) > 1 and units & {"days", "weeks"}:
            self.warnings.append("A day was read as 24 hours and a week as 7 days, not as working time.")

    def _read_serial_dates(self) -> None:
        """A spreadsheet saves a date whose format was lost as its count of days since 1899."""
        bare = {field: places for field in _MOMENTS if (places := self._bare(field))}
        if not bare:
            return
        if not self._reading.serial_dates:
            numbers = (self.values[field][place] for field in bare for place in bare[field])
            if "unit" not in self._reading.overrides and all(map(_as_date, numbers)):
                self._query_date(*next((field, places[0]) for field, places in bare.items()))
            return
        for field, places in bare.items():
            for place in places:
                days = self.values[field][place]
                if not 61 <= days < 2_900_000:
                    raise self._fault(
                        place, field, f": {field} is {shown(days)}, which is no spreadsheet date."
                    )
                date = _SERIAL_EPOCH + timedelta(seconds=round(days * 86_400))
                self.values[field][place] = (date if days % 1 else date.date()).isoformat()

    def _query_date(self, field: str, place: int) -> None:
        number = self.values[field][place]
        doubt, remedy = f"may be {_as_date(number)}", "write it that way"
        if number < _USUAL_SERIALS[1]:
            doubt, remedy = f"{doubt} as spreadsheets count days", "add --serial-dates"
        durations = self.values["duration"]
        if (
            self._columns["duration"].unit
            or str in set(map(type, durations))
            or "start" in self._reading.overrides
        ):
            rest = f": {field} is {number}, which {doubt}. If so, {remedy}; if not, give its --unit."
            raise self._fault(place, field, rest)
        if sum(value for value in durations if type(value) in (int, float)) < number / 10:
            self.warnings.append(f"The {field} {number} was read as a number, but {doubt}. If so, {remedy}.")

    def _apply_units(self) -> None:
        with_unit = {
            field: column for field, column in self._columns.items() if column.unit and field != "weight"
        }
        if not with_unit:
            noted = {c.note: c.header for field, c in self._columns.items() if c.note and self._bare(field)}
            if len(noted) > 1:
                self.warnings.append(f"The columns {listed(list(noted.values()))} were read in one unit.")
            return
        unit = self._reading.overrides.get("unit")
        if unit is None:
            units = [unit_named(str(column.unit)) for column in with_unit.values()]
            unit = self.plan["unit"] = units[0] or "seconds"
            self._require_clear_unit(unit, len(set(units)) == 1 and units[0] is not None)
        for field, column in with_unit.items():
            if unit_named(str(column.unit)) != unit:
                values = self.values[field]
                self.values[field] = [f"{v} {column.unit}" if type(v) in (int, float) else v for v in values]

    def _require_clear_unit(self, unit: str, headers_agree: bool) -> None:
        """A column without a unit takes that of the others only where nothing else could be meant."""
        texts = {
            value for field in _MOMENTS for value in self.values.get(field, ()) if isinstance(value, str)
        }
        dated = "start" in self._reading.overrides or any(
            parse_duration(text) is None and re.search(r"\d", text) for text in texts
        )
        for field in ("duration", *_MOMENTS):
            if not (places := self._bare(field)):
                continue
            header, doubt = quoted(self._columns[field].header), None
            if dated or not headers_agree:
                doubt = f"a bare number beside {'dates' if dated else 'columns in different units'}"
            elif self._columns[field].note:
                doubt = f"but {header} names no unit that lateless knows"
            if doubt:
                raise self._fault(
                    places[0],
                    field,
                    f": {field} is {self.values[field][places[0]]}, {doubt}. "
                    "Say what bare numbers count with --unit, or write its unit.",
                )
            self.warnings.append(f"The column {header} names no unit and was read in {unit}; see --unit.")


def _as_date(number: float) -> str | None:
    """The date of this century that a number may stand for: 46447, or 20270301."""
    if _USUAL_SERIALS[0] <= number < _USUAL_SERIALS[1]:
        return f"{_SERIAL_EPOCH + timedelta(number):%Y-%m-%d}"
    found = re.fullmatch(r"(20\d\d)(0[1-9]|1[0-2])(0[1-9]|[12]\d|3[01])", str(number))
    return "-".join(found.groups()) if found else None


def _from_typed(field: str, cell: Any) -> Any:
    if field == "duration" and isinstance(cell, time):
        cell = timedelta(0, 3600 * cell.hour + 60 * cell.minute + cell.second, cell.microsecond)
    value = plain_scalar(cell)
    return int(value) if isinstance(value, float) and value.is_integer() and abs(value) < 2**53 else value
