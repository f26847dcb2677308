import json
import signal
import subprocess

import pytest

from benchmarks.cluster import LATELESS, environment, until
from tests.support.service import SMALL, endless


def lateless(*arguments, problem=None, **settings):
    text = problem and json.dumps(problem)
    command = [*LATELESS, *map(str, arguments)]
    return subprocess.run(command, input=text, env=environment(**settings), capture_output=True, text=True)


def test_submit_prints_the_result_alone(service):
    done = lateless("submit", "-", "--url", service.url, "--json", "-m", 1, problem=SMALL)
    assert (done.returncode, json.loads(done.stdout)["value"]) == (0, -1)


def test_a_job_is_submitted_listed_cancelled_and_fetched(service, tmp_path):
    id = lateless(
        "submit", "-", "--no-wait", "--name", "week 9", problem=endless(), url=service.url
    ).stdout.strip()
    service.searching(id)
    assert f"Job {id} (week 9) is running: value " in lateless("status", id, url=service.url).stdout
    listed = lateless("jobs", "--state", "running", url=service.url).stdout.splitlines()
    assert listed[1].split()[:2] == [id, "running"]
    assert lateless("cancel", id, url=service.url).returncode == 0

    status = lateless("status", id, "--wait", "--json", "-o", tmp_path / "plan.json", url=service.url)
    job = json.loads(status.stdout)
    assert (job["state"], job["result"]) == ("cancelled", json.loads((tmp_path / "plan.json").read_text()))
    assert "cancelled" in lateless("status", id, url=service.url).stdout


@pytest.mark.parametrize(
    ("arguments", "settings", "message"),
    [
        (["status", "none"], {}, 'no job "none"'),
        (["submit", "-", "--time-limit", "1e6"], {}, "LATELESS_MAX_TIME_LIMIT"),
        (["submit", "-", "--embedded", "--no-wait"], {}, "--no-wait"),
        (["worker"], {}, "LATELESS_REDIS_URL"),
        (["api", "--port=0"], {}, "LATELESS_REDIS_URL"),
        (["jobs"], {"max_tasks": "lots"}, "LATELESS_MAX_TASKS"),
    ],
)
def test_bad_input_exits_2_with_a_plain_message(service, arguments, settings, message):
    done = lateless(*arguments, problem=SMALL, url=service.url, **settings)
    assert (done.returncode, done.stdout, len(done.stderr.splitlines())) == (2, "", 1)
    assert message in done.stderr


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM, signal.SIGKILL])
def test_a_stopped_embedded_call_leaves_no_process(cluster, service, number):
    (cluster.folder / "problem.json").write_text(json.dumps(endless()))
    (scratch := cluster.folder / "tmp").mkdir()
    command = [*LATELESS, "submit", cluster.folder / "problem.json", "--embedded", "--json"]
    call = cluster.start(command, environment() | {"TMPDIR": str(scratch)})
    until(lambda: any(b"progress" in path.read_bytes() for path in scratch.rglob("*.aof")), 120)
    call.signal_group(number)
    call.popen.wait(60)
    until(lambda: not call.family(), 5, "no process to be left")
    if number != signal.SIGKILL:
        assert json.loads(call.log().splitlines()[-1])["search"]["stopped_by"] == "cancel"
        assert list(scratch.iterdir()) == []
