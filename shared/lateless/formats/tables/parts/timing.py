"""How long each task takes, and the dates and calendar that this brings with it."""

from functools import cached_property
from typing import Any

from lateless.errors import InvalidProblem
from lateless.formats.tables.cells.kinds import as_number, is_nothing, whole, yes_or_no
from lateless.formats.tables.cells.periods import Periods
from lateless.formats.tables.cells.spans import combined, is_bare, size
from lateless.formats.tables.columns.headers import BY_CELLS, Column
from lateless.formats.tables.columns.timing import periods_of
from lateless.formats.tables.parts import dated
from lateless.formats.tables.parts.times import Times
from lateless.formats.tables.table import MOST_ROWS_JUDGED, Table
from lateless.problem.scalars import plain_scalar
from lateless.text.doubts import doubt
from lateless.text.quoting import quoted, shown
from lateless.time.durations import SECONDS, unit_named

_PERT = (1 / 6, 4 / 6, 1 / 6)
_CALENDAR = {"calendar", "holidays", "off"}


class Timing:
    """`durations` has None for a row without one. With a time for each machine or stage, it has their sum."""

    def __init__(self, table: Table) -> None:
        self._table = table
        has_column = bool({"duration", "durations", "stages"} & table.fields.keys())
        self.is_from_dates = not has_column and {"start", "end"} <= table.fields.keys()
        self.times = Times(
            table, dated.unit_of(table, self.periods) if self.is_from_dates and self.periods else None
        )
        self.warnings = self.times.warnings
        self.has_start = False  # known once there is a `frame`
        self.durations = self._from_dates() if self.is_from_dates else self._from_columns()

    @cached_property
    def periods(self) -> Periods | None:
        start, end = self._table.column("start"), self._table.column("end") or self._table.column("due")
        return periods_of(self._table, start, end or start) if start else None

    @cached_property
    def sizes(self) -> list[float | None]:
        """The durations, made comparable."""
        return [size(value, self.unit_seconds) for value in self.durations]

    @property
    def unit_seconds(self) -> int:
        return SECONDS[unit_named(self.times.unit or "") or "seconds"]

    def is_milestone(self, place: int) -> bool:
        flags = self._table.of("milestone")
        return bool(flags) and (yes_or_no(flags[place]) or as_number(flags[place]) == 1)

    def sum(self, place: int, field: str, *terms: tuple[float, Any]) -> Any:
        value = combined(terms, self.times.unit)
        if value is None:
            values = " and ".join(shown(value) for _, value in terms)
            advice = "Write each as a duration, or say what bare numbers count with --unit."
            raise self._table.fault(place, field, f": {field} cannot be worked out from {values}. {advice}")
        return value

    def complete(self, summaries: set[int]) -> None:
        """Once it is known which rows are tasks, each must have a duration."""
        table, durations = self._table, self.durations
        for place in summaries:
            durations[place] = 0
        blanks = (
            [place for place, value in enumerate(durations) if value is None] if None in durations else []
        )
        if blanks and not self.is_from_dates:
            self._fill_from_dates(blanks)
        default = table.reading.default_duration
        for place in blanks:
            if durations[place] is None:
                durations[place] = 0 if self.is_milestone(place) else default
        if table.rows and (missing := [place for place in blanks if durations[place] is None]):
            raise self._without_duration(missing)
        if self.is_from_dates and -1 in durations:
            place = durations.index(-1)
            start, end = (shown(plain_scalar(table.of(field)[place])) for field in ("start", "end"))
            advice = (
                f"Mend the dates, or leave the row out with --skip-rows {table.rows[place]}."
                if table.rows
                else ""
            )
            raise table.fault(
                place, "duration", f" ends at {end}, before it starts at {start}. {advice}".rstrip()
            )
        for place, count in enumerate(self.times.of("quantity")):
            if count is not None and durations[place] is not None:
                if not is_bare(count):
                    raise table.fault(
                        place, "quantity", f": quantity is {shown(count)}, but must be a number."
                    )
                durations[place] = self.sum(place, "duration", (count, durations[place]))

    def frame(self, has_timed_lags: bool) -> dict[str, Any]:
        """The document's start, unit and calendar."""
        table, times, overrides = self._table, self.times, self._table.reading.overrides
        frame = dict(times.plan)
        has_start = "start" in overrides or "now" in overrides or times.has_dates("release")
        wants_dates = self.is_from_dates or _CALENDAR & overrides.keys() or times.has_dates("due")
        periods = self.periods if wants_dates or has_start or has_timed_lags else None
        if periods and periods.kind == "dates" and any(periods.starts):
            if periods.order and times.has_dates("release", "due"):
                frame.setdefault("date_order", periods.order)
            if wants_dates and not has_start and periods.has_years and not periods.is_order_open:
                frame["start"], has_start = dated.as_text(dated.earliest(periods)), True
                table.assume(f"The plan starts at its earliest start, {frame['start']}; see --start.")
        counts_working_days = any(
            column.counts_working_days or Column(0, str(table.profile(column).cells[:3])).counts_working_days
            for column in table.fields.get("duration", ())
        )
        if periods and "duration" in table.fields and periods.kind != "numbers":
            cells = table.of("duration")
            counting = periods.counting_of(cells) or "days" * periods.counts_about_days(cells)
            counts_working_days |= counting.startswith("working")
            if counting and not times.unit and not table.fields["duration"][0].note:
                frame["unit"] = counting.removeprefix("working ").partition(" ")[0]
                table.assume(f"The durations count {frame['unit']}, as their dates show; see --unit.")
        if counts_working_days and has_start and "calendar" not in overrides:
            frame["calendar"] = "mon-fri"
            self.warnings.append("The durations are working days, Monday to Friday; see --calendar.")
        self.has_start = has_start
        return frame

    def _from_columns(self) -> list[Any]:
        each = self.times.each
        if len(estimates := list(each("duration").values())) == 1:
            return estimates[0]
        rows = zip(*estimates or [*each("durations").values(), *each("stages").values()], strict=True)
        sums = []
        for place, values in enumerate(rows):
            given = [value for value in values if value is not None]
            factors = (
                _PERT if estimates and len(given) == len(_PERT) else [1 / len(given or [1])] * len(given)
            )
            terms = zip(factors if estimates else [1] * len(given), given, strict=True)
            sums.append(self.sum(place, "duration", *terms) if given else None)
        return sums or [None] * len(self._table)

    def _from_dates(self) -> list[Any]:
        table, periods = self._table, self.periods
        assert periods
        lengths = dated.lengths_of(table, periods, self.times.unit)
        start, end = (table.name(table.fields[field][0]) for field in ("start", "end"))
        warning = f"The durations are the time from {start} to {end}"
        if any(table.fields[field][0].rank == BY_CELLS for field in ("start", "end")):
            self.warnings.append(
                doubt(
                    f"The columns {start} and {end} were taken for the start and the end; see --column "
                    "start=HEADER."
                )
            )
        if periods.kind != "numbers" and dated.unit_of(table, periods) != "days":
            self.warnings.append(f"{warning}.")
        elif not table.reading.end_day and table.is_open("duration"):
            is_included = dated.includes_end(table, periods)
            warning += ", both included." if is_included else ", without the end."
            warning += f" For the other way, add --end-day {'excluded' if is_included else 'included'}."
            ends = {point.at for point in periods.ends if point}
            handed_over = sum(first.at in ends and first.at < last.at for _, first, last in periods.pairs())
            is_doubtful = periods.kind == "numbers" or (is_included and 3 * handed_over >= len(lengths))
            self.warnings.append(doubt(warning) if is_doubtful else warning)
        for place, first, last in periods.pairs() if "milestone" in table.fields else ():
            if first.at == last.at and self.is_milestone(place):
                lengths[place] = 0
        return lengths

    def _fill_from_dates(self, blanks: list[int]) -> None:
        """In the way of counting that the other rows show."""
        table = self._table
        if "duration" not in table.fields or len(table) > MOST_ROWS_JUDGED or not (periods := self.periods):
            return
        if counting := periods.counting_of(table.of("duration")):
            for place in blanks:
                start, end = periods.starts[place], periods.ends[place]
                if (
                    start
                    and end
                    and start.at <= end.at
                    and counting in (ways := periods.countings(start, end))
                ):
                    unit = table.fields["duration"][0].unit
                    length = 0 if self.is_milestone(place) else whole(ways[counting])
                    self.durations[place] = f"{length} {unit}" if unit else length

    def _without_duration(self, places: list[int]) -> InvalidProblem:
        table, place = self._table, places[0]
        for field in ("start", "end") if self.is_from_dates and self.periods else ():
            cell = plain_scalar(table.of(field)[place])
            if not is_nothing(cell) and self.periods and (reason := self.periods.faults.get(cell)):
                return table.fault(place, field, f": {field} is {quoted(cell)}, {reason}")
        others = f", and neither have {len(places) - 1:,} more" if len(places) > 1 else ""
        rows = ",".join(str(table.rows[place]) for place in places[:40])
        return table.fault(
            place,
            "duration",
            f" has no duration{others}. Give it one. To make such rows milestones, add --default-duration 0."
            + (f" If they are no tasks, add --skip-rows {rows}." if len(places) <= 40 else ""),
        )
