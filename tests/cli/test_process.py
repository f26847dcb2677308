"""What only a real process shows: pipes, signals, terminals and what gets imported."""

import json
import os
import pty
import signal
import subprocess

import pytest

import lateless
from tests.support.command import EXAMPLES, start
from tests.support.service import SMALL, endless


def solve_piped(document, *flags, **environment):
    process = start("solve", "-", *flags, stdin=subprocess.PIPE, env=os.environ | environment)
    out, err = process.communicate(json.dumps(document).encode())
    assert process.returncode == 0, err
    return out, err.decode()


def test_a_terminal_without_utf_8_gets_stand_ins_while_json_stays_exact():
    document = {"processors": 1, "tasks": [{"id": "Säge → 木", "duration": 1}]}
    assert b"S?ge -> ?" in solve_piped(document, PYTHONIOENCODING="ascii")[0]
    out, _ = solve_piped(document, "--json", PYTHONIOENCODING="ascii")
    assert json.loads(out)["schedule"][0]["id"] == "Säge → 木"


def test_solving_loads_none_of_the_services_libraries():
    _, imports = solve_piped(SMALL, PYTHONPROFILEIMPORTTIME="1")
    loaded = {line.rpartition("|")[2].strip() for line in imports.splitlines()}
    assert "numba" in loaded
    assert loaded.isdisjoint({"flask", "celery", "redis", "openpyxl", "xlsxwriter"})


def test_a_closed_pipe_is_no_error_and_loses_no_file(tmp_path):
    process = start("solve", EXAMPLES / "release.json", "-o", tmp_path / "result.json")
    process.stdout.close()
    err = process.stderr.read()
    assert process.wait() == 128 + signal.SIGPIPE
    assert b"Error" not in err
    assert json.loads((tmp_path / "result.json").read_text())["status"] == "optimal"


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM])
def test_a_terminal_shows_live_progress_and_a_signal_prints_the_best_so_far(tmp_path, stop):
    (tmp_path / "hard.json").write_text(json.dumps(endless()))
    screen, terminal = pty.openpty()
    process = start(
        "solve", tmp_path / "hard.json", "--json", stderr=terminal, env=os.environ | {"TERM": "xterm"}
    )
    os.close(terminal)
    try:
        shown = b""
        while b"bound" not in shown:
            shown += os.read(screen, 4096)
        process.send_signal(stop)
        result = json.loads(process.communicate(timeout=120)[0])
    finally:
        process.kill()
        os.close(screen)
    assert b"\rsolving" in shown
    assert (process.returncode, result["search"]["stopped_by"]) == (0, "cancel")
    assert lateless.check(endless(), result) == []


def test_the_first_run_says_on_standard_error_that_it_compiles(tmp_path):
    environment = os.environ | {"LATELESS_CACHE_DIR": str(tmp_path)}
    with start("solve", EXAMPLES / "release.json", env=environment) as process:
        notice = next(line for line in process.stderr if not line.startswith(b"solving"))
        process.kill()
    assert notice.startswith(b"Compiling")
