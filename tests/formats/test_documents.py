"""JSON, msgpack, STG and WfFormat, and how a format is told."""

import gzip
import io
import json
from datetime import UTC, datetime

import msgpack
import pytest
from hypothesis import given
from hypothesis import strategies as st

import lateless
from lateless import LatelessError, UnreadableInput, UnsupportedFormat, formats
from lateless.text.json_shape import shape_of
from tests.support.data import DATA, needs_data
from tests.support.reading import column, problem, refusal, task

DOCUMENT = {"processors": 2, "tasks": [task("é", 3, meta={'a":{': ["\\", {}]}), task("b", 1.5, after=["é"])]}
TEXT = json.dumps(DOCUMENT, indent=1, ensure_ascii=False)
STG = b"3\n0 0 0\n1 2 1 0\n2 3 1 1\n3 1 1 0\n4 0 2 2 3\n# Standard Task Graph Set\n"


@pytest.mark.parametrize(
    "data",
    [
        *(TEXT.encode(encoding) for encoding in ("utf-8", "utf-8-sig", "utf-16", "utf-32", "cp1252")),
        f"```json\r\n{TEXT}\r\n```".encode(),
        gzip.compress(TEXT.encode()),
        msgpack.packb(DOCUMENT),
    ],
    ids=range(8),
)
def test_a_document_is_told_by_its_content(data):
    assert formats.parse(data) == problem(*DOCUMENT["tasks"])


def test_read_takes_paths_files_bytes_and_dicts(tmp_path):
    path = tmp_path / "plan.JSON"
    path.write_text(TEXT, encoding="utf-8")
    for source in (path, str(path), io.StringIO(TEXT), io.BytesIO(TEXT.encode()), TEXT.encode(), DOCUMENT):
        assert lateless.read(source, processors=3) == problem(*DOCUMENT["tasks"], processors=3)
    refusal(lateless.read, 5, kind=UnsupportedFormat)


def test_a_media_type_wins_over_a_name_unless_it_is_vague():
    assert formats.parse(TEXT.encode(), name="plan.csv", media_type="application/json")
    assert formats.parse(STG, name="g.stg", media_type="application/x-unknown", processors=1)
    assert formats.parse(TEXT.encode(), media_type="application/x-www-form-urlencoded")


@pytest.mark.parametrize(
    ("data", "options"),
    [
        (b"hello", {}),
        (b"<a>1,2</a>", {}),
        (b"%PDF-1.7", {"name": "plan.pdf"}),
        (b"{}", {"media_type": "application/pdf"}),
        (b"{}", {"format": "yaml"}),
    ],
)
def test_unsupported_formats(data, options):
    refusal(formats.parse, data, kind=UnsupportedFormat, **options)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ('{"tasks": [\n1,\n]}', "no comma after the last item"),
        ('{"tasks":\n[', "line 2: This is not valid JSON: it ends too early"),
        ("{'tasks': []}", "double quotes"),
        ('{"tasks": []} more', "extra data"),
        (" \n", "empty"),
    ],
)
def test_broken_json(text, words):
    assert words in str(refusal(formats.parse, text.encode(), name="p.json", kind=UnreadableInput))


@pytest.mark.parametrize(
    ("fields", "field"),
    [
        ('"due": NaN', "due"),
        ('"due": 1e999', "due"),
        (f'"due": {"9" * 5000}', "due"),
        ('"due": 1, "due": 2', "due"),
        ('"due": 1, "d\\u0075e": 2', "due"),
        ('"meta": "\\ud800"', "meta"),
    ],
    ids=range(6),
)
def test_what_json_libraries_trip_over_names_the_task(fields, field):
    error = refusal(
        formats.parse, f'{{"processors": 1, "tasks": [{{"id": "a", "duration": 1, {fields}}}]}}'.encode()
    )
    assert (error.task, error.field) == ("a", field)


def test_a_repeated_key_is_found_at_any_depth():
    assert '"x" twice' in str(refusal(formats.parse, TEXT.replace("{}", '{"x": 1, "x": 2}').encode()))


