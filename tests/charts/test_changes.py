import pytest

import lateless
from lateless import Fixed, Problem, Task
from lateless.charts import gantt_svg
from lateless.charts.changes import say_changes
from lateless.charts.timeline import Timeline
from tests.support.drawn import bars, edges, parsed

BASELINE = [
    {"id": id, "processor": processor, "start": start}
    for id, processor, start in [
        ("cut", "Ann", 0),
        ("glue", "Ann", 2),
        ("sand", "Ann", 4),
        ("oil", "Bob", 0),
        ("old", "Bob", 3),
    ]
]


def replanned(tasks, **more):
    problem = Problem(tasks, ["Ann", "Bob"], baseline=BASELINE, **more)
    result = lateless.solve(problem, algorithm="greedy")
    return dict(say_changes(Timeline.of(problem, result), result)), parsed(gantt_svg(problem, result))


def test_what_changed_is_said_and_the_old_places_are_drawn():
    words, chart = replanned(
        [
            Task("rush", 3, fixed=Fixed(0, "Ann")),
            Task("cut", 2, due=2, fixed=Fixed(3, "Ann")),
            Task("glue", 2, due=1, fixed=Fixed(5, "Ann")),
            Task("sand", 2, fixed=Fixed(3, "Bob")),
            Task("oil", 3, fixed=Fixed(0, "Bob")),
        ]
    )
    assert words == {
        "Changes": "2 moved, 1 reassigned, 1 new, 1 removed; 1 task as before",
        "Newly late": "cut (+3)",
        "Reassigned": "sand (Ann → Bob)",
        "Moved": "cut (3 later), glue (3 later)",
        "New": "rush",
        "Removed": "old",
    }
    assert "Newly late: cut (+3)." in chart.itertext()
    drawn = bars(chart)
    origin, unit = edges(drawn["rush"])[0], float(drawn["rush"].get("width")) / 3
    shadows = {bar.findtext("title"): bar for bar in chart.iterfind(".//g[@class='shadows']/rect")}
    assert sorted(shadows) == ["cut was on Ann, from 0", "glue was on Ann, from 2", "sand was on Ann, from 4"]
    shadow = shadows["sand was on Ann, from 4"]
    assert edges(shadow) == pytest.approx((origin + 4 * unit, origin + 6 * unit), abs=1)
    assert float(shadow.get("y")) < float(drawn["rush"].get("y"))


def test_a_task_that_overruns_is_newly_late():
    words, _ = replanned([Task("cut", 2, due=2, done=0.5)], now=3)
    assert words["Newly late"] == "cut (+2)"


def test_a_plan_that_stays_says_so():
    lengths = {"cut": 2, "glue": 2, "sand": 2, "oil": 3, "old": 1}
    words, chart = replanned([Task(id, length) for id, length in lengths.items()], freeze=9)
    assert words == {"Changes": "none: every task keeps its place"}
    assert "where it was" not in chart.itertext()
