"""Limits, and damaged bytes."""

import gzip
import io
import json
import re
import tracemalloc
import zipfile
from contextlib import suppress
from datetime import date

import msgpack
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from lateless import LatelessError, LimitExceeded, Problem, formats
from lateless.formats.tables.columns.names import LABELS
from lateless.limits import Limits
from tests.support.reading import refusal, task, workbook

DOCUMENT = {
    "processors": [{"id": "p", "speed": 2}, {"id": "q"}],
    "start": "2027-03-01T08:00+01:00",
    "unit": "hours",
    "tasks": [
        task("a", "1h30m", meta={"k": [1]}),
        task("b", 2.5, due="2027-03-04", after=["a"], allowed=["p"]),
    ],
    "exclusions": [["a", "b"]],
    "options": {"time_limit": 1, "target": "1h"},
}
ROWS = [
    ["Task", "Duration (h)", "Ready", "After", "Machines", "Note"],
    ["a", 1.5, date(2027, 3, 1), None, "p", "x"],
    ["b", "1:30", "14/03/2027 08:00", "a", "p;q", None],
    ["Total", 3, None, None, None, None],
]
SAMPLES = {
    "json": json.dumps(DOCUMENT).encode(),
    "msgpack": msgpack.packb(DOCUMENT),
    "csv": "\n".join(",".join(str(cell or "") for cell in row) for row in ROWS).encode(),
    "xlsx": workbook(*ROWS),
    "stg": b"2\n0 0 0\n1 2 1 0\n2 3 1 1\n3 0 1 2\n",
    "dot": b'digraph g { node [duration="1h"]; a [due="2h" label=<x>]; a -> {b} // c\n }',
    "wfformat": json.dumps(
        {
            "workflow": {
                "specification": {"tasks": [{"id": "a", "children": ["b"]}, {"id": "b", "parents": ["a"]}]},
                "execution": {"tasks": [{"id": id, "runtimeInSeconds": 1} for id in "ab"]},
            }
        }
    ).encode(),
}
_PIECES = st.binary(max_size=3) | st.sampled_from(
    [bytes([sign]) for sign in b'"\\,;:\n\0[]{}-.09<>= \xff\xdd\xc7'] + [b"1e999", b"9" * 30, b"null", b""]
)
_EDITS = st.lists(st.tuples(st.integers(0, 10_000), st.integers(0, 6), _PIECES), min_size=1, max_size=3)


def damaged(data, edits):
    for place, length, piece in edits:
        place %= len(data) + 1
        data = data[:place] + piece + data[place + length :]
    return data


def repacked(data, changes):
    packed = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as old, zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as new:
        for name in old.namelist():
            new.writestr(name, changes.get(name, bytes)(old.read(name)))
    return packed.getvalue()


def parse(data, format=None, **limits):
    processors = 2 if format in ("stg", "dot", "wfformat") else None
    return formats.parse(data, format=format, limits=Limits(**limits), processors=processors)


def is_refused_or_round_trips(data, format):
    with suppress(LatelessError):
        made = parse(data, format)
        return Problem.from_dict(msgpack.unpackb(msgpack.packb(made.to_dict()))) == made
    return True


@pytest.mark.parametrize("format", SAMPLES)
@settings(max_examples=200)
@given(edits=_EDITS, named=st.booleans())
def test_damaged_bytes_raise_only_our_errors(format, edits, named):
    assert is_refused_or_round_trips(damaged(SAMPLES[format], edits), format if named else None)


@given(edits=_EDITS)
def test_a_damaged_sheet_in_a_sound_archive(edits):
    data = repacked(SAMPLES["xlsx"], {"xl/worksheets/sheet1.xml": lambda xml: damaged(xml, edits)})
    assert is_refused_or_round_trips(data, "xlsx")


