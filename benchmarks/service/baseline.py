"""The peer of the service: a bare Flask route that queues a Celery task which does nothing.

Celery keeps its defaults, but for msgpack. The route sends the posted document with the task.
"""

import os

from celery import Celery
from flask import Flask, request

_REDIS = f"redis+socket://{os.environ.get('BASELINE_SOCKET')}?virtual_host=1"

celery = Celery("baseline", broker=_REDIS, backend=_REDIS)
celery.conf.update(task_serializer="msgpack", result_serializer="msgpack", accept_content=["msgpack"])
app = Flask(__name__)


@celery.task(name="nothing")
def nothing(document: object) -> None:
    return None


@app.post("/v1/jobs")
def submit() -> tuple[dict[str, str], int]:
    sent = nothing.delay(request.get_json())
    if "wait" in request.args:
        sent.get(timeout=60)
        return {"id": sent.id}, 200
    return {"id": sent.id}, 202
