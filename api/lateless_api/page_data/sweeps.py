"""/page/batches/{id}/sweep: the answer to "how many do I need?", from a batch with a job for each count."""

import msgspec
from flask import Blueprint, Response, g, request

from lateless import Result
from lateless.result.sweep import Sweep, tally
from lateless_api.answers import answer
from lateless_api.gateway import gateway_of
from lateless_api.refusals import Refusal

routes = Blueprint("sweeps", __name__, url_prefix="/page/batches/<id>")

_ABOUT_DUES = ("max_lateness", "total_tardiness", "late_tasks")
_MOST_COUNTS = 50


@routes.get("/sweep")
def sweep(id: str) -> Response:
    """`count` is given for each job, rising."""
    counts = request.args.getlist("count", int)
    results = [_result(id, position, len(counts)) for position in range(len(counts) or 1)]
    target = 0 if results[0].objective in _ABOUT_DUES else None
    found = tally(sorted(counts), dict(zip(sorted(counts), results, strict=True)), target, None)
    return answer(found.to_dict() | {"answer": _in_words(found)})


def _result(id: str, position: int, size: int) -> Result:
    """Without its schedule, so that only one is in memory at a time."""
    batch, _ = gateway_of().store.batch(g.owner, id, position, 1)
    if batch.size != size or size > _MOST_COUNTS:
        raise Refusal(422, f"Give a count for each job, and {_MOST_COUNTS} at most.", field="count")
    job = batch.jobs[0] if batch.jobs else None
    if not job or job.result is None:
        reason = job.error["detail"] if job and job.error else "Try again."
        raise Refusal(409, f"One of the counts has no schedule. {reason}")
    return msgspec.structs.replace(Result.from_dict(msgspec.msgpack.decode(job.result)), schedule=[])


def _in_words(found: Sweep) -> str:
    first, last = found.points[0].count, found.points[-1].count
    gain = " ".join(msgspec.structs.replace(found, target=None).findings())
    if found.fewest is not None:
        enough = f"With {found.fewest:,}, everything is on time."
        if found.fewest == first:
            return enough
        fewer = max(point.count for point in found.points if point.count < found.fewest)
        is_sure = any(point.count == fewer and (point.lower_bound or 0) > 0 for point in found.points)
        return f"{enough} With {fewer:,}, " + ("no plan is." if is_sure else "no such plan was found.")
    if found.target is None:
        return gain or f"More still help at {last:,}."
    late = "something is late" if found.proven else "no plan was found that is on time"
    return f"Even with {last:,}, {late}. {gain}".strip()