@pytest.mark.parametrize("format", SAMPLES)
@pytest.mark.parametrize(("limit", "most"), [("tasks", 1), ("arcs", 0), ("processors", 1)])
def test_every_reader_keeps_the_limits(format, limit, most):
    assert len(parse(SAMPLES[format], format, tasks=2, arcs=4, processors=2).tasks) == 2
    error = refusal(parse, SAMPLES[format], format, kind=LimitExceeded, **{limit: most})
    assert error.limit == limit
    assert f'"{limit}"' in str(error)


@pytest.mark.parametrize("format", ["json", "msgpack"])
def test_allowed_exclusions_and_nesting_count(format):
    assert parse(SAMPLES[format], nesting=5)
    assert refusal(parse, SAMPLES[format], kind=LimitExceeded, arcs=3).limit == "arcs"
    assert refusal(parse, SAMPLES[format], kind=LimitExceeded, nesting=4).limit == "nesting"


def test_long_msgpack_within_the_limits_reads_the_same():
    assert parse(SAMPLES["msgpack"], values=100) == parse(SAMPLES["msgpack"])


MANY = 1_000_000
HUGE = {
    "json tasks": ("tasks", lambda: b'{"tasks":[' + b"{}," * MANY + b"{}]}"),
    "json arcs": ("arcs", lambda: b'{"tasks":[{"after":[' + b'"ab",' * 90_000 + b"1]}]}"),
    "json meta": ("values", lambda: b'{"tasks":[{"meta":[' + b"[]," * MANY + b"1]}]}"),
    "json depth": ("nesting", lambda: b"[" * MANY),
    "msgpack tasks": ("tasks", lambda: msgpack.packb({"tasks": [{}] * MANY})),
    "msgpack meta": ("values", lambda: msgpack.packb({"tasks": [{"meta": [[{}] * 1000] * 1000}]})),
    "msgpack depth": ("nesting", lambda: b"\x81\xa1a" + b"\x91" * MANY),
    "csv rows": ("tasks", lambda: b"id,duration\n" + b"a,1\n" * 90_000),
    "csv cells": ("values", lambda: b"id,duration\n" + b"ab," * MANY),
    "csv links": ("arcs", lambda: b"id,duration,after\na,1," + b"ab;" * 300_000),
    "stg count": ("tasks", lambda: b"99999999999\n0 0 0\n"),
    "dot product": (
        "arcs",
        lambda: b"digraph{%s->%s}" % ((b"{%s}" % b" ".join(b"%d" % n for n in range(900)),) * 2),
    ),
    "gzip": ("unpacked_bytes", lambda: gzip.compress(bytes(50 * MANY), 1)),
    "xlsx bytes": (
        "unpacked_bytes",
        lambda: repacked(SAMPLES["xlsx"], {"xl/styles.xml": lambda _: bytes(50 * MANY)}),
    ),
    "xlsx cells": (
        "values",
        lambda: repacked(SAMPLES["xlsx"], {"xl/worksheets/sheet1.xml": lambda _: b"<c/>" * MANY}),
    ),
}


@pytest.mark.parametrize("case", HUGE)
def test_a_refusal_takes_little_memory(case):
    limit, make = HUGE[case]
    data = make()
    parse(SAMPLES["xlsx"])  # loads the libraries
    tracemalloc.start()
    try:
        limits = {"tasks": 1000, "arcs": 10_000, "values": 100_000, "unpacked_bytes": 5 * MANY}
        error = refusal(parse, data, kind=LimitExceeded, **limits)
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert error.limit == limit
    assert peak < 32 * 2**20


@pytest.mark.parametrize(("above", "below"), [("", ""), ("Plan for May\n\n", "Total,2000\n")])
def test_a_csv_one_task_past_the_limit_is_refused_before_it_is_read(above, below, monkeypatch):
    data = (above + "id,duration\n" + "".join(f"t{n},1\n" for n in range(2000)) + below).encode()
    assert len(formats.parse(data, limits=Limits(tasks=2000), processors=1).tasks) == 2000
    monkeypatch.delattr("lateless.formats.tables.csv.find_table")
    assert refusal(parse, data, "csv", kind=LimitExceeded, tasks=1999).limit == "tasks"


