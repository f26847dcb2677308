"""Dates, typed links, jobs, machines, people, set-ups and progress."""

import pytest

from lateless import LimitExceeded
from lateless.limits import Limits
from tests.support.reading import column, doubts, links, refusal, table


def written(made, field):
    return [task.get(field) for task in made.to_dict()["tasks"]]


@pytest.mark.parametrize(
    ("start", "end", "options", "duration", "unit"),
    [
        ("2027-03-05", "2027-03-08", {}, 4, "days"),
        ("2027-03-05", "2027-03-08", {"end_day": "excluded"}, 3, "days"),
        ("2027-03-05", "2027-03-08", {"calendar": "mon-fri"}, 2, "days"),
        ("2027-03-05", "2027-03-08", {"calendar": "mon-fri 8-16", "unit": "hours"}, 16, "hours"),
        ("2027-03-05", "2027-03-08", {"calendar": "mon-fri", "off": "2027-03-08"}, 1, "days"),
        ("2027-03-05 15:00", "2027-03-08 09:00", {"calendar": "mon-fri 8-16"}, 2, "hours"),
        ("2027-03-05 08:00", "2027-03-05 09:30", {}, 90, "minutes"),
        ("11/02/2027", "01/03/2027", {}, 19, "days"),
        ("Mon 3/1/27", "Tue 3/2/27", {}, 2, "days"),
        ("30-Dec", "2-Jan", {}, 4, "days"),
        ("5-Mar", "8-Mar", {"start": "2027-03-01", "calendar": "mon-fri"}, 2, "days"),
        ("46447", "46448", {}, 2, "days"),
        ("10:00 PM", "1:00 AM", {}, 3, "hours"),
        ("0", "2.5", {}, 2.5, None),
        ("3", "3", {}, 1, None),
    ],
)
def test_a_duration_from_a_start_and_an_end(start, end, options, duration, unit):
    made = table(f"Task,Start,End\na,{start},{end}\n", **options)
    assert (column(made, "duration"), made.to_dict().get("unit")) == ([duration], unit)


@pytest.mark.parametrize(
    ("dates", "words"),
    [
        ("2027-03-05,2027-03-01", "before it starts"),
        ("01/02/2027,03/04/2027", "--date-order"),
        ("2027-03-05,", "has no duration"),
    ],
)
def test_dates_that_give_no_duration(dates, words):
    error = refusal(table, f"Task,Start,End\nz,2027-01-01,2027-01-02\na,{dates}\n")
    assert (error.row, words in str(error)) == (3, True)


def test_numbered_weeks_include_the_last():
    made = table("Task,Start (week),End (week)\na,1,4\nb,4,5\n")
    assert (column(made, "duration"), made.to_dict()["unit"]) == ([4, 2], "weeks")


def test_the_day_of_completion_is_no_planned_end():
    made = table(
        "Task,Completed at,Start date,Due "
        "date\na,2027-03-09,2027-03-01,2027-03-02\nb,,2027-03-03,2027-03-05\n"
    )
    assert column(made, "duration") == [2, 3]


def test_a_blank_duration_is_counted_like_the_others():
    made = table("Task,Start,Due,Days\na,2027-03-01,2027-03-03,2\nb,2027-03-02,2027-03-09,\n")
    assert column(made, "duration") == [2, 7]


def test_a_start_and_a_due_show_what_the_durations_count():
    made = table("Task,Start,Due,Duration\na,2027-03-01,2027-03-03,2\nb,2027-03-02,2027-03-09,7\n")
    assert (made.to_dict()["unit"], column(made, "due")) == ("days", [3, 9])


def test_the_planned_dates_bind_only_on_request():
    text = "Task,Start,End\na,2027-03-01,2027-03-02\nb,2027-03-04,2027-03-04\n"
    assert '--column release="Start"' in doubts(table(text))
    made = table(text, columns={"release": "Start", "due": "End"})
    assert [column(made, field) for field in ("duration", "release", "due")] == [[2, 1], [0, 3], [2, 4]]


@pytest.mark.parametrize(
    ("cell", "link"),
    [
        ("1SS", {"type": "SS"}),
        ("1FS+2 days", {"lag": "2 days"}),
        ("1 ff - 1d", {"type": "FF", "lag": "-1 d"}),
        ("1+2d", {"lag": "2 d"}),
        ("1SS+2", {"type": "SS", "lag": "2 hours"}),
        ("1FS+50%", {"lag": 2}),
        ("1FS+3 ehrs", {"lag": "3 hrs", "elapsed": True}),
        ("1AA+1 Tag", {"type": "SS", "lag": "1 tag"}),
        ("1[FS+1 wk]", {"lag": "1 wk"}),
        ("1FS+2 mons", {"lag": "8 weeks"}),
        ("1 (SF)", {"type": "SF"}),
        ("1-SS=P2D", {"type": "SS", "lag": "2 d"}),
        ("after:1", {"type": "SS"}),
    ],
)
def test_a_link_with_a_type_or_a_lag(cell, link):
    assert written(table(f"ID,Hours,Predecessors\n1,4,\n2,1,{cell}\n"), "after")[1] == [{"task": 1, **link}]


