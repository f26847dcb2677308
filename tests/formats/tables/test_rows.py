"""The header, headings, summaries and other tables."""

import pytest
from openpyxl.styles import Alignment, Font

from lateless import formats
from tests.support.reading import column, doubts, links, refusal, table, workbook

NAMES = ["Prepare", "Clear", "Dig", "Plant", "Sow", "Mulch"]
WORK = [0, 2, 3, 0, 1, 3]


def plan(header, *columns):
    return "\n".join([header, *(",".join(map(str, cells)) for cells in zip(*columns, strict=True))])


def march(*days):
    return [f"2027-03-{day:02}" for day in days]


def indented(book):
    for row in (3, 4, 6, 7):
        book.active.cell(row, 1).alignment = Alignment(indent=1)


def bold(book):
    book.active["A2"].font = book.active["A5"].font = Font(bold=True)


SHORTER = [4, 2, 3, 3, 1, 3]  # the subtasks overlap, so a summary is less than their sum
SUMMARIES = {
    "sums": plan("Task,Duration", NAMES, [5, 2, 3, 4, 1, 3]),
    "dates": plan("Task,Start,End", NAMES, march(1, 1, 3, 6, 6, 7), march(5, 2, 5, 9, 6, 9)),
    "numbers": plan("Task,Duration,Kod", NAMES, SHORTER, ["1.0", 1.1, 1.2, "2.0", 2.1, 2.2]),
    "underscores": plan("Task,Duration,Kod", NAMES, SHORTER, [1, "1_1", "1_2", 2, "2_1", "2_2"]),
    "careless WBS": plan("Task,Duration,WBS no.", NAMES, [1, 2, 3, 1, 1, 3], [1, 1.1, 1.2, 2, 2.1, 2.2]),
    "columns": plan(
        "Phase,Task,Duration", *([n * ((n[0] == "P") == top) for n in NAMES] for top in (1, 0)), SHORTER
    ),
    "levels": plan("Task,Duration,Úroveň", NAMES, [5, 2, 3, 4, 1, 3], [1, 2, 2] * 2),
    "bold": workbook(["Task", "Duration"], *zip(NAMES, SHORTER, strict=True), change=bold),
    "one number lost": plan(
        "Task,Start,End,Nr",
        NAMES,
        march(1, 1, 3, 6, 6, 7),
        march(5, 2, 5, 9, 6, 9),
        ["", "", "", 2, 2.1, 2.2],
    ),
    "spaces": plan("Task,Duration", [n if n[0] == "P" else f"   {n}" for n in NAMES], SHORTER),
    "indents": workbook(["Task", "Duration"], *zip(NAMES, SHORTER, strict=True), change=indented),
    "parents": plan("Task,Duration,Parent", NAMES, SHORTER, ["", *["Prepare"] * 2, "", *["Plant"] * 2]),
    "unknown": plan(
        "Task,Duration,Onder", NAMES, [5, 2, 3, 4, 1, 3], ["", *["Prepare"] * 2, "", *["Plant"] * 2]
    ),
    "flags": plan("Task,Duration,Summary", NAMES, SHORTER, ["Yes", "No", "No"] * 2),
}


@pytest.mark.parametrize("way", SUMMARIES)
def test_summaries_are_no_work(way):
    made = table(SUMMARIES[way])
    assert column(made, "duration") == WORK
    assert links(made) == [["Clear", "Dig"], [], [], ["Mulch", "Sow"], [], []]


def test_levels_win_over_numbers_that_hide_them():
    made = table("ID,Level,Duration\n1,1,9\n1.1,2,5\n1.11,3,2\n1.12,3,3\n1.2,2,4\n")
    assert column(made, "duration") == [0, 0, 2, 3, 4]


def test_a_row_that_spans_others_is_pointed_out_beside_links():
    made = table(
        plan("Task,Start,End,After", NAMES[:4], march(1, 1, 3, 6), march(5, 2, 5, 9), ["", "", "Clear", ""])
    )
    assert "Row 2" in doubts(made)


def test_a_row_with_words_is_not_left_out_in_silence():
    text = "Area,Phase,Kind,Who,Note,Task,Duration\n,,,,,dig,1\n,,,,order seeds,,\n,,,,,sow,2\n"
    assert "left out: 3" in doubts(table(text))


