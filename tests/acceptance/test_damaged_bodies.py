"""Whatever is sent to any reader, the answer is a job that succeeds or a refusal: never a 500."""

import gzip
import io
import json
import zipfile
from urllib.parse import urlencode

import msgspec
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from lateless import formats
from lateless_api.intake.submission import JOB_PARAMETERS
from tests.support.command import EXAMPLES
from tests.support.old_workbooks import ods, xls
from tests.support.project_files import RICH_PROJECT
from tests.support.service import SMALL, form

DOCUMENT = {
    "processors": [{"id": "x", "speed": 2, "available_from": 1}, {"id": "y"}],
    "tasks": [
        {"id": "a", "duration": 3, "due": 4, "weight": 2, "allowed": ["x"], "meta": {"k": [1, "v"]}},
        {"id": 7, "duration": 5.5, "release": 2, "after": ["a"]},
    ],
    "exclusions": [["a", 7]],
    "options": {"seed": 1},
}
WORKFLOW = {
    "schemaVersion": "1.5",
    "workflow": {
        "specification": {"tasks": [{"id": "a", "parents": []}, {"id": "b", "parents": ["a"]}]},
        "execution": {"tasks": [{"id": "a", "runtimeInSeconds": 1.5}, {"id": "b", "runtimeInSeconds": 2}]},
    },
}
TABLE = b"""Plan
Task,Duration (min),Release,Due,Depends on
sand,90,2027-03-01 08:00,2027-03-01 12:00,
paint,1:30,2027-03-01,2027-03-02,sand
"""
SAMPLES = {
    "json": json.dumps(DOCUMENT).encode(),
    "msgpack": msgspec.msgpack.encode(DOCUMENT),
    "wfformat": json.dumps(WORKFLOW).encode(),
    "stg": b"2\n0 0 0\n1 3 1 0\n2 4 1 1\n3 0 1 2\n",
    "csv": TABLE,
    "tsv": TABLE.replace(b",", b"\t"),
    "dot": b'digraph { a [duration=2]; "b c" [duration="3", due=9]; a -> "b c" }',
}
PIECES = st.binary(max_size=3) | st.sampled_from(
    [b"-", b"1e999", b"9" * 30, b"null", b"[[", b'"', b"\n", b"\xff\xfe", b"\xdd\xff\xff\xff\xff", b"\\ud800"]
)
EDITS = st.lists(st.tuples(st.floats(0, 1), st.integers(0, 4), PIECES), min_size=1, max_size=3)
QUICK = "wait=60&processors=2&iterations=1"


def damaged(data, edits):
    for place, length, piece in edits:
        at = int(place * len(data))
        data = data[:at] + piece + data[at + length :]
    return data


def workbook(edits=()):
    """The example workbook, with the damage inside its sheet, where no checksum gives it away."""
    packed = io.BytesIO()
    with zipfile.ZipFile(EXAMPLES / "workshop.xlsx") as source, zipfile.ZipFile(packed, "w") as archive:
        for part in source.infolist():
            archive.writestr(
                part, damaged(source.read(part), edits if "worksheets/" in part.filename else ())
            )
    return packed.getvalue()


SAMPLES["xlsx"] = workbook()
SHEETS = {"Plan": [["Task", "Duration", "After"], ["sand", 2], ["paint", 1.5, "sand"]]}
SAMPLES |= {"xls": xls(SHEETS), "ods": ods(SHEETS), "xml": RICH_PROJECT}


def assert_sound(reply):
    assert reply.status in (200, 400, 413, 415, 422), reply.body
    if reply.status == 200:
        assert {job["state"] for job in reply.json.get("jobs", [reply.json])} == {"succeeded"}, reply.body
    else:
        assert reply.json["detail"]


def test_there_is_a_sound_sample_for_every_reader(service):
    assert set(SAMPLES) == set(formats.INPUT_FORMATS)
    for format, sample in SAMPLES.items():
        query = "wait=60" if format in ("json", "msgpack") else QUICK
        reply = service.post(f"/v1/jobs?{query}&format={format}", sample)
        assert reply.status == 200, reply.body


@pytest.mark.parametrize("format", SAMPLES)
@settings(max_examples=60)
@given(edits=EDITS, named=st.booleans())
def test_a_damaged_file(service, format, edits, named):
    query = ("wait=60" if format in ("json", "msgpack") else QUICK) + f"&format={format}" * named
    assert_sound(service.post(f"/v1/jobs?{query}", damaged(SAMPLES[format], edits)))


@settings(max_examples=60)
@given(edits=EDITS)
def test_a_damaged_sheet(service, edits):
    assert_sound(service.post(f"/v1/jobs?{QUICK}", workbook(edits)))
    assert_sound(service.post(f"/v1/jobs?{QUICK}", ods(SHEETS, lambda content: damaged(content, edits))))


@settings(max_examples=60)
@given(edits=EDITS)
def test_a_damaged_wrapping(service, edits):
    zipped = damaged(gzip.compress(SAMPLES["json"], mtime=0), edits)
    assert_sound(service.post("/v1/jobs?wait=60", zipped, {"Content-Encoding": "gzip"}))
    body, headers = form("a.stg", SAMPLES["stg"], seed="1")
    assert_sound(service.post(f"/v1/jobs?{QUICK}", damaged(body, edits), headers))
    for codec, media_type in [(msgspec.json, "application/json"), (msgspec.msgpack, "application/msgpack")]:
        batch = damaged(codec.encode({"problems": [SMALL, DOCUMENT]}), edits)
        assert_sound(service.post("/v1/batches?wait=60", batch, {"Content-Type": media_type}))


@settings(max_examples=150)
@given(
    name=st.sampled_from([name for name in JOB_PARAMETERS if name != "wait"]),
    value=st.text(max_size=6)
    | st.sampled_from(["-1", "nan", "inf", "1e400", "9" * 30, "../..", "hex", "a=\0"]),
    format=st.sampled_from(["json", "csv", "xlsx"]),
)
def test_a_damaged_parameter(service, name, value, format):
    query = urlencode({"wait": 60, "processors": 2, name: value})
    assert_sound(
        service.post(f"/v1/jobs?{query}", json.dumps(SMALL).encode() if format == "json" else SAMPLES[format])
    )
