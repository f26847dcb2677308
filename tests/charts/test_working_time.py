"""Time off, pauses, set-ups, resources and progress, in the chart and in the terminal."""

import re

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import lateless
from lateless import Fixed, Problem, Processor, Resource, Setup, Task
from lateless.charts import gantt_svg
from lateless.charts.axis import Axis
from lateless.charts.raster import Raster
from lateless.charts.terminal import gantt_lines
from lateless.charts.timeline import Timeline
from lateless.charts.usage import busiest_resources
from lateless.charts.working_time import TimeOff
from tests.support.drawn import bars, edges, parsed, texts

# cut 0–2 and 4–6; a set-up 6–7 and 8–9; paint 9–10, 11–12 and 13–20.
SHOP = Problem(
    [Task("cut", 4, family="oak"), Task("paint", 9, due=15, after=["cut"], uses={"booth": 2})],
    [Processor("saw", calendar={"off": [[2, 4], [7, 8], [12, 13]]})],
    resources=[Resource("booth", 4, calendar={"off": [[10, 11]]})],
    setups=[Setup(default=2)],
)


def solved(problem):
    return problem, lateless.solve(problem, algorithm="greedy")


def stretches(chart, kind):
    path = chart.find(f".//path[@class='{kind}']").get("d")
    return np.array(re.findall(r"M([\d.]+) [\d.]+H([\d.]+)", path), float)


def test_time_off_pauses_and_setups_lie_where_they_are():
    chart = parsed(gantt_svg(*solved(SHOP)))
    origin, finish = edges(bars(chart)["cut"])[0], edges(bars(chart)["paint"])[1]

    def times(places):
        return ((np.array(places) - origin) / (finish - origin) * 20).round(1).tolist()

    assert times(stretches(chart, "time-off")) == [[2, 4], [7, 8], [12, 13]]
    assert times(stretches(chart, "pauses")) == [[2, 4], [10, 11], [12, 13]]
    assert times(edges(bars(chart)["Set-up for paint"])) == [6, 9]
    assert {"set-up", "time off", "paused", "booth: up to 2 of 4 in use"} <= set(chart.itertext())


def test_the_terminal_shows_them_without_colour_or_unicode():
    lines = gantt_lines(Timeline.of(*solved(SHOP)), 87, lambda text, colour: text, unicode=False)
    assert re.fullmatch(r"  saw  \[cut[-=]{4}_{8}[-=]{7}\]~{4}_{4}~{4}\[paint!_!{4}_{4}!{27}\]", lines[0])
    assert lines[1] == "booth  " + " " * 36 + ":" * 44
    assert all(key in "".join(lines[2:]) for key in ("~~ set-up", "__ time off", ".:+# share"))


def test_a_paused_task_is_no_load():
    timeline = Timeline.of(*solved(SHOP))
    axis = Axis(timeline.clock, 0, 20)
    share = Raster(timeline, axis, 20, 1, TimeOff(timeline, axis, 0).pauses).share()
    assert "".join(str(round(cell)) for cell in share[0]) == "11001100010101111111"


@given(st.lists(st.tuples(st.integers(0, 20), st.integers(0, 12), st.integers(1, 3)), min_size=1, max_size=6))
def test_a_resources_peaks_are_those_of_counting_moment_by_moment(uses):
    tasks = [
        Task(n, length, uses={"crew": amount}, fixed=Fixed(start, n))
        for n, (start, length, amount) in enumerate(uses)
    ]
    timeline = Timeline.of(*solved(Problem(tasks, len(tasks), resources=[Resource("crew", 18)])))
    held = np.zeros(32)
    for start, length, amount in uses:
        held[start : start + length] += amount
    found, _ = busiest_resources(timeline, Axis(timeline.clock, 0, 32), 8, 1)
    assert [usage.peak.tolist() for usage in found] == [held.reshape(8, 4).max(axis=1).tolist()] * bool(
        held.any()
    )


def test_under_office_hours_nights_are_narrow_and_a_due_stays_on_its_day():
    tasks = [Task("a", "5d"), Task("b", "3d", after=["a"], due="2027-03-05")]
    chart = parsed(gantt_svg(*solved(Problem(tasks, 1, start="2027-03-01", calendar="mon-fri 9-17"))))
    left, right = edges(bars(chart)["a"]), edges(bars(chart)["b"])
    assert np.diff(stretches(chart, "time-off")).sum() / (right[1] - left[0]) == pytest.approx(0.2, abs=0.01)
    days = ["Mon 1", "Mar 2027", "Tue 2", "Wed 3", "Thu 4", "Fri 5", "Mon 8", "Tue 9", "Wed 10"]
    assert texts(chart, "axis") == days
    mark = chart.find(".//g[@class='dues']/path")
    assert mark.findtext("title") == "b is due Fri 5 Mar 2027 24:00"
    assert left[1] < float(mark.get("d")[1:].split()[0]) < right[0]
    assert "Wed 10 Mar 2027 17:00, 3d late" in bars(chart)["b"].findtext("title")


@pytest.mark.parametrize("length", ["1s", "1h", "2d", "4d", "13d", "40d", "400d", "40000d"])
@pytest.mark.parametrize("week", ["mon-fri 8-12,13-17", "mon-fri 22:00-06:00", "sat", "mon 9:10-9:20"])
def test_an_axis_of_any_length_has_a_few_ticks(week, length):
    problem = Problem([Task("a", length)], 1, start="2027-03-24", timezone="Europe/Berlin", calendar=week)
    assert 1 <= len(texts(parsed(gantt_svg(*solved(problem))), "axis")) <= 32


def test_finished_work_and_now_are_marked():
    tasks = [Task("cut", 4, fixed=Fixed(0)), Task("glue", 4, done=0.25), Task("order", 1, done=True)]
    problem, result = solved(Problem(tasks, 1, now=5))
    chart = parsed(gantt_svg(problem, result))
    assert [bar.findtext("title") for bar in bars(chart).values()] == [
        "cut: 0 to 4, finished",
        "glue: 5 to 8, 25% done, in the bottleneck",
    ]
    assert chart.find(".//path[@class='now']").get("d").startswith(f"M{bars(chart)['glue'].get('x')} ")
    assert "Not shown: 1 finished task with no known time." in chart.itertext()
    lines = gantt_lines(Timeline.of(problem, result), 35, lambda text, colour: text, unicode=True)
    assert lines[:2] == ["0  [cutxxxxxxxxxxx]    [glue======]", " " * 23 + "^now"]
