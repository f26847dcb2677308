import unicodedata

import pytest

from lateless import LatelessError, formats
from tests.support.reading import column, problem, refusal, table, task

CLEAN = """Task,Duration (min),Ready,Due date,Depends on
Démolir,90,2027-03-01 08:00,2027-03-02 17:00,
sand,1200.5,,2027-03-14,Démolir
paint,45,,2027-03-15 12:00,"sand, Démolir"
"""
SEMICOLONS = CLEAN.replace(",", ";").replace("sand; ", "sand, ")
EXPECTED = problem(
    task("Démolir", 90, due="2027-03-02T17:00"),
    task("sand", 1200.5, due="2027-03-15T00:00", after=["Démolir"]),
    task("paint", 45, due="2027-03-15T12:00", after=["sand", "Démolir"]),
    start="2027-03-01T08:00",
    unit="minutes",
)
SAVED_AS = {
    "clean": CLEAN,
    "bom": CLEAN.encode("utf-8-sig"),
    "utf-16 with tabs": SEMICOLONS.replace(";", "\t").encode("utf-16"),
    "utf-16 without a mark": CLEAN.encode("utf-16-be"),
    "cp1252": CLEAN.encode("cp1252"),
    "decomposed accents": unicodedata.normalize("NFD", CLEAN),
    "crlf": CLEAN.replace("\n", "\r\n"),
    "cr": CLEAN.replace("\n", "\r"),
    "decimal comma": SEMICOLONS.replace("1200.5", "1.200,5"),
    "spaced thousands": SEMICOLONS.replace("1200.5", "1\u202f200,5"),
    "comma thousands": CLEAN.replace("1200.5", '"1,200.5"'),
    "sep line": "sep=;\n" + SEMICOLONS,
    "title": "Kitchen, March; second draft\n\nDuration,2 weeks\n" + CLEAN,
    "blank rows": CLEAN.replace("\n", "\n,,,,\n \n"),
    "stray spaces": CLEAN.replace(",", " , ").replace('"\n', '" \n'),
    "trailing separator": CLEAN.replace("\n", ",\n"),
    "other headers": CLEAN.replace(
        CLEAN.split("\n")[0], "NAME,processing_time_min,Earliest Start,deadline,Predecessor(s)"
    ),
    "units row": CLEAN.replace(" (min)", "").replace("on\n", "on\n,(min),,,\n"),
    "units in cells": CLEAN.replace(",90,", ",1:30,").replace(",45,", ",0.75 h,"),
    "total": CLEAN + "Total,1335.5,,,\n",
    "nameless total": CLEAN + ",1335.5,,,\n",
    "day first": CLEAN.replace("2027-03-14", "14/03/2027").replace("2027-03-02", "02/03/2027"),
    "dashes for nothing": CLEAN.replace(",,", ",-,").replace("17:00,", "17:00,none"),
    "links in another case": CLEAN.replace('"sand, ', '"Sand; '),
    "code fence": f"```csv\n{CLEAN}```\n",
    "markdown": "".join(f"| {line} |\n" for line in SEMICOLONS.splitlines())
    .replace(";", " | ")
    .replace("on |\n", "on |\n|---|--:|---|---|---|\n"),
}


@pytest.mark.parametrize("name", ["plan.csv", None])
@pytest.mark.parametrize("way", SAVED_AS)
def test_files_as_they_are_really_saved(way, name):
    assert table(SAVED_AS[way], name=name) == EXPECTED