def test_a_task_with_remarks_below_it_is_no_summary():
    made = table("Task,Duration\nBuild,3\n   Parts:,\n      screws:,\nTest,2\n")
    assert (column(made, "duration"), "summary" in doubts(made)) == ([3, 2], False)


def test_a_first_row_for_the_whole_project():
    made = table(
        plan("Task,Duration,Nr", ["Garden", *NAMES], [9, 5, 2, 3, 4, 1, 3], ["", 1, 1.1, 1.2, 2, 2.1, 2.2])
    )
    assert column(made, "duration") == [0, *WORK]
    text = "Task,Start,End\nGarden,2027-03-01,2027-03-09\nPhase 1,,\ndig,2027-03-02,2027-03-03\n"
    assert column(table(text), "duration") == [0, 2]


def test_outline_numbers_in_a_column_for_each_level():
    made = table(",,,Task,Hours\n1,,,Garden,3\n,1.1,,Beds,\n,,1.1.1,dig,1\n,,1.1.2,sow,2\n")
    assert column(made, "duration") == [0, 0, 1, 2]


def test_a_guessed_summary_can_be_kept():
    text = SUMMARIES["sums"]
    assert "--column outline=" in doubts(table(text))
    assert column(table(text, columns={"outline": ""}), "duration") == [5, 2, 3, 4, 1, 3]
    assert column(table(text, keep_rows="5"), "duration") == [0, 2, 3, 4, 1, 3]


@pytest.mark.parametrize(
    "text",
    [
        workbook(["Task", "Duration"], *zip(NAMES, [1, 2, 3, 1, 4, 3], strict=True), change=bold),
        plan("Task,Duration", "abcdef", [5, 2, 3, 4, 1, 3]),
        plan("Task,Duration", NAMES, [5, 2, 3, 4, 1, 7]),
        plan("Task,Duration,Cost", NAMES, [1, 2, 3, 4, 1, 7], [1, 1.5, 2, 2.5, 3, 0.5]),
        plan("Task,Start,End", NAMES, march(1, 1, 2, 3, 4, 5), march(9, 4, 9, 9, 9, 7)),
        plan("Task,Start,End", NAMES, march(*[1] * 6), march(*[5] * 6)),
        plan("Task,Start,End,Note", NAMES, march(1, 1, 1, 6, 6, 7), march(2, 3, 4, 9, 6, 9), [*"xxxXxx"]),
    ],
)
def test_chance_makes_no_summary(text):
    assert all(column(table(text), "duration"))


def test_one_row_that_adds_up_is_pointed_out():
    made = table("Task,Duration\nPaint,5\nSand,2\nPrime,3\n")
    assert (column(made, "duration"), "--skip-rows 2" in doubts(made)) == ([5, 2, 3], True)


def test_a_parent_that_covers_nothing_comes_first():
    made = table("id,duration,parent\na,1,\nb,5,a\nc,6,a\n")
    assert (column(made, "duration"), links(made)) == ([1, 5, 6], [[], ["a"], ["a"]])


def test_links_to_and_from_a_summary():
    made = table("ID,Duration,After\n1,9,\n1.1,2,1\n1.2,3,1.1\n2,1,1SS\n3,1,1\n")
    assert [task.get("after") for task in made.to_dict()["tasks"]] == [
        ["1.1", "1.2"],
        None,
        ["1.1"],
        [{"task": "1.1", "type": "SS"}],
        ["1"],
    ]
    assert "own summary" in doubts(made)


