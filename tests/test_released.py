"""What the docs of release 0.1.0 (commit d73b3a0) show. Programs rely on it, so these lists only grow."""

import inspect
import json
import pkgutil
import re
from pathlib import Path

import pytest

import lateless
from lateless.cli import parser_of
from lateless.settings import cache_dir, load_settings
from tests.support.command import EXAMPLES
from tests.support.service import SMALL

# The positional arguments in their order, then after "*" the keywords. "=" marks one that may be left out.
CALLS = {
    "lateless:solve": "problem * on_progress= should_stop=",
    "lateless:read": "source * format= limits=",
    "lateless:check": "problem result",
    "lateless:Problem": "tasks processors= * exclusions= options=",
    "lateless:Problem.from_dict": "document",
    "lateless:Problem.to_dict": "self",
    "lateless:Problem.replace": "self",
    "lateless:Task": "id duration release= due= weight= after= allowed= meta=",
    "lateless:Processor": "id speed= available_from=",
    "lateless:Options": "algorithm= rule= iterations= time_limit= seed= target= tie_break=",
    "lateless:Progress": "value lower_bound seconds iterations",
    "lateless:Result": "status objective value lower_bound gap metrics schedule bottleneck search warnings "
    "meets_target= time=",
    "lateless:Result.from_dict": "document problem=",
    "lateless:Result.to_dict": "self",
    "lateless:Client": "url= api_key= * timeout= retry_seconds=",
    "lateless:Client.submit": "self problem * name= idempotency_key=",
    "lateless:Client.submit_batch": "self problems * name= idempotency_key=",
    "lateless:Client.job": "self id",
    "lateless:Client.batch": "self id",
    "lateless:Client.jobs": "self state=",
    "lateless:Client.close": "self",
    "lateless.client:Job.wait": "self timeout= * on_progress=",
    **{
        f"lateless.client:Job.{name}": "self"
        for name in ("refresh", "cancel", "delete", "problem", "to_dict")
    },
    "lateless.client:Batch.wait": "self timeout= * on_progress=",
    **{f"lateless.client:Batch.{name}": "self" for name in ("jobs", "refresh", "cancel")},
    "lateless.charts:gantt_svg": "problem result",
    "lateless.formats:write_schedule": "problem result format",
    "lateless.engine:warm_up": "",
}
NAMES = """Client InvalidProblem LatelessError LimitExceeded Options Problem Processor Progress Result Task
UnreadableInput UnsupportedFormat check read solve"""

READING = """-m 2 --processors Ann,Bob --objective makespan --format csv --start 2027-03-01 --timezone UTC
--unit hours --column due=By --column weight= --sheet 1 --date-order dmy --decimal comma --serial-dates
--delimiter ; --encoding cp1252 --windows"""
SEARCH = """--time-limit 1.5 --iterations 9 --target=-2h --tie-break makespan --algorithm els-nd --rule due
--seed 1"""
OUTPUT = "--json -o a.json -o a.msgpack -o a.csv --output a.xlsx -o a.svg --gantt b.svg --all-rows"
LISTENING = "--host 127.0.0.1 --port 0 --allow-anonymous"
COMMAND_LINES = [
    f"solve - {READING} {SEARCH} {OUTPUT}",
    f"submit FILE {READING} {SEARCH} {OUTPUT} --url URL --name NAME --no-wait",
    "submit FILE --embedded",
    f"check FILE RESULT {READING}",
    f"status ID --url URL --wait {OUTPUT}",
    "cancel ID --url URL --json",
    "jobs --url URL --state queued --limit 5 --json",
    f"serve {LISTENING} --workers 2 --data-dir DIR",
    f"api {LISTENING}",
    "worker --concurrency 2 --check",
]