@pytest.mark.parametrize(
    ("text", "flag", "options", "field", "values"),
    [
        (
            "id,duration\nПокраска,1".encode("cp1251"),
            'cp1251 gives "Покраска"',
            {"encoding": "cp1251"},
            "id",
            ["Покраска"],
        ),
        ("id,duration\nčištění,1".encode("cp1250"), "--encoding", {"encoding": "cp1250"}, "id", ["čištění"]),
        ("id,duration\n塗装,1".encode("cp932"), "--encoding", {"encoding": "cp932"}, "id", ["塗装"]),
        ("id;duration\na;1.200", "--decimal", {"decimal": "comma"}, "duration", [1200]),
        ('id,duration\na,"1,200"', "--decimal", {"decimal": "point"}, "duration", [1200]),
        ("id,hours,ready,due\na,1,2027-04-01,03/04/2027", "--date-order", {"date_order": "dmy"}, "due", [72]),
        ("id,duration,ready\na,1,2027-04-01", "--unit", {"unit": "days"}, "duration", [1]),
        ("id,hours,ready,due\na,1,2027-04-01,8", "--unit", {"unit": "days"}, "due", [8]),
        ("id,hours,ready,due\na,1,46447,46447.5", "--serial-dates", {"serial_dates": "true"}, "due", [12]),
        ("id,hours,due\na,1,2027-04-01", "--start", {"start": "2027-04-01"}, "due", [24]),
        ("id,duration,due,deadline\na,1,2,3", "--column due=", {"columns": ["due=Deadline"]}, "due", [3]),
        (
            "id,Duur (h)\na,2",
            "--column duration=",
            {"columns": {"duration": "duur"}, "unit": "m"},
            "duration",
            [120],
        ),
    ],
)
def test_a_doubt_names_the_flag_that_settles_it(text, flag, options, field, values):
    assert flag in str(refusal(table, text, kind=LatelessError))
    assert column(table(text, **options), field) == values


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        ("paint,2,sandd,", 'task "paint" comes after "sandd", which is not a task. Did you mean "sand"?'),
        ("sand,2,,", 'task "sand" is there twice'),
        ("paint,,,", "has no duration"),
        ("paint,#DIV/0!,,", 'duration is "#DIV/0!"'),
        ("paint,-2,,", "negative"),
        (",2,sand,", "no id"),
        ("paint,2,sand,sand,", "5 cells, but the header has 4"),
        ('paint,2,,"never closed', "quote"),
    ],
)
def test_errors_point_at_the_row(rows, words):
    text = f'Plan\n\ntask,duration,after,note\nsand,1,,"two\nlines"\n{rows}\ny,1,,\nz,1,,\n'
    error = refusal(table, text, kind=LatelessError)
    assert error.row == 5
    assert str(error).startswith("plan.csv, row 5: ")
    assert words in str(error)


def test_other_columns_travel_as_meta_and_a_warning_lists_them():
    made = table("Task,Owner,Duration,Dedline\na,Ann,1,5\nb,,2,\n")
    assert column(made, "meta") == [{"Owner": "Ann", "Dedline": "5"}, None]
    assert '"Owner", "Dedline"' in made.warnings[0]
    assert '--column due="Dedline"' in made.warnings[0]


def test_columns_in_different_units():
    made = table("id,Duration [h],Due (days),Release in minutes\na,1.5,2,30\n")
    assert (made.tasks[0].duration, made.tasks[0].due, made.tasks[0].release) == (1.5, 48, 0.5)
    assert column(table("id,Duration (ms)\na,1500\n"), "duration") == [1.5]


def test_other_numbers_show_the_decimal_mark():
    assert column(table("id;duration\na;1.200\nb;0,5"), "duration") == [1200, 0.5]
    assert column(table("id;duration\na;1.200\nb;0.5"), "duration") == [1.2, 0.5]
    assert table("id,duration\na,1.200").warnings == ()
    assert "--decimal" in table("id\tduration\na\t1.200").warnings[0]


def test_links_go_by_whichever_of_id_and_name_they_use():
    text = "ID,Task name,Duration,Predecessors\n1,dig,1,\n2,fill,1,{}\n"
    assert column(table(text.format("1FS")), "after") == [(), (1,)]
    assert column(table(text.format("dig")), "after") == [(), ("dig",)]


def test_ids_keep_their_zeros_spaces_and_commas():
    made = table('id,duration,after\n007,1,\n"cut, then fold",1,\nb c,1,"007, cut, then fold"\nd,1,b c\n')
    assert column(made, "after") == [(), (), ("007", "cut, then fold"), ("b c",)]


@pytest.mark.parametrize(
    ("cell", "processors", "ids"),
    [
        ("saw; mill", None, ["saw", "mill"]),
        ("saw; mill", 3, ["saw", "mill", "extra 1"]),
        ("saw", "mill,saw", ["mill", "saw"]),
        ("0 1", 3, [0, 1, 2]),
        ("1;3", 3, [1, 2, 3]),
    ],
)
def test_the_column_of_machines_names_the_processors(cell, processors, ids):
    made = table(f"id,duration,machines\na,1,{cell}\nb,1,any\n", processors=processors)
    assert list(made.processor_ids) == ids
    assert made.tasks[1].allowed is None


