"""Our dates against those in files that Microsoft Project saved."""

import re
from datetime import datetime
from xml.etree import ElementTree

import pytest

import lateless
from tests.support.data import DATA, needs_data

pytestmark = needs_data

# How many tasks of each file are compared: those that are no summary, and have not begun.
FILES = {
    "assignment-assignments-project2019-mspdi": 1,
    "caltest": 3,
    "mspdiassignmentfields": 0,
    "mspdiduration": 10,
    "mspdinulltasks": 3,
    "mspdirelations": 5,
    "sample": 16,
    "task-links-project2003-mspdi": 16,
    "task-links-project2019-mspdi": 16,
}


def saved_tasks(data):
    for element in ElementTree.fromstring(data).iterfind(".//{*}Task"):
        fields = {child.tag.partition("}")[2]: child.text for child in element}
        if fields["UID"] != "0" and fields.get("IsNull") != "1":
            yield fields


def without_dates(data):
    """So that no date of ours can be a copy of Project's. A task that has begun keeps its finish."""

    def bare(task):
        return task[0] if b"<ActualStart>" in task[0] else re.sub(rb"<(Start|Finish)>.*?</\1>", b"", task[0])

    return re.sub(rb"(?s)<Task>.*?</Task>", bare, data)


def is_next_morning(ours, theirs):
    """After a start-to-finish link, Project shows the end of the evening's work as the next morning."""
    ours, theirs = datetime.fromisoformat(ours), datetime.fromisoformat(theirs)
    return (ours.hour, theirs.hour, (theirs.date() - ours.date()).days) == (
        17,
        8,
        3 if ours.weekday() == 4 else 1,
    )


@pytest.mark.parametrize("name", FILES)
def test_our_dates_equal_projects(name):
    data = (DATA / "data" / "ms-project" / f"{name}.xml").read_bytes()
    saved = list(saved_tasks(data))
    is_automatic = not any(task.get("Manual") == "1" for task in saved)
    # A link against the run of another calendar is converted at the file's dates, and sample has two.
    for source in [data, *([without_dates(data)] if is_automatic and name != "sample" else [])]:
        rows = {str(row.meta.get("UID")): row for row in lateless.solve(lateless.read(source)).schedule}
        compared = 0
        for task in saved:
            row = rows[task["UID"]]
            assert row.end == task["Finish"] or is_next_morning(row.end, task["Finish"]), task["Name"]
            if task["Summary"] == "0" and "ActualStart" not in task:
                assert row.start == task["Start"], task["Name"]
                compared += 1
        assert compared == FILES[name]


def test_the_other_files_hold_only_calendars():
    others = [path for path in (DATA / "data" / "ms-project").glob("*.xml") if path.stem not in FILES]
    assert len(others) == 2
    for path in others:
        with pytest.raises(lateless.InvalidProblem, match="no tasks"):
            lateless.read(path)
