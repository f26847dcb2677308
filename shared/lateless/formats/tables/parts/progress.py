"""How much of each task is done, by its percentage, its status or its remaining work."""

from collections.abc import Sequence
from typing import Any

from lateless.formats.tables.cells.kinds import as_number, is_nothing, kind_of, whole, yes_or_no
from lateless.formats.tables.cells.progress import status_of
from lateless.formats.tables.cells.spans import size
from lateless.formats.tables.parts.plan import Plan
from lateless.result.verdict import counted
from lateless.text.quoting import listed

_FIELDS = ("done", "remaining", "status", "active")


def read_progress(plan: Plan) -> None:
    table = plan.table
    if not (fields := [field for field in _FIELDS if field in table.fields]):
        return
    unread: list[Any] = []
    done = _shares(plan.cells("done"), unread) or [None] * len(table)
    durations = list(plan.timing.durations)
    _apply_remaining(plan, done, durations)
    for place, cell in enumerate(plan.cells("status")):
        if status_of(cell) in ("finished", "dropped"):
            done[place] = 1
        elif not status_of(cell) and not is_nothing(cell) and done[place] is None:
            unread.append(cell)
    for place, cell in enumerate(plan.cells("active")):
        if yes_or_no(cell) is False or as_number(cell) == 0:
            done[place] = 1
            if table.rows:
                table.reading.findings.note_row(table.rows[place], "inactive", table.label(place))
    columns = [table.fields[field][0] for field in fields]
    names = " and ".join(map(table.name, columns))
    work = [share for share, duration in zip(done, durations, strict=True) if duration]
    failed = sum(status_of(cell) == "failed" for cell in plan.cells("status"))
    if work and work.count(1) + failed >= len(work) and not any(map(table.is_chosen, fields)):
        table.explained.update(column.position for field in fields for column in table.fields.pop(field))
        table.doubt(
            f"By {names} every task has ended, so this is taken for a record, and all is planned anew."
        )
        return
    if unread:
        words = listed(list(dict.fromkeys(map(str, unread))), 5)
        table.doubt(f"It is not clear how far {words} in {names} is, so those tasks are planned in full.")
    if any(done):
        plan.columns["done"], plan.timing.durations[:] = [share or None for share in done], durations
        begun = sum(0 < (share or 0) < 1 for share in done)
        table.warnings.append(
            f"By {names}, {counted(done.count(1), 'task')} finished and {begun:,} partly done, and only "
            "the rest is "
            f"planned. To plan all, add {table.flag('meta', *columns)}."
        )


def _shares(cells: Sequence[Any], unread: list[Any]) -> list[Any]:
    """Bare numbers are shares if none is above 1, and else percentages."""
    numbers = [as_number(cell) for cell in cells]
    scale = 100 if any(number > 1 for number in numbers if number) else 1
    shares = []
    for cell, number in zip(cells, numbers, strict=True):
        share = None if number is None else number / scale
        if (
            isinstance(cell, str)
            and cell.endswith("%")
            and (percent := as_number(cell[:-1].strip())) is not None
        ):
            share = percent / 100
        elif cell is not None and kind_of(cell) == "date":  # on which it was finished
            share = 1
        elif (said := yes_or_no(cell)) is not None or status_of(cell):
            share = float(bool(said) or status_of(cell) in ("finished", "dropped"))
        if share is None and not is_nothing(cell):
            unread.append(cell)
        shares.append(None if share is None else whole(min(max(share, 0), 1)))
    return shares


def _apply_remaining(plan: Plan, done: list[Any], durations: list[Any]) -> None:
    """What remains is known better than a percentage, and may be more than was planned."""
    timing = plan.timing
    for place, remaining in enumerate(timing.times.of("remaining")):
        rest, total = size(remaining, timing.unit_seconds), timing.sizes[place]
        if remaining is None or place in plan.summaries or not total:
            continue
        if rest is None or rest < 0:
            raise plan.table.fault(place, "remaining", ": what remains must be a duration, and not negative.")
        if rest > total:
            durations[place] = timing.durations[place] = remaining
        done[place] = 1 - min(rest / total, 1)
