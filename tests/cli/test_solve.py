import csv
import json
import re
from pathlib import Path

import pytest

import lateless
from lateless.cli import COMMANDS, parser_of
from lateless.formats import READER_OPTIONS
from tests.support.command import EXAMPLES
from tests.support.service import SMALL

RELEASE = EXAMPLES / "release.json"


def saved(document, name="problem.json"):
    Path(name).write_text(json.dumps(document))
    return name


def test_people_get_the_verdict_the_figures_a_chart_and_a_table(command):
    tasks = [
        {"id": "cut", "duration": 4, "due": 4},
        {"id": "glue", "duration": 4, "due": 5, "after": ["cut"]},
    ]
    code, out, _ = command("solve", saved({"processors": 2, "tasks": tasks}))
    assert code == 0
    assert out.startswith("1 of 2 tasks is late, by 3.\nOptimal.")
    for line in (
        r"Max lateness +3 \(optimal, proven\)",
        "Lower bound +3",
        r"Late tasks +1: glue \(\+3\)",
        r"Bottleneck +\S.*",
        r"\d .*\[glue!+\]",
        r"glue +\d +4 +8 +\+3  late",
    ):
        assert re.search(f"^{line}$", out, re.MULTILINE), line
    assert "\x1b" not in out


def test_the_report_tells_of_progress_setups_and_changes_in_working_time(command):
    tasks = [
        {"id": "cut", "duration": "1d", "family": "oak"},
        {"id": "glue", "duration": "1d", "due": "2027-03-08", "weight": 3, "after": ["cut"]},
    ]
    plan = {"start": "2027-03-04", "calendar": "mon-fri 9-17", "setups": [{"default": "2h"}], "tasks": tasks}
    flags = ["-m", 1, "--objective", "late_tasks"]
    assert command("solve", saved(plan), *flags, "-o", "monday.xlsx").code == 0
    tasks[0]["done"] = 0.5
    out = command("solve", saved(plan), *flags, "--baseline", "monday.xlsx", "--now", "2027-03-08").out
    for line in (
        r"Late weight +3 \(optimal, proven\)",
        r"Now +Mon 8 Mar 2027 00:00, with 0 tasks finished and 1 begun",
        r"Changes +1 moved; 1 task as before",
        r"Newly late +glue \(\+6h\)",
        r"Moved +glue \(1d 4h later\)",
        r"Set-ups +1, which take 2h",
        r"Working time .* 1d is 8h\.",
        r"cut +0 +Thu 4 Mar 2027 09:00 +Mon 8 Mar 2027 13:00 +50%",
        r"glue +0 +Mon 8 Mar 2027 15:00 +Tue 9 Mar 2027 15:00 +2h +\+6h  late",
    ):
        assert re.search(f"^{line}$", out, re.MULTILINE), line


def test_json_prints_the_result_document_alone(command):
    code, out, _ = command("solve", saved(SMALL), "--json", "--gantt", "chart.svg")
    assert code == 0
    assert lateless.check(SMALL, json.loads(out)) == []


def test_flags_win_over_the_file(command):
    flags = ["-m", 1, "--objective", "makespan", "--algorithm", "els-nd", "--rule", "due", "--target", -0.5]
    result = json.loads(command("solve", saved(SMALL), "--json", *flags).out)
    assert (result["objective"], result["search"]["algorithm"]) == ("makespan", "els-nd")
    assert result["meets_target"] is False
    assert {row["processor"] for row in result["schedule"]} == {0}


def test_a_target_may_be_a_duration(command):
    assert json.loads(command("solve", RELEASE, "--json", "--target", "1h").out)["meets_target"] is True


@pytest.mark.parametrize(("text", "seconds"), [("2", 2), ("2s", 2), ("250ms", 0.25), ("1m30s", 90)])
def test_a_time_limit_may_have_a_unit(text, seconds):
    assert parser_of("solve").parse(["FILE", "--time-limit", text]).time_limit == seconds


def test_one_processors_tasks_are_saved_beside_the_whole_result(command):
    tasks = [{"id": name, "duration": "1h", "allowed": [name[:3]]} for name in ("Ann's", "Bob's")]
    file = saved({"start": "2027-03-01", "processors": [{"id": "Ann"}, {"id": "Bob"}], "tasks": tasks})
    assert command("solve", file, "--only", "Bob", "-o", "bob.ics", "-o", "all.json").code == 0
    assert re.findall("SUMMARY:(.*)", Path("bob.ics").read_text()) == ["Bob's"]
    assert len(json.loads(Path("all.json").read_text())["schedule"]) == 2


