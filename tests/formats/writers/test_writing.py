import csv
import io
import json
from datetime import datetime

import msgpack
import openpyxl
import pytest

import lateless
from lateless import UnsupportedFormat
from lateless.formats import write_schedule
from tests.support.reading import problem, refusal, task

HOSTILE = ["=1+1", "+1", "-1", "@SUM(A1)", " =1", "<script>", "http://example.com", "007", 'a,"b"\nc']


def written(made, format):
    return write_schedule(made, lateless.solve(made, algorithm="els-nd"), format)


def csv_rows(made):
    return list(csv.DictReader(io.StringIO(written(made, "csv").decode(), newline="")))


def sheet_rows(made):
    return list(openpyxl.load_workbook(io.BytesIO(written(made, "xlsx")))["Schedule"].rows)


def test_json_and_msgpack_hold_the_result_document():
    result = lateless.solve(problem(task(meta={"é": 1})), algorithm="els-nd")
    assert json.loads(write_schedule(None, result, "json")) == result.to_dict()
    assert msgpack.unpackb(write_schedule(None, result, "msgpack")) == result.to_dict()
    refusal(write_schedule, None, result, "pdf", kind=UnsupportedFormat)


def test_csv_has_numbers_as_numbers_and_meta_as_columns():
    rows = csv_rows(problem(task(due=2.5, meta={"owner": "Ann", "start": [1]})))
    assert rows == [
        {
            "id": "a",
            "processor": "0",
            "start": "0",
            "end": "1",
            "lateness": "-1.5",
            "owner": "Ann",
            "meta.start": "[1]",
        }
    ]


def test_csv_disarms_formulas_in_every_text():
    rows = csv_rows(problem(*(task(id, meta={"=key": id}) for id in HOSTILE), processors=[{"id": "=p"}]))
    assert [row["id"] for row in rows] == [f"'{id}" for id in HOSTILE[:5]] + HOSTILE[5:]
    assert (rows[0]["processor"], rows[0]["'=key"]) == ("'=p", "'=1+1")


def test_xlsx_keeps_text_as_text():
    rows = sheet_rows(problem(*(task(id, meta=id) for id in HOSTILE)))[1:]
    for cells in ([row[0] for row in rows], [row[-1] for row in rows]):
        assert [(cell.value, cell.data_type, cell.hyperlink) for cell in cells] == [
            (id, "s", None) for id in HOSTILE
        ]


@pytest.mark.parametrize(
    "id", ["<r><t>x</t></r>", "<r><</r>", "a\0\x1b\uffff", 2**62, "x" * 40_000], ids=range(5)
)
def test_xlsx_stays_readable_whatever_the_id(id):
    assert sheet_rows(problem(task(id)))[1][0].value[:1] == str(id)[:1]


def test_xlsx_has_local_dates():
    made = problem(task(duration="4h", due="2027-03-28T04:00"), start="2027-03-28", timezone="Europe/Berlin")
    start, end, due = (datetime(2027, 3, 28, hour) for hour in (0, 5, 4))
    assert [cell.value for cell in sheet_rows(made)[1]] == ["a", 0, start, end, 60, due]


def test_xlsx_shows_a_day_that_ends_at_midnight_as_that_day():
    made = problem(
        task(duration="2d", due="2027-03-10"), task("m", duration=0, after=["a"]), start="2027-03-09"
    )
    _, work, milestone = sheet_rows(made)
    assert [work[column].value.day for column in (2, 3, 5)] == [9, 10, 10]
    assert work[3].number_format == work[5].number_format == "yyyy-mm-dd"
    assert milestone[2].value == milestone[3].value == datetime(2027, 3, 11)


def test_xlsx_has_a_sheet_for_each_processor_whatever_its_name():
    names = ["Ann", "ann", 7, "summary", "'a/b[1]'", "x" * 40, "x" * 41, "'", "🙂" * 20, "History"]
    tasks = [
        task(f"{n}.{turn}", allowed=[id], release=-turn) for n, id in enumerate(names) for turn in (-1, 0)
    ]
    made = problem(*tasks, processors=[{"id": id} for id in [*names, "idle"]])
    book = openpyxl.load_workbook(io.BytesIO(written(made, "xlsx")))
    assert book.sheetnames == [
        *("Schedule", "Summary", "Ann", "ann (2)", "Processor 7", "summary (2)", "a-b-1-"),
        *("x" * 31, "x" * 27 + " (2)", "(2)", "🙂" * 15, "History (2)"),
    ]
    for n, sheet in enumerate(book.worksheets[2:]):
        assert [row[0] for row in sheet.values] == ["id", f"{n}.0", f"{n}.-1"]


@pytest.mark.parametrize("format", ["csv", "xlsx", "ics"])
def test_one_processor_may_be_idle_but_must_exist(format):
    made = problem(task("work", duration="1h", allowed=[0]), processors=2, start="2027-03-01")
    result = lateless.solve(made, algorithm="els-nd")
    busy, idle = (write_schedule(made, result, format, processor=name) for name in ("0", 1))
    assert len(busy) > len(idle) > 0
    assert 'no processor "2"' in str(refusal(write_schedule, made, result, format, processor=2))


def test_setups_progress_and_dues_under_a_calendar_are_exported():
    tasks = (
        task("a", "1d", family="oak", done=0.5),
        task("b", "5d", after=["a"], due="2027-03-06", meta={"done": "no"}),
    )
    made = problem(
        *tasks,
        processors=1,
        start="2027-03-01",
        calendar="mon-fri 9-17",
        unit="days",
        setups=[{"default": "2h"}],
    )
    assert [(row["setup"], row["done"], row["meta.done"]) for row in csv_rows(made)] == [
        ("", "0.5", ""),
        ("0.25", "", "no"),
    ]
    headers, _, last = ([cell.value for cell in row] for row in sheet_rows(made))
    assert headers[3:8] == ["end", "lateness", "due", "setup", "done"]
    assert last[3:8] == [datetime(2027, 3, 8, 15), 0.75, datetime(2027, 3, 6), 0.25, None]
