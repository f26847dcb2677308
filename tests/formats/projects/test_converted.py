"""The files that MPXJ reads."""

import sys

import lateless
from lateless import UnreadableInput, UnsupportedFormat, formats
from lateless.limits import Limits
from tests.support.data import DATA, needs_data
from tests.support.project_files import needs_mpxj, planned
from tests.support.reading import refusal

GAN = b"""<?xml version="1.0" encoding="UTF-8"?>
<project name="Porch" webLink="" view-date="2027-03-01" version="3.3" locale="en">
<calendars><day-types><default-week id="1" sun="1" mon="0" tue="0" wed="0" thu="0" fri="0" sat="1"/>
<only-show-weekends value="false"/></day-types>
<date year="" month="3" date="3" type="HOLIDAY"/><date year="2027" month="3" date="4" type="NEUTRAL"/>
</calendars><tasks><taskproperties/>
<task id="3" name="Paint" start="2027-03-01" duration="5" complete="0">
<task id="0" name="Prime" start="2027-03-01" duration="2" thirdDate="2027-03-09" thirdDate-constraint="0">
<depend id="1" type="2" difference="1" hardness="Strong"/></task>
<task id="1" name="Coat" start="2027-03-05" duration="2" complete="0"/></task>
<task id="2" name="Party" start="2027-03-12" duration="1" complete="0"/>
</tasks><resources><resource id="0" name="Kim" function="Default:0"/></resources>
<allocations><allocation task-id="2" resource-id="0" function="Default:0" load="100.0"/></allocations>
<vacations><vacation start="2027-03-12" end="2027-03-16" resourceid="0"/></vacations><roles/></project>"""


def week_of(days):
    hours = "(0||0(s|08:00|f|16:00)())"
    listed = "".join(f"(0||{day}()({hours * (day in days)}))" for day in range(1, 8))
    return f"(0||CalendarData()((0||DaysOfWeek()({listed}))))"


def xer():
    """A lag on the five-day week of its predecessor, and a level of effort that holds nothing up."""
    tables = {
        "CALENDAR clndr_id clndr_name clndr_type day_hr_cnt clndr_data": [
            [1, "Five", "CA_Base", 8, week_of(range(2, 7))],
            [2, "Seven", "CA_Base", 8, week_of(range(1, 8))],
        ],
        "PROJECT proj_id proj_short_name clndr_id plan_start_date export_flag": [
            [1, "P", 1, "2027-03-01 08:00", "Y"]
        ],
        "TASK task_id proj_id clndr_id task_type task_code task_name target_drtn_hr_cnt remain_drtn_hr_cnt": [
            [1, 1, 1, "TT_Task", "A10", "Копать", 32, 32],
            [2, 1, 2, "TT_Task", "A20", "Pour", 8, 8],
            [3, 1, 1, "TT_LOE", "A30", "Oversee", 400, 400],
        ],
        "TASKPRED task_pred_id task_id pred_task_id proj_id pred_proj_id pred_type lag_hr_cnt": [
            [1, 2, 1, 1, 1, "PR_FS", 16],
            [2, 2, 3, 1, 1, "PR_FF", 0],
        ],
    }
    lines = [["ERMHDR", "19.12", "2027-02-01", "Project", "", "", "", "", "USD"]]
    for head, rows in tables.items():
        name, *columns = head.split()
        lines += [["%T", name], ["%F", *columns], *(["%R", *row] for row in rows)]
    return "".join("\t".join(map(str, line)) + "\r\n" for line in [*lines, ["%E"]]).encode()


@needs_mpxj
def test_a_ganttproject_file():
    found, warnings = planned(GAN)
    assert (found["Coat"], found["Party"]) == ("Fri 5 08:00 - Mon 8 17:00", "Tue 16 08:00 - Tue 16 17:00")
    assert 'start later: "Party"' in warnings
    every_day = GAN.replace(b'value="false"', b'value="true"')
    assert planned(every_day)[0]["Coat"] == "Fri 5 08:00 - Sat 6 17:00"


@needs_mpxj
def test_a_primavera_file():
    found, warnings = planned(xer())
    assert found["Копать"] == "Mon 1 08:00 - Thu 4 16:00"
    assert found["Pour"] == "Tue 9 08:00 - Tue 9 16:00"
    assert 'left out: "Oversee"' in warnings


@needs_mpxj
@needs_data
def test_a_project_file_gives_the_problem_of_its_xml():
    folder = DATA / "data" / "ms-project"
    problem = lateless.read(folder / "task-links-project2019-mpp14.mpp")
    assert problem == lateless.read(folder / "task-links-project2019-mspdi.xml")


@needs_mpxj
@needs_data
def test_a_primavera_file_whose_work_is_finished():
    (_, activity) = lateless.read(DATA / "data" / "ms-project" / "PredecessorCalendar.xer").tasks
    assert (activity.id, activity.duration, activity.done) == ("Test", 3, 1)


@needs_mpxj
def test_a_damaged_file():
    assert "damaged" in str(refusal(formats.parse, GAN[:400], kind=UnreadableInput))


def test_input_that_needs_limits_never_reaches_java():
    error = refusal(formats.parse, GAN, limits=Limits(), kind=UnsupportedFormat)
    assert "In GanttProject, choose Export" in str(error)


def test_without_the_extra_the_refusal_says_how_to_get_it(monkeypatch):
    monkeypatch.setitem(sys.modules, "mpxj", None)
    assert "pip install '.[mpxj]'" in str(refusal(formats.parse, GAN, kind=UnsupportedFormat))
