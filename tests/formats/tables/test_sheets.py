"""A workbook's further sheets."""

from datetime import date, datetime

import lateless
from tests.support.command import EXAMPLES
from tests.support.reading import doubts, links, refusal, table, workbook

TASKS = [["Task", "Hours", "Owner", "Wood"], ["cut", 2, "Ann", "oak"], ["glue", 1, None, "ash"]]


def read(sheets, tasks=TASKS, **options):
    def add(book):
        for name, rows in sheets.items():
            sheet = book.create_sheet(name)
            for row in rows:
                sheet.append(row)

    return table(workbook(*tasks, change=add), **{"processors": None} | options)


def test_people_with_their_hours_and_days_off():
    people = [["Name", "Hours", "Speed"], ["Ann", "mon-fri 8-12"], ["Bob", None, 2]]
    off = [["Who", "From", "To"], ["Bob", date(2027, 3, 2), date(2027, 3, 3)], [None, date(2027, 3, 5)]]
    document = read({"People": people, "Days off": off}, start="2027-03-01").to_dict()
    assert document["processors"] == [
        {"id": "Ann", "calendar": {"week": "mon-fri 8-12"}},
        {"id": "Bob", "speed": 2, "calendar": {"off": [["2027-03-02", "2027-03-03"]]}},
    ]
    assert document["calendar"] == {"off": ["2027-03-05"]}


def test_a_count_of_processors_leaves_the_people_unused():
    made = read({"People": [["Name", "Speed"], ["Ann", 2]]}, processors=3)
    assert (made.to_dict()["processors"], '"People"' in doubts(made)) == (3, True)


def test_a_day_off_is_whole_whatever_hour_its_cell_holds():
    made = read({"Holidays": [[datetime(2027, 3, 5, 8), "Fair"]]}, start="2027-03-01")
    assert made.to_dict()["calendar"] == {"off": ["2027-03-05"]}


def test_days_off_need_dates():
    assert "--start" in doubts(read({"Holidays": [[date(2027, 3, 5)], [date(2027, 3, 8)]]}))


def test_a_sheet_of_resources_names_the_columns_of_amounts():
    tasks = [["Task", "Hours", "Crew"], ["cut", 2, 2], ["glue", 1, 3]]
    made = read({"Resources": [["Resource", "Capacity"], ["Crew", 4]]}, tasks)
    assert made.to_dict()["resources"] == [{"id": "Crew", "capacity": 4}]
    assert lateless.solve(made).value == 3


def test_setups_as_a_matrix_or_a_list():
    matrix = [["From \\ to (min)", "Oak", "ash"], ["oak", 0, 20], ["ash", 45, None]]
    rows = [["From", "To", "Minutes"], ["oak", "ash", 20], ["ash", "oak", 45]]
    made = read({"Set-ups": matrix})
    assert [task["family"] for task in made.to_dict()["tasks"]] == ["oak", "ash"]
    assert lateless.solve(made).value * 60 == lateless.solve(read({"Changeovers": rows})).value * 60 == 200


def test_setups_whose_families_no_column_holds():
    assert "set-ups" in doubts(read({"Setups": [[None, "x", "y"], ["x", 0, 1], ["y", 1, 0]]}))


def test_a_sheet_of_links():
    rows = [["Predecessor", "Successor", "Type", "Lag"], ["cut", "glue", "SS", 1]]
    after = read({"Links": rows}).to_dict()["tasks"][1]["after"]
    assert after == [{"task": "cut", "type": "SS", "lag": "1 hours"}]
    assert links(read({"Sheet2": [["Task", "Depends on"], ["glue", "cut"]]})) == [[], ["cut"]]
    wrong = [rows[0], *[rows[1]] * 9, ["cut", "glu"]]
    assert 'row 11 names "glu"' in str(refusal(read, {"Links": wrong}))


def test_the_first_sheet_of_tasks_wins_over_a_slightly_fuller_one():
    sample = [[*TASKS[0], "Progress"], ["sample", 1, "Name", "oak", "50%"]]
    assert [task.id for task in read({"Sample": sample}).tasks] == ["cut", "glue"]


def test_the_template():
    found = lateless.formats.inspect((EXAMPLES / "template.xlsx").read_bytes())
    assert [sheet.role for sheet in found.sheets] == ["tasks", "people", "people", "days off", "setups"]
    assert [notice.message for notice in found.warnings if notice.changes_plan] == []
    assert lateless.check(found.problem, lateless.solve(found.problem, algorithm="greedy")) == []
