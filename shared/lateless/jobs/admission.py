"""How new jobs get into Redis: once, whole, and within their owner's limits."""

import hashlib
from collections.abc import Sequence
from typing import Any, NamedTuple

import msgspec

from lateless.jobs.address import QUICK_SECONDS
from lateless.jobs.connection import PATIENT_SECONDS, Argument, Connection
from lateless.jobs.outages import StoreFull
from lateless.jobs.records import JobRecord, timestamp
from lateless.jobs.states import State
from lateless.jobs.values import PIECE_BYTES, staging
from lateless.settings import Settings

_LARGE_BATCH = 1000
# A result repeats the problem's ids and meta, and adds about this much.
_RESULT_BYTES = 500
_ROW_BYTES = 50


class KeyReused(Exception):
    """The idempotency key came first with another request."""


class TooManyJobs(Exception):
    """The owner would have more unfinished jobs than the limit allows."""


class TooManyBytes(Exception):
    """The owner would store more than their quota."""

    def __init__(self, stored: int, new: int, quota: int) -> None:
        self.could_ever_fit = new <= quota
        advice = "Delete finished jobs, or wait for them to expire." if self.could_ever_fit else "Send less."
        super().__init__(
            f"Your jobs take {stored:,} bytes, and {new:,} more would pass your quota of {quota:,}. {advice}"
        )


class NewJob(NamedTuple):
    problem: bytes
    name: str = ""
    warnings: Sequence[str] = ()
    tasks: int = 0

    @property
    def expected_bytes(self) -> int:
        """With the result, which cannot be refused once the job is accepted."""
        return 2 * len(self.problem) + _RESULT_BYTES + _ROW_BYTES * self.tasks


class Once(NamedTuple):
    """An idempotency key, and the fingerprint of the request that it came with."""

    key: str
    fingerprint: str

    @property
    def digest(self) -> str:
        return hashlib.sha256(self.key.encode()).hexdigest()


class Receipt(NamedTuple):
    """`jobs` are the new jobs as stored; there are none if the request repeats an earlier one."""

    id: str
    jobs: list[JobRecord]
    workers: int


class Admission:
    def __init__(self, connection: Connection, settings: Settings) -> None:
        self._connection = connection
        self._keep_ms = max(1, round(settings.retention_seconds * 1000))
        self._max_unfinished = settings.max_unfinished_jobs
        self._quota: int | str = settings.max_stored_bytes or (
            "fair" if len(set(settings.api_keys)) > 1 else ""
        )

    def submit(self, owner: str, batch: str, jobs: dict[str, NewJob], once: Once | None) -> Receipt:
        """`batch` is empty for a single job."""
        try:
            answer = self._store(owner, batch, jobs, once)
        except StoreFull:
            if not (once and (answer := self._run("gateway/repeat", owner, once.digest, once.fingerprint))):
                raise
        match answer:
            case [b"conflict", _]:
                raise KeyReused
            case [b"too_many", unfinished]:
                raise TooManyJobs(
                    f"You have {unfinished:,} unfinished jobs, and {len(jobs):,} more would pass "
                    f"{self._max_unfinished:,}. Wait for some to end, or cancel them."
                )
            case [b"too_much", *figures]:
                raise TooManyBytes(*figures)
            case [b"repeated", id]:
                return Receipt(id.decode(), [], 0)
        _, submitted, workers = answer
        stored = [
            JobRecord(
                id=id, state=State.QUEUED, name=job.name or None, submitted_at=timestamp(submitted + position)
            )
            for position, (id, job) in enumerate(jobs.items())
        ]
        if batch:
            for position, record in enumerate(stored):
                record.batch, record.position = batch, position
        return Receipt(batch or stored[0].id, stored, workers)

    def earlier(self, owner: str, once: Once) -> str | None:
        answer = self._run("gateway/repeat", owner, once.digest, once.fingerprint)
        return answer[1].decode() if _is_acceptance(answer) else None

    def _store(self, owner: str, batch: str, jobs: dict[str, NewJob], once: Once | None) -> Any:
        arguments: list[Argument] = [owner, batch, self._keep_ms, self._max_unfinished, self._quota]
        arguments += [once.digest, once.fingerprint] if once else ["", ""]
        arguments += len(jobs), sum(job.expected_bytes for job in jobs.values())
        timeout = QUICK_SECONDS
        if len(jobs) > _LARGE_BATCH or sum(len(job.problem) for job in jobs.values()) > PIECE_BYTES:
            # A large write may take long, but a refusal or an outage must still be noticed quickly.
            if (answer := self._run("gateway/submit", *arguments)) != [b"welcome"]:
                return answer
            timeout = PATIENT_SECONDS
        with staging(self._connection) as stage:
            for id, job in jobs.items():
                warnings = msgspec.msgpack.encode(job.warnings) if job.warnings else ""
                arguments += id, job.name, stage(job.problem), warnings, job.expected_bytes
            return self._run("gateway/submit", *arguments, timeout=timeout)

    def _run(self, script: str, *arguments: Argument, timeout: float = QUICK_SECONDS) -> Any:
        return self._connection.run(script, *arguments, timeout=timeout, confirm=_is_acceptance)


def _is_acceptance(answer: Any) -> bool:
    return bool(answer) and answer[0] in (b"stored", b"repeated")
