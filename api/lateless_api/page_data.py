"""What the web page needs to know of a job beyond its document. These routes ask for the key, as /v1 does.

They spare the page from reading dates and durations as users spell them, and from ids of 64 bits,
which JavaScript would round.
"""

from itertools import count
from typing import Any

import msgspec
from flask import Blueprint, Response, g

from lateless import Problem, Result
from lateless.charts.timeline import Timeline
from lateless.formats import write_schedule
from lateless.jobs.stored_problem import unpack_problem
from lateless.result.verdict import assurance, outcome
from lateless_api.answers import JSON, answer, answer_bytes
from lateless_api.gateway import gateway_of
from lateless_api.routes.downloads import render

routes = Blueprint("data", __name__, url_prefix="/page/jobs/<id>")


@routes.get("/measure")
def measure(id: str) -> Response:
    """What the numbers of the job's progress mean."""
    packed = gateway_of().store.problem(g.owner, id)
    problem = unpack_problem(packed)
    return answer({"objective": problem.objective, "time": problem.encoded.clock.frame})


@routes.get("/chart")
def chart(id: str) -> Response:
    return answer_bytes(render(id, lambda *solved: msgspec.json.encode(_chart(*solved))), JSON)


@routes.get("/result.json")
def result_document(id: str) -> Response:
    return answer_bytes(render(id, lambda problem, result: write_schedule(problem, result, "json")), JSON)


@routes.get("/one-more-processor")
def with_one_more_processor(id: str) -> Response:
    packed = gateway_of().store.problem(g.owner, id)
    document = msgspec.msgpack.decode(packed)
    if isinstance(document["processors"], int):
        document["processors"] += 1
    else:
        taken = {processor["id"] for processor in document["processors"]}
        name = next(name for number in count(1) if (name := f"extra {number}") not in taken)
        document["processors"].append({"id": name})
    return answer(document)


def _chart(problem: Problem, result: Result) -> dict[str, Any]:
    """Lists by task, in the order of the schedule, and by lane. Times are numbers."""
    timeline = Timeline.of(problem, result)
    place = {str(row.id): place for place, row in enumerate(result.schedule)}
    tasks = sorted(problem.tasks, key=lambda task: place[str(task.id)])
    available_from = {processor.id: processor.available_from for processor in problem.processors}
    return {
        "outcome": outcome(result),
        "assurance": assurance(result),
        "processors": timeline.processors,
        "has_names": not isinstance(problem.processor_ids, range),
        "has_ties": any(task.allowed for task in tasks),
        "extent": timeline.extent_with_near_dues(),
        "lanes": list(map(str, timeline.lanes)),
        "available_from": [available_from[name] for name in timeline.lanes],
        "names": list(map(timeline.name, range(len(tasks)))),
        "lane": timeline.lane.tolist(),
        "start": timeline.start.tolist(),
        "end": timeline.end.tolist(),
        "release": [task.release for task in tasks],
        "after": [[place[str(getattr(link, "task", link))] for link in task.after] for task in tasks],
        "bottleneck": timeline.in_bottleneck.nonzero()[0].tolist(),
    }
