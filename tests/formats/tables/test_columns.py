"""Columns are judged by their cells, and none that could change the plan is dropped in silence."""

import shlex

import pytest

from lateless import formats
from tests.support.reading import column, doubts, fields, links, refusal, table

ROWS = "dig,1,{}\nfill,2,{}\nsow,3,{}\n"


@pytest.mark.parametrize(
    "text",
    [
        "Task,Duration,Poprzednicy\n" + ROWS.format("", "dig", "dig;fill"),
        "Task,Duration,Start after\n" + ROWS.format("", "dig", "dig;fill"),
        "Task,Duration,Następniki\n" + ROWS.format("fill;sow", "sow", ""),
        "Task,Duration,Wait for 1,Wait for 2\n" + ROWS.format(",", "dig,", "dig,fill"),
        "Task,Duration,Needs,Depends on\n" + ROWS.format("spade,", "sand,dig", 'seed,"dig, fill"'),
        "Task,Duration,Predecessors\n" + ROWS.format("set()", "{'dig'}", "\"{'dig', 'fill'}\""),
        "Task,Duration,Predecessors\n" + ROWS.format("start", "dig", "dig,fill"),
        "Task,Duration,Predecessors\n" + ROWS.format("[]", "['dig']", "\"['dig', 'fill']\""),
    ],
)
def test_links_under_any_header(text):
    assert links(table(text)) == [[], ["dig"], ["dig", "fill"]]


def test_the_ids_are_the_column_that_the_links_name():
    made = table("Nr,Opis,Znak,Duration,Po\n1,Dig the bed,A,1,-\n2,Fill it,B,2,A\n3,Sow,C,3,A-B\n")
    assert (column(made, "id"), links(made)) == (["A", "B", "C"], [[], ["A"], ["A", "B"]])
    assert "names other tasks" in doubts(made)


def test_links_may_count_the_rows():
    made = table("Task,Duration,Predecessors\ndig,1,0\n\nfill,2,1\nsow,3,3\n")
    assert (column(made, "id"), links(made)) == ([1, 3, 4], [[], [1], [3]])
    assert "count the rows" in doubts(made)


def test_a_repeated_id_is_not_mended_by_counting_the_rows():
    text = "id,name,duration,after\n1,dig,1,\n1,fill,2,\n2,sow,3,1\n"
    assert "several tasks have that name" in str(refusal(table, text))


@pytest.mark.parametrize("header", ["Priority", "Cost", "Crew"])
def test_small_numbers_are_not_always_links(header):
    assert links(table(f"ID,Duration,{header}\n1,1,\n2,1,1\n3,1,2\n")) == [[], [], []]


@pytest.mark.parametrize("cells", [("2", "1", "1"), ("", "2", "1"), ("", "7", "1")])
def test_numbers_that_cannot_be_links_are_none(cells):
    assert links(table("ID,Duration,Stuks\n1,1,{}\n2,1,{}\n3,1,{}\n".format(*cells))) == [[], [], []]


@pytest.mark.parametrize(
    ("header", "cells", "field"),
    [
        ("Also waits for", ("", "", "fill"), "after"),
        ("Pause", ("", "", "dig"), None),
        ("Operator", ("Ann", "Bob", "Ann"), "owner"),
        ("Assgined to", ("Ann", "Bob", "Ann"), "owner"),
        ("Assignee", ("Ann", "Bob", "Ann"), "owner"),
        ("Resource names", ("Ann", "Bob", "Ann"), "resources"),
        ("Kto", ("Ann", "Ann;Bob", "Bob"), "resources"),
        ("Workers", ("{'fitter': 2}", "", "{'welder': 1}"), "resources"),
        ("Gereed", ("100%", "50%", "0%"), "done"),
        ("Gereed", ("100", "35", "0"), "done"),
        ("Stand", ("Done", "To do", "To do"), "status"),
        ("Completed at", ("2027-03-01", "", ""), "done"),
        ("Delay", ("", "2", ""), "lag"),
        ("Mould setup", ("1", "2", "1"), "setup"),
        ("Qty", ("10", "20", "10"), "quantity"),
        ("Ship", ("7", "8", "9"), "due"),
        ("Ship $ date", ("7", "8", "9"), "due"),
        ("Employee", ("2", "1", "3"), "uses"),
        ("Workers", ("2", "1", "3"), "uses"),
    ],
)
def test_an_unused_column_that_could_change_the_plan_has_advice_that_works(header, cells, field):
    rows = (
        f"{row},{cell}" for row, cell in zip(ROWS.format("", "dig", "dig").splitlines(), cells, strict=True)
    )
    data = "\n".join([f"Task,Duration,After,{header}", *rows]).encode()
    found = formats.inspect(data, processors=2)
    assert found.columns[3].field == "meta"
    notices = [notice for notice in found.warnings if notice.changes_plan]
    if field is None:  # it repeats a link that is known
        assert notices == []
        return
    (notice,) = notices
    assert header in notice.text
    flag, value = shlex.split(notice.message[notice.message.rindex(" -") : -1])
    followed = formats.inspect(data, **{"processors": 2, notice.fixes[0].option: value})
    assert flag.startswith("-")
    assert (followed.error, followed.columns[3].field) == (None, field)
    assert followed.outline.links >= found.outline.links


