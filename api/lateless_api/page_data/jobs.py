"""/page/jobs/{id}"""

import msgspec
from flask import Blueprint, Response, g

from lateless.formats import write_schedule
from lateless.jobs.stored_problem import unpack_problem
from lateless.problem.document import Calendar, Processor, Time, as_calendar
from lateless.result.parts import Metrics
from lateless.result.verdict import counted
from lateless.time.clock import Clock, TimeFrame
from lateless_api.answers import JSON, answer, answer_bytes
from lateless_api.gateway import gateway_of
from lateless_api.page_data.chart import chart_of
from lateless_api.routes.downloads import render

routes = Blueprint("jobs", __name__, url_prefix="/page/jobs/<id>")

_MOST_NAMED = 3


class _Asked(msgspec.Struct):
    """The few fields that a list of jobs needs. A problem may be large, and the rest is not decoded."""

    tasks: list[msgspec.Raw]
    processors: int | str | list[Processor]
    calendar: str | Calendar | None = None
    now: Time | None = None


class _Found(msgspec.Struct):
    metrics: Metrics
    time: TimeFrame | None = None


@routes.get("/measure")
def measure(id: str) -> Response:
    """What the numbers of the job's progress mean."""
    problem = unpack_problem(gateway_of().store.problem(g.owner, id))
    return answer({"objective": problem.objective, "time": problem.encoded.clock.frame})


@routes.get("/summary")
def summary(id: str) -> Response:
    """Lines that tell a job from its neighbours."""
    store = gateway_of().store
    job, _ = store.job(g.owner, id)
    lines = [_say_asked(msgspec.msgpack.decode(store.problem(g.owner, id), type=_Asked))]
    return answer(
        [_say_found(msgspec.msgpack.decode(job.result, type=_Found)), *lines] if job.result else lines
    )


@routes.get("/chart")
def chart(id: str) -> Response:
    return answer_bytes(render(id, lambda *solved: msgspec.json.encode(chart_of(*solved))), JSON)


@routes.get("/result.json")
def result_document(id: str) -> Response:
    return answer_bytes(render(id, lambda problem, result: write_schedule(problem, result, "json")), JSON)


def _say_asked(asked: _Asked) -> str:
    given = asked.processors
    if isinstance(given, str):
        who = given
    elif isinstance(given, list) and len(given) <= _MOST_NAMED and isinstance(given[0].id, str):
        who = ", ".join(str(processor.id) for processor in given)
    else:
        who = counted(given if isinstance(given, int) else len(given), "processor")
    since = None if asked.now is None else f"from {asked.now}".replace("T", " ")
    parts = (counted(len(asked.tasks), "task"), who, since or as_calendar(asked.calendar).week)
    return " · ".join(filter(None, parts))


def _say_found(found: _Found) -> str:
    metrics, say = found.metrics, Clock(found.time).say_span
    length = f"takes {say(metrics.makespan)}"
    if metrics.max_lateness is None:
        return length.capitalize()
    late = f"{metrics.late_tasks:,} late, by up to {say(metrics.max_lateness)}"
    return f"{late if metrics.late_tasks else 'On time'} · {length}"
