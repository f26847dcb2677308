"""Tasks, links, summaries, constraints and progress of Project XML, judged by the dates that come out."""

import pytest

import lateless
from lateless.limits import Limits
from tests.support.data import DATA, needs_data
from tests.support.project_files import (
    FF,
    FS,
    SF,
    SS,
    element,
    hours,
    link,
    march,
    planned,
    project,
    task,
)


@needs_data
def test_a_file_with_little_in_it_gets_the_usual_calendar():
    result = lateless.solve(lateless.read(DATA / "inputs" / "project.xml"))
    assert (result.value, result.time.unit, result.schedule[1].end) == (7, "days", "2027-03-09T17:00:00")
    assert "no calendar" in result.warnings[0]


@pytest.mark.parametrize(
    ("entry", "dates"),
    [
        (link(1), "Fri 5 08:00 - Fri 5 17:00"),
        (link(1, FS, 1), "Mon 8 08:00 - Mon 8 17:00"),
        (link(1, FS, -1), "Thu 4 08:00 - Thu 4 17:00"),
        (link(1, SS, 1), "Tue 2 08:00 - Tue 2 17:00"),
        (link(1, FF), "Thu 4 08:00 - Thu 4 17:00"),
        (link(1, SF, 2), "Tue 2 08:00 - Tue 2 17:00"),
        (link(1, FS, LinkLag=3 * 14400, LagFormat=8), "Mon 8 08:00 - Mon 8 17:00"),
        (link(1, SS, LinkLag=50, LagFormat=19), "Wed 3 08:00 - Wed 3 17:00"),
        (link(1, None), "Fri 5 08:00 - Fri 5 17:00"),
    ],
)
def test_a_link(entry, dates):
    found, warnings = planned(project(task(1, "prime", 4), task(2, "coat", 1, entry)))
    assert (found["coat"], warnings) == (dates, "")


def test_names_are_ids_where_they_tell_tasks_apart():
    rows = [task(0, "House", OutlineLevel=0), task(4, "Test"), task(5, None, IsNull=1), task(6, "Test")]
    problem = lateless.read(project(*rows, task(7, None), task(8, "Test #4"), task(9, "Ship")))
    assert [each.id for each in problem.tasks] == ["Test #4 (2)", "Test #6", "Task #7", "Test #4", "Ship"]
    assert problem.tasks[0].meta == {"UID": 4}


def test_subtasks_take_over_the_links_and_the_release_of_their_summaries():
    found, _ = planned(
        project(
            task(1, "permit", 1, OutlineLevel=1),
            task(2, "build", 30, link(1), OutlineLevel=1),
            task(3, "walls", 30, OutlineLevel=2, ConstraintType=4, ConstraintDate=march(3)),
            task(4, "north", 2, OutlineLevel=3),
            task(5, "drains", 1, OutlineLevel=2),
            task(6, "move in", 1, link(2), OutlineLevel=1),
        )
    )
    assert found["drains"] == "Tue 2 08:00 - Tue 2 17:00"
    assert found["north"] == "Wed 3 08:00 - Thu 4 17:00"
    assert found["build"] == "Thu 4 17:00 - Thu 4 17:00"
    assert found["move in"] == "Fri 5 08:00 - Fri 5 17:00"


def test_a_summary_starts_with_its_first_subtask():
    found, warnings = planned(
        project(
            task(1, "build", 3, OutlineNumber="1"),
            task(2, "roof", 1, link(3), OutlineNumber="1.1", Start=march(3)),
            task(3, "walls", 2, OutlineNumber="1.2", Start=march(1)),
            task(4, "inspect", 1, link(1, SS, 1), OutlineNumber="2"),
        )
    )
    assert found["inspect"] == "Tue 2 08:00 - Tue 2 17:00"
    assert 'starts first in the file: "build"' in warnings


@pytest.mark.parametrize(
    ("kind", "day", "hour", "start", "lateness"),
    [
        (2, 4, 8, march(4), 0),
        (3, 8, 17, march(5), 0),
        (4, 6, 8, march(8), None),
        (5, 4, 8, march(1), -3),
        (6, 8, 17, march(5), None),
        (7, 1, 17, march(1), 1),
    ],
)
def test_a_constraint(kind, day, hour, start, lateness):
    data = project(task(1, "pour", 2, ConstraintType=kind, ConstraintDate=march(day, hour)))
    result = lateless.solve(lateless.read(data))
    assert (result.schedule[0].start, result.schedule[0].lateness) == (start, lateness)
    assert any("can be missed" in warning for warning in result.warnings) == (lateness is not None)


def test_a_deadline_is_a_due():
    result = lateless.solve(lateless.read(project(task(1, "pour", 6, Deadline=march(5, 17)))))
    assert (result.objective, result.value) == ("max_lateness", 1)


@pytest.mark.parametrize("manual", [1, None])
def test_a_task_that_was_placed_by_hand_starts_no_earlier(manual):
    found, warnings = planned(project(task(1, "open", 1, Manual=manual, Start=march(4))))
    assert found["open"] == "Thu 4 08:00 - Thu 4 17:00"
    assert "placed by hand" in warnings


def test_a_task_may_be_placed_before_the_start_of_the_project():
    found, _ = planned(project(task(1, "ask", Manual=1, Start=march(1)), task(2, "dig"), StartDate=march(3)))
    assert found == {"ask": "Mon 1 08:00 - Mon 1 17:00", "dig": "Wed 3 08:00 - Wed 3 17:00"}


