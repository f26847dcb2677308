from itertools import pairwise

import pytest
from hypothesis import given
from hypothesis import strategies as st

from lateless.charts.axis import ticks
from lateless.time.clock import Clock, TimeFrame

BERLIN = Clock(TimeFrame("hours", "2027-03-28T00:00:00+01:00", "Europe/Berlin"))


@pytest.mark.parametrize(
    ("clock", "finish", "labels"),
    [
        (Clock(), 0.3, ["0.0", "0.1", "0.2", "0.3"]),
        (Clock(), 4100, ["0", "2,000", "4,000"]),
        (Clock(TimeFrame("minutes")), 100, ["0", "30m", "1h", "1h 30m"]),
        (Clock(TimeFrame("days", "2027-03-03T00:00:00")), 20, ["Mon 8", "Mon 15", "Mon 22"]),
        (Clock(TimeFrame("days", "2027-11-15T00:00:00")), 100, ["Dec", "Jan", "Feb"]),
        (Clock(TimeFrame("weeks", "2027-11-15T00:00:00")), 200, ["2028", "2029", "2030", "2031"]),
    ],
)
def test_ticks_fall_on_round_places(clock, finish, labels):
    assert [tick.label for tick in ticks(clock, 0, finish, 4)] == labels


def test_the_hour_that_a_change_of_clocks_skips_has_no_tick():
    found = [(tick.at, tick.label) for tick in ticks(BERLIN, 0, 3, 4)]
    assert found == [(0, "00:00"), (1, "01:00"), (2, "03:00"), (3, "04:00")]


@given(st.sampled_from([Clock(), Clock(TimeFrame("days")), BERLIN]), st.floats(0, 1e4), st.floats(1e-4, 1e9))
def test_ticks_are_few_in_order_and_in_range(clock, begin, length):
    places = [tick.at for tick in ticks(clock, begin, begin + length, 10)]
    assert 2 <= len(places) <= 12
    assert all(one < other for one, other in pairwise(places))
    assert begin - length * 1e-6 <= places[0] <= places[-1] <= begin + length * (1 + 1e-6)