def test_msgpack_that_claims_billions_of_items():
    assert "ends too early" in str(refusal(parse, b"\x81\xa4meta\xdd\x7f\xff\xff\xff", kind=LatelessError))


def test_xml_entities_are_not_expanded():
    def with_entity(xml):
        return b'<!DOCTYPE worksheet [<!ENTITY e "1.5">]>' + xml.replace(b">1.5<", b">&e;<")

    refusal(parse, repacked(SAMPLES["xlsx"], {"xl/worksheets/sheet1.xml": with_entity}), kind=LatelessError)


@pytest.mark.parametrize("format", ["json", "msgpack"])
@pytest.mark.parametrize(
    ("limit", "fields", "own"),
    [
        ("arcs", {}, {"duration": None, "durations": {"0": 1, "1": 1, "2": 1}}),
        ("arcs", {"resources": [{"id": id} for id in "xyz"]}, {"uses": dict.fromkeys("xyz", 1)}),
        ("arcs", {"setups": [{"families": ["x"], "matrix": [[0]], "first": [1]}]}, {"family": "x"}),
        ("arcs", {"calendar": {"off": [[1, 2], [3, 4], [5, 6]]}}, {}),
        ("arcs", {"processors": [{"id": "p", "calendar": {"off": [[1, 2], [3, 4], [5, 6]]}}]}, {}),
        ("arcs", {}, {"after": [{"task": "b", "type": type, "lag": 1} for type in ("SS", "FF", "SF")]}),
        ("processors", {"processors": 1, "resources": [{"id": id} for id in "xyz"]}, {}),
        ("tasks", {"baseline": [{"id": id} for id in "xyz"]}, {}),
    ],
)
def test_every_list_counts_towards_a_limit(limit, fields, own, format):
    document = {"processors": 3, "tasks": [task(**own), task("b")], **fields}
    data = json.dumps(document).encode() if format == "json" else msgpack.packb(document)
    assert parse(data, **{limit: 3})
    assert refusal(parse, data, kind=LimitExceeded, **{limit: 2}).limit == limit


_HEADERS = st.sampled_from(
    [*LABELS, "", "Order", "Op", "Hours", "WBS", "Machine", "Colour", "% Complete", "Parent", "Crew", "x"]
)
_CELLS = st.sampled_from(
    re.split(
        ",",
        "1,2,3,0,1,2,a,b,a,b,,,,-1,1.1,1.2,a;b,1SS+2d,2+50%,SS,50%,2 days,1:30,2027-03-01,2027-03-04,"
        "9999-12-31,01/02/03,1e999,Done,yes,Total,  a,a[9%]",
    )
)
_CHOICES = [{}, {"calendar": "mon-fri"}, {"default_duration": 1}, {"resource": "crew=2"}, {"unit": "days"}]
_CHOICES += [{"columns": {field: "#2"}} for field in LABELS] + [{"columns": {"stages": "#2,#3"}}]


@settings(max_examples=300)
@given(
    grid=st.integers(2, 5).flatmap(
        lambda width: st.tuples(
            st.lists(_HEADERS, min_size=width, max_size=width),
            st.lists(st.lists(_CELLS, min_size=width + 1, max_size=width + 1), min_size=1, max_size=4),
        )
    ),
    options=st.sampled_from(_CHOICES),
    processors=st.sampled_from([None, 2, "a,b", "unlimited"]),
)
def test_any_table_is_read_or_refused(grid, options, processors):
    header, rows = grid
    lines = [[*header, "Duration"], *([*cells[:-1], cells[-1] or "1"] for cells in rows)]
    data = "\n".join(map(",".join, lines)).encode()
    found = formats.inspect(data, format="csv", processors=processors, **options)
    assert found.error or Problem.from_dict(found.problem)
    assert not any("--" in notice.text for notice in (*found.warnings, *found.assumptions))
