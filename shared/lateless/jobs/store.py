"""The gateway's side of the store. Every call names an owner and sees only that owner's jobs."""

from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from typing import Any, Literal

import msgspec

from lateless.jobs.admission import Admission, NewJob, Once, Receipt
from lateless.jobs.checkpoint import unpack_checkpoint
from lateless.jobs.connection import Connection
from lateless.jobs.records import BatchRecord, JobRecord, finished_at, job_from_row, new_id
from lateless.jobs.states import State
from lateless.jobs.stored_problem import unpack_problem
from lateless.jobs.values import Value, fetch, size_of
from lateless.problem import Problem
from lateless.result import Progress, Result, StoppedBy
from lateless.settings import Settings

# So little that every thread may hold it at once.
SMALL_BYTES = 32 * 1024
_PAGE_BYTES = 16 * 2**20
_LISTED_BYTES = 300
_STOPPED_BY: dict[State, StoppedBy] = {
    State.SUCCEEDED: "time_limit",
    State.CANCELLED: "cancel",
    State.FAILED: "cancel",
}


class NotFound(Exception):
    """The owner has no such job or batch, or it has expired."""


class NoSchedule(Exception):
    """The job has no schedule, or none yet."""

    def __init__(self, state: State) -> None:
        self.state = state
        super().__init__(
            f"The job ended as {state}, without a schedule."
            if state.is_final
            else f"The job is still {state}, and has no schedule yet."
        )


class JobStore:
    def __init__(
        self, url: str, settings: Settings, make_room: Callable[[int], None] = lambda _: None
    ) -> None:
        """`make_room` is told how many bytes are about to be loaded, and may hold the caller up."""
        self.connection = Connection(url, settings.wait_for_replicas)
        self._admission = Admission(self.connection, settings)
        self._make_room = make_room
        # Up to this time on Redis's clock, the replicas are known to have everything.
        self._confirmed = 0

    def submit(self, owner: str, id: str, job: NewJob, once: Once | None = None) -> Receipt:
        return self._admission.submit(owner, "", {id: job}, once)

    def submit_batch(self, owner: str, id: str, jobs: Sequence[NewJob], once: Once | None = None) -> Receipt:
        return self._admission.submit(owner, id, {new_id(): job for job in jobs}, once)

    def job(self, owner: str, id: str) -> tuple[JobRecord, int]:
        """The job and, while it is unfinished, the number of live workers."""
        row, workers = _found(self._read(lambda answer: answer[:1], "read", owner, id, SMALL_BYTES))
        self._make_room(size_of(row[-2]))
        return self._job(owner, row), workers

    def batch(self, owner: str, id: str, position: int, limit: int) -> tuple[BatchRecord, int]:
        """A page of the batch, and the number of live workers."""
        room, page = SMALL_BYTES, (owner, id, position, limit, _PAGE_BYTES)
        while isinstance(answer := self._read(lambda answer: answer[1], "read_batch", *page, room), int):
            room = answer + answer // 4  # More jobs may have ended by the next try.
            self._make_room(room)
        (size, *counts), rows, following, workers = _found(answer)
        by_state = {state.value: int(count) for state, count in zip(State, counts, strict=True)}
        jobs = [self._job(owner, row) for row in rows]
        return BatchRecord(id, int(size), by_state, jobs, _cursor(following)), workers

    def newest(
        self, owner: str, states: Sequence[State], before: int | None, limit: int
    ) -> tuple[list[JobRecord], str | None]:
        """A page of jobs without their results, and the `before` of the next page."""
        self._make_room(limit * _LISTED_BYTES)
        page = owner, "+inf" if before is None else before, limit, *(state.value for state in states)
        rows, following = self._read(lambda answer: answer[0], "list", *page)
        return [job_from_row(row, None) for row in rows], _cursor(following)

    def problem(self, owner: str, id: str) -> bytes:
        _, problem, *_ = _found(self.connection.run("gateway/documents", owner, id, 0))
        self._make_room(size_of(problem))
        return self._load(problem)

    def best(self, owner: str, id: str, beside: int = 0) -> tuple[Problem, Result]:
        """The problem and its result, or else the best so far. The caller holds `beside` bytes already."""
        while True:
            answer = self._read(lambda answer: answer[:1], "documents", owner, id, SMALL_BYTES // 2)
            row, stored_problem, stored_checkpoint, saved, warnings = _found(answer)
            state, stored = job_from_row(row, None).state, row[-2] or stored_checkpoint
            if not stored:
                raise NoSchedule(state)
            # The rows that are made of a checkpoint are several times its size.
            self._make_room(beside + size_of(stored_problem) + size_of(stored) * (1 if row[-2] else 5))
            if packed := fetch(self.connection, stored):
                break  # Else the job has just ended, and its result has replaced the checkpoint.
        problem = unpack_problem(self._load(stored_problem), warnings)
        if row[-2]:
            return problem, Result.from_dict(msgspec.msgpack.decode(packed))
        if not (checkpoint := unpack_checkpoint(problem, packed)):
            raise NoSchedule(state)
        progress = msgspec.msgpack.decode(saved, type=Progress)
        return problem, checkpoint.result(problem, progress, _STOPPED_BY.get(state, "running"))

    def earlier(self, owner: str, once: Once) -> str | None:
        """The job or batch that this very request has made before."""
        return self._admission.earlier(owner, once)

    def cancel(self, owner: str, kind: Literal["job", "batch"], id: str) -> None:
        _found(self.connection.run("gateway/cancel", owner, kind, id, confirm=bool))

    def delete(self, owner: str, id: str) -> None:
        _found(self.connection.run("gateway/delete", owner, id, confirm=bool))

    def probe(self) -> int:
        """Makes a write as a submission would, which raises if it fails. Returns the live workers."""

        def learn(answer: list[int]) -> bool:
            self._confirmed = answer[1]
            return True

        self._confirmed, _, workers = self.connection.run("gateway/probe", self._confirmed, confirm=learn)
        return workers

    def _read(self, rows_of: Callable[[Any], Iterable[list[Any]]], script: str, *arguments: str | int) -> Any:
        """An ending is shown only once a failover cannot undo it, or the job might end twice."""

        def has_unconfirmed_ending(answer: Any) -> bool:
            return isinstance(answer, list) and any(
                finished_at(row) > self._confirmed for row in rows_of(answer)
            )

        return self.connection.run(f"gateway/{script}", *arguments, confirm=has_unconfirmed_ending)

    def _job(self, owner: str, row: list[Any]) -> JobRecord:
        result, has_checkpoint = row[-2:]
        job = job_from_row(row, result and self._load(result))
        # Its worker went, or was ended, before it had made the result.
        if has_checkpoint and job.state in (State.SUCCEEDED, State.CANCELLED) and not result:
            with suppress(NoSchedule, NotFound):
                job.result = msgspec.Raw(msgspec.msgpack.encode(self.best(owner, job.id)[1]))
        return job

    def _load(self, value: Value) -> bytes:
        return _found(fetch(self.connection, value))


def _found(answer: Any) -> Any:
    if answer is None:
        raise NotFound
    return answer


def _cursor(position: int | None) -> str | None:
    return None if position is None else str(position)