def test_a_type_and_a_lag_for_each_link():
    text = 'ID,Hours,After,Relation,Lag (min)\na,1,,,\nb,1,,,\nc,1,"a,b","FS,Start to Start","0,30"\n'
    assert written(table(text), "after")[2] == ["a", {"task": "b", "type": "SS", "lag": "30 min"}]
    assert "has 2 links" in str(refusal(table, text.replace("0,30", "0,1,2")))


def test_a_jobs_steps_run_by_their_numbers_and_it_is_due_once():
    made = table(
        "Order,Op,Machine,Duration,Due\nA,20,mill,1,9\nA,10,saw,2,9\nB,10,saw,3,5\n", processors=None
    )
    assert column(made, "id") == ["A/20", "A/10", "B/10"]
    assert (links(made), column(made, "due")) == ([["A/10"], [], []], [9, None, 5])


@pytest.mark.parametrize("header", ["job,task,machine,duration", "Auftrag,AVO,Arbeitsplatz,Dauer"])
def test_steps_are_known_by_their_numbers(header):
    made = table(f"{header}\n7,0,saw,3\n7,1,mill,2\n8,0,saw,2\n8,1,mill,1\n", processors=None)
    assert (links(made), doubts(made)) == ([[], ["7/0"], [], ["8/0"]], "")


def test_a_column_that_may_be_the_machines_of_the_steps_is_pointed_out():
    text = "Job,Op,Shop,Duration\n7,1,Cutting,3\n7,2,Paint,2\n8,1,Cutting,2\n8,2,Paint,1\n"
    assert '--column allowed="Shop"' in doubts(table(text))


def test_a_row_for_each_link():
    made = table("Task,Hours,After,Type\na,1,,\nb,2,,\nc,3,a,\nc,3,b,SS\n")
    assert written(made, "after") == [None, None, ["a", {"task": "b", "type": "SS"}]]


def test_durations_that_are_about_the_days_between_their_dates():
    text = "Task,Start,Due,Duration\na,2027-10-07,2027-11-10,33\nb,2027-10-14,2027-11-10,26\nc,soon,,3\n"
    assert table(text).to_dict()["unit"] == "days"


def test_a_jobs_steps_side_by_side():
    made = table("Job,Op1 machine,Op1 time,Op2 machine,Op2 time\nx,A,3,B,2\ny,B,2,,\n", processors=None)
    assert (written(made, "allowed"), links(made)) == ([["A"], ["B"], ["B"]], [[], ["x/Op1 time"], []])


def test_a_column_of_ticks_for_each_machine():
    made = table("Job,Duration,Machine 1,Machine 2\na,3,1,0\nb,1,1,1\n")
    assert written(made, "allowed") == [["Machine 1"], ["Machine 1", "Machine 2"]]
    assert "durations=" in str(refusal(table, "Job,Machine 1,Machine 2\na,3,4\nb,1,2\n"))


@pytest.mark.parametrize(
    "text",
    [
        "From,To,Task,Days\n1,2,a,3\n1,3,b,5\n2,3,c,4\n3,4,d,2\n",
        "Arrow,Task,Days\n1-2,a,3\n1-3,b,5\n2-3,c,4\n3-4,d,2\n",
    ],
)
def test_a_network_on_arrows(text):
    assert links(table(text)) == [[], [], ["a"], ["b", "c"]]
    assert links(table(text, columns={"events": ""})) == [[]] * 4


def test_periods_are_no_arrows():
    assert links(table("Task,From,To,Days\na,0,2,2\nb,2,5,3\nc,5,6,1\n")) == [[]] * 3


def test_a_planners_month():
    made = table("Task,Duration\na,3 mons\n", unit="weeks")
    assert (column(made, "duration"), "4 weeks" in doubts(made)) == ([12], True)


def test_working_days_in_the_cells():
    assert table("Task,Duration,Ready\na,5 working days,2027-03-04\n").to_dict()["calendar"] == "mon-fri"


def test_slurms_accounting():
    made = table("JobID|Elapsed|State\n7|00:10:00|COMPLETED\n7.batch|00:10:00|COMPLETED\n8|01:00:00|FAILED\n")
    assert (column(made, "id"), written(made, "done")) == ([7, 8], [None, None])


