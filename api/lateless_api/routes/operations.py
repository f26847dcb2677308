"""Routes for those who run the service, and its description."""

from flask import Blueprint, Response

from lateless.jobs.statistics import read_statistics
from lateless_api.answers import answer, answer_bytes
from lateless_api.gateway import gateway_of

routes = Blueprint("operations", __name__)


@routes.get("/healthz")
def health() -> Response:
    return answer({"status": "ok"})


@routes.get("/readyz")
def readiness() -> Response:
    """Ready means that Redis takes a write. Jobs are accepted, and kept, while there is no worker."""
    return answer({"status": "ready", "workers": gateway_of().store.probe()})


@routes.get("/metrics")
def metrics() -> Response:
    from prometheus_client.exposition import CONTENT_TYPE_PLAIN_0_0_4, generate_latest

    from lateless_api.metrics import JobMetrics

    figures = JobMetrics(read_statistics(gateway_of().store.connection))
    return answer_bytes(generate_latest(figures), CONTENT_TYPE_PLAIN_0_0_4)


@routes.get("/openapi.json")
def openapi() -> Response:
    from lateless_api.description.openapi import description

    return answer(description())
