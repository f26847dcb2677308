import json

import pytest

import lateless
from lateless import LimitExceeded, formats
from lateless.formats.inspection.notices import as_notice
from lateless.limits import Limits
from tests.support.command import EXAMPLES
from tests.support.reading import refusal, workbook

PLAN = b"Kitchen\nTask,Hours,Depends on,Colour\ncut,2,,red\nglue,1,cut,\n"


def fixes(notice):
    return [(fix.option, fix.value) for fix in notice.fixes]


def test_the_reading_is_described_though_the_processors_are_missing():
    found = formats.inspect(PLAN, name="plan.csv")
    assert (found.format, found.header_row) == ("csv", 2)
    assert [(use.field, use.samples) for use in found.columns] == [
        ("id", ["cut", "glue"]),
        ("duration", ["2", "1"]),
        ("after", ["cut"]),
        ("meta", ["red"]),
    ]
    assert (found.error.field, fixes(found.error)[0]) == ("processors", ("processors", None))
    assert (found.outline.tasks, found.outline.links, found.outline.processors) == (2, 1, None)
    assert lateless.read(found.problem, processors=2) == formats.parse(PLAN, processors=2)


def test_a_refused_table_still_shows_its_sheets_and_columns():
    found = formats.inspect(workbook(["Task", "Colour"], ["a", "red"]))
    assert [(use.name, use.role) for use in found.sheets] == [("Sheet", "tasks")]
    assert [use.header for use in found.columns] == ["Task", "Colour"]
    assert (found.error.field, found.problem) == ("duration", None)
    assert "--" not in found.error.text


def test_a_limit_is_raised():
    refusal(formats.inspect, PLAN, limits=Limits(tasks=1), kind=LimitExceeded)


@pytest.mark.parametrize(
    ("message", "text", "expected"),
    [
        ('Check: "A. b" is odd. Add --column due="A. b".', '"A. b" is odd.', [("column", "due=A. b")]),
        ("It was read as cp1252; see --encoding.", "It was read as cp1252.", [("encoding", None)]),
        ("There are none. Set it, as in -m 4.", "There are none.", [("processors", None)]),
        ("Odd; --timezone sets their zone.", "Odd.", [("timezone", None)]),
        ("Odd. If so, add --serial-dates. Or not.", "Odd. Or not.", [("serial_dates", "true")]),
        ("Odd. Set --decimal point or comma.", "Odd.", [("decimal", "point"), ("decimal", "comma")]),
        ("Odd. Add --column due=#4 or --start today.", "Odd.", [("column", "due=#4"), ("start", "today")]),
        ('Task "--sheet 2" is odd.', 'Task "--sheet 2" is odd.', []),
    ],
)
def test_advice_becomes_data(message, text, expected):
    notice = as_notice(message)
    assert (notice.text, fixes(notice)) == (text, expected)
    assert notice.changes_plan == message.startswith("Check")


def test_the_command_shows_the_reading_and_saves_the_problem(command, tmp_path):
    ran = command("inspect", EXAMPLES / "workshop.xlsx", "-o", "problem.json")
    assert ran.code == 0
    assert all(words in ran.out for words in ("row 3", "15 tasks", "Depends on", "after"))
    saved = lateless.read(tmp_path / "problem.json", processors=3)
    assert saved == lateless.read(EXAMPLES / "workshop.xlsx", processors=3)


def test_the_command_fails_for_a_refused_file(command, tmp_path):
    (tmp_path / "plan.csv").write_text("Task,Hours\na,-1\n")
    ran = command("inspect", "plan.csv", "-m", 1, "--json")
    assert (ran.code, json.loads(ran.out)["error"]["row"]) == (2, 2)
