"""The calendars and resources of Project XML."""

import operator
from datetime import date, datetime, timedelta

import pytest
from hypothesis import given
from hypothesis import strategies as st

import lateless
from lateless.formats.projects import markup
from lateless.formats.projects.calendars import Calendars
from lateless.formats.projects.working_days import WorkingDays, joined
from lateless.limits import UNLIMITED
from tests.support.data import DATA, needs_data
from tests.support.project_files import (
    FS,
    SS,
    assignment,
    calendar,
    element,
    exception,
    hours,
    link,
    march,
    period,
    planned,
    project,
    resource,
    task,
    week,
)

MORNING = [("08:00:00", "12:00:00")]
MONDAY = datetime(2027, 3, 1)
HOURS = st.lists(st.tuples(st.integers(0, 24), st.integers(0, 24)), max_size=3).map(
    lambda pairs: joined((3600 * min(pair), 3600 * max(pair)) for pair in pairs)
)
CALENDARS = st.builds(
    WorkingDays,
    st.tuples(*[HOURS] * 7).filter(any),
    st.dictionaries(st.dates(date(2027, 3, 1), date(2027, 3, 14)), HOURS, max_size=4),
)


def by_the_hour(calendar):
    moments = (MONDAY + timedelta(hours=hour) for hour in range(15 * 24))
    return [any(a <= 3600 * moment.hour < b for a, b in calendar.on(moment.date())) for moment in moments]


@given(CALENDARS, CALENDARS, st.integers(0, 15 * 24))
def test_working_time_agrees_with_counting_hours(one, other, count):
    works, moment = by_the_hour(one), MONDAY + timedelta(hours=count)
    assert one.between(MONDAY, moment) == 3600 * sum(works[:count])
    if count and works[count - 1]:
        assert one.after(MONDAY, 3600 * sum(works[:count])) == moment
    for keep in (operator.and_, operator.or_):
        assert by_the_hour(one.merged(keep, other)) == list(map(keep, works, by_the_hour(other)))


@given(CALENDARS, st.integers(1, 40))
def test_a_problem_gets_the_same_working_time(calendar, count):
    document = {"start": "2027-03-01", "processors": 1, "calendar": calendar.to_document()}
    result = lateless.solve(document | {"tasks": [{"id": 1, "duration": f"{count}h"}]})
    assert result.schedule[0].end == calendar.after(MONDAY, 3600 * count).isoformat()


@needs_data
def test_recurring_exceptions_fall_where_project_itself_lists_them():
    data = (DATA / "data/ms-project/calendar-recurring-exceptions-project2016-mspdi.xml").read_bytes()
    without = data.replace(b"Exceptions>", b"Unread>")
    ruled, listed = (
        Calendars(markup.parse(each, None, UNLIMITED)[0], date.min, UNLIMITED).project
        for each in (data, without)
    )
    assert len(listed.special) > 80
    assert ruled.special == listed.special


@pytest.mark.parametrize(
    ("parts", "exceptions", "end"),
    [
        ([], [exception("2027-03-02", "2027-03-03")], "Wed 10 17:00"),
        ([], [exception("2027-03-02", stretches=MORNING)], "Tue 9 12:00"),
        ([], [exception("2027-03-06", stretches=MORNING)], "Mon 8 12:00"),
        ([], [exception("2020-01-01", "2030-01-01", Type=2, Month=2, MonthDay=8)], "Tue 9 17:00"),
        ([], [exception("2027-01-01", "2028-01-01", Type=6, DaysOfWeek=32)], "Tue 9 17:00"),
        (
            [],
            [
                exception("2027-03-05", stretches=MORNING),
                exception("2027-01-01", "2028-01-01", Type=6, DaysOfWeek=32),
            ],
            "Tue 9 12:00",
        ),
        (
            [
                element(
                    "WorkWeeks", element("WorkWeek", period("2027-03-01", "2027-03-07"), week(range(2, 8)))
                )
            ],
            [],
            "Sat 6 17:00",
        ),
    ],
)
def test_days_that_differ(parts, exceptions, end):
    found, _ = planned(
        project(task(1, "a", 6), calendars=[calendar(1, week(), *parts, exceptions=exceptions)])
    )
    assert found["a"].endswith(end)


def test_a_night_shift_runs_through_midnight():
    night = week(stretches=[("00:00:00", "06:00:00"), ("22:00:00", "00:00:00")])
    assert (
        planned(project(task(1, "a"), calendars=[calendar(1, night)]))[0]["a"] == "Mon 1 22:00 - Tue 2 06:00"
    )


def test_a_task_may_have_a_shorter_week():
    mornings = calendar(2, week(stretches=MORNING), Name="Mornings")
    found, warnings = planned(project(task(1, "a", CalendarUID=2), task(2, "b"), calendars=[mornings]))
    assert (found, warnings) == ({"a": "Mon 1 08:00 - Tue 2 12:00", "b": "Mon 1 08:00 - Mon 1 17:00"}, "")