OVERRIDES = "processors objective algorithm rule iterations time_limit seed target tie_break"
OF_BATCHES = f"{OVERRIDES} name wait start timezone unit date_order Idempotency-Key"
ROUTES = {
    "post /v1/jobs": f"{OF_BATCHES} column sheet decimal serial_dates delimiter encoding windows format",
    "get /v1/jobs": "state limit cursor",
    "get /v1/jobs/{id}": "wait",
    "delete /v1/jobs/{id}": "",
    "post /v1/jobs/{id}/cancel": "wait",
    **{
        f"get /v1/jobs/{{id}}/{file}": ""
        for file in ("problem", "schedule.csv", "schedule.xlsx", "gantt.svg")
    },
    "post /v1/batches": OF_BATCHES,
    "get /v1/batches/{id}": "wait limit cursor",
    "post /v1/batches/{id}/cancel": "wait limit",
    **{f"get {path}": "" for path in ("/", "/openapi.json", "/healthz", "/readyz", "/metrics")},
}
METRICS = """queue_depth jobs_running oldest_wait_seconds live_workers jobs_submitted_total
jobs_finished_total job_retries_total jobs_handed_back_total messages_resent_total
job_wait_seconds_count job_solve_seconds_count"""

COUNTS = """retention_seconds lease_seconds api_processes max_body_bytes max_tasks max_arcs max_processors
max_nesting max_values max_batch_size max_time_limit max_unfinished_jobs max_wait max_waiting_clients"""
SETTINGS = {
    **dict.fromkeys(COUNTS.split(), "77"),
    **dict.fromkeys(("redis_server", "data_dir", "api_keys", "allowed_hosts", "url", "api_key"), "given"),
    "redis_url": "unix:///given",
    "log_format": "json",
    "log_level": "debug",
}

JOB = "id name state attempts submitted_at started_at finished_at progress result error"
RESULT = {
    "": "status objective value lower_bound gap metrics schedule bottleneck search warnings "
    "meets_target time",
    "metrics": "max_lateness mean_lateness total_tardiness late_tasks makespan idle_time utilization",
    "bottleneck": "kind tasks bound text start end work capacity resource",
    "search": "algorithm iterations seconds stopped_by",
    "time": "unit start timezone",
}


@pytest.mark.parametrize("path", CALLS)
def test_each_call_takes_its_arguments_in_their_places(path):
    positional, _, keywords = (part.split() for part in CALLS[path].partition("*"))
    signature = inspect.signature(pkgutil.resolve_name(path))
    for required_only in (False, True):
        places, names = (
            [name.rstrip("=") for name in part if not (required_only and name.endswith("="))]
            for part in (positional, keywords)
        )
        bound = signature.bind(*places, **{name: name for name in names})
        assert bound.arguments == {name: name for name in places + names}


def test_the_names_are_exported_and_the_errors_keep_their_bases():
    assert set(NAMES.split()) <= set(lateless.__all__) <= set(dir(lateless))
    assert all(callable(getattr(lateless, name)) for name in NAMES.split())
    for name in ("InvalidProblem", "UnreadableInput", "UnsupportedFormat", "LimitExceeded"):
        error = getattr(lateless, name)("Why.")
        assert isinstance(error, lateless.LatelessError)
        assert isinstance(error, ValueError)
        assert (error.task, error.field, error.row) == (None, None, None)
    base = pkgutil.resolve_name("lateless.client:ServiceError")
    assert issubclass(base, lateless.LatelessError)
    for name in ("ServiceUnavailable", "JobNotFound", "JobFailed", "JobCancelled", "WaitTimeout"):
        error = pkgutil.resolve_name(f"lateless.client:{name}")("Why.", 503)
        assert (isinstance(error, base), error.status) == (True, 503)


def test_the_documents_keep_their_fields():
    document = {
        "tasks": [
            {"id": n, "duration": 2, "release": 0, "due": 2, "weight": 2, "after": [], "allowed": ["p"]}
            | {"meta": n}
            for n in (1, 2)
        ],
        "processors": [{"id": "p", "speed": 1, "available_from": 0}],
        "exclusions": [[1, 2]],
        "options": {"algorithm": "els-nd", "rule": "due", "iterations": 9, "time_limit": 60, "seed": 1},
    }
    dates = {"start": "01/03/2027", "timezone": "Europe/Berlin", "unit": "hours", "date_order": "dmy"}
    choices = {"objective": "max_lateness", "target": 0, "tie_break": "makespan"}
    problem = lateless.Problem.from_dict(document | dates, **choices)
    assert (problem.tasks[1].due, problem.processors[0].speed) == (2, 1)
    result = lateless.solve(document, **dates, **choices)
    written = result.to_dict()
    for part, fields in RESULT.items():
        assert set(fields.split()) <= set(written[part] if part else written)
        assert all(hasattr(getattr(result, part) if part else result, field) for field in fields.split())
    assert list(written["schedule"][0]) == ["id", "processor", "start", "end", "lateness", "meta"]
    assert written["schedule"][0]["start"] == result.schedule[0].start


