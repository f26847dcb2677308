"""Constraints `target ≥ f(source + before) + after`, where f comes from a calendar and never falls."""

from typing import NamedTuple

import numpy as np

from lateless.engine.compiling.jit import inline, inner
from lateless.engine.prove.learning.trail import RUNNING, Trail, cite, conclude, is_false, truth
from lateless.engine.rules.working_time import fit, opening, worked
from lateless.engine.structures.primitives import row
from lateless.instance.arrays import IntGrid, Lists, lists_from_pairs
from lateless.instance.rules import PLAN, Calendars

# The first three place WORK in the calendar NUMBER. The others lead to real time and back.
START_FROM, END_FROM, START_TO_END_FROM, TO_REAL, TO_PLAN = range(5)
SOURCE, TARGET, CONDITION, KIND, BEFORE, AFTER, NUMBER, WORK, UNBROKEN = range(9)
_STEPS_A_VALUE = 15


class Curves(NamedTuple):
    rows: IntGrid
    woken_by: Lists
    calendars: Calendars


def new_curves(rows: IntGrid, calendars: Calendars, views: int) -> Curves:
    wakers = np.concatenate((rows[:, SOURCE], rows[:, TARGET] ^ 1, rows[:, CONDITION]))
    return Curves(rows, lists_from_pairs(wakers, np.tile(np.arange(len(rows)), 3), views), calendars)


@inline
def propagate_curves(curves: Curves, trail: Trail, risen: int) -> None:
    for curve in row(curves.woken_by, risen):
        condition = curves.rows[curve, CONDITION]
        if trail.marks.status == RUNNING and not is_false(trail, condition, truth(condition)):
            _propagate(curves, trail, curve, risen)


@inner
def _propagate(curves: Curves, trail: Trail, curve: int, risen: int) -> None:
    bound, rows = trail.bound, curves.rows
    source, target, condition = rows[curve, SOURCE], rows[curve, TARGET], rows[curve, CONDITION]
    low, high, most = bound[source], -bound[source ^ 1], -bound[target ^ 1]
    reached = _value(curves, curve, low)
    trail.marks.steps += 2 * _STEPS_A_VALUE
    if bound[condition] < truth(condition):
        if reached > most:
            cite(trail, source, low)
            cite(trail, target ^ 1, 1 - reached)
            conclude(trail, condition ^ 1, truth(condition ^ 1), False)
        return
    if reached > bound[target]:
        cite(trail, source, low)
        cite(trail, condition, truth(condition))
        conclude(trail, target, reached, False)
    if risen == source or trail.marks.status != RUNNING or _value(curves, curve, high) <= most:
        return
    while high - low > 1:
        middle = (low + high) >> 1
        low, high = (middle, high) if _value(curves, curve, middle) <= most else (low, middle)
        trail.marks.steps += _STEPS_A_VALUE
    cite(trail, target ^ 1, 1 - _value(curves, curve, high))
    cite(trail, condition, truth(condition))
    conclude(trail, source ^ 1, -low, False)


@inner
def _value(curves: Curves, curve: int, source: int) -> int:
    rows, calendars = curves.rows, curves.calendars
    kind, moment, after = rows[curve, KIND], source + rows[curve, BEFORE], rows[curve, AFTER]
    if kind == TO_REAL:
        return opening(calendars, PLAN, moment) + after
    if kind == TO_PLAN:
        return worked(calendars, PLAN, moment) + after
    ready, ends_from = (0, moment) if kind == START_TO_END_FROM else (moment, 0)
    start, end = fit(
        calendars, rows[curve, NUMBER], rows[curve, WORK], rows[curve, UNBROKEN] > 0, ready, ends_from
    )
    return (end if kind == END_FROM else start) + after