def test_work_outside_the_calendar_leaves_other_tasks_and_lags_on_theirs():
    found, warnings = planned(
        project(
            task(1, "pour", 4, Start=march(1), Finish=march(4, 17)),
            task(2, "cure", None, link(1), Duration=hours(48), DurationFormat=8),
            task(3, "strip", 1, link(2)),
            task(4, "fence", 1, link(1, FS, 2)),
            task(5, "survey", 1, link(1, SS, 5)),
            task(6, "order", 1, link(1, FS, -2)),
        )
    )
    assert found["cure"] == "Thu 4 17:00 - Sat 6 17:00"
    starts = [found[name][:11] for name in ("strip", "fence", "survey", "order")]
    assert starts == ["Mon 8 08:00", "Tue 9 08:00", "Mon 8 08:00", "Wed 3 08:00"]
    assert all(words in warnings for words in ('calendar: "cure"', 'before "fence"', 'file: "order"'))


def staffed(*assignments, calendars=(), ann=None, tasks=None, **options):
    resources = [ann or resource(1, "Ann", CalendarUID=2), resource(2, "Bob", CalendarUID=3)]
    resources += [resource(3, "Sand", Type=0), resource(4, "Fee", Type=1, IsCostResource=1)]
    tasks = tasks or [task(1, "a", 2), task(2, "b", 2)]
    data = project(*tasks, calendars=calendars, resources=resources, assignments=assignments)
    return lateless.solve(lateless.read(data, **options))


@pytest.mark.parametrize(
    ("uid", "units", "days"), [(1, 1, 4), (1, 0.5, 2), (1, 0.6, 4), (3, 9, 2), (4, 1, 2)]
)
def test_people_are_levelled_and_materials_are_not(uid, units, days):
    result = staffed(assignment(1, uid, Units=units), assignment(2, uid, Units=units))
    assert (result.value, result.status, result.warnings) == (days, "optimal", [])


def test_a_task_takes_no_more_of_a_resource_than_there_is():
    both = assignment(1, 1, Units=3), assignment(2, 1, Units=3)
    result = staffed(*both)
    assert result.value == 4
    assert '"Ann". --resource' in result.warnings[0]
    assert [staffed(*both, resource=[f"Ann={count}"]).value for count in (5, 6)] == [4, 2]
    assert staffed(*both, ann=resource(1, "Ann", MaxUnits=6)).value == 2


def away(uid, day):
    return calendar(uid, BaseCalendarUID=1, exceptions=[exception(f"2027-03-{day:02}")])


def test_a_person_has_own_days_off_and_those_of_the_base_calendar():
    calendars = [calendar(1, week(), exceptions=[exception("2027-03-02")]), away(2, 3)]
    result = staffed(assignment(1, 1), calendars=calendars)
    assert [row.end for row in result.schedule] == [march(4, 17), march(3, 17)]


def test_the_absence_of_one_of_two_people_is_not_counted_twice():
    shared = [task(1, "a", 3, Start=march(1), Finish=march(3, 17))]
    crew = [assignment(1, uid, Work=hours(16)) for uid in (1, 2)]
    result = staffed(*crew, calendars=[away(2, 2)], tasks=shared)
    assert result.schedule[0].end == march(3, 17)
    assert "all their resources work" in result.warnings[0]


def test_people_on_different_shifts_take_turns():
    shifts = [calendar(2, week(stretches=MORNING)), calendar(3, week(stretches=[("13:00:00", "17:00:00")]))]
    result = staffed(assignment(1, 1), assignment(1, 2), assignment(2, 1), calendars=shifts)
    assert result.schedule[0].end in (march(2, 17), march(8, 12))
    assert result.metrics.makespan == 5.5
    assert "any of them works" in result.warnings[0]


def test_a_task_may_ignore_the_calendars_of_its_people():
    tasks = [task(1, "a", 2, CalendarUID=1, IgnoreResourceCalendar=1), task(2, "b", 1, link(1))]
    calendars = [calendar(2, BaseCalendarUID=1, exceptions=[exception("2027-03-02", "2027-03-03")])]
    result = staffed(assignment(1, 1), assignment(2, 1), calendars=calendars, tasks=tasks)
    assert [row.end for row in result.schedule] == [march(2, 17), march(4, 17)]


def test_a_person_who_joins_later_is_waited_for():
    stay = element("AvailabilityPeriod", AvailableFrom=march(4), AvailableTo=march(30), AvailableUnits=2)
    result = staffed(
        assignment(1, 1, Units=2), ann=resource(1, "Ann", element("AvailabilityPeriods", stay), MaxUnits=1)
    )
    assert result.schedule[0].start == march(4)
    assert ["availability" in warning for warning in result.warnings] == [True]
