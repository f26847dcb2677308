import pytest
from hypothesis import given
from hypothesis import strategies as st

from lateless.time.week import WeekError, parse_week

HOUR = 3600 * 10**6


def hours(text):
    return [edge / HOUR for edge in parse_week(text).pattern]


@pytest.mark.parametrize(
    "text",
    [
        "mon-tue 08:00-17:00",
        "Mon–Tue 8–17",
        "monday to tuesday: 8am to 5pm",
        "mon,tue 8.00-17.00",
        "mon 8-17; tue 8-12,12-17",
        "mon 8-17, tue 8-17",
        "mon 8-17\ntue 8-14,10-17",
    ],
)
def test_ways_to_write_two_days(text):
    assert hours(text) == [8, 17, 32, 41]


@pytest.mark.parametrize(
    ("text", "edges"),
    [
        ("24/7", [0, 168]),
        ("00:00-24:00", [0, 168]),
        ("weekdays", [0, 120]),
        ("sat-mon", [0, 24, 120, 168]),
        ("sun 22:00-06:00", [0, 6, 166, 168]),
        ("mon 10pm-6am", [22, 30]),
        ("mon 06:00-06:00", [6, 30]),
        ("mon 16-0", [16, 24]),
        ("mon 12am-12pm", [0, 12]),
    ],
)
def test_whole_days_and_nights(text, edges):
    assert hours(text) == edges


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("", "must name days and hours"),
        ("mon-fry 8-17", '"fry" is not a day'),
        ("t 8-17", '"t" is not a day'),
        ("mon 8", '"8" is neither days'),
        ("mon 8-25", "an hour that no day has"),
        ("mon 8:60-9", "an hour that no day has"),
        ("mon-fri 9-5", "may end in the afternoon or at night"),
        ("mon " * 600, "longer than"),
    ],
)
def test_what_is_no_week(text, words):
    with pytest.raises(WeekError, match=words):
        parse_week(text)


def test_the_day_is_the_commonest_and_then_the_longest():
    week = parse_week("mon-thu 8-12,13-17; fri 8-12")
    assert (week.day_seconds, week.seconds, week.days) == (8 * 3600, 36 * 3600, 5)
    assert parse_week("mon 8-12; tue 8-18").day_seconds == 10 * 3600


@given(st.lists(st.sampled_from(["mon", "sun", "-", " ", ";", ",", ":", "0", "8", "12", "24", "pm", "٣"])))
def test_any_text_is_refused_or_gives_some_working_time(parts):
    try:
        edges = hours("".join(parts))
    except WeekError:
        return
    assert edges == sorted(set(edges))
    assert 0 <= edges[0] < edges[-1] <= 168