def test_every_option_has_a_flag(command):
    flags = [f"--{name.replace('_', '-')}" for name in lateless.Options.__struct_fields__]
    described = set(re.findall(r"--[a-z-]+", command("solve", "--help").out))
    assert {*flags, *(option.flag for option in READER_OPTIONS)} <= described


def test_files_are_written_by_extension(command):
    names = ["r.json", "r.msgpack", "r.CSV", "r.xlsx", "r.svg"]
    assert command("solve", saved(SMALL), *(part for name in names for part in ("-o", name))).code == 0
    assert json.loads(Path("r.json").read_text())["value"] == -1
    assert command("check", "problem.json", "r.msgpack").code == 0
    with open("r.CSV", encoding="utf-8-sig") as table:
        assert [row["id"] for row in csv.DictReader(table)] == ["fetch", "build"]
    assert Path("r.xlsx").read_bytes().startswith(b"PK")
    assert Path("r.svg").read_text().startswith("<svg")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["missing.json"], "Cannot read missing.json"),
        (["."], "Cannot read ."),
        (["problem.json", "-o", "plan.pdf"], "must end in one of .json"),
        (["problem.json", "-o", "nowhere/plan.csv"], 'there is no folder "nowhere"'),
        (["problem.json", "--gantt", "plan.png"], "must end in .svg"),
        (["problem.json", "-o", "./problem.json"], "holds the problem"),
        (["problem.json", "-m", "two"], '"two", but must be a whole number'),
        (["problem.json", "-m", "0"], "processors"),
        (["problem.json", "--time-limit", "nan"], '"nan" is not a number'),
        (["problem.json", "--algorithm", "yalaoui-chu"], "does not fit"),
        (["problem.json", "--time"], "There is no flag --time. Did you mean --time-limit?"),
        (["problem.json", "--time_limt=2"], "Did you mean --time-limit?"),
        (["problem.json", "--procesors", "2"], "Did you mean --processors?"),
        (["problem.json", "-json"], "Did you mean --json?"),
        (["problem.json", "--xyzzy"], "There is no flag --xyzzy. See `lateless solve --help`."),
        (["problem.json", "other.json"], "unrecognized arguments: other.json"),
        (["problem.json", "--objective", "makespn"], 'cannot be "makespn". Did you mean "makespan"?'),
        (["problem.json", "--rule", "x"], "Choose from latest-start, due"),
        (["problem.json", "--time-limit", "1:30"], "a time such as 2s"),
        (["problem.json", "-o", "plan.ics"], "A calendar needs dates"),
        (["problem.json", "-o", "plan.csv", "--only", "2"], 'There is no processor "2"'),
        (["problem.json", "-o", "plan.svg", "--only", "1"], "--only needs -o"),
    ],
)
def test_bad_input_exits_2_before_any_work(command, monkeypatch, arguments, message):
    saved(SMALL)
    monkeypatch.setattr("lateless.cli.commands.solve.solve", None)
    code, out, err = command("solve", *arguments)
    assert (code, out) == (2, "")
    assert message in err
    assert json.loads(Path("problem.json").read_text()) == SMALL


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="no device here is always full")
def test_the_result_is_printed_even_if_it_cannot_be_saved(command):
    Path("full.csv").symlink_to("/dev/full")
    code, out, err = command("solve", saved(SMALL), "--json", "-o", "full.csv")
    assert (code, json.loads(out)["value"]) == (1, -1)
    assert "Cannot save full.csv: No space left" in err


def test_a_long_table_is_shortened_unless_all_rows_are_asked_for(command):
    file = saved({"processors": 2, "tasks": [{"id": f"task-{n}", "duration": 1} for n in range(500)]})
    short = command("solve", file).out
    assert short.count("task-") == 20
    assert "480 more" in short
    assert command("solve", file, "--all-rows").out.count("task-") == 500


def test_control_characters_in_names_never_reach_the_terminal(command):
    task = {"id": "a\x1b[2J\r\u202eb", "duration": 2, "due": 1}
    out = command("solve", saved({"processors": [{"id": "p\x07"}], "tasks": [task]})).out
    err = command("solve", saved({"processors": 1, "tasks": [task, task]})).err
    for text in (out, err):
        assert r"a\x1b[2J\r\u202eb" in text
        assert not set(text) & set("\x1b\r\x07\u202e")


def test_help_lists_the_commands_and_a_slip_gets_a_hint(command):
    assert all(name in command("--help").out for name in COMMANDS)
    assert command("--version").out == f"lateless {lateless.__version__}\n"
    assert command("slove") == (2, "", 'lateless: "slove" is not a command. Did you mean "solve"?\n')
    assert "lateless solve problem.json" in command(saved(SMALL)).err