def test_steps_without_numbers_run_in_the_order_of_their_rows():
    made = table("Job,Machine,Duration\nA,saw,1\n,mill,2\nB,mill,3\n", processors=None)
    assert links(made) == [[], ["A/1"], []]
    assert "order of their rows" in doubts(made)


def test_tasks_of_one_order_are_chained_only_on_request():
    text = "Order,Task,Duration\n7,cut,1\n7,glue,2\n8,fold,3\n"
    assert '--column step="Task"' in doubts(table(text))
    assert links(table(text, columns={"step": "Task"})) == [[], ["cut"], []]


def test_a_step_with_a_row_for_each_machine():
    made = table("Job,Operation,Machine,Time\nA,1,x,4\nA,1,y,2\nA,2,x,3\n", processors=None)
    assert (written(made, "durations"), links(made)) == ([{"x": 4, "y": 2}, {"x": 3}], [[], ["A/1"]])


def test_a_blank_time_bars_a_machine_and_skips_a_stage():
    text = "Job,Saw,Mill,Due,After\na,1,2,9,\nb,,3,,a\n"
    made = table(text, columns={"durations": ["Saw", "Mill"]})
    assert written(made, "durations") == [{"Saw": 1, "Mill": 2}, {"Mill": 3}]
    made = table(text, columns={"stages": "Saw,Mill"})
    assert column(made, "id") == ["a/Saw", "a/Mill", "b/Mill"]
    assert (links(made), column(made, "due")) == ([[], ["a/Saw"], ["a/Mill"]], [None, 9, None])
    refusal(table, text, columns={"stages": "Saw,Mill"}, limits=Limits(tasks=2), kind=LimitExceeded)


OWNERS = 'Task,Duration,Owner\na,1,Ann\nb,1,"ann / Bob"\nc,1,TBD\n'


def test_an_owner_is_one_of_those_named():
    made = table(OWNERS, processors=None)
    assert (list(made.processor_ids), written(made, "allowed")) == (
        ["Ann", "Bob"],
        [["Ann"], ["Ann", "Bob"], None],
    )
    assert made.tasks[0].meta == {"Owner": "Ann"}


@pytest.mark.parametrize("processors", [2, "saw,mill"])
def test_owners_who_are_not_the_processors_stay_unused(processors):
    made = table(OWNERS, processors=processors)
    assert (written(made, "allowed"), '"Owner"' in doubts(made)) == ([None] * 3, True)


def test_resources_with_amounts():
    made = table(
        "Task,Duration,Resources\na,1,\"Kim[50%], crew x2\"\nb,1,{'crew': 3}\nc,1,\n", processors=None
    )
    assert written(made, "uses") == [{"Kim": 0.5, "crew": 2}, {"crew": 3}, None]
    assert made.to_dict()["resources"] == [{"id": "Kim"}, {"id": "crew", "capacity": 3}]


def test_a_column_named_after_a_resource():
    made = table("Task,Duration,Crew\na,1,2\nb,1,\n", resource="crew=3", processors=None)
    assert (written(made, "uses"), made.to_dict()["processors"]) == ([{"crew": 2}, None], "unlimited")


def test_a_familys_setup_is_needed_on_a_change():
    text = "Task,Hours,Family,Setup (min)\na,1,oak,30\nb,1,oak,30\nc,1,ash,15\n"
    assert table(text).to_dict()["setups"] == [
        {"families": ["oak", "ash"], "matrix": [[0, "15 min"], ["30 min", 0]], "first": ["30 min", "15 min"]}
    ]
    assert column(table(text, columns={"family": ""}), "duration") == [1.5, 1.5, 1.25]
    assert '--column family="Colour"' in doubts(table(text.replace("Family", "Colour")))


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("% Complete", ("100", "25", "0")),
        ("Progress", ("1", "0.25", "")),
        ("Pct done", ("100%", "25 %", "0%")),
        ("Remaining", ("0", "3", "4")),
        ("Status,Progress", ("✔ Done,", "In progress,25", "To do,")),
        ("Active,Progress", ("No,", "Yes,25", "Yes,")),
    ],
)
def test_progress(header, cells):
    made = table("Task,Duration,{}\na,4,{}\nb,4,{}\nc,4,{}\n".format(header, *cells))
    assert written(made, "done") == [1, 0.25, None]


def test_more_may_remain_than_was_planned():
    assert column(table("Task,Duration,Remaining\na,4,6\nb,4,2\n"), "duration") == [6, 4]


def test_a_status_that_is_not_understood_is_pointed_out():
    assert '"klaar"' in doubts(table("Task,Duration,Status\na,4,klaar\nb,4,open\n"))


def test_a_finished_plan_is_a_record():
    made = table("Task,Duration,Status\na,4,Done\nb,4,Done\n")
    assert (written(made, "done"), "planned anew" in doubts(made)) == ([None, None], True)
