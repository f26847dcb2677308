"""Which field a column holds, by its header."""

import re
import unicodedata
from collections.abc import Mapping, Sequence
from functools import lru_cache
from typing import Any, NamedTuple

from lateless.errors import InvalidProblem
from lateless.formats.tables.header_names import DOUBTFUL, ENGLISH, NUMBERING, TRANSLATED
from lateless.text.quoting import listed, nearest, quoted, suggestion
from lateless.time.durations import is_unit_word


def folded(text: str) -> str:
    """Without what does not count in a header."""
    lower = unicodedata.normalize("NFKD", text).casefold()
    return re.sub(r"[\s_.:*?/\u0300-\u036f-]", "", lower) or lower


def _each(names: str) -> list[str]:
    return list(map(folded, names.split(", ")))


_TRANSLATED_RANK = 3
_MEANINGS = {
    name: (field, rank)
    for field, ranks in ENGLISH.items()
    for rank, names in enumerate(ranks)
    for name in _each(names)
} | {name: (field, _TRANSLATED_RANK) for field, names in TRANSLATED.items() for name in _each(names)}
_DOUBTFUL = {name: field for field, names in DOUBTFUL.items() for name in _each(names)}
_NUMBERING = _each(NUMBERING)
_LISTS = ("after", "successors", "allowed", "exclusions")
_UNIT_ALONE = ("seconds", "minutes", "mins", "hours", "hrs", "days", "weeks")
_TIME_FIELDS = ("duration", "release", "due")
_MASSES = ("kg", "g", "t", "lb", "lbs", "oz", "tons", "tonnes")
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
    chosen_fields = {folded(header): field for field, header in chosen.items()}
    columns = []
    for position, cell in enumerate(cells):
        header = "" if cell is None else " ".join(str(cell).split())
        name, note = _name_and_note(header[:_LONGEST])
        field, rank = _MEANINGS.get(name, (None, 0))
        if name in _UNIT_ALONE:
            field, rank, note = "duration", 2, name
        if field in chosen:
            field = None
        if chosen and (wanted := chosen_fields.get(folded(header)) or (note and chosen_fields.get(name))):
            field, rank = wanted, -1
        columns.append(Column(position, header, None if field == "meta" else field, rank, note))
    return columns


def chosen_columns(given: Mapping[str, str]) -> dict[str, str]:
    """The option `columns` with our names for its fields. An empty header gives a field no column."""
    chosen = {}
    for name, header in given.items():
        field = _MEANINGS.get(folded(name), (None,))[0]
        if field is None:
            hint = suggestion(name, ENGLISH, f" The fields are {', '.join(ENGLISH)}.")
            raise InvalidProblem(
                f"--column names {quoted(name)}, which is not a field.{hint}", field="columns"
            )
        chosen[field] = header or f"\0{field}"
    if len(set(map(folded, chosen.values()))) < len(chosen):
        raise InvalidProblem("--column gives one column to two fields.", field="columns")
    return chosen


def settle(columns: Sequence[Column], chosen: Mapping[str, str], row: int | None) -> dict[str, Column]:
    """The one column of each field that has any."""
    headers = [column.header for column in columns if column.header]
    fields: dict[str, Column] = {}
    for column in sorted((column for column in columns if column.field), key=lambda column: column.rank):
        first = fields.setdefault(str(column.field), column)
        is_rival = first is not column and first.rank == column.rank and not belong_together(first, column)
        if is_rival and (column.field != "id" or column.rank < 0):
            advice = f"Choose with --column {column.field}={quoted(first.header)}."
            raise InvalidProblem(
                f"The columns {listed([first.header, column.header])} could both be {column.field}. "
                + ("Rename one." if folded(first.header) == folded(column.header) else advice),
                field=column.field,
                row=row,
            )
    for field, header in chosen.items():
        if field not in fields and not header.startswith("\0"):
            hint = suggestion(header, headers, f" The columns are {listed(headers)}.")
            raise InvalidProblem(
                f"There is no column {quoted(header)} for {field}.{hint}", field="columns", row=row
            )
    if "after" in fields and "successors" not in chosen:
        fields.pop("successors", None)  # an export lists each link from both of its ends
    if "duration" not in fields:
        guess = next((header for header in headers if likely_field(header) == "duration"), "HEADER")
        is_data = any(header[:1].isdigit() for header in headers)
        raise InvalidProblem(
            f"No column holds the duration{f' among {listed(headers)}' if headers else ''}. "
            f"Name it with --column duration={quoted(guess)}"
            + (", or add a header row such as Task,Duration." if is_data else "."),
            field="duration",
            row=row,
        )
    return fields


def likely_field(header: str) -> str | None:
    """The field that an unused header may be meant for."""
    name = _name_and_note(header[:_LONGEST])[0]
    if name in _DOUBTFUL:
        return _DOUBTFUL[name]
    near = nearest(
        name, (known for known in _MEANINGS if known[0] == name[:1] and abs(len(known) - len(name)) < 2)
    )
    return _MEANINGS[near][0] if near and len(name) > 4 else None


def belong_together(one: Column, other: Column) -> bool:
    """Whether they are parts of one field: "Predecessor 1" and 2, or "Due date" and "Due time"."""
    if one.field != other.field:
        return False
    first, second = (_name_and_note(column.header[:_LONGEST])[0] for column in (one, other))
    if one.field in _LISTS:
        return first == second
    day, hour = (second, first) if is_hour_column(one) else (first, second)
    return (
        one.field in ("release", "due")
        and hour == f"{day.removesuffix('date')}time"
        and one.rank == other.rank
    )


def is_hour_column(column: Column) -> bool:
    return _name_and_note(column.header[:_LONGEST])[0].endswith("time")


def is_numbering(column: Column) -> bool:
    return column.field is None and folded(column.header[:_LONGEST]) in _NUMBERING


@lru_cache(256)
def is_title(header: str) -> bool:
    """Whether a column holds the tasks' names rather than their codes."""
    field, rank = _MEANINGS.get(folded(header[:_LONGEST]), (None, 0))
    return (field == "id" and rank > 0) or header == "label"  # as in DOT


def _may_have_unit(name: str) -> bool:
    return name not in _MEANINGS or _MEANINGS[name][0] in _TIME_FIELDS


def _name_and_note(header: str) -> tuple[str, str]:
    text = unicodedata.normalize("NFKC", header)
    whole = folded(text)
    if whole in _MEANINGS:
        return whole, ""
    if _MEANINGS.get(stem := whole.rstrip("#0123456789"), (None,))[0] in _LISTS:
        return stem, ""
    if found := re.fullmatch(r"(.+?) ?[(\[](?:[ie]n )?(.*)[)\]]\W*", text, re.IGNORECASE):
        name, note = folded(found[1]), found[2].strip().rstrip(".").lower().removeprefix("calendar ")
        if name == "weight" and note in _MASSES:
            return whole, ""
        # "Predecessor(s)" and "Day(s)" are plurals, where "Duration (s)" is in seconds.
        return name, note if _may_have_unit(name) else ""
    words = re.findall(r"[^\W_]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text).lower())
    if len(words) > 1 and is_unit_word(words[-1]):
        name = folded("".join(words[:-2] if words[-2] in ("in", "en") else words[:-1]))
        if _may_have_unit(name):
            return name, words[-1]
    return whole, ""
