"""`?baseline=JOB_ID`: an earlier job's schedule becomes a part of the new problem."""

from typing import Any

from flask import g

from lateless.formats.schedules import read_schedule
from lateless.jobs.admission import Once
from lateless.jobs.store import NoSchedule, NotFound
from lateless_api.gateway import gateway_of
from lateless_api.refusals import Refusal


class Repeated(Exception):
    """The request has made the job or batch `id` before, and need not be read again."""

    def __init__(self, id: str) -> None:
        self.id = id


def copy_baseline(options: dict[str, Any], body_bytes: int, once: Once | None = None) -> None:
    """Replaces the id in `options` by rows, so that the new job does not depend on the old one staying."""
    if "baseline" not in options:
        return
    store = gateway_of().store
    # A repeat must find its job even if the baseline's has gone since.
    if once and (id := store.earlier(g.owner, once)):
        raise Repeated(id)
    try:
        _, result = store.best(g.owner, options["baseline"], body_bytes)
    except NotFound:
        detail = "baseline must be the id of one of your jobs. It may have expired or been deleted."
        raise Refusal(422, detail, field="baseline") from None
    except NoSchedule as error:
        raise Refusal(409, f"baseline: {error}", field="baseline") from None
    options["baseline"] = read_schedule(result)