def test_whole_numbers_written_with_a_point_are_the_same_ids():
    assert table("id,duration,after\n1.0,1,\n2.0,1,1.0\n") == table("id,duration,after\n1,1,\n2,1,1\n")


def test_a_task_named_like_a_unit_is_no_row_of_units():
    assert refusal(table, "id,duration\nd,\ne,1\n").task == "d"


def test_exclusion_groups():
    assert table("id,duration,exclusion group\na,1,x\nb,1,x;y\nc,1,y\n").exclusions == (
        ("a", "b"),
        ("b", "c"),
    )


def test_a_task_named_total_is_kept_where_it_is_no_sum():
    assert column(table("id,duration\na,1\nb,2\nTotal,7\n"), "id") == ["a", "b", "Total"]


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"columns": ["due=Shipby date"]}, 'Did you mean "Ship by"?'),
        ({"columns": ["dew=Ship by"]}, 'Did you mean "due"?'),
        ({"columns": ["due"]}, "FIELD=HEADER"),
        ({"encoding": "punycode"}, "no encoding"),
        ({"encoding": "hex"}, "no encoding"),
        ({"delimiter": "ab"}, "one character"),
        ({"windows": True}, ".stg"),
        ({"colums": {}}, 'Did you mean "columns"?'),
    ],
)
def test_wrong_options(options, words):
    assert words in str(refusal(table, "id,duration,Ship by\na,1,2\n", **options))


def test_an_option_for_another_format_gets_a_warning():
    assert table("id,duration\na,1\n", sheet="Plan").warnings == (
        "--sheet has no effect on this kind of input.",
    )


def test_the_charset_of_a_media_type_is_used():
    data = "id,duration\nПила,1".encode("koi8-r")
    assert column(formats.parse(data, media_type="text/csv; charset=KOI8-R", processors=1), "id") == ["Пила"]


@pytest.mark.parametrize(
    ("rows", "ids"),
    [
        ("a,1\nb,2\nSubtotal,3\nc,4\nSubtotal,4\nGrand total:,7", ["a", "b", "c"]),
        ("a,1\nb,2\nTotal hours,3", ["a", "b"]),
        ("a,1\nb,2\nTotal rebuild,4", ["a", "b", "Total rebuild"]),
        ("a,1\nsum,1\nTotal rebuild,2\nb,9", ["a", "sum", "Total rebuild", "b"]),
        (",-\na,1\n-,-\nb,2", ["a", "b"]),
    ],
)
def test_totals_and_rules_are_no_tasks(rows, ids):
    assert column(table(f"Task,Duration\n{rows}\n"), "id") == ids


def test_an_error_below_a_subtotal_names_its_own_row():
    assert refusal(table, "Task,Duration\na,1\nb,2\nSubtotal,3\nc,-4\n").row == 5


def test_a_title_with_a_deadline_and_a_duration_is_not_the_header():
    title = "Project,Kitchen,Deadline,2027-03-01,Duration,5 days\n"
    assert table(title + "Task,Duration\na,1\n") == table("Task,Duration\na,1\n")
    assert column(table("Task,Duration,1 Mar,2 Mar\na,1,x,\n"), "duration") == [1]


@pytest.mark.parametrize("note", ["months", "uur"])
def test_a_unit_that_is_not_known_does_not_become_that_of_another_column(note):
    text = f"Task,Duration ({note}),Due (weeks)\na,2,3\n"
    assert "--unit" in str(refusal(table, text))
    assert column(table(text, unit="days"), "due") == [21]
    assert "one unit" in table(text.replace("weeks", "years")).warnings[0]


def test_a_colon_under_minutes_is_read_as_hours_with_a_warning():
    made = table("Task,Duration (min)\na,1:30\n")
    assert column(made, "duration") == [90]
    assert "mm:ss" in made.warnings[0]
    assert column(table("Task,Duration (mm:ss)\na,1:30\n"), "duration") == [1.5]


def test_numbers_that_may_be_dates_are_queried():
    assert "2027-03-04" in str(refusal(table, "Task,Duration (h),Due\na,1,20270304\n"))
    assert "2027-03-04" in table("Task,Duration,Due\na,1,20270304\n").warnings[0]
    assert "beside dates" in str(refusal(table, "Task,Duration (h),Due\na,1,5\n", start="2027-03-01"))
