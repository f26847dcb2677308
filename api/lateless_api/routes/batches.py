"""/v1/batches"""

import logging
from contextlib import suppress

from flask import Blueprint, Response, g, request

from lateless.jobs.outages import StoreUnavailable
from lateless.jobs.records import BatchRecord, new_id
from lateless.jobs.states import State
from lateless_api import parameters
from lateless_api.answers import answer_record
from lateless_api.gateway import gateway_of
from lateless_api.intake.baseline import Repeated
from lateless_api.intake.submission import read_batch
from lateless_api.refusals import Refusal
from lateless_api.routes.jobs import CANCEL_WAIT

log = logging.getLogger("lateless.gateway")
routes = Blueprint("batches", __name__, url_prefix="/v1/batches")


@routes.post("")
def submit() -> Response:
    seconds, limit = parameters.wait_seconds(), parameters.page_size(parameters.MAX_PAGE)
    id, batch, workers = _accept(limit)
    if batch is None:
        batch, workers = _await_batch(id, seconds, 0, limit)
    elif seconds:
        # The batch is stored, so an outage from here on must not read as a refusal.
        with suppress(StoreUnavailable, Refusal):
            batch, workers = _await_batch(id, seconds, 0, limit)
    response = answer_record(batch, workers, 200 if batch.ended and seconds else 202)
    response.headers.add("Location", f"{request.script_root}/v1/batches/{batch.id}")
    return response


@routes.get("/<id>")
def show(id: str) -> Response:
    parameters.refuse_unknown(request.args, ("wait", "limit", "cursor"))
    position, limit = parameters.cursor() or 0, parameters.page_size(parameters.MAX_PAGE)
    return answer_record(*_await_batch(id, parameters.wait_seconds(), position, limit))


@routes.post("/<id>/cancel")
def cancel(id: str) -> Response:
    parameters.refuse_unknown(request.args, ("wait", "limit"))
    seconds, limit = parameters.wait_seconds(CANCEL_WAIT), parameters.page_size(parameters.MAX_PAGE)
    gateway_of().store.cancel(g.owner, "batch", id)
    log.info("Asked to cancel the batch", extra={"job": id})
    batch, workers = _await_batch(id, seconds, 0, limit)
    return answer_record(batch, workers, 200 if batch.ended else 202)


def _accept(limit: int) -> tuple[str, BatchRecord | None, int]:
    """The batch's id, its first page unless the request is a repeat, and the live workers."""
    try:
        id, jobs, workers = gateway_of().store.submit_batch(g.owner, new_id(), *read_batch())
    except Repeated as repeat:
        return repeat.id, None, 0
    if not (size := len(jobs)):
        return id, None, workers
    log.info("Accepted a batch of %d jobs", size, extra={"job": id})
    counts = {state.value: size if state is State.QUEUED else 0 for state in State}
    return id, BatchRecord(id, size, counts, jobs[:limit], str(limit) if limit < size else None), workers


def _await_batch(id: str, seconds: float, position: int, limit: int) -> tuple[BatchRecord, int]:
    gateway = gateway_of()
    gateway.memory.leave()
    with gateway.waiting.seat(id, seconds) as sleep:
        while seconds and not gateway.store.batch(g.owner, id, 0, 0)[0].ended and sleep():
            pass
    return gateway.store.batch(g.owner, id, position, limit)