def test_numbers_with_zeros_are_only_pointed_out_and_flags_are_no_links():
    text = "ID,Duration,Xyz\n1,1,{}\n2,1,{}\n3,1,{}\n4,1,{}\n5,1,{}\n"
    made = table(text.format(0, 1, 2, 2, 4))
    assert (links(made), '--column after="Xyz"' in doubts(made)) == ([[]] * 5, True)
    assert links(table(text.format("", 1, "", 1, 1))) == [[]] * 5


@pytest.mark.parametrize(
    "text",
    [
        "Task,Duration,Note\ndig,1,\nsow,2,only after dig is done\n",
        "Task,Duration,dig,sow\ndig,1,,4\nsow,2,3,\n",
    ],
)
def test_links_in_a_form_that_is_not_read_are_pointed_out(text):
    assert "links" in doubts(table(text))


def test_a_header_gives_way_to_its_cells():
    text = "Task,Work,Hours,Ready,Release\ndig,by hand,1,yes,Spring\n"
    assert fields(text) == ["id", "meta", "duration", "meta", "meta"]


@pytest.mark.parametrize(
    ("header", "cells", "durations"),
    [
        ("Burst time", ("1", "2"), [1, 2]),
        ("Looptijd", ("1 day", "2 days"), [1440, 2880]),
        ("Tempo estimado", ("1 dia", "2 dias"), [1440, 2880]),
        ("DIAS", ("1", "2"), [1, 2]),
        ("Days to complete", ("1", "2"), [1, 2]),
        ("Machine hours", ("1", "2"), [1, 2]),
        ("o,m,p", ("1,2,9", "2,2,2"), [3, 2]),
        ("Baseline_effort_hrs,Actual_effort_hrs,Effort_var_h", ("1,4,3", "2,3,1"), [1, 2]),
        ("HeuresEstimees,HeuresReelles", ("1,4", "2,3"), [1, 2]),
        ("Od,Do", ("46447,46447", "46448,46449"), [1, 2]),
        ("Week,Dauer in Tagen", ("21,1", "21,2"), [1, 2]),
        ("Start,End,Duration", ("2027-03-01,2027-03-01,0", "2027-03-02,2027-03-03,0"), [1, 2]),
        ("Remaining", ("1", "2"), [1, 2]),
        ("Optimistic,Most likely,Pessimistic", ("1,2,9", "2,2,2"), [3, 2]),
        ("Cycle time,Qty", ("2,10", "3,"), [20, 3]),
    ],
)
def test_durations_without_the_usual_header(header, cells, durations):
    assert column(table("Task,{}\ndig,{}\nfill,{}\n".format(header, *cells)), "duration") == durations


def test_a_column_that_counts_the_days_between_the_dates_is_the_duration():
    text = (
        "Nazwa,Od,Do,Dni\na,2027-03-04,2027-03-09,4\nb,2027-03-10,2027-03-10,1\nc,2027-03-11,2027-03-15,3\n"
    )
    assert fields(text) == ["id", "start", "end", "duration"]
    made = table(text, start="2027-03-04")
    assert (made.to_dict()["calendar"], column(made, "duration")) == ("mon-fri", [4, 1, 3])


def test_an_empty_column_of_durations_is_named():
    message = str(refusal(table, "S/N,Task,Estimate\n4,dig,\n9,fill,\n"))
    assert ('"Estimate" is empty' in message, "--column" in message) == (True, False)


def test_the_start_and_the_end_among_several_dates():
    text = "Day of case,Set-up start,Clean-up complete\n2027-03-01,2027-03-01 07:00,2027-03-01 08:00\n"
    assert (column(table(text), "duration"), "taken for the start" in doubts(table(text))) == ([1], True)


def test_the_sparse_cells_of_a_chart_are_no_durations():
    rows = [f"task {day},2027-03-0{day},2027-03-0{day}," for day in range(1, 6)]
    assert fields("\n".join(["Task,Start,End,", f"{rows[0]}2 days", *rows[1:]])) == [
        "id",
        "start",
        "end",
        "meta",
    ]


def test_a_column_of_links_that_holds_only_remarks_is_pointed_out():
    made = table("Task,Duration,Dependency\n" + ROWS.format("good weather", "a spade", "rain"))
    assert (links(made), "names no task" in doubts(made)) == ([[], [], []], True)
    assert formats.inspect(b"Task,Week\na,21\n").error.field == "duration"


def test_a_time_is_no_percentage():
    assert fields("Job,Duration,Completion time,Hours done\na,4,4,1\nb,5,9,2\n")[2:] == ["meta", "meta"]


def test_every_guess_can_be_overridden():
    text = "Task,Duration,Po,Status\ndig,1,,Done\nfill,2,dig,Open\n"
    made = table(text, columns=["meta=#3", "meta=Status"])
    assert (links(made), column(made, "done"), doubts(made)) == ([[], []], [None, None], "")
    assert links(table(text, columns={"successors": "Po"})) == [["fill"], []]
    assert column(table(text, columns={"id": "", "after": ""}), "id") == [1, 2]


def test_columns_of_one_name_are_told_apart_by_number():
    text = "Task,Due,Due,Duration\na,1,2,3\n"
    assert "--column due=#2 or --column due=#3" in str(refusal(table, text))
    assert column(table(text, columns={"due": "#3"}), "due") == [2]


def test_the_scale_of_a_drawn_chart_is_no_task():
    chart = ",April,May\n,2027-04-05,2027-05-03\nDig,,\nPour,,\nFrame,,\nRoof,,\n"
    assert "No column holds the duration" in str(refusal(table, chart))
