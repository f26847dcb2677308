from datetime import date, datetime, timedelta
from zoneinfo import ZoneInfo

import numpy as np
import pytest

import lateless
from lateless.time.clock import Clock, TimeFrame
from lateless.time.durations import parse_duration
from tests.support.reading import column, problem, refusal, task


def solved(made):
    result = lateless.solve(made, algorithm="els-nd")
    assert lateless.check(made, result.to_dict()) == []
    assert lateless.Problem.from_dict(made.to_dict()) == made
    return result


@pytest.mark.parametrize(
    "text",
    [
        *("90m", "1h30m", "1h 30m", "1h30", "1:30", "01:30:00", "PT90M", "pt1h30m", "PT1.5H", "P0DT5400S"),
        *("1.5 hours", "1,5 h", "90 Min.", "5400000ms", "1 hour and 30 minutes", "0 days 01:30:00"),
    ],
)
def test_ways_to_write_ninety_minutes(text):
    assert parse_duration(text) == 5400


@pytest.mark.parametrize(
    "text", ["", "90", "P", "PT", "P1M", "1 month", "1:75", "30m1h", "1h1h", "1,500s", "h"]
)
def test_what_is_no_duration(text):
    assert parse_duration(text) is None


@pytest.mark.parametrize(
    "due",
    [
        *("2027-03-14T17:00", "2027-03-14 17:00:00", "2027/03/14 17:00", "14.03.2027 17:00", "20270314T1700"),
        *(
            "14/03/2027 17:00",
            "3/14/27 5:00 PM",
            "14 Mar 2027 17:00",
            "14-Mar-27 5pm",
            "Sun, March 14, 2027 17:00",
        ),
        datetime(2027, 3, 14, 17),
        np.datetime64("2027-03-14T17:00"),
        timedelta(hours=17),
    ],
)
def test_ways_to_write_a_date(due):
    assert problem(task(due=due), start=date(2027, 3, 14), unit="hours").tasks[0].due == 17


def test_a_day_begins_as_a_release_and_ends_as_a_due():
    made = problem(
        task(duration="1h", release="2027-03-02", due="2027-03-02"), start="2027-03-01", unit="hours"
    )
    assert (made.tasks[0].release, made.tasks[0].due) == (24, 48)


def test_dates_in_give_dates_out():
    made = problem(
        task(duration="90m", due="2027-03-01T09:00"),
        processors=[{"id": "p", "available_from": "2027-03-01T08:15"}],
        start="2027-03-01T08:00",
    )
    result = solved(made).to_dict()
    assert result["schedule"] == [
        {
            "id": "a",
            "processor": "p",
            "start": "2027-03-01T08:15:00",
            "end": "2027-03-01T09:45:00",
            "lateness": 45,
        }
    ]
    assert result["time"] == {"unit": "minutes", "start": "2027-03-01T08:00:00"}
    assert made.processors[0].available_from == 15


def test_thirds_of_an_hour_add_up_exactly():
    tasks = [task(n, "20m", due="1h") for n in range(3)]
    result = solved(problem(*tasks, processors=1, unit="hours"))
    assert (result.value, result.metrics.late_tasks, result.metrics.makespan) == (0, 0, 1)


@pytest.mark.parametrize(
    ("start", "end", "lateness"),
    [
        ("2027-03-28T00:00", "2027-03-28T05:00:00+02:00", 1),
        ("2027-10-31T00:00", "2027-10-31T03:00:00+01:00", -1),
    ],
)
def test_a_change_of_clocks(start, end, lateness):
    made = problem(
        task(duration=4, due=f"{start[:10]} 04:00"), start=start, timezone="europe/berlin", unit="h"
    )
    row = solved(made).schedule[0]
    assert (row.end, row.lateness) == (end, lateness)


def test_the_zone_of_a_python_datetime_is_kept():
    start = datetime(2027, 3, 28, tzinfo=ZoneInfo("Europe/Berlin"))
    result = solved(problem(task(duration=timedelta(hours=4)), start=start))
    assert (result.schedule[0].end, result.time.timezone) == ("2027-03-28T05:00:00+02:00", "Europe/Berlin")


def test_offsets_are_respected():
    made = problem(task(duration="1h", due="2027-03-01T08:00-05:00"), start="2027-03-01T08:00Z")
    assert solved(made).schedule[0].lateness == -240


