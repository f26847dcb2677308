"""Calendars in the engine's ticks."""

import numpy as np

from lateless.instance.arrays import Ints, ints
from lateless.instance.rules import Calendars
from lateless.time.calendar import ALWAYS, FAR, NEVER, WEEK, Pattern
from lateless.time.task_calendars import TaskCalendars


def edges_of(calendars: TaskCalendars) -> Ints:
    """The moments that a tick must divide."""
    weekly = [edge for pattern in _patterns(calendars)[2:] for edge in (*pattern, WEEK)]
    return np.concatenate(
        [np.array(weekly, np.int64), *(each.begins[1:] for each in calendars.joined.values())]
    )


def _patterns(calendars: TaskCalendars) -> list[Pattern]:
    used = (each.patterns[index] for each in calendars.joined.values() for index in np.unique(each.pattern))
    return list(dict.fromkeys((NEVER, ALWAYS, *used)))


def calendars_in_ticks(calendars: TaskCalendars, tick: int) -> Calendars:
    patterns = _patterns(calendars)
    place = {pattern: index for index, pattern in enumerate(patterns)}
    # Where nothing repeats, any length will do for a week.
    week = WEEK // tick if len(patterns) > 2 else 1
    number = np.zeros((len(calendars.needed), len(calendars.kept)), np.int64)
    pieces = []
    for index, (pair, calendar) in enumerate(calendars.joined.items()):
        number[pair] = index
        times = np.stack((calendar.begins, calendar.worked_before, calendar.shift), axis=1) // tick
        times[0, :2] = -FAR
        pattern = np.array([place.get(each, 0) for each in calendar.patterns])[calendar.pattern]
        pieces.append(np.column_stack((times, pattern)))
    stretches = []
    for each in patterns:
        opens, closes = np.array([edge * week // WEEK for edge in each], np.int64).reshape(-1, 2).T
        length = closes - opens
        stretches.append(np.stack((opens, length.cumsum() - length, length, ints(len(opens))), axis=1))
    return Calendars(
        needs=calendars.needs,
        keeps=calendars.keeps,
        number=number,
        first_piece=np.cumsum([0, *map(len, pieces)]),
        pieces=np.concatenate(pieces),
        first_stretch=np.cumsum([0, *map(len, stretches)]),
        stretches=np.concatenate(stretches),
        weekly=np.array([each[:, 2].sum() for each in stretches]),
        week=week,
    )


def longest_wait(calendars: Calendars, tasks: int, work: float) -> float:
    """A real time by which `tasks` with that much `work` can all be done, one after the other."""
    lasting = calendars.weekly[calendars.pieces[calendars.first_piece[1:] - 1, 3]]
    scarcest = lasting[lasting > 0].min(initial=calendars.week)
    waits = 3 * calendars.week * (scarcest < calendars.week)
    return (
        float(calendars.pieces[:, 0].max(initial=0))
        + work * (calendars.week / scarcest)
        + tasks * float(waits)
    )
