"""The gateway's side of the store. Every call names an owner and sees only that owner's jobs."""

import hashlib
from collections.abc import Sequence
from typing import Any, Literal, NamedTuple

import msgspec

from lateless.jobs.connection import PATIENT_SECONDS, Argument, Connection
from lateless.jobs.records import BatchRecord, JobRecord, job_from_row, new_id, timestamp
from lateless.jobs.states import State
from lateless.settings import Settings

_LARGE_BYTES = 1_000_000
_LARGE_BATCH = 1000
_PAGE_BYTES = 16 * 2**20


class NotFound(Exception):
    """The owner has no such job or batch, or it has expired."""


class KeyReused(Exception):
    """The idempotency key came first with another request."""


class TooManyJobs(Exception):
    """The owner would have more unfinished jobs than the limit allows."""


class NewJob(NamedTuple):
    problem: bytes
    name: str = ""
    warnings: Sequence[str] = ()


class Once(NamedTuple):
    """An idempotency key, and the fingerprint of the request that it came with."""

    key: str
    fingerprint: str


class Receipt(NamedTuple):
    """`jobs` are the new jobs as stored; there are none if the request repeats an earlier one."""

    id: str
    jobs: list[JobRecord]
    workers: int


class JobStore:
    def __init__(self, url: str, settings: Settings) -> None:
        self.connection = Connection(url)
        self._patient = Connection(url, PATIENT_SECONDS)
        self._keep_ms = max(1, round(settings.retention_seconds * 1000))
        self._max_unfinished = settings.max_unfinished_jobs

    def submit(self, owner: str, id: str, job: NewJob, once: Once | None = None) -> Receipt:
        return self._submit(owner, "", {id: job}, once)

    def submit_batch(self, owner: str, id: str, jobs: Sequence[NewJob], once: Once | None = None) -> Receipt:
        return self._submit(owner, id, {new_id(): job for job in jobs}, once)

    def job(self, owner: str, id: str, *, with_result: bool = True) -> tuple[JobRecord, int]:
        """The job and, while it is unfinished, the number of live workers."""
        row, workers = _found(self.connection.run("read", owner, id, int(with_result)))
        return self._job(row), workers

    def batch(self, owner: str, id: str, position: int, limit: int) -> tuple[BatchRecord, int]:
        """A page of the batch, and the number of live workers."""
        answer = self.connection.run("read_batch", owner, id, position, limit, _PAGE_BYTES)
        (size, *counts), rows, following, workers = _found(answer)
        by_state = {state.value: int(count) for state, count in zip(State, counts, strict=True)}
        jobs = [self._job(row) for row in rows]
        return BatchRecord(id, int(size), by_state, jobs, _cursor(following)), workers

    def newest(
        self, owner: str, states: Sequence[State], before: int | None, limit: int
    ) -> tuple[list[JobRecord], str | None]:
        """A page of jobs without their results, and the `before` of the next page."""
        names = [state.value for state in states]
        rows, following = self.connection.run(
            "list", owner, "+inf" if before is None else before, limit, *names
        )
        return [self._job(row) for row in rows], _cursor(following)

    def problem(self, owner: str, id: str) -> bytes:
        key = _found(self.connection.run("find_problem", owner, id))
        return _found(self._patient.command("GET", key))

    def cancel(self, owner: str, kind: Literal["job", "batch"], id: str) -> None:
        _found(self.connection.run("cancel", owner, kind, id))

    def delete(self, owner: str, id: str) -> None:
        _found(self.connection.run("delete", owner, id))

    def _job(self, row: list[Any]) -> JobRecord:
        result, large_result_key = row[-2:]
        if large_result_key:
            result = _found(self._patient.command("GET", large_result_key))
        return job_from_row(row, result)

    def _submit(self, owner: str, batch: str, jobs: dict[str, NewJob], once: Once | None) -> Receipt:
        arguments: list[Argument] = [owner, batch, self._keep_ms, self._max_unfinished]
        arguments += [hashlib.sha256(once.key.encode()).hexdigest(), once.fingerprint] if once else ["", ""]
        for id, job in jobs.items():
            arguments += (
                id,
                job.name,
                job.problem,
                msgspec.msgpack.encode(job.warnings) if job.warnings else "",
            )
        verdict, detail, workers = self._connection_for(jobs).run("submit", *arguments)
        match verdict:
            case b"conflict":
                raise KeyReused
            case b"too_many":
                raise TooManyJobs(
                    f"You have {detail:,} unfinished jobs, and {len(jobs):,} more would pass "
                    f"{self._max_unfinished:,}. Wait for some to end, or cancel them."
                )
            case b"repeated":
                return Receipt(detail.decode(), [], workers)
        stored = [
            JobRecord(
                id=id, state=State.QUEUED, name=job.name or None, submitted_at=timestamp(detail + position)
            )
            for position, (id, job) in enumerate(jobs.items())
        ]
        if batch:
            for position, record in enumerate(stored):
                record.batch, record.position = batch, position
        return Receipt(batch or stored[0].id, stored, workers)

    def _connection_for(self, jobs: dict[str, NewJob]) -> Connection:
        if len(jobs) <= _LARGE_BATCH and sum(len(job.problem) for job in jobs.values()) <= _LARGE_BYTES:
            return self.connection
        # A large write may take long, but a Redis that is away must still be noticed quickly.
        self.connection.command("PING")
        return self._patient


def _found(answer: Any) -> Any:
    if answer is None:
        raise NotFound
    return answer


def _cursor(position: int | None) -> str | None:
    return None if position is None else str(position)
