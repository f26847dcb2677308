import csv
import io
import zipfile
from urllib.parse import urlencode
from xml.etree import ElementTree

import pytest

from tests.support.command import EXAMPLES
from tests.support.project_files import RICH_PROJECT
from tests.support.service import form

TABLE = b'Task;Duration;Ship by;Depends on\n"=1+1";1,5;4;\n<script>;2;3;"=1+1"\n'
GRAPH = b"2\n0 0 0\n1 3 1 0\n2 4 1 1\n3 0 1 2\n"


def test_a_form_brings_a_file_and_its_options(service):
    job = service.post(
        "/v1/jobs?wait=60", *form("plan.csv", TABLE, processors="2", column="due=Ship by", seed="")
    ).json
    assert (job["name"], job["result"]["value"]) == ("plan.csv", 0.5)


def test_a_raw_body_takes_its_options_from_the_query(service):
    query = urlencode({"wait": 60, "processors": 2, "column": "due=Ship by"})
    assert (
        service.post(f"/v1/jobs?{query}", TABLE, {"Content-Type": "text/csv"}).json["result"]["value"] == 0.5
    )
    job = service.post("/v1/jobs?wait=60&format=stg&processors=2&windows", GRAPH).json
    assert job["result"]["objective"] == "max_lateness"


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_every_way_of_sending_gives_the_reader_the_same_bytes(service, encoding):
    table = "Task,Duration\r\nKüche,1\r\n".encode(encoding)
    for sent in [(table,), form("plan.csv", table), form(None, table)]:
        job = service.post("/v1/jobs?wait=60&processors=1", *sent).json
        assert job["result"]["schedule"][0]["id"] == "Küche"


def test_a_workbook_needs_no_name_or_type(service):
    workbook = (EXAMPLES / "workshop.xlsx").read_bytes()
    for sent in [(workbook,), form(None, workbook)]:
        assert service.post("/v1/jobs?processors=3&iterations=1", *sent).status == 202


def test_a_large_file_in_a_form_is_read_whole(service):
    table = b"task,duration\n" + b"".join(b"%d,1\n" % task for task in range(150_000))
    id = service.post("/v1/jobs?algorithm=els-nd", *form(None, table, processors="1")).json["id"]
    assert service.job(id, wait=60)["result"]["value"] == 150_000


def test_a_table_that_curl_put_on_one_line_gets_a_hint(service):
    headers = {"Content-Type": "application/x-www-form-urlencoded"}
    reply = service.post("/v1/jobs?processors=1", TABLE.replace(b"\n", b""), headers)
    assert "--data-binary" in reply.json["detail"]


def test_the_readers_warnings_reach_the_result(service):
    job = service.post(
        "/v1/jobs?wait=60&processors=1", *form("a.csv", b"task,duration,colour\na,1,red\n")
    ).json
    assert any("colour" in warning for warning in job["result"]["warnings"])
    assert job["result"]["schedule"][0]["meta"] == {"colour": "red"}


def test_an_error_points_at_the_row(service):
    table = b"task,duration,after\nsand,1,\npaint,2,sandd\n"
    refusal = service.post("/v1/jobs?processors=1", *form("tasks.csv", table)).json
    assert (refusal["status"], refusal["row"], refusal["task"], refusal["field"]) == (
        422,
        3,
        "paint",
        "after",
    )
    assert "tasks.csv" in refusal["detail"]


def test_a_repeated_upload_is_known_whatever_its_boundary(service):
    ids = set()
    for _ in range(2):
        body, headers = form("graph.stg", GRAPH, processors="2")
        ids.add(service.post("/v1/jobs", body, headers | {"Idempotency-Key": "upload"}).json["id"])
    assert len(ids) == 1


def test_a_damaged_form_is_refused(service):
    body, headers = form("graph.stg", GRAPH, processors="2")
    assert service.post("/v1/jobs", body[:-20], headers).status == 400
    assert service.post("/v1/jobs", body, {"Content-Type": "multipart/form-data"}).status == 400
    assert "holds 0" in service.post("/v1/jobs", *form(None, b"")).json["detail"]
    for field, value in [("procesors", "2"), ("wait", "5"), ("sheet", "x" * 100_000)]:
        assert service.post("/v1/jobs", *form("graph.stg", GRAPH, **{field: value})).json["field"] == field


def test_downloads_keep_users_text_as_text(service):
    id = service.post("/v1/jobs?wait=60&processors=2", *form("plan.csv", TABLE)).json["id"]

    table = service.get(f"/v1/jobs/{id}/schedule.csv")
    rows = list(csv.reader(io.StringIO(table.body.decode("utf-8-sig"))))
    assert table.headers.get_content_type() == "text/csv"
    assert len(rows) == 3
    assert not any(cell.startswith("=") for row in rows for cell in row)

    assert (
        "xl/workbook.xml"
        in zipfile.ZipFile(io.BytesIO(service.get(f"/v1/jobs/{id}/schedule.xlsx").body)).namelist()
    )

    chart = service.get(f"/v1/jobs/{id}/gantt.svg")
    assert "<script>" in "".join(ElementTree.fromstring(chart.body).itertext())
    assert chart.headers["Content-Security-Policy"].startswith("default-src 'none'")


def test_project_xml_goes_in_and_comes_out_but_nothing_goes_to_java(service):
    job = service.post("/v1/jobs?wait=60", RICH_PROJECT, {"Content-Type": "text/xml"}).json
    written = service.get(f"/v1/jobs/{job['id']}/schedule.xml").body
    again = service.post("/v1/jobs?wait=60", written).json
    assert again["result"]["schedule"][2]["end"] == job["result"]["schedule"][2]["end"]
    refused = service.post("/v1/jobs?format=xer", b"ERMHDR\t19.12\n")
    assert (refused.status, "In P6, choose Export" in refused.json["detail"]) == (415, True)