def test_run_times_that_do_not_divide_pass_the_check():
    tasks = [task(n, "1s") for n in range(5)]
    solved(problem(*tasks, processors=[{"id": 0, "speed": 7}], start="2027-03-01", unit="seconds"))


def test_the_plan_starts_at_the_earliest_release_and_says_so():
    made = problem(task("a", "1h", release="2027-03-02 09:00"), task("b", "1h"))
    assert solved(made).time.start == "2027-03-02T09:00:00"
    assert "--start" in made.warnings[0]
    assert column(made.replace(start="2027-03-03"), "release") == [0, 0]
    assert made.replace(start="2027-03-02 08:00").warnings == ()


def test_now_is_fixed_when_the_problem_is_made():
    made = problem(task(duration="1h"), start="now", timezone="Asia/Tokyo")
    elapsed = datetime.now(ZoneInfo("UTC")) - datetime.fromisoformat(made.to_dict()["start"])
    assert timedelta() <= elapsed < timedelta(minutes=30)


def test_one_date_settles_the_order_of_the_others():
    tasks = task("a", 1, due="03/04/2027"), task("b", 1, due="13/04/2027")
    assert column(problem(*tasks, start="2027-04-01", unit="days"), "due") == [3, 13]
    assert column(problem(tasks[0], start="2027-03-01", unit="days", date_order="mdy"), "due") == [4]


@pytest.mark.parametrize(
    ("fields", "plan", "words"),
    [
        ({"due": "03/04/2027"}, {}, "--date-order"),
        ({"due": "27-03-04"}, {}, "--date-order"),
        ({"due": "13/04/2027", "release": "04/13/2027"}, {}, "--date-order"),
        ({"due": "2027-02-30"}, {}, "not in the calendar"),
        ({"duration": "P1M"}, {}, "no fixed length"),
        ({"due": "soon"}, {}, "a date such as"),
        ({"due": "17:00"}, {"start": "2027-03-01T08:00"}, "time of day"),
        ({"due": 5}, {}, "--unit"),
        ({"due": 5}, {"start": None}, "--unit"),
        ({"due": "2027-03-04"}, {"start": None}, "--start"),
        ({"due": "2027-03-28 02:30"}, {"timezone": "Europe/Berlin"}, "skips"),
        ({"due": "2027-10-31 02:30"}, {"timezone": "Europe/Berlin"}, "2027-10-31T02:30:00+01:00"),
        ({"due": "2027-03-04T00:00Z", "release": "2027-03-02T00:00+01:00"}, {}, "--timezone"),
        ({"duration": "2027-03-04"}, {}, "a duration such as"),
        ({"duration": "-1h"}, {}, 'duration is "-1h", but cannot be negative'),
        ({"duration": "900000w"}, {}, "9999"),
        ({}, {"timezone": "Europe/Berln"}, 'Did you mean "Europe/Berlin"?'),
        ({}, {"timezone": "../../etc/passwd"}, "not known"),
        ({}, {"timezone": "+99:00"}, "not known"),
        ({}, {"start": "whenever"}, "start is"),
    ],
)
def test_what_is_unclear_is_refused(fields, plan, words):
    assert words in str(refusal(problem, task(duration="1h") | fields, **{"start": "2027-03-01"} | plan))


@pytest.mark.parametrize(("target", "met"), [("20m", True), ("19m59s", False), ("2027-03-01T00:20", True)])
def test_a_target_may_be_a_duration_or_a_date(target, met):
    made = problem(task(duration="20m"), start="2027-03-01", unit="hours", options={"target": target})
    assert solved(made).meets_target is met


def test_a_target_with_a_unit_needs_times_with_one():
    assert "--unit" in str(refusal(problem(task()).replace, target="1h"))


def test_the_clock_puts_numbers_into_words():
    clock = Clock(TimeFrame("minutes", "2027-03-28T01:00:00+01:00", "Europe/Berlin"))
    assert [clock.say_span(n) for n in (0, 90, -0.5, 1500)] == ["0", "1h 30m", "-30s", "1d 1h"]
    assert clock.say_moment(90) == "Sun 28 Mar 2027 03:30"
    assert clock.offset_of(clock.date_at(90)) == 90
    assert np.isnan(clock.offsets(["never"])).all()
    assert [Clock().say_span(n) for n in (3, 8.5, 100.0)] == ["3", "8.5", "100"]
