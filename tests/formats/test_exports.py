"""Tables as planning tools export them, and as planners in other countries write them."""

from datetime import datetime, time

import pytest

from lateless import LatelessError, LimitExceeded
from lateless.limits import Limits
from tests.support.reading import column, links, problem, refusal, table, task, workbook

THREE = "a,1,{}\nb,2,{}\nc,3,{}\n"


@pytest.mark.parametrize(
    "text",
    [
        "Task,Duration,Immediate Predecessor(s)\n" + THREE.format("—", "", "a and b"),
        "Task,Duration,Predecessor 1,Predecessor 2\n" + THREE.format(",", ",", "a,b"),
        "Task,Duration,Blocked by,Blocked by\n" + THREE.format(",", ",", "a,B"),
        "Task,Duration,Successors\n" + THREE.format("c", "c", ""),
        "Task,Duration,Successors,Predecessors\n" + THREE.format("c,", "c,", ",a & b"),
        "Task,Duration,After\n" + THREE.format("", "\nTask,Duration,After", "a;b"),
        "Task,Duration,After\n" + THREE.format("", "", "a;b") + "\nExported on Monday by Ann\n",
        "Task,Timing,,After\n,Duration,Due,\n" + THREE.format("5,", "5,", "9,a;b"),
    ],
)
def test_ways_to_say_that_c_waits_for_a_and_b(text):
    made = table(text)
    assert column(made, "id") == ["a", "b", "c"]
    assert links(made) == [[], [], ["a", "b"]]


def test_a_last_task_without_a_duration_is_no_note():
    error = refusal(table, "Task,Duration\na,1\nb,2\nPaint the hall,\n")
    assert (error.row, error.field) == (4, "duration")


def test_an_unknown_successor_is_refused_at_its_row():
    error = refusal(table, "Task,Duration,Successors\npaint,1,\nsand,1,pant\n")
    assert error.row == 3
    assert 'comes before "pant", which is not a task. Did you mean "paint"?' in str(error)


@pytest.mark.parametrize("header", ["#", "No.", "WBS"])
def test_a_numbering_names_the_tasks_only_where_links_use_it(header):
    text = header + ",Task,Duration,Predecessors\n1,dig,1,\n2,fill,1,{}\n"
    assert column(table(text.format("#1")), "after") == [(), (1,)]
    assert column(table(text.format("dig")), "id") == ["dig", "fill"]
    assert column(table(text.format("")), "id") == ["dig", "fill"]


@pytest.mark.parametrize(
    ("header", "levels"), [("Outline Level", "1 1 2 2 3 1"), ("WBS", "1 2 2.1 2.2 2.2.1 3")]
)
def test_summary_tasks_are_no_work_and_hand_down_their_links(header, levels):
    rows = ["1,1 day?,", "2,5 days,1", "3,2 edays,", "4,,3", "5,3 days,", "6,1 wk,2"]
    lines = [f"{row},{level}" for row, level in zip(rows, levels.split(), strict=True)]
    made = table("\n".join([f"ID,Duration,Predecessors,{header}", *lines]), unit="days")
    assert column(made, "duration") == [1, 0, 2, 0, 3, 7]
    assert links(made) == [[], [3, 4], [1], [5], [1, 3], [2]]
    assert any('"2", "4"' in warning for warning in made.warnings)


def test_days_beside_hours_get_a_warning():
    assert "24 hours" in table("Task,Duration\na,1 day\nb,4 hrs\n").warnings[0]
    assert table("Task,Duration\na,1 day\nb,4 days\n").warnings == ()


def test_inherited_links_count_towards_the_limit():
    rows = [f"{n},1,,1" for n in range(1, 6)] + ["6,1,1;2;3;4;5,1"] + [f"{n},1,,2" for n in range(7, 12)]
    text = "\n".join(["ID,Duration,After,Outline Level", *rows])
    refusal(table, text, limits=Limits(arcs=20), kind=LimitExceeded)


def test_an_issue_trackers_export():
    text = (
        "Summary,Issue key,Due date,Original Estimate,"
        "Inward issue link (Blocks),Inward issue link (Cloners)\n"
        "Login,AB-1,,28800,,AB-2\n"
        "Ship,AB-2,02/Mar/27 12:00 AM,3600,AB-1,\n"
    )
    assert "--unit seconds" in str(refusal(table, text, start="2027-03-01"))
    made = table(text, start="2027-03-01", unit="seconds")
    assert column(made, "after") == [(), ("AB-1",)]
    assert column(made, "due") == [None, 86_400]
    assert any("00:00" in warning for warning in made.warnings)


@pytest.mark.parametrize(
    ("header", "ready", "due"),
    [
        ("Aufgabe;Dauer (Std.);Frühester Start;Fällig am;Vorgänger", "Mo, 01.03.2027", "2. Mrz 2027"),
        ("Tâche;Durée en heures;Début au plus tôt;ECHEANCE;Prédécesseurs", "1 mars 2027", "2-mars-27"),
        ("Tarea;Duración (horas);Ready;Fecha límite;Depende de", "1 de marzo de 2027", "2-mar-27"),
        ("Задача;Длительность, ч;Раннее начало;Срок;Предшественники", "01.03.2027", "2 марта 2027 г."),
        ("Task;Duration (h);Ready;Due;After", "2027/3/1", "2027年3月2日"),
    ],
)
def test_other_languages(header, ready, due):
    assert table(f"{header}\na;1,5;{ready};;\nb;2;;{due};a\n") == problem(
        task("a", 1.5), task("b", 2, due=48, after=["a"]), start="2027-03-01", unit="hours"
    )


def test_a_date_and_an_hour_in_two_columns():
    header = ["Task", "Hours", "Due time", "Due date"]
    cells = workbook(header, ["a", 1, time(14, 30), datetime(2027, 3, 2)], ["b", 1, None, "2027-03-02"])
    for data in (cells, ",".join(header) + "\na,1,2:30 PM,2027-03-02\nb,1,,2027-03-02\n"):
        assert column(table(data, start="2027-03-01"), "due") == [38.5, 48]


def test_the_hours_of_one_day_follow_its_clock():
    text = "Task,Hours,Ready,Due\na,1,8:00 AM,13:30\n"
    assert column(table(text), "due") == [13.5]
    made = table(text, start="2027-03-28", timezone="Europe/Berlin")
    assert (made.tasks[0].release, made.tasks[0].due) == (7, 12.5)
    assert "time of day" in str(refusal(table, text, start="2027-03-28T06:00"))


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("Task,Hours,Ready\na,1,4-Mar\n", "no year"),
        ("Task,Hours,Due\na,1,2027-03-02\n", "--start"),
        ("a,1\nb,2\n", "header row"),
        ("Task,Hours\nMalowanie ścian,1\n".encode("cp1250"), 'cp1250 gives "ścian"'),
    ],
)
def test_a_refusal_names_the_way_out(text, words):
    assert words in str(refusal(table, text, kind=LatelessError))


def test_headers_that_only_resemble_a_field_are_meta():
    made = table("Task hours,Task,Duration,Weight (kg)\n5,a,1,80\n")
    assert made.tasks[0].meta == {"Task hours": "5", "Weight (kg)": "80"}
