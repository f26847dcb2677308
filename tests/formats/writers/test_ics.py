from datetime import UTC, date, datetime

from icalendar import Calendar

import lateless
from lateless.formats import write_schedule
from tests.support.reading import problem, refusal, task


def events(made, **options):
    data = write_schedule(made, lateless.solve(made, algorithm="els-nd"), "ics", **options)
    assert max(map(len, data.split(b"\r\n"))) <= 75
    return Calendar.from_ical(data).events


def test_times_hold_across_a_change_of_clocks():
    made = problem(task(duration="4h", due="2027-03-28T04:00"), start="2027-03-28", timezone="Europe/Berlin")
    [event] = events(made)
    assert (event.start, event.end) == (
        datetime(2027, 3, 27, 23, tzinfo=UTC),
        datetime(2027, 3, 28, 3, tzinfo=UTC),
    )
    assert "Ends 1h after it is due" in event["description"]


def test_whole_days_are_all_day_events_and_a_milestone_is_a_moment():
    work, milestone = events(
        problem(task(duration="2d"), task("m", duration=0, after=["a"]), start="2027-03-09")
    )
    assert (work.start, work.end) == (date(2027, 3, 9), date(2027, 3, 11))
    assert (milestone.start, "dtend" in milestone) == (datetime(2027, 3, 11), False)


def test_an_event_keeps_its_uid_when_it_moves_to_another_calendar():
    def plan(owner):
        tasks = task("cut", duration="1h", allowed=[owner]), task("glue", duration="1h", allowed=["Bob"])
        return problem(*tasks, processors=[{"id": "Ann"}, {"id": "Bob"}], start="2027-03-01")

    before = {str(event["summary"]): event["uid"] for event in events(plan("Ann"))}
    after = {str(event["summary"]): event["uid"] for event in events(plan("Bob"), processor="Bob")}
    assert after == {"cut": before["cut (Ann)"], "glue": before["glue (Bob)"]}
    assert after["cut"] != after["glue"]


def test_text_stays_text():
    hostile = "a;b,c\r\nEND:VEVENT\r\nBEGIN:VEVENT\0 C:\\New " + "é" * 80
    made = problem(task(hostile, duration="1h", meta={hostile: hostile}), start="2027-03-01")
    [event] = events(made.replace(processors=[{"id": hostile}]))
    assert event["summary"] == r"a;b,c\r\nEND:VEVENT\r\nBEGIN:VEVENT\x00 C:\New " + "é" * 80


def test_a_plan_without_dates_is_refused():
    assert refusal(events, problem(task())).field == "start"
