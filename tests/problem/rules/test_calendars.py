from datetime import date
from random import Random

import pytest

import lateless
from lateless import InvalidProblem, Problem

OFFICE = {"processors": 1, "start": "2027-03-01", "calendar": "mon-fri 08:00-12:00,13:00-17:00"}


def solved(*tasks, **plan):
    document = OFFICE | plan | {"tasks": [{"id": place} | task for place, task in enumerate(tasks)]}
    result = lateless.solve(document, algorithm="greedy")
    assert lateless.check(document, result) == []
    return result


def spans(result):
    """Days of March, and hours."""
    return [(row.start[8:16], row.end[8:16]) for row in result.schedule]


@pytest.mark.parametrize(
    ("duration", "plan", "end"),
    [
        ("1d", {}, "01T17:00"),
        ("1w", {}, "05T17:00"),
        ("1w 1h", {}, "08T09:00"),
        (2, {"unit": "days"}, "02T17:00"),
        ("1d", {"day_length": "6h"}, "01T15:00"),
        ("1d", {"day_length": 6}, "01T15:00"),
        ("1d", {"day_length": 90, "unit": "minutes"}, "01T09:30"),
        ("1w", {"day_length": "6h"}, "05T17:00"),
        ("1d", {"calendar": None}, "02T00:00"),
        ("1d", {"calendar": {"off": ["2027-03-01"]}}, "03T00:00"),
        ("1d", {"calendar": {"off": [["2027-03-01", "2027-03-03"]]}}, "05T00:00"),
        (
            "1w",
            {"calendar": None, "day_length": "8h", "processors": [{"id": 1, "calendar": "mon-fri 8-16"}]},
            "05T16:00",
        ),
    ],
)
def test_days_and_weeks(duration, plan, end):
    assert spans(solved({"duration": duration}, **plan))[0][1] == end


def test_due_on_friday_and_done_at_the_end_of_monday_is_one_day_late():
    assert solved({"duration": 6, "due": "2027-03-05"}, unit="days").value == 1


def test_a_due_before_the_start_is_late_by_the_working_time_since():
    assert solved({"duration": 1, "due": "2027-02-24"}, unit="days").value == 3


def test_a_moment_given_as_a_span_counts_working_time():
    result = solved({"duration": "1d", "release": "1w", "due": "6d"})
    assert (spans(result), result.value) == ([("08T08:00", "08T17:00")], 0)


def test_a_task_that_may_not_pause_waits_for_a_stretch_that_is_long_enough():
    result = solved({"duration": "2h"}, {"duration": "3h", "pause": False, "after": [0]})
    assert (spans(result)[1], result.status) == (("01T13:00", "01T16:00"), "optimal")


@pytest.mark.parametrize(("elapsed", "start"), [(True, "08T08:00"), (False, "09T13:00")])
def test_glue_dries_over_the_weekend(elapsed, start):
    link = {"task": 0, "lag": "12h", "elapsed": elapsed}
    assert spans(solved({"duration": "1w"}, {"duration": "1h", "after": [link]}))[1][0] == start


def test_a_milestone_heeds_no_calendar():
    result = solved({"duration": 0, "release": "2027-03-06T10:00"}, {"duration": "1h", "after": [0]})
    assert spans(result) == [("06T10:00", "06T10:00"), ("08T08:00", "08T09:00")]


def test_a_holiday_cuts_a_night_shift_at_midnight_and_extra_hours_win_over_it_but_not_over_off():
    calendar = {"week": "mon-fri 22:00-06:00", "holidays": "DE"}
    plan = {"start": "2027-03-25T12:00", "calendar": calendar}
    assert spans(solved({"duration": "3h"}, **plan)) == [("25T22:00", "27T01:00")]
    calendar |= {"extra": [["2027-03-26T08:00", "2027-03-26T12:00"]]}
    assert spans(solved({"duration": "3h"}, **plan))[0][1] == "26T09:00"
    calendar |= {"off": ["2027-03-26"]}
    assert spans(solved({"duration": "3h"}, **plan))[0][1] == "27T01:00"


def test_flags_add_to_the_documents_calendar():
    document = OFFICE | {"calendar": {"off": ["2027-03-01"]}, "tasks": [{"id": 0, "duration": "1h"}]}
    flags = {"calendar": "mon-fri 9-17", "off": [date(2027, 3, 2), "2027-03-03..2027-03-04"]}
    assert spans(lateless.solve(document, algorithm="greedy", **flags)) == [("05T09:00", "05T10:00")]


@pytest.mark.parametrize("seed", range(8))
def test_a_plan_with_only_its_own_calendar_is_the_same_problem_in_working_hours(seed):
    random, plain, dated = Random(seed), [], []
    for id in range(7):
        task = {"id": id, "duration": random.randint(1, 12), "after": random.sample(range(id), id // 3)}
        first, last = random.randrange(3), random.randrange(10)
        plain.append(task | {"release": 8 * first, "due": 8 * (last + 1)})
        dated.append(
            task | {"release": date(2027, 3, 1 + first), "due": date(2027, 3, 1 + last + last // 5 * 2)}
        )
    problems = Problem(plain, 2), Problem(dated, **OFFICE, unit="hours").replace(processors=2)
    assert problems[1].encoded.rules is None
    one, other = (lateless.solve(problem, algorithm="els-nd") for problem in problems)
    assert (one.metrics, one.lower_bound) == (other.metrics, other.lower_bound)
    assert [row.lateness for row in one.schedule] == [row.lateness for row in other.schedule]


@pytest.mark.parametrize(
    ("plan", "warns"),
    [
        ({"start": "2027-03-01T20:00"}, True),
        ({"start": "2027-03-06T09:00"}, True),
        ({"start": "2027-03-01T20:00", "calendar": {"holidays": "DE"}}, True),
        ({"start": "2027-03-01T09:00"}, False),
        ({"start": "2027-03-06T09:00", "calendar": {"off": [["2027-03-06", "2027-03-08T08:00"]]}}, False),
        ({"start": "2027-03-06T09:00", "calendar": "24/7"}, False),
        ({"start": "2027-03-06T09:00", "processors": [{"id": 0, "calendar": "sat"}]}, False),
        ({"start": None}, False),
    ],
)
def test_work_at_night_or_at_weekends_is_warned_of_unless_a_week_says_so(plan, warns):
    warnings = solved({"duration": "4h"}, **{"calendar": None} | plan).warnings
    assert any("--calendar" in warning for warning in warnings) == warns


def test_many_tasks_in_shifts_are_not_refused_for_what_they_would_take_one_after_the_other():
    processors = [{"id": id, "calendar": "mon 8-12"} for id in range(100)]
    tasks = [{"id": id, "duration": "100h 1s", "due": "2030-01-01"} for id in range(20_000)]
    problem = Problem(tasks, processors, start="2027-03-01", calendar="mon-fri", objective="total_tardiness")
    assert problem.encoded.value_scale == problem.encoded.scale


def test_a_plan_that_turns_out_to_end_after_the_year_9999_gets_a_clear_error():
    tasks = [{"id": id, "duration": "300000w", "after": [0][:id]} for id in range(2)]
    with pytest.raises(InvalidProblem, match="9999"):
        lateless.solve(Problem(tasks, 2, start="2027-03-01"), algorithm="greedy")
