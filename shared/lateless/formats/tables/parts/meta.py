"""The columns that travel with each task as its meta."""

from collections.abc import Sequence
from typing import Any

from lateless.formats.tables.columns.unused import warn_of_unused
from lateless.formats.tables.table import Table
from lateless.problem.scalars import plain_scalar

# The problem holds these as they were written. Any other column is kept, so that a schedule shows it.
_HELD = ("id", "duration", "durations", "stages", "release", "due", "weight", "after", "successors")
_HELD += ("allowed", "exclusions")  # type: ignore[assignment]


def read_meta(table: Table) -> list[Any]:
    used = {c.position: field for field, columns in table.fields.items() if field != "meta" for c in columns}
    held = {column.position for field in _HELD for column in table.fields.get(field, ())}
    kept = [c for c in table.columns if c.position not in held and _is_filled(table.cells[c.position])]
    others: dict[str, Sequence[Any]] = {}
    for column in kept:
        name = column.header or f"column {column.position + 1}"
        others[f"{name} ({column.position + 1})" if name in others else name] = table.cells[column.position]
    if list(others) == ["meta"]:
        return list(others["meta"])
    warn_of_unused(table, [column for column in kept if column.position not in used])
    return [
        {
            name: cell if type(cell) is str else plain_scalar(cell)
            for name, cell in zip(others, cells, strict=True)
            if cell is not None
        }
        or None
        for cells in zip(*others.values(), strict=True)
    ]


def _is_filled(cells: Sequence[Any]) -> bool:
    return any(cell is not None for cell in cells)
