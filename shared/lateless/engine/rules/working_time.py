"""Calendars for compiled code. `time/calendar.py` has the same functions for whole arrays."""

from lateless.engine.compiling.jit import inline, inner
from lateless.instance.arrays import IntGrid
from lateless.instance.rules import BEGINS, LENGTH, OPENS, PATTERN, PLAN, SHIFT, WORKED_BEFORE, Calendars

# The first two patterns.
_NEVER, _ALWAYS = range(2)


@inline
def _last_within(rows: IntGrid, column: int, low: int, high: int, value: int) -> int:
    """The last row from `low` to before `high` that is at most `value` in `column`, or else `low`."""
    if low + 1 == high or rows[low + 1, column] > value:
        return low
    size = high - low
    while size > 1:
        half = size >> 1
        low += half * (rows[low + half, column] <= value)
        size -= half
    return low


@inner
def _weekly_work(calendars: Calendars, pattern: int, moment: int) -> int:
    weeks, rest = divmod(moment, calendars.week)
    rows, first = calendars.stretches, calendars.first_stretch
    at = _last_within(rows, OPENS, first[pattern], first[pattern + 1], rest)
    within = min(max(rest - rows[at, OPENS], 0), rows[at, LENGTH])
    return weeks * calendars.weekly[pattern] + rows[at, WORKED_BEFORE] + within


@inner
def _weekly_opening(calendars: Calendars, pattern: int, work: int) -> int:
    weeks, rest = divmod(work, calendars.weekly[pattern])
    rows, first = calendars.stretches, calendars.first_stretch
    at = _last_within(rows, WORKED_BEFORE, first[pattern], first[pattern + 1], rest)
    return weeks * calendars.week + rows[at, OPENS] + rest - rows[at, WORKED_BEFORE]


@inline
def _worked_in(calendars: Calendars, piece: int, moment: int) -> int:
    pattern, shift = calendars.pieces[piece, PATTERN], calendars.pieces[piece, SHIFT]
    return shift + (moment * pattern if pattern <= _ALWAYS else _weekly_work(calendars, pattern, moment))


@inline
def _opening_in(calendars: Calendars, piece: int, work: int) -> int:
    pattern, work = calendars.pieces[piece, PATTERN], work - calendars.pieces[piece, SHIFT]
    return work if pattern <= _ALWAYS else _weekly_opening(calendars, pattern, work)


@inner
def worked(calendars: Calendars, number: int, moment: int) -> int:
    """The working time of calendar `number` from 0 to a real moment."""
    first = calendars.first_piece
    piece = _last_within(calendars.pieces, BEGINS, first[number], first[number + 1], moment)
    return _worked_in(calendars, piece, moment)


@inner
def opening(calendars: Calendars, number: int, work: int) -> int:
    """The last real moment with `work` before it."""
    first = calendars.first_piece
    piece = _last_within(calendars.pieces, WORKED_BEFORE, first[number], first[number + 1], work)
    return _opening_in(calendars, piece, work)


@inline
def closing(calendars: Calendars, number: int, work: int) -> int:
    """The first real moment with `work` before it."""
    return opening(calendars, number, work - 1) + 1


@inline
def calendar_of(calendars: Calendars, task: int, processor: int) -> int:
    return calendars.number[calendars.needs[task], calendars.keeps[processor]]


@inline
def _has_plan(calendars: Calendars) -> bool:
    return calendars.first_piece[1] > 1 or calendars.pieces[0, PATTERN] != _ALWAYS


@inner
def working_between(calendars: Calendars, processor: int, start: int, end: int) -> int:
    """The processor's own working time between two moments of the plan."""
    number = calendars.number[0, calendars.keeps[processor]]
    if number == PLAN:
        return end - start
    if _has_plan(calendars):
        start, end = opening(calendars, PLAN, start), opening(calendars, PLAN, end)
    return worked(calendars, number, end) - worked(calendars, number, start)


@inline
def fit(
    calendars: Calendars, number: int, work: int, unbroken: bool, ready: int, ends_from: int
) -> tuple[int, int]:
    """The earliest start from `ready` on, and its end, which is not before `ends_from`. All on the plan."""
    if number == PLAN and not unbroken:
        start = max(ready, ends_from - work)
        return start, start + work
    return _fit(calendars, number, work, unbroken, ready, ends_from)


@inner
def _fit(
    calendars: Calendars, number: int, work: int, unbroken: bool, ready: int, ends_from: int
) -> tuple[int, int]:
    pieces, last = calendars.pieces, calendars.first_piece[number + 1]
    has_plan = _has_plan(calendars)
    moment = opening(calendars, PLAN, ready) if has_plan else ready
    piece = _last_within(pieces, BEGINS, calendars.first_piece[number], last, moment)
    before = _worked_in(calendars, piece, moment)
    if ends_from > ready + work:
        last_tick = opening(calendars, PLAN, ends_from - 1)
        before = max(before, worked(calendars, number, last_tick) + 1 - work)
    while True:
        piece = _last_within(pieces, WORKED_BEFORE, piece, last, before)
        start = _opening_in(calendars, piece, before)
        ending = _last_within(pieces, WORKED_BEFORE, piece, last, before + work - 1)
        end = _opening_in(calendars, ending, before + work - 1) + 1
        if end - start == work or not unbroken:
            break
        before += _rest_of_stretch(calendars, piece, last, start)
    return (worked(calendars, PLAN, start), worked(calendars, PLAN, end)) if has_plan else (start, end)


@inline
def _rest_of_stretch(calendars: Calendars, piece: int, last: int, moment: int) -> int:
    """From a working moment to time off, or to the end of its piece or week if that comes first."""
    pattern = calendars.pieces[piece, PATTERN]
    rest = calendars.pieces[piece + 1, BEGINS] - moment if piece + 1 < last else calendars.week
    if pattern > _ALWAYS:
        rows, first, into_week = calendars.stretches, calendars.first_stretch, moment % calendars.week
        at = _last_within(rows, OPENS, first[pattern], first[pattern + 1], into_week)
        rest = min(rest, rows[at, OPENS] + rows[at, LENGTH] - into_week)
    return rest
