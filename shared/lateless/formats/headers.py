"""Which field a column holds, by its header."""

import re
import unicodedata
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from lateless.errors import InvalidProblem
from lateless.units import is_unit_word
from lateless.wording import listed, nearest, quoted, suggestion

# For each field: its usual headers, then those that count only where no usual one is there.
_HEADERS = {
    "id": (
        "id, task id, job id, activity id, key",
        "task, name, task name, tasks, job, job name, activity, activity name, step, operation",
        "title, item, work order, order, summary",
    ),
    "duration": (
        "duration, durations, processing time, process time, run time, runtime, execution time, "
        "task duration, estimated duration, planned duration, dur",
        "time, length, estimate, estimated, estimated time, time needed, effort, takes, processing, work",
    ),
    "release": (
        "release, release date, release time, released, ready, ready date, ready time, ready at, ready from, "
        "ready on, earliest start, earliest start date, earliest start time, earliest, not before, "
        "start no earlier than",
        "available, available from, arrival, arrival time",
    ),
    "due": (
        "due, due date, due time, due by, due at, due on, date due, deadline, deadline date",
        "latest finish, latest end, finish by, needed by",
    ),
    "after": (
        "after, depends on, depends, dependencies, dependency, deps, predecessors, predecessor, preds, "
        "immediate predecessors, prerequisites, blocked by, comes after, waits for",
        "requires, needs, parents",
    ),
    "weight": ("weight, weights",),
    "allowed": (
        "allowed, machines, allowed machines, allowed processors, allowed on, eligible machines",
        "machine, processors, processor, runs on",
    ),
    "exclusions": ("exclusion group, exclusion groups, exclusive group",),
}
_MEANINGS = {
    name.replace(" ", ""): (field, rank)
    for field, ranks in _HEADERS.items()
    for rank, names in enumerate(ranks)
    for name in names.split(", ")
}
_UNIT_ALONE = ("seconds", "minutes", "mins", "hours", "hrs", "days", "weeks")
_TIME_FIELDS = ("duration", "release", "due")
_LONGEST = 100


class Column(NamedTuple):
    position: int
    header: str
    field: str | None
    rank: int  # the lower, the surer; -1 where the user chose it
    note: str  # what follows the name: the "min" of "Duration (min)"

    @property
    def unit(self) -> str | None:
        return self.note if is_unit_word(self.note) else None


def read_header(cells: Sequence[Any], chosen: Mapping[str, str]) -> list[Column]:
    """What each cell would mean as a header. Several may claim one field."""
    chosen_fields = {_folded(header): field for field, header in chosen.items()}
    columns = []
    for position, cell in enumerate(cells):
        header = "" if cell is None else " ".join(str(cell).split())
        name, note = _name_and_note(header[:_LONGEST])
        field, rank = _MEANINGS.get(name, (None, 0))
        if name in _UNIT_ALONE:
            field, rank, note = "duration", 2, name
        if field in chosen:
            field = None
        if chosen and (wanted := chosen_fields.get(_folded(header)) or (note and chosen_fields.get(name))):
            field, rank = wanted, -1
        columns.append(Column(position, header, None if field == "meta" else field, rank, note))
    return columns


def chosen_columns(given: Mapping[str, str]) -> dict[str, str]:
    """The option `columns` with our names for its fields. An empty header gives a field no column."""
    chosen = {}
    for name, header in given.items():
        field = _MEANINGS.get(_folded(name), (None,))[0]
        if field is None:
            hint = suggestion(name, _HEADERS, f" The fields are {', '.join(_HEADERS)}.")
            raise InvalidProblem(
                f"--column names {quoted(name)}, which is not a field.{hint}", field="columns"
            )
        chosen[field] = header or f"\0{field}"
    if len(set(map(_folded, chosen.values()))) < len(chosen):
        raise InvalidProblem("--column gives one column to two fields.", field="columns")
    return chosen


def settle(columns: Sequence[Column], chosen: Mapping[str, str], row: int | None) -> dict[str, Column]:
    """The one column of each field that has any."""
    headers = [column.header for column in columns if column.header]
    fields: dict[str, Column] = {}
    for column in sorted((column for column in columns if column.field), key=lambda column: column.rank):
        first = fields.setdefault(str(column.field), column)
        if first is not column and first.rank == column.rank and (column.field != "id" or column.rank < 0):
            advice = f"Choose with --column {column.field}={quoted(first.header)}."
            raise InvalidProblem(
                f"The columns {listed([first.header, column.header])} could both be {column.field}. "
                + ("Rename one." if _folded(first.header) == _folded(column.header) else advice),
                field=column.field,
                row=row,
            )
    for field, header in chosen.items():
        if field not in fields and not header.startswith("\0"):
            hint = suggestion(header, headers, f" The columns are {listed(headers)}.")
            raise InvalidProblem(
                f"There is no column {quoted(header)} for {field}.{hint}", field="columns", row=row
            )
    if "duration" not in fields:
        guess = next((header for header in headers if likely_field(header) == "duration"), "HEADER")
        raise InvalidProblem(
            f"No column holds the duration{f' among {listed(headers)}' if headers else ''}. "
            f"Name it with --column duration={quoted(guess)}.",
            field="duration",
            row=row,
        )
    return fields


def likely_field(header: str) -> str | None:
    """The field that a header we do not know may be a slip for."""
    name = _name_and_note(header[:_LONGEST])[0]
    near = nearest(
        name, (known for known in _MEANINGS if known[0] == name[:1] and abs(len(known) - len(name)) < 2)
    )
    return _MEANINGS[near][0] if near and len(name) > 4 else None


def _folded(text: str) -> str:
    folded = unicodedata.normalize("NFKC", text).casefold()
    return re.sub(r"[\s_.:*?/-]", "", folded) or folded


def _name_and_note(header: str) -> tuple[str, str]:
    text = unicodedata.normalize("NFKC", header)
    if found := re.fullmatch(r"(.+?) ?[(\[](?:in )?(.*)[)\]]\W*", text, re.IGNORECASE):
        name, note = _folded(found[1]), found[2].strip().rstrip(".").lower().removeprefix("calendar ")
        # "Predecessor(s)" and "Day(s)" are plurals, where "Duration (s)" is in seconds.
        return name, "" if _MEANINGS.get(name, ("duration",))[0] not in _TIME_FIELDS else note
    words = re.findall(r"[^\W_]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text).lower())
    if len(words) > 1 and is_unit_word(words[-1]):
        return "".join(words[:-2] if words[-2] == "in" else words[:-1]), words[-1]
    return _folded(text), ""
