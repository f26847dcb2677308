"""What the store hands out, made from the rows that the scripts return."""

import secrets
import time
from functools import lru_cache
from typing import Any

import msgspec

from lateless.jobs.states import State

FORMAT = 1


class UnknownFormat(Exception):
    """A later release of lateless wrote the record."""


class JobRecord(msgspec.Struct, kw_only=True):
    """A job, with the fields and names of the job document."""

    id: str
    state: State
    name: str | None = None
    submitted_at: str
    started_at: str | None = None
    finished_at: str | None = None
    attempts: int = 0
    progress: dict[str, Any] | None = None
    # Still packed: the gateway passes it on as it is to clients that take msgpack.
    result: Any = None
    error: dict[str, str] | None = None
    batch: str | msgspec.UnsetType = msgspec.UNSET
    position: int | msgspec.UnsetType = msgspec.UNSET

    @property
    def ended(self) -> bool:
        return self.state.is_final


class BatchRecord(msgspec.Struct):
    """A batch with one page of its jobs."""

    id: str
    size: int
    counts: dict[str, int]
    jobs: list[JobRecord]
    next: str | None

    @property
    def ended(self) -> bool:
        return not (self.counts[State.QUEUED] or self.counts[State.RUNNING])


def new_id() -> str:
    """128 random bits, in a form that no shell or URL takes for anything else."""
    return secrets.token_hex(16)


def check_format(stored: bytes) -> None:
    if int(stored) > FORMAT:
        raise UnknownFormat(
            f"The job is stored in format {int(stored)}, and this release of lateless reads up to "
            f"format {FORMAT}. Upgrade it."
        )


def timestamp(micros: int) -> str:
    seconds, fraction = divmod(micros, 1_000_000)
    return f"{_date_and_time(seconds)}.{fraction:06}Z"


@lru_cache(maxsize=256)
def _date_and_time(seconds: int) -> str:
    return time.strftime("%Y-%m-%dT%H:%M:%S", time.gmtime(seconds))


def finished_at(row: list[Any]) -> int:
    """0 for a job that has not ended."""
    return int(row[6] or 0)


def job_from_row(row: list[Any], result: bytes | None) -> JobRecord:
    id, stored_format, state, name, submitted, started, finished, attempts, progress, error = row[:10]
    batch, position = row[10:12]
    check_format(stored_format)
    return JobRecord(
        id=id.decode(),
        state=State(state.decode()),
        name=name and name.decode(),
        submitted_at=timestamp(int(submitted)),
        started_at=started and timestamp(int(started)),
        finished_at=finished and timestamp(int(finished)),
        attempts=int(attempts),
        progress=progress and msgspec.msgpack.decode(progress),
        result=msgspec.Raw(result) if result else None,
        error=error and msgspec.msgpack.decode(error),
        batch=batch.decode() if batch else msgspec.UNSET,
        position=int(position) if batch else msgspec.UNSET,
    )
