"""/v1/jobs"""

import logging
from contextlib import ExitStack, suppress

from flask import Blueprint, Response, g, request

from lateless.jobs.admission import Receipt
from lateless.jobs.outages import StoreUnavailable
from lateless.jobs.records import JobRecord, new_id
from lateless_api import parameters
from lateless_api.answers import answer, answer_record
from lateless_api.gateway import gateway_of
from lateless_api.intake.baseline import Repeated
from lateless_api.intake.submission import read_job
from lateless_api.refusals import Refusal

log = logging.getLogger("lateless.gateway")
routes = Blueprint("jobs", __name__, url_prefix="/v1/jobs")

# Long enough for a running search to stop, so that the answer to a cancellation holds its schedule.
CANCEL_WAIT = 2.0


@routes.post("")
def submit() -> Response:
    gateway, id, seconds = gateway_of(), new_id(), parameters.wait_seconds()
    with ExitStack() as stack:
        try:
            new_job, once = read_job()
        except Repeated as repeat:
            receipt = Receipt(repeat.id, [], 0)
        else:
            sleep = stack.enter_context(gateway.waiting.seat(id, seconds))
            receipt, size = gateway.store.submit(g.owner, id, new_job, once), len(new_job.problem)
            del new_job  # A waiting client holds no document.
        gateway.memory.leave()
        if receipt.jobs:
            log.info("Accepted, %d bytes", size, extra={"job": id})
            job, workers = receipt.jobs[0], receipt.workers
            # The job is stored, so an outage from here on must not read as a refusal.
            with suppress(StoreUnavailable, Refusal):
                while not job.ended and sleep():
                    job, workers = gateway.store.job(g.owner, id)
    if not receipt.jobs:
        job, workers = _await_job(receipt.id, seconds)
    response = answer_record(job, workers, 200 if job.ended and seconds else 202)
    response.headers.add("Location", f"{request.script_root}/v1/jobs/{job.id}")
    return response


@routes.get("")
def newest() -> Response:
    parameters.refuse_unknown(request.args, ("state", "limit", "cursor"))
    limit = max(1, parameters.page_size(50))
    jobs, following = gateway_of().store.newest(g.owner, parameters.states(), parameters.cursor(), limit)
    return answer({"jobs": jobs, "next": following})


@routes.get("/<id>")
def show(id: str) -> Response:
    parameters.refuse_unknown(request.args, ("wait",))
    return answer_record(*_await_job(id, parameters.wait_seconds()))


@routes.post("/<id>/cancel")
def cancel(id: str) -> Response:
    parameters.refuse_unknown(request.args, ("wait",))
    seconds = parameters.wait_seconds(CANCEL_WAIT)
    gateway_of().store.cancel(g.owner, "job", id)
    log.info("Asked to cancel", extra={"job": id})
    job, workers = _await_job(id, seconds)
    return answer_record(job, workers, 200 if job.ended else 202)


@routes.delete("/<id>")
def delete(id: str) -> Response:
    gateway_of().store.delete(g.owner, id)
    log.info("Deleted", extra={"job": id})
    response = Response(status=204)
    del response.headers["Content-Type"]
    return response


def _await_job(id: str, seconds: float) -> tuple[JobRecord, int]:
    gateway = gateway_of()
    with gateway.waiting.seat(id, seconds) as sleep:
        while True:
            job, workers = gateway.store.job(g.owner, id)
            if job.ended or not sleep():
                return job, workers
