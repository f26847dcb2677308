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