def _depth_and_keys(value):
    if not isinstance(value, dict | list):
        return 0, 0
    inner = list(map(_depth_and_keys, value.values() if isinstance(value, dict) else value))
    return 1 + max((d for d, _ in inner), default=0), sum(k for _, k in inner) + len(value) * isinstance(
        value, dict
    )


_TRICKY = st.text('"\\{}[],:a', max_size=5)


@given(st.recursive(_TRICKY, lambda inner: st.lists(inner) | st.dictionaries(_TRICKY, inner)))
def test_the_shape_of_json_ignores_what_is_in_strings(value):
    shape = shape_of(json.dumps(value).encode())
    assert (shape.depth, shape.keys) == _depth_and_keys(value)


def test_msgpack_timestamps_are_dates():
    start = datetime(2027, 3, 1, tzinfo=UTC)
    document = {"processors": 1, "start": start, "tasks": [task(duration="1h", meta={1: start})]}
    made = formats.parse(msgpack.packb(document, datetime=True))
    assert (made.to_dict()["start"], made.tasks[0].meta) == (start.isoformat(), {"1": start.isoformat()})


@pytest.mark.parametrize("format", ["json", "msgpack"])
def test_a_written_problem_reads_back(format):
    made = problem(task(duration="1h", due="3/14/2027"), start="2027-03-01", timezone="Asia/Tokyo")
    assert formats.parse(formats.write_problem(made, format)) == made


def test_stg_drops_the_dummies():
    assert formats.parse(STG, processors=2) == problem(task(1, 2), task(2, 3, after=[1]), task(3, 1))


def test_stg_windows_replace_the_arcs():
    assert formats.parse(STG, processors=2, windows=True) == problem(
        task(1, 2, due=2), task(2, 3, release=2, due=5), task(3, 1, due=5)
    )


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        (b"2 3 1 1", b"2 3 2 1", "line 4: Task 2 should have 2 predecessors"),
        (b"2 3 1 1", b"2 x 1 1", "line 4: An STG file holds only whole numbers"),
        (b"2 3 1 1", b"2 3 1 9", 'line 4: task "2" comes after "9"'),
        (b"1 2 1 0", b"1 2 1 2", "1 → 2 → 1"),
        (b"4 0 2 2 3\n", b"", "ends before task 4"),
        (b"3\n0", b"2\n0", "dummy"),
    ],
)
def test_broken_stg(old, new, words):
    assert words in str(
        refusal(formats.parse, STG.replace(old, new), processors=1, windows=True, kind=LatelessError)
    )


def test_wfformat_takes_links_from_both_ends_and_old_versions():
    specification = [{"id": "a", "name": "x", "children": ["b"]}, {"id": "b", "name": "x", "parents": []}]
    execution = [{"id": "b", "runtimeInSeconds": 2}, {"id": "a", "runtimeInSeconds": 1.5}]
    new = {"specification": {"tasks": specification}, "execution": {"tasks": execution}}
    old = {"jobs": [{"name": "a", "runtime": 1.5}, {"name": "b", "runtime": 2, "parents": ["a"]}]}
    for workflow in (new, old):
        made = lateless.read({"workflow": workflow}, processors=2)
        assert made == problem(task("a", 1.5), task("b", 2, after=["a"]), unit="seconds")
    assert column(lateless.read({"workflow": new}, processors=2, unit="minutes"), "duration")[0] == 0.025
    del execution[0]
    assert refusal(lateless.read, {"workflow": new}).task == "b"


@needs_data
def test_the_real_workflows_match_the_suite_that_was_made_from_them():
    paths = sorted((DATA / "data" / "wfcommons").glob("*.json"))
    assert len(paths) == 17
    for path in paths:
        made = lateless.read(path)
        twin = lateless.read(next((DATA / "suites" / "workflows").glob(f"{path.stem}-m*.json")))
        assert column(made, "duration") == pytest.approx(column(twin, "duration"), abs=1e-3)
        assert list(map(len, column(made, "after"))) == list(map(len, column(twin, "after")))
