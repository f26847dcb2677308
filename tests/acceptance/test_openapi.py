"""Holds /openapi.json against the real routes and their answers."""

import re

import jsonschema
import pytest

from lateless.settings import Settings
from lateless_api.app import create_app
from tests.support.service import SMALL, endless


@pytest.fixture(scope="module")
def described(service):
    return service.get("/openapi.json").json


def operations(described):
    return {(method.upper(), path) for path, item in described["paths"].items() for method in item}


def closed(schema):
    """The schema, refusing members that it does not describe."""
    if isinstance(schema, list):
        return list(map(closed, schema))
    if not isinstance(schema, dict):
        return schema
    shut = {"additionalProperties": False} if "properties" in schema and "type" in schema else {}
    return {name: closed(value) for name, value in schema.items()} | shut


def test_it_lists_exactly_the_routes(described, tmp_path):
    rules = create_app(Settings(redis_url=f"unix://{tmp_path}/none")).url_map.iter_rules()
    routes = {
        (method, rule.rule.replace("<id>", "{id}"))
        for rule in rules
        for method in rule.methods - {"HEAD", "OPTIONS"}
        if not rule.rule.startswith(("/static/", "/page/"))
    }
    assert operations(described) == routes


def test_its_schemas_are_valid_and_its_references_lead_somewhere(described):
    for schema in described["components"]["schemas"].values():
        jsonschema.Draft202012Validator.check_schema(schema)
    for kind, name in re.findall(r"#/components/(\w+)/([\w-]+)", str(described)):
        assert name in described["components"][kind]


def test_every_described_query_parameter_is_taken(service, described):
    for method, path in operations(described):
        for reference in described["paths"][path][method.lower()].get("parameters", []):
            parameter = described["components"]["parameters"][reference["$ref"].rpartition("/")[2]]
            if parameter["in"] == "query":
                reply = service.request(method, f"{path.format(id='none')}?{parameter['name']}=1")
                assert b"is not a parameter" not in reply.body


def test_answers_are_as_described(service, described):
    tried, components = set(), closed(described["components"])

    def call(method, path, status, *, id="", query="", body=None, headers=None):
        reply = service.request(method, path.format(id=id) + query, body, headers)
        assert reply.status == status
        response = described["paths"][path][method.lower()]["responses"][str(status)]
        if reply.body:
            schema = response["content"][reply.headers.get_content_type()]["schema"]
            if "json" in reply.headers.get_content_type():
                jsonschema.validate(reply.json, closed(schema) | {"components": components})
        tried.add((method, path))
        return reply

    jsonschema.validate(SMALL, {"$ref": "#/components/schemas/Problem", "components": components})
    done = call("POST", "/v1/jobs", 200, query="?wait=60&target=0", body=SMALL).json["id"]
    running = call("POST", "/v1/jobs", 202, body=endless()).json["id"]
    call("POST", "/v1/jobs", 422, body={"processors": 1, "tasks": [{"id": 1, "duration": -1}]})
    call("POST", "/v1/jobs", 400, body=b"{", headers={"Content-Type": "application/json"})
    for table in (b"Task,Hours,Note\na,1,x\n", b"Task,Note\na,x\n"):
        call("POST", "/v1/inspect", 200, body=table, headers={"Content-Type": "text/csv"})
    call("GET", "/v1/jobs", 403, headers={"Origin": "null"})
    service.searching(running)
    call("GET", "/v1/jobs", 200, query="?limit=3")
    call("GET", "/v1/jobs/{id}", 200, id=running)
    for route in ("result", "schedule.csv", "schedule.xlsx", "gantt.svg"):
        call("GET", f"/v1/jobs/{{id}}/{route}", 200, id=done)
        call("GET", f"/v1/jobs/{{id}}/{route}", 200, id=running)
    dated = call("POST", "/v1/jobs", 200, query="?wait=60&start=2027-03-01&unit=hours", body=SMALL).json["id"]
    call("GET", "/v1/jobs/{id}/schedule.ics", 200, id=dated, query="?processor=0")
    call("GET", "/v1/jobs/{id}/schedule.ics", 422, id=done)
    call("GET", "/v1/jobs/{id}/schedule.xml", 200, id=dated)
    call("GET", "/v1/jobs/{id}/schedule.xml", 422, id=done)
    call("GET", "/v1/jobs/{id}/problem", 200, id=done)
    call("POST", "/v1/jobs/{id}/cancel", 200, id=running, query="?wait=30")
    call("DELETE", "/v1/jobs/{id}", 204, id=done)
    call("GET", "/v1/jobs/{id}", 404, id=done)
    batch = call("POST", "/v1/batches", 202, body={"problems": [SMALL]}).json["id"]
    call("POST", "/v1/batches", 422, body={"problems": [{}]})
    call("GET", "/v1/batches/{id}", 200, id=batch, query="?wait=60")
    call("POST", "/v1/batches/{id}/cancel", 200, id=batch)
    for path in ("/", "/openapi.json", "/healthz", "/readyz", "/metrics"):
        call("GET", path, 200)
    assert tried == operations(described)