@pytest.mark.parametrize(
    ("field", "choices"),
    [
        ("--objective", "max_lateness makespan total_tardiness"),
        ("--rule", "latest-start due release+due release"),
        ("--algorithm", "auto greedy els-iit els-nd bounded brucker-garey-johnson kovalyov-xu yalaoui-chu"),
    ],
)
def test_every_choice_can_still_be_made(field, choices):
    for choice in choices.split():
        assert vars(parser_of("solve").parse_args(["FILE", field, choice]))[field[2:]] == choice


def test_every_format_is_still_known():
    for format in ("json", "msgpack", "csv", "tsv", "xlsx", "stg", "dot", "wfformat"):
        with pytest.raises((lateless.UnreadableInput, lateless.InvalidProblem)):
            lateless.read(b"?", format=format)


def test_read_takes_its_keywords():
    options = {"start": "2027-03-01", "timezone": "UTC", "unit": "hours", "date_order": "dmy", "sheet": None}
    options |= {"decimal": "comma", "serial_dates": True, "delimiter": ";", "encoding": "cp1252"}
    table = b"id;duration;Ship\na;1,5;02/03/2027"
    problem = lateless.read(table, processors=1, columns={"due": "Ship"}, windows=False, **options)
    assert (problem.tasks[0].duration, problem.tasks[0].due) == (1.5, 48)


@pytest.mark.parametrize("line", COMMAND_LINES, ids=lambda line: line.split()[0])
def test_each_command_takes_its_flags(line, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    name, *arguments = line.split()
    assert parser_of(name).parse_known_args(arguments)[1] == []


def test_the_exit_codes_and_the_exports_first_columns(command):
    example = EXAMPLES / "release.json"
    assert command("solve", example, "--algorithm", "els-nd", "-o", "r.json", "-o", "r.csv").code == 0
    assert Path("r.csv").read_text().startswith("id,processor,start,end,lateness")
    Path("r.json").write_text(json.dumps(json.loads(Path("r.json").read_text()) | {"value": 999}))
    assert (command("check", example, "r.json").code, command("solve", "none.json").code) == (1, 2)


def test_each_route_takes_its_parameters(service):
    """test_openapi.py holds the description against the routes themselves."""
    paths = service.get("/openapi.json").json["paths"]
    for route, parameters in ROUTES.items():
        method, path = route.split()
        described = {entry["$ref"].rpartition("/")[2] for entry in paths[path][method].get("parameters", [])}
        assert set(parameters.split()) <= described, route


def test_jobs_batches_and_metrics_keep_their_fields(service):
    with lateless.Client(service.url) as client:
        batch = client.submit_batch([SMALL], algorithm="els-nd")
        batch.wait()
        [job] = batch.jobs()
    assert batch.counts.keys() >= {"queued", "running", "succeeded", "failed", "cancelled"}
    assert all(hasattr(job, field) for field in JOB.split())
    assert job.to_dict().keys() >= {*JOB.split(), "batch", "position"}
    assert service.get(f"/v1/batches/{batch.id}").json.keys() >= {"id", "size", "counts", "jobs", "next"}
    served = re.findall(r"^lateless_(\w+)", service.get("/metrics").body.decode(), re.MULTILINE)
    assert set(METRICS.split()) <= set(served)


def test_each_setting_is_read(monkeypatch):
    for name, text in SETTINGS.items():
        assert text in str(getattr(load_settings({f"LATELESS_{name.upper()}": text}), name)), name
    monkeypatch.setenv("LATELESS_CACHE_DIR", "given")
    assert cache_dir() == Path("given")
