"""A job's problem, and its schedule as a table or a chart."""

from collections.abc import Callable

from flask import Blueprint, Response, g, request

from lateless import Problem, Result
from lateless.formats import MEDIA_TYPES, write_schedule
from lateless_api.answers import JSON, MSGPACK, answer, answer_bytes, as_json, wants_msgpack
from lateless_api.gateway import gateway_of
from lateless_api.parameters import refuse_unknown

routes = Blueprint("downloads", __name__, url_prefix="/v1/jobs/<id>")

CSV, XLSX = MEDIA_TYPES["csv"], MEDIA_TYPES["xlsx"]
SVG = "image/svg+xml"


@routes.get("/problem")
def problem(id: str) -> Response:
    packed = gateway_of().store.problem(g.owner, id)
    return answer_bytes(packed, MSGPACK) if wants_msgpack() else answer_bytes(as_json(packed), JSON)


@routes.get("/result")
def result(id: str) -> Response:
    return answer(gateway_of().store.best(g.owner, id)[1])


@routes.get("/schedule.csv")
def schedule_csv(id: str) -> Response:
    return _attached(answer_bytes(_table(id, "csv"), f"{CSV}; charset=utf-8"), f"schedule-{id[:8]}.csv")


@routes.get("/schedule.xlsx")
def schedule_xlsx(id: str) -> Response:
    return _attached(answer_bytes(_table(id, "xlsx"), XLSX, compress=False), f"schedule-{id[:8]}.xlsx")


@routes.get("/schedule.ics")
def schedule_ics(id: str) -> Response:
    refuse_unknown(request.args, ["processor"])
    return _attached(
        answer_bytes(_table(id, "ics"), "text/calendar; charset=utf-8"), f"schedule-{id[:8]}.ics"
    )


@routes.get("/schedule.xml")
def schedule_xml(id: str) -> Response:
    refuse_unknown(request.args, [])
    return _attached(answer_bytes(_table(id, "xml"), MEDIA_TYPES["xml"]), f"schedule-{id[:8]}.xml")


@routes.get("/gantt.svg")
def gantt(id: str) -> Response:
    from lateless.charts import gantt_svg

    response = answer_bytes(render(id, lambda *solved: gantt_svg(*solved).encode()), SVG)
    # Opened by itself the chart is a page of this origin, and it holds users' text.
    response.headers["Content-Security-Policy"] = "default-src 'none'; style-src 'unsafe-inline'"
    return response


def _table(id: str, format: str) -> bytes:
    processor = request.args.get("processor")
    return render(id, lambda problem, result: write_schedule(problem, result, format, processor=processor))


def render(id: str, write: Callable[[Problem, Result], bytes]) -> bytes:
    """Writes the job's result or, while it has none, its best schedule so far."""
    return write(*gateway_of().store.best(g.owner, id))


def _attached(response: Response, file_name: str) -> Response:
    response.headers["Content-Disposition"] = f'attachment; filename="{file_name}"'
    return response
