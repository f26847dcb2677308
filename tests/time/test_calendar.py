from datetime import datetime, timedelta
from random import Random
from zoneinfo import ZoneInfo

import numpy as np
import pytest

import lateless
from lateless import Problem
from lateless.engine.compiling.jit import kernel
from lateless.engine.rules.working_time import closing, opening, worked
from lateless.instance.arrays import IntGrid, Ints
from lateless.instance.rules import Calendars
from lateless.time.moment_by_moment import MomentByMoment
from tests.support.wall_clock import PLACES, STEP, midnight, random_hours, steps

MINUTE = 60 * 10**6
cases = pytest.mark.parametrize("seed", range(3 * len(PLACES)))


def drawn(seed):
    """The hours of a plan, of its one processor and of a resource, and a task that needs all three."""
    random, (zone, day, code) = Random(seed), PLACES[seed % len(PLACES)]
    hours = [random_hours(random, zone, day, code) for _ in range(3)]
    document = {
        "start": day,
        "timezone": zone,
        "calendar": hours[0].document(),
        "processors": [{"id": "p", "calendar": hours[1].document()}],
        "resources": [{"id": "r", "calendar": hours[2].document()}],
        "tasks": [{"id": "a", "duration": f"{STEP * random.randint(1, 24)}m", "uses": {"r": 1}}],
    }
    return document, hours, zone, midnight(zone, day)


@cases
def test_working_time_is_that_of_the_wall_clock(seed):
    document, hours, zone, start = drawn(seed)
    calendars, moments = Problem.from_dict(document).encoded.world.calendars, steps(start, -6, 15)
    offsets = np.array([(moment - start) // timedelta(microseconds=1) for moment in moments])
    plan, *own = (np.array(each.working(zone, moments)) for each in hours)
    for calendar, works in ((calendars.plan, plan), (calendars.of(1, 1), plan & own[0] & own[1])):
        before = (works.cumsum() - works - works[offsets < 0].sum()) * STEP * MINUTE
        assert (calendar.worked(offsets) == before).all()
        assert (calendar.opening(before[works]) == offsets[works]).all()
        assert (calendar.closing(before[works] + STEP * MINUTE) == offsets[works] + STEP * MINUTE).all()
        off = calendar.time_off(int(offsets[0]), int(offsets[-1]) + 1, 1000)
        assert (
            ((offsets[:, None] >= off[:, 0]) & (offsets[:, None] < off[:, 1])).any(axis=1) == ~works
        ).all()


@cases
def test_a_task_runs_and_is_late_by_the_wall_clock(seed):
    document, hours, zone, start = drawn(seed)
    task, moments = document["tasks"][0], steps(start, -6, 36)
    due = Random(seed).choice(moments[: len(moments) // 3])
    task["due"] = due.isoformat()
    plan, *own = (each.working(zone, moments) for each in hours)
    usable = [
        moment for moment, *works in zip(moments, plan, *own, strict=True) if all(works) and moment >= start
    ]
    end = usable[int(task["duration"][:-1]) // STEP - 1] + timedelta(minutes=STEP)
    late = sum((moment < end) - (moment < due) for moment, works in zip(moments, plan, strict=True) if works)
    result = lateless.solve(document, algorithm="greedy")
    row = result.schedule[0]
    assert (datetime.fromisoformat(row.start), datetime.fromisoformat(row.end)) == (usable[0], end)
    assert (row.lateness, result.status) == (late * STEP, "optimal")
    assert lateless.check(document, result) == []


@kernel
def _compiled(calendars: Calendars, number: int, values: Ints, found: IntGrid) -> None:
    for place, value in enumerate(values):
        found[0, place] = worked(calendars, number, value)
        found[1, place] = opening(calendars, number, value)
        found[2, place] = closing(calendars, number, value)


@cases
def test_the_compiled_and_the_plain_functions_agree_with_those_for_arrays(seed):
    encoded = Problem.from_dict(drawn(seed)[0]).encoded
    tick, in_ticks = encoded.world.tick, encoded.rules.calendars
    values = np.arange(-200, 1500) * (STEP * MINUTE // tick)
    for pair, calendar in encoded.world.calendars.joined.items():
        _compiled(in_ticks, in_ticks.number[pair], values, found := np.zeros((3, len(values)), np.int64))
        for row, name in enumerate(("worked", "opening", "closing")):
            expected = getattr(calendar, name)(values * tick).tolist()
            assert (found[row] * tick).tolist() == expected
            assert list(map(getattr(MomentByMoment(calendar), name), (values * tick).tolist())) == expected


def test_centuries_cost_only_their_changes_of_clocks_and_end_on_the_local_hour():
    plan = {"processors": 1, "start": "2027-03-01", "calendar": "mon-fri 08:00-16:00"}
    plan["tasks"] = [{"id": "cathedral", "duration": "15670w"}]
    assert len(Problem.from_dict(plan).encoded.world.calendars.plan.begins) == 1
    problem = Problem.from_dict(plan, timezone="Europe/Berlin")
    assert len(problem.encoded.world.calendars.plan.begins) < 2 * 700
    friday = datetime(2027, 2, 26, 16, tzinfo=ZoneInfo("Europe/Berlin")) + timedelta(weeks=15670)
    assert friday.dst()
    assert lateless.solve(problem, algorithm="greedy").schedule[0].end == friday.isoformat()
