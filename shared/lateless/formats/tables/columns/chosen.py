"""The columns that the user chose with the option `columns`."""

import re
from collections.abc import Mapping, Sequence

from lateless.errors import InvalidProblem
from lateless.formats.tables.columns.headers import CHOSEN, LISTS, MEANINGS, Column, folded
from lateless.formats.tables.columns.names import LABELS
from lateless.formats.tables.table import Table
from lateless.text.quoting import listed, quoted, suggestion

# These say something about a column that holds another field too, such as a start that is also the release.
SHARING = ("start", "end", "family", "step", "job", "outline", "events")
_SEVERAL = ("duration", "durations", "stages", "resources", "events", "meta", *LISTS)
_FIELDS = {folded(field): field for field in LABELS}


def chosen_fields(given: Mapping[str, str]) -> dict[str, str]:
    """The option with our names for its fields. An empty header gives a field no column."""
    chosen = {}
    for name, header in given.items():
        field = _FIELDS.get(folded(name)) or MEANINGS.get(folded(name), (None,))[0]
        if field is None:
            hint = suggestion(name, LABELS, f" The fields are {', '.join(LABELS)}.")
            raise InvalidProblem(f"{quoted(name)} is not a field of a table.{hint}", field="columns")
        chosen[field] = header
    return chosen


def columns_named(text: str, columns: Sequence[Column]) -> list[Column]:
    """By a header, by `#3` for the third, or by several of these with commas. Empty if one is not there."""
    if found := _named(text, columns):
        return found
    each = [_named(part.strip(), columns) for part in text.split(",")[: len(columns) + 1]]
    return list(dict.fromkeys(column for found in each for column in found)) if all(each) else []


def _named(text: str, columns: Sequence[Column]) -> list[Column]:
    if found := [column for column in columns if text and column.header == text]:
        return found
    if re.fullmatch(r"#[1-9][0-9]{0,5}", text):
        return list(columns[int(text[1:]) - 1 :][:1])
    wanted = folded(text[:200])
    found = [column for column in columns if column.header and folded(column.header[:200]) == wanted]
    # A header may be given without its unit.
    bare = re.compile(rf"{re.escape(wanted)}(?:[(\[].*|(?:in|en)?(\w+))")
    return found or [
        column
        for column in columns
        if column.note
        and (match := bare.fullmatch(folded(column.header[:200])))
        and match[1] in (None, column.note)
    ]


def take_chosen(table: Table) -> None:
    row = table.header_row or None
    owners: set[int] = set()
    for field, text in chosen_fields(table.reading.columns).items():
        if not text:
            table.barred.add(field)
            continue
        if not (columns := columns_named(text, table.columns)):
            headers = [column.header for column in table.columns if column.header]
            known = f" The columns are {listed(headers)}." if headers else " The table has no header row."
            raise InvalidProblem(
                f"There is no column {quoted(text)} for {field}.{suggestion(text, headers, known)}",
                field="columns",
                row=row,
            )
        is_pert = field == "duration" and len({column.header for column in columns}) == 3
        if len(columns) > 1 and (field not in _SEVERAL or (field == "duration" and not is_pert)):
            raise InvalidProblem(
                f"The columns {listed([column.header for column in columns])} could each be {field}. "
                f"Choose one, as with --column {field}=#{columns[0].position + 1}.",
                field="columns",
                row=row,
            )
        if field not in SHARING:
            if owners & (positions := {column.position for column in columns}):
                raise InvalidProblem("One column is given to two fields.", field="columns")
            owners |= positions
        table.take("duration" if field == "durations" and len(columns) == 1 else field, columns, CHOSEN)
