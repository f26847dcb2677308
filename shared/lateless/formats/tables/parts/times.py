"""The times and weights of a table, as a problem document holds them."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import suppress
from datetime import time, timedelta
from functools import cached_property
from typing import Any

from lateless.formats.tables.cells.kinds import as_number, is_nothing
from lateless.formats.tables.cells.numerals import Numerals, Unclear, split_numeral
from lateless.formats.tables.cells.periods import SERIAL_EPOCH, USUAL_SERIALS
from lateless.formats.tables.cells.spans import is_bare
from lateless.formats.tables.columns.headers import Column
from lateless.formats.tables.table import Table
from lateless.problem.scalars import plain_scalar
from lateless.text.doubts import doubt
from lateless.text.quoting import listed, quoted, shown
from lateless.time.durations import is_unit_word, parse_duration, unit_named

_WORK = ("duration", "durations", "stages")
_SPANS = (*_WORK, "setup", "remaining")
_MOMENTS = ("release", "due")
_PLAIN = ("weight", "quantity")
# A project planner marks an estimate as "2 days?", and time without breaks as "2 edays".
_PLANNERS_MARKS = re.compile(r"(?<=[a-z\d])\?$|(?<=[\d ])e(?=(?:min|hr|day|wk)s?\??$|[dhw]\??$)")
_TWELVE_HOURS = re.compile(r"(0?[1-9]|1[0-2])((?::[0-5]\d){1,2})? ?([AaPp])\.?[Mm]\.?")
_MIDNIGHT = re.compile(r"(?:[T ]0?0:00(?::00(?:\.0+)?)?| 12:00(?::00)? ?[Aa][Mm])$")
_MONTHS = doubt("A month was read as 4 weeks, as Microsoft Project counts it.")
_ORDERS = {"dmy": r"d+\Wm+\Wy+", "mdy": r"m+\Wd+\Wy+"}


class Times:
    """`plan` has the document's fields that the headers set."""

    def __init__(self, table: Table, unit: str | None = None) -> None:
        """`unit` is that of the durations, where no column holds them."""
        self._table, self._reading = table, table.reading
        columns = [
            column for field in (*_SPANS, *_MOMENTS, *_PLAIN) for column in table.fields.get(field, ())
        ]
        counts = {column: _as_counts(table.cells[column.position]) for column in columns}
        others = (table.cells[column.position] for column in columns if not counts[column])
        texts = {cell for cells in others for cell in cells if isinstance(cell, str)}
        self._numerals = Numerals(texts, self._reading.decimal, table.delimiter)
        self.warnings: list[str] = []
        self._values = {column: counts[column] or self._column(column) for column in columns}
        self.warnings += map(doubt, self._numerals.assumptions[:1])
        self.plan: dict[str, Any] = {}
        self._units = self._units_of_columns()
        self._apply_unit_column()
        self._query_minutes_and_seconds()
        self._query_midnights()
        self._query_working_days()
        self._read_serial_dates()
        self._apply_units(unit)
        for order, form in _ORDERS.items():
            if any(re.match(form, column.note) for column in columns):
                self.plan["date_order"] = order

    def of(self, field: str) -> list[Any]:
        return next(iter(self.each(field).values()), [])

    def each(self, field: str) -> dict[Column, list[Any]]:
        return {column: values for column, values in self._values.items() if column.field == field}

    @property
    def unit(self) -> str | None:
        """What a bare number among the values counts."""
        return self.plan.get("unit") or self._reading.overrides.get("unit")

    @cached_property
    def unit_of_work(self) -> str | None:
        """What the durations are written in, and so a bare lag too."""
        named = (self._units[column] for column in self._columns(*_WORK) if column in self._units)
        texts = (value for column in self._columns(*_WORK) for value in self._values[column][:200])
        words = Counter(re.findall(r"[^\W\d_]+", " ".join(text for text in texts if isinstance(text, str))))
        written = (word for word, _ in words.most_common(1) if is_unit_word(word.lower()))
        return next(named, None) or self.unit or next(written, None)

    def without_months(self, text: str) -> str:
        """Only in Microsoft Project's spelling, since elsewhere a month has no fixed length."""
        if not (found := re.fullmatch(r"(-?\d{1,6}) ?mons?\??", text)):
            return text
        if _MONTHS not in self.warnings:
            self.warnings.append(_MONTHS)
        return f"{4 * int(found[1])} weeks"

    def has_dates(self, *fields: str) -> bool:
        return any(parse_duration(text) is None and re.search(r"\d", text) for text in self._texts(*fields))

    def _columns(self, *fields: str) -> list[Column]:
        return [column for column in self._values if column.field in fields]

    def _texts(self, *fields: str) -> set[str]:
        return {value for c in self._columns(*fields) for value in self._values[c] if type(value) is str}

    def _column(self, column: Column) -> list[Any]:
        known: dict[str, Any] = {}
        values = []
        for place, cell in enumerate(self._table.cells[column.position]):
            if not isinstance(cell, str):
                values.append(None if cell is None else self._from_typed(column, cell))
            elif cell.isdecimal() and len(cell) < 16:
                values.append(int(cell))
            else:
                if cell not in known:
                    try:
                        known[cell] = self._from_text(column, cell)
                    except Unclear as unclear:
                        raise self._fault(column, place, f"{quoted(cell)}, {unclear}") from None
                values.append(known[cell])
        return values

    def _fault(self, column: Column, place: int, rest: str) -> Exception:
        return self._table.fault(place, str(column.field), f": {column.field} is {rest}")

    def _from_typed(self, column: Column, cell: Any) -> Any:
        if column.field in _SPANS and isinstance(cell, time):
            cell = timedelta(0, 3600 * cell.hour + 60 * cell.minute + cell.second, cell.microsecond)
        value = plain_scalar(cell)
        return int(value) if isinstance(value, float) and value.is_integer() and abs(value) < 2**53 else value

    def _from_text(self, column: Column, text: str) -> Any:
        """Text that is no number goes on as it is, to be read as a date or a duration."""
        if is_nothing(text):
            return None
        if column.field in _PLAIN and text.endswith("%") and (percent := as_number(text[:-1])) is not None:
            return percent / 100
        if self._counts_seconds(column) and (found := re.fullmatch(r"(\d+):(\d\d(?:\.\d+)?)", text)):
            return f"{found[1]}m{found[2]}s"
        if column.field in _SPANS:
            # Slurm writes days as 1-02:00:00.
            text = re.sub(r"^(\d+)-(?=\d\d:\d\d)", r"\1d ", _PLANNERS_MARKS.sub("", text))
            text = re.sub(r"(?i)(?<=\d) ?(?:work(?:ing)?|business|man|person)[ -]?(?=day|hour)", " ", text)
            text = self.without_months(text)
        elif found := _TWELVE_HOURS.fullmatch(text):
            return f"{int(found[1]) % 12 + 12 * (found[3] in 'Pp')}{found[2] or ':00'}"
        parts = split_numeral(text)
        number = self._numerals.number(parts[0]) if parts else None
        if parts is None or number is None:
            return text
        return f"{number} {parts[1]}" if parts[1] else number

    def _counts_seconds(self, column: Column) -> bool:
        colons = self._reading.colons
        return colons == "mm:ss" if colons else column.note in ("mm:ss", "m:ss", "min:sec")

    def _units_of_columns(self) -> dict[Column, str]:
        """A set-up or a stage without a unit of its own has that of the durations."""
        units = {c: c.unit for c in self._columns(*_SPANS, *_MOMENTS) if c.unit}
        if unit := next((units[column] for column in self._columns(*_WORK) if column in units), None):
            units |= {column: unit for column in self._columns(*_SPANS) if not column.note}
        return units

    def _apply_unit_column(self) -> None:
        if not (cells := self._table.of("unit")):
            return
        units = [unit_named(str(cell)[:20]) for cell in cells]
        usual = next((unit for unit, _ in Counter(filter(None, units)).most_common(1)), None)
        for column in self._columns(*_SPANS):
            if usual and column not in self._units:
                self._units[column] = usual
                self._values[column] = [
                    f"{value} {unit}" if is_bare(value) and unit not in (None, usual) else value
                    for value, unit in zip(self._values[column], units, strict=True)
                ]

    def _bare(self, column: Column) -> Iterator[int]:
        """The places of the numbers that neither their cell nor their header gives a unit."""
        values: Sequence[Any] = () if column in self._units else self._values[column]
        return (place for place, value in enumerate(values) if type(value) in (int, float) and value)

    def _has_bare(self, column: Column) -> bool:
        return next(self._bare(column), None) is not None

    def _query_minutes_and_seconds(self) -> None:
        for column in self._columns(*_WORK)[:1]:
            if self._reading.colons or unit_named(column.note) == "hours" or re.match("h+:m", column.note):
                return
            cells = self._table.profile(column).cells
            if self._counts_seconds(column):
                return
            if text := next((c for c in cells if isinstance(c, str) and re.fullmatch(r"\d+:\d\d", c)), None):
                self.warnings.append(
                    doubt(
                        f"In {quoted(column.header)}, {text} was read as hours and minutes. "
                        "For minutes and seconds, add --colons mm:ss."
                    )
                )

    def _query_midnights(self) -> None:
        """Exports often write a day as its 00:00, which makes it due 24 hours sooner."""
        if (dues := self._texts("due")) and all(map(_MIDNIGHT.search, dues)):
            self.warnings.append(
                doubt(
                    "Every due is at 00:00, when its day begins. For the end of the day, leave out the hour."
                )
            )

    def _query_working_days(self) -> None:
        """To most planning tools a day is 8 hours and a week 5 days, which matters where units are mixed."""
        texts = self._texts(*_SPANS)
        if self._reading.overrides.keys() & {"calendar", "day_length"} or any(":" in text for text in texts):
            return
        words = set(re.findall(r"[^\W\d_]+", " ".join(texts)))
        words |= {self._units.get(column, "") for column in self._columns(*_SPANS)}
        units = set(map(unit_named, words)) - {None}
        if len(units) > 1 and units & {"days", "weeks"}:
            self.warnings.append(
                doubt(
                    "A day was read as 24 hours and a week as 7 days, not as working time. "
                    'For working time, add --calendar "mon-fri 09:00-17:00" or --day-length 8h.'
                )
            )

    def _read_serial_dates(self) -> None:
        """A spreadsheet saves a date whose format was lost as its count of days since 1899."""
        columns = list(filter(self._has_bare, self._columns(*_MOMENTS)))
        if not columns:
            return
        if not self._reading.serial_dates:
            numbers = (self._values[column][place] for column in columns for place in self._bare(column))
            if "unit" not in self._reading.overrides and all(map(_as_date, numbers)):
                self._query_date(columns[0], next(self._bare(columns[0])))
            return
        for column in columns:
            for place in list(self._bare(column)):
                days = self._values[column][place]
                if not 61 <= days < 2_900_000:
                    raise self._fault(column, place, f"{shown(days)}, which is no spreadsheet date.")
                date = SERIAL_EPOCH + timedelta(seconds=round(days * 86_400))
                self._values[column][place] = (date if days % 1 else date.date()).isoformat()

    def _query_date(self, column: Column, place: int) -> None:
        number = self._values[column][place]
        guess, remedy = f"may be {_as_date(number)}", "write it that way"
        if number < USUAL_SERIALS[1]:
            guess, remedy = f"{guess} as spreadsheets count days", "add --serial-dates"
        has_unit = any(column in self._units for column in self._columns(*_WORK)) or self._texts(*_WORK)
        if has_unit or "start" in self._reading.overrides:
            raise self._fault(
                column, place, f"{number}, which {guess}. If so, {remedy}; if not, give its --unit."
            )
        if sum(filter(is_bare, self.of("duration"))) < number / 10:
            self.warnings.append(
                doubt(f"The {column.field} {number} was read as a number, but {guess}. If so, {remedy}.")
            )

    def _apply_units(self, unit_of_dates: str | None) -> None:
        units = [unit_named(word) for word in (*filter(None, [unit_of_dates]), *self._units.values())]
        if not units:
            timed = self._columns(*_SPANS, *_MOMENTS)
            noted = {column.note: column.header for column in timed if column.note and self._has_bare(column)}
            if len(noted) > 1:
                self.warnings.append(
                    doubt(f"The columns {listed(list(noted.values()))} were read in one unit.")
                )
            return
        unit = self._reading.overrides.get("unit")
        if unit is None:
            unit = self.plan["unit"] = units[0] or "seconds"
            self._require_clear_unit(unit, len(set(units)) == 1 and units[0] is not None)
        for column, word in self._units.items():
            if unit_named(word) != unit:
                self._values[column] = [
                    f"{v} {word}" if type(v) in (int, float) else v for v in self._values[column]
                ]

    def _require_clear_unit(self, unit: str, headers_agree: bool) -> None:
        """A column without a unit takes that of the others only where nothing else could be meant."""
        for column in filter(self._has_bare, self._columns(*_SPANS, *_MOMENTS)):
            header, reason = quoted(column.header), None
            if "start" in self._reading.overrides or self.has_dates(*_MOMENTS):
                reason = "a bare number beside dates"
            elif not headers_agree:
                reason = "a bare number beside columns in different units"
            elif column.note:
                reason = f"but {header} names no unit that lateless knows"
            if reason:
                place = next(self._bare(column))
                advice = "Say what bare numbers count with --unit, or write its unit."
                raise self._fault(column, place, f"{self._values[column][place]}, {reason}. {advice}")
            self.warnings.append(
                doubt(f"The column {header} names no unit and was read in {unit}; see --unit.")
            )


def _as_counts(cells: Sequence[Any]) -> list[Any]:
    """The usual column of a long file, whole numbers throughout, at once. Empty for any other."""
    with suppress(TypeError):
        if "".join(cells).isdecimal() and max(map(len, cells)) < 16:
            return list(map(int, cells))
    return []


def _as_date(number: float) -> str | None:
    """The date of this century that a number may stand for: 46447, or 20270301."""
    if USUAL_SERIALS[0] <= number < USUAL_SERIALS[1]:
        return f"{SERIAL_EPOCH + timedelta(number):%Y-%m-%d}"
    found = re.fullmatch(r"(20\d\d)(0[1-9]|1[0-2])(0[1-9]|[12]\d|3[01])", str(number))
    return "-".join(found.groups()) if found else None
