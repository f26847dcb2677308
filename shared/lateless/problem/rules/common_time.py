"""Keeps each task to the processors on which its calendars leave it time, week after week."""

import numpy as np

from lateless.errors import LimitExceeded
from lateless.instance.arrays import IntGrid, Ints, ints, lengths, owners
from lateless.problem.document import as_calendar
from lateless.problem.rules.draft import Draft
from lateless.problem.times import given_calendars
from lateless.text.quoting import listed
from lateless.time.calendar import FAR
from lateless.time.clock import Clock

_MOST_COMBINATIONS = 50_000


def require_common_time(draft: Draft, clock: Clock) -> None:
    choices, calendars = draft.choices, draft.calendars
    longest = _longest_stretches(draft)
    movable = ~draft.pinned & (choices.least() > 0)
    need = np.where(draft.unbroken, choices.most(), 1)
    doubtful = np.flatnonzero(movable & (need > longest.min(axis=1)[calendars.needs]))
    task, processor = choices.pairs(doubtful)
    times = choices.on(task, processor)
    stretch = longest[calendars.needs[task], calendars.keeps[processor]]
    fits = np.where(draft.unbroken[task], times, 1) <= stretch
    for stuck in np.setdiff1d(doubtful, task[fits])[:1]:
        if best := stretch[task == stuck].max():
            said = clock.say_span(float(clock.from_grains(best)))
            rest = f" may not pause, but the longest stretch of working time that it can have is {said}."
            raise draft.place(stuck).fault("pause", rest)
        rest = " can never run: the plan, its processors and its resources have no weekly hours in common."
        raise draft.place(stuck).fault("calendar", rest)
    narrowed = np.isin(task, task[~fits])
    draft.choices = choices.replaced(
        task[fits & narrowed], processor[fits & narrowed], times[fits & narrowed]
    )
    document = draft.document
    if narrowed.any() and any(as_calendar(given).extra for _, given in given_calendars(document)):
        names = listed([document.tasks[each].id for each in np.unique(task[narrowed])])
        draft.warnings.append(
            f"These tasks are kept off processors whose usual week has no room for them, whatever extra "
            f"hours there are: {names}."
        )


def _longest_stretches(draft: Draft) -> IntGrid:
    """[needs, keeps], for each combination that some task can meet; FAR for the others."""
    calendars, allowed = draft.calendars, draft.choices.allowed
    shape = (len(calendars.needed), len(calendars.kept))
    if shape[0] * shape[1] > 100 * _MOST_COMBINATIONS:
        raise _too_many()
    occurs = np.zeros(shape, np.bool_)
    occurs[np.ix_(np.union1d(calendars.needs[lengths(allowed) == 0], 0), np.unique(calendars.keeps))] = True
    occurs[calendars.needs[owners(allowed)], calendars.keeps[allowed.items]] = True
    if occurs.sum() > _MOST_COMBINATIONS:
        raise _too_many()
    longest: Ints = ints(occurs.size, FAR).reshape(shape)
    longest[occurs] = [calendars.of(*pair).longest_stretch for pair in np.argwhere(occurs).tolist()]
    return longest


def _too_many() -> LimitExceeded:
    return LimitExceeded(
        f"The calendars of processors and resources meet in more than {_MOST_COMBINATIONS:,} combinations. "
        "Let more of them share a calendar.",
        limit="calendars",
    )
