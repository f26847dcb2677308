"""Each kind of file that is easily misread, solved as a user would."""

import json
import shlex

import pytest

from tests.support.data import DATA, needs_data
from tests.support.inputs import INPUTS

HOUR, DAY = 3600, 86_400
SECONDS = {"seconds": 1, "minutes": 60, "hours": HOUR, "days": DAY}


@pytest.fixture
def run(command, tmp_path):
    def solve(name, flags):
        data = INPUTS[name]
        (tmp_path / name).write_bytes(data.encode() if isinstance(data, str) else data)
        return command("solve", name, *shlex.split(flags), "--json")

    return solve


def solved(ran):
    assert ran.code == 0, ran.err
    return json.loads(ran.out)


def value(result):
    """In seconds where the times have a unit."""
    return result["value"] * SECONDS[result.get("time", {}).get("unit", "seconds")]


@pytest.mark.parametrize(
    ("name", "flags", "expected"),
    [
        ("wrong-sheet.xlsx", "-m 3", 10 * HOUR),
        ("wbs-id.csv", "-m 1", 14),
        ("bold-phases.xlsx", "-m 1", 9),
        ("unknown-language.csv", "-m 1 --column duration=기간", 5),
        ("unknown-language.csv", "-m 2 --column duration=기간", 5),
        ("camel-links.csv", "-m 3", 11 * HOUR),
        ("empty-twin.csv", "-m 3", 5),
        ("lag-columns.csv", "-m 2", 13),
        ("edge-weights.dot", "-m 2", 9),
        ("edge-weights.dot", "-m 2 --column duration=Weight", 9),
        ("job-shop.csv", "", 8),
        ("orders.csv", '--start 2027-03-01 --column due="Needed on" --column exclusions=Mould', 2 * HOUR),
        ("machine-lists.csv", "--column allowed=Usable_Machines", 8),
        ("assigned-to.csv", "-m Ann,Bob", 8 * HOUR),
        ("owner-progress.csv", "", 5),
        ("two-people.csv", "", 7),
        ("unit-suffixes.csv", "-m 1", 30),
        ("dates-only.csv", "-m 3", 3 * DAY),
        ("lags.csv", "-m 3", 11 * HOUR),
        ("elapsed-lag.csv", "-m 2", 57 * DAY),
        ("lower-case-link.csv", "-m 3", 5),
        ("joined-letters.csv", "-m 3", 7 * DAY),
        ("heading-rows.csv", "-m 3", 2 * DAY),
        ("repeated-names.csv", "-m 3", 8 * DAY),
        ("same-step-per-order.csv", "-m 2", 3 * HOUR),
        ("two-tables.csv", "", 7),
        ("legend.xlsx", "-m 3", 5),
        ("slurm-elapsed.csv", "-m 2", 26 * HOUR + 600),
        ("tool.csv", "-m 2 --column exclusions=Tool", 5),
        ("per-machine.csv", "--column durations=P_0,P_1", 3),
        ("stage-columns.csv", '--column "stages=wash time,dry time"', -1),
        ("implied-nodes.dot", "-m 3 --column duration=size", 4e9),
        ("transposed.csv", "-m 1", 1),
    ],
)
def test_the_value(run, name, flags, expected):
    assert value(solved(run(name, flags))) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("name", "flags", "end", "late"),
    [
        ("hours-over-weekend.csv", '-m 1 --calendar "mon-fri 08:00-16:00"', "2027-03-11T16:00:00", 32),
        ("working-days.csv", "-m 1", "2027-03-11T00:00:00", 1),
        ("day-off.csv", "-m 1 --calendar mon-fri --off 2014-10-28", "2014-11-04T00:00:00", None),
    ],
)
def test_the_end_under_a_calendar(run, name, flags, end, late):
    last = solved(run(name, flags))["schedule"][-1]
    assert (last["end"], last["lateness"]) == (end, late)


@pytest.mark.parametrize(
    ("name", "flags", "advice", "expected"),
    [
        ("no-header.csv", "-m 3", "--column duration=#2", 8),
        ("minutes-seconds.csv", "-m 2", "--colons mm:ss", 18 * 60 + 45),
        ("trace.txt", "-m 1", '--column duration="realtime"', 12),
        ("per-machine.csv", "", '--column durations="P_0,P_1"', 3),
        ("per-machine.csv", "", '--column stages="P_0,P_1"', 12),
        ("assigned-to.csv", "-m 2", '-m "Ann,Bob"', 8 * HOUR),
        ("tool.csv", "-m 2", '--column exclusions="Tool"', 5),
    ],
)
def test_the_advice_works_when_followed(run, name, flags, advice, expected):
    ran = run(name, flags)
    assert advice in (ran.err if ran.code else " ".join(solved(ran)["warnings"]))
    assert value(solved(run(name, f"{flags} {advice}"))) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("name", "flags", "words"),
    [
        ("hours-over-weekend.csv", "-m 1", "--calendar"),
        ("heading-rows.csv", "-m 3", "Check: These rows are headings"),
        ("two-tables.csv", "", "Ann"),
        ("slurm-elapsed.csv", "-m 2", '--resource "NCPUS"=64'),
    ],
)
def test_the_warning(run, name, flags, words):
    assert any(words in warning for warning in solved(run(name, flags))["warnings"])


def test_a_missing_header_is_named(run):
    assert "no header row" in run("no-header.csv", "-m 3").err


def test_assignments_are_kept(run):
    rows = solved(run("assigned-to.csv", "-m Ann,Bob"))["schedule"]
    assert [row["processor"] for row in rows] == ["Ann", "Ann", "Bob"]


def test_no_task_is_needlessly_late(run):
    result = solved(run("needlessly-late.csv", "-m 1"))
    assert (result["value"], result["metrics"]["total_tardiness"]) == (9, 17)


@needs_data
def test_few_of_many_tasks_are_needlessly_late(command):
    result = solved(command("solve", DATA / "inputs/needlessly-late-300.csv", "-m", 10, "--json"))
    assert result["status"] == "optimal"
    assert result["metrics"]["total_tardiness"] <= 1.01 * 24_305


def test_a_doubt_stands_beside_the_verdict(command, tmp_path):
    (tmp_path / "plan.csv").write_text(INPUTS["assigned-to.csv"])
    verdict = command("solve", "plan.csv", "-m", 2).out.partition("\n\n")[0]
    assert 'Check: The column "Assigned to"' in verdict
