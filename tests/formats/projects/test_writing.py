"""Schedules as Project XML."""

import subprocess
import sys
from xml.etree import ElementTree

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import lateless
from lateless.formats import write_schedule
from tests.support.project_files import dates_of, link, march, needs_mpxj, project, task
from tests.support.reading import refusal

SHOP = {
    "start": "2027-03-22",
    "timezone": "Europe/Berlin",
    "calendar": {
        "week": "mon-fri 08:00-12:00,13:00-17:00",
        "holidays": "DE-BY",
        "extra": [["2027-03-27T08:00", "2027-03-27T10:00"]],
    },
    "processors": [{"id": "saw"}, {"id": "router", "calendar": {"off": ["2027-03-24"]}}],
    "resources": [{"id": "hands", "capacity": 3, "calendar": "mon-thu"}],
    "setups": [{"default": "30m"}],
    "tasks": [
        {"id": "cut", "durations": {"saw": "3d", "router": "2d"}, "family": "oak", "uses": {"hands": 2}},
        {
            "id": "glue",
            "duration": "3h",
            "pause": False,
            "after": [{"task": "cut", "type": "SS", "lag": "2h"}],
        },
        {"id": "sand", "duration": "4d", "after": [{"task": "glue", "lag": "12h", "elapsed": True}]},
        {
            "id": "oil",
            "duration": "2d",
            "after": [{"task": "sand", "type": "FF", "lag": "1d"}],
            "uses": {"hands": 2},
        },
        {
            "id": "pack",
            "duration": "1d",
            "after": ["oil", {"task": "cut", "transfer": "1h"}],
            "due": "2027-04-09",
        },
        {"id": "ship", "duration": 0, "after": ["pack"]},
    ],
}
SCHEDULER = """
import sys, jpype, mpxj
jpype.startJVM("-XX:TieredStopAtLevel=1")
from org.mpxj.cpm import MicrosoftScheduler
from org.mpxj.reader import UniversalProjectReader
project = UniversalProjectReader().read(sys.argv[1])
MicrosoftScheduler().schedule(project, project.getProjectProperties().getStartDate())
for task in project.getTasks():
    print("task", task.getName(), task.getEarlyStart(), task.getEarlyFinish())
"""


def written(problem):
    problem = lateless.read(problem)
    result = lateless.solve(problem, iterations=50)
    return result, write_schedule(problem, result, "xml")


def fields_of(data, tag):
    return [
        {child.tag.partition("}")[2]: child.text for child in element}
        for element in ElementTree.fromstring(data).iterfind(f".//{{*}}{tag}")
    ]


def test_a_plan_is_read_back_with_its_dates_dues_and_people():
    result, data = written(SHOP)
    again = lateless.read(data)
    assert dates_of(lateless.solve(again)).items() >= dates_of(result).items()
    assert lateless.solve(again).value * 8 * 60 == result.value
    assert again.tasks[0].uses == {result.schedule[0].processor: 1, "hands": 2}


@needs_mpxj
def test_another_scheduler_arrives_at_the_same_dates(tmp_path):
    result, data = written(SHOP)
    (tmp_path / "plan.xml").write_bytes(data)
    said = subprocess.run(
        [sys.executable, "-c", SCHEDULER, tmp_path / "plan.xml"], capture_output=True, text=True
    )
    found = [line.split()[1:] for line in said.stdout.splitlines() if line.startswith("task ")]
    assert found == [[row.id, row.start[:16], row.end[:16]] for row in result.schedule], said.stderr


@st.composite
def plans(draw):
    tasks = []
    for number in range(draw(st.integers(1, 5))):
        links = st.fixed_dictionaries(
            {
                "task": st.sampled_from([each["id"] for each in tasks]),
                "type": st.sampled_from(["FS", "SS", "FF", "SF"]),
                "lag": st.integers(-9, 9),
                "elapsed": st.booleans(),
            }
        )
        after = draw(st.lists(links, max_size=2, unique_by=lambda link: link["task"])) if tasks else []
        tasks.append({"id": f"t{number}", "duration": draw(st.integers(1, 30)), "after": after})
    weeks = st.sampled_from([None, "mon-fri 8-16", "mon-sat 06:00-14:00,22:00-02:00", "tue-thu"])
    processors = [{"id": name, "calendar": draw(weeks)} for name in "AB"]
    frame = {"start": "2027-03-01", "unit": "hours", "day_length": "8h", "calendar": draw(weeks)}
    return {**frame, "processors": processors, "tasks": tasks}


@settings(max_examples=40)
@given(plans())
def test_any_plan_is_read_back_with_its_dates(plan):
    result, data = written(plan)
    assert dates_of(lateless.solve(lateless.read(data), algorithm="greedy")) == dates_of(result)


def test_the_outline_the_uids_and_the_progress_of_a_file_come_back():
    source = project(
        task(7, "Build", OutlineLevel=1),
        task(
            3, "Test", 2, OutlineLevel=2, PercentComplete=100, ActualStart=march(1), ActualFinish=march(2, 17)
        ),
        task(
            9,
            "Test",
            4,
            link(3),
            OutlineLevel=2,
            PercentComplete=25,
            ActualStart=march(3),
            Finish=march(8, 17),
        ),
        task(4, "Ship", 1, link(7), OutlineLevel=1),
        StatusDate=march(3, 17),
    )
    _, data = written(source)
    names = ("UID", "Name", "OutlineLevel", "Start", "Finish", "PercentComplete", "ConstraintType")
    assert [tuple(map(each.get, names)) for each in fields_of(data, "Task")] == [
        ("7", "Build", "1", march(1), march(8, 17), "0", "0"),
        ("3", "Test", "2", march(1), march(2, 17), "100", "0"),
        ("9", "Test", "2", march(3), march(8, 17), "25", "0"),
        ("4", "Ship", "1", march(9), march(9, 17), "0", "0"),
    ]
    assert lateless.read(data) == lateless.read(source)


def test_users_text_stays_text():
    name = "</Name><Evil/>&amp;\x01]]>"
    tasks = [{"id": name, "duration": "1h", "meta": {"<b>": name, "UID": "x", "Part of": name}}]
    (found,) = fields_of(written({"start": "2027-03-01", "processors": 1, "tasks": tasks})[1], "Task")
    assert (found["Name"], found["Notes"]) == (name.replace("\x01", "\ufffd"), f"<b>: {found['Name']}")


@pytest.mark.parametrize(
    ("frame", "words"), [({}, "needs dates"), ({"start": "1900-01-01", "unit": "days"}, "1984")]
)
def test_a_plan_that_project_cannot_hold_is_refused(frame, words):
    assert words in str(refusal(written, {"processors": 1, "tasks": [{"id": 1, "duration": 1}], **frame}))