def test_a_missing_duration_comes_from_the_dates_or_the_work():
    rows = task(1, "a", None, Start=march(1), Finish=march(8, 17)), task(2, "b", None, Work=hours(16))
    assert [each.duration for each in lateless.read(project(*rows)).tasks] == [6, 2]


def test_an_inactive_task_takes_no_time():
    rows = task(1, "a"), task(2, "b", 5, link(1, FS, 2), Active=0), task(3, "c", 1, link(2))
    found, warnings = planned(project(*rows))
    assert found["c"] == "Tue 2 08:00 - Tue 2 17:00"
    assert "inactive" in warnings


def under_way(**fields):
    return project(
        task(1, "dig", 2, PercentComplete=100, ActualStart=march(1), ActualFinish=march(3, 17)),
        task(
            2,
            "pour",
            3,
            link(1),
            PercentComplete=33,
            ActualStart=march(4),
            RemainingDuration=hours(16),
            Finish=march(8, 17),
        ),
        task(3, "fence", 1, link(1, FS, 3), Start=march(9)),
        task(4, "test", 1, link(2, SS, 4), Start=march(10)),
        task(5, "walls", 1, link(2), Start=march(9)),
        **fields,
    )


def test_work_goes_on_from_what_has_happened():
    assert [each.done for each in lateless.read(under_way()).tasks[:3]] == [1, pytest.approx(1 / 3), None]
    found, warnings = planned(under_way())
    assert found["pour"].endswith("Mon 8 17:00")
    assert [found[name][:6] for name in ("fence", "test", "walls")] == ["Tue 9 ", "Wed 10", "Tue 9 "]
    assert warnings == ""


def test_no_work_is_left_before_the_status_date():
    found, warnings = planned(under_way(StatusDate=march(9, 17)))
    assert found["pour"].endswith("Thu 11 17:00")
    assert [found[name][:6] for name in ("fence", "test", "walls")] == ["Wed 10", "Wed 10", "Fri 12"]
    assert '"pour", "fence", "walls"; see --now' in warnings
    assert planned(under_way(StatusDate=march(9, 17)), now=march(3, 17)) == planned(under_way())


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (project(task(1, "a"), ScheduleFromStart=0), "back from its finish"),
        (project(task(1, "a", ConstraintType=1, Start=march(9))), "as late as possible"),
        (project(task(1, "a", LevelingDelay=4800, Start=march(2))), "levelling delays"),
        (project(task(1, "a", Start=march(1), Finish=march(4, 17))), "in one piece"),
        (project(task(1, "a", Start=march(1), Finish=march(1, 10))), "do not fit"),
        (project(task(1, "a", Priority=900)), "priorities"),
        (project(task(1, "a", ExternalTask=1, Start=march(1))), "another file"),
        (project(task(1, "a", 1, link(77))), "not in the file"),
        (project(task(1, "a"), task(2, "b", None)), "no duration"),
        (
            project(task(1, "a"), assignments=[element("Assignment", TaskUID=1, ResourceUID=3)]),
            "not in the file",
        ),
    ],
)
def test_what_a_problem_cannot_hold_gets_one_warning(data, words):
    found, warnings = planned(data)
    assert found["a"] == "Mon 1 08:00 - Mon 1 17:00"
    assert words in warnings
    assert "\n" not in warnings


def test_options_win_over_the_file():
    data = project(task(1, "a", 2), task(2, "b", 1, link(1)), task(3, "c", 3))
    assert lateless.solve(lateless.read(data, processors=1)).value == 6
    assert planned(data, start="2027-03-05")[0]["b"] == "Tue 9 08:00 - Tue 9 17:00"
    assert planned(data, calendar="mon-sun 6-14")[0]["b"] == "Wed 3 08:00 - Thu 4 08:00"


def test_a_projectlibre_file_is_read_by_the_xml_within():
    data = project(task(1, "a", 2))
    pod = b"\xac\xed\x00\x05t\xff@@@@@@@@@@ProjectLibreSeparator_MSXML@@@@@@@@@@" + data
    assert lateless.read(pod, limits=Limits()) == lateless.read(data)


def test_projectlibre_places_a_task_before_the_start_by_a_latest_date():
    early = task(1, "ask", Start=march(2), ConstraintType=5, ConstraintDate=march(2))
    found, _ = planned(project(early, task(2, "hear", 1, link(1)), task(3, "dig"), StartDate=march(8)))
    assert [dates[:5] for dates in found.values()] == ["Tue 2", "Wed 3", "Mon 8"]


def test_a_duration_in_percent_gives_way_to_the_dates():
    odd = task(1, "a", None, Duration="PT8H20M0S", DurationFormat=20, Start=march(1), Finish=march(5, 17))
    assert planned(project(odd)) == ({"a": "Mon 1 08:00 - Fri 5 17:00"}, "")


def test_a_link_holds_though_the_file_overrules_it():
    first = task(1, "a", 2, Start=march(1), Finish=march(2, 17))
    found, warnings = planned(project(first, task(2, "b", 1, link(1), Manual=1, Start=march(2))))
    assert found["b"] == "Wed 3 08:00 - Wed 3 17:00"
    assert 'Here the links hold: "b"' in warnings


def test_a_subtask_that_starts_later_than_its_summary_allows_was_placed_by_hand():
    rows = [task(1, "permit", 1, Start=march(1)), task(2, "build", 1, link(1))]
    rows += [
        task(3, "dig", 1, OutlineLevel=2, Start=march(2)),
        task(4, "show", 1, OutlineLevel=2, Start=march(5)),
    ]
    found, warnings = planned(project(*rows))
    assert found["show"] == "Fri 5 08:00 - Fri 5 17:00"
    assert warnings.endswith('start later: "show".')