@pytest.mark.parametrize(
    "text",
    [
        "Task,Duration\nOUTSIDE,\ndig,1\nsow,2\n",
        "Task,Duration\ndig,1\nPhase 2,\nsow,2\n",
        "Area,Task,Duration\nBeds,,\n,dig,1\nLawn,,\n,sow,2\n",
        "No,Task,Duration\n1,dig,1\n2,sow,2\n3,,\n4,,0\n",
        "Task,Duration,,\n,,Mon,Tue\ndig,1,x,\nsow,2,,x\n",
        "Task,Duration,Who\ndig,1,A\nsow,2,B\n\n\nInitials,,\nAnn,,A\nBob,,B\n",
        "Task,Duration,Week 1\nTask,Duration,Mar\nTask,Duration,Mon\ndig,1,x\nsow,2,\n",
        "Step,Content,Foresight,\n,,Start,Days\n,dig,1,1\n,sow,2,2\n",
        ",Start,End,Duration\n,2027-03-01,2027-03-03,3\nTask,Start,End,Duration\ndig,2027-03-01,2027-03-01,1\n"
        "sow,2027-03-02,2027-03-03,2\n",
        "No,Task,Duration\n1,dig,1\n2,sow,2\n3,,\n\n,Statuses,\n,Open,\n",
        ",Days\ndig,1\nsow,2\n",
        "Job,dig,sow\np_j,1,2\nd_j,4,4\n\nSolution,,\nt,0,1\n",
        "Task,Who,Duration,Cost\nGroundwork,,,\ndig,Ann,1,5\nsow,Bob,2,5\n",
        "Task,Duration\nPhase 1,\ndig,1\nsow,2\nPhase 2,\nInsert rows above,\n",
        "Name,Role\nAnn,Lead\nBob,Help\n\nTask,Duration\ndig,1\nsow,2\n",
        "Task,Duration\ndig,1\nsow,2\n\nName,Rate\nAnn,20\nBob,30\n",
    ],
)
def test_rows_that_are_no_tasks(text):
    assert column(table(text), "id") == ["dig", "sow"]


def test_a_block_of_facts_above_the_header_is_no_table():
    assert (
        doubts(
            table(
                "Manager,End date,in days\nAnn,2027-03-09,7\n\nID,Task,Duration,Due\n1,dig,1,3\n2,sow,1,3\n"
            )
        )
        == ""
    )


def test_a_heading_that_is_linked_to_stands_for_its_rows():
    made = table("Task,Duration,After\nPhase 1,,\ndig,1,\nfill,1,\nPhase 2,,\nsow,2,Phase 1\n")
    assert dict(zip(column(made, "id"), links(made), strict=True))["Phase 1"] == ["dig", "fill"]


def test_namesakes_under_different_headings():
    made = table("Task,Duration\nBeds:,\ndig,1\nLawn:,\ndig,2\n")
    assert column(made, "id") == ["Beds:/dig", "Lawn:/dig"]


def test_the_advice_for_rows_without_a_duration():
    text = "Task,Duration\ndig,1\nrest,\nsow,2\nreap,\n"
    assert all(flag in str(refusal(table, text)) for flag in ("--skip-rows 3,5", "--default-duration 0"))
    assert column(table(text, skip_rows="3,5"), "id") == ["dig", "sow"]
    assert column(table(text, default_duration="0"), "duration") == [1, 0, 2, 0]
    assert column(table("Task,Start\ndig,2027-03-01\n", default_duration=2), "duration") == [2]


def test_a_second_table_of_tasks_is_pointed_out():
    text = "Task,Duration\ndig,1\nsow,1\n\nJob,Machine,Hours\nsaw,A,2\ndrill,A,3\n"
    assert "--header-row 5" in doubts(table(text, processors=1))
    assert column(table(text, header_row=5, processors=None), "id") == ["saw", "drill"]


def test_a_header_in_any_language_is_told_from_the_title():
    text = "Plan van aanpak,,\nVersie,2,\nTaak,Duur,Na\nspit,1,\nzaai,2,spit\n"
    assert formats.inspect(text.encode()).header_row == 3
    assert links(table(text, columns={"duration": "Duur"})) == [[], ["spit"]]


def test_rows_and_guesses_are_listed():
    found = formats.inspect(b"Garden\nTask,Duration\nPhase 1,\ndig,1\nx,9\nsow,2\nTotal,3\n", skip_rows="5")
    assert [(use.row, use.kind) for use in found.rows] == [
        (1, "title"),
        (3, "heading"),
        (5, "skipped"),
        (7, "total"),
    ]


@pytest.mark.parametrize(
    "options", [{"skip_rows": "a"}, {"header_row": "-1"}, {"header_row": 9}, {"default_duration": "soon"}]
)
def test_wrong_options(options):
    refusal(table, "Task,Duration\ndig,1\n", **options)
