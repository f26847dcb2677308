"""The gateway's side of the store. Every call names an owner and sees only that owner's jobs."""

from collections.abc import Callable, Iterable, Sequence
from typing import Any, Literal

from lateless.jobs.admission import Admission, NewJob, Once, Receipt
from lateless.jobs.connection import Connection
from lateless.jobs.records import BatchRecord, JobRecord, finished_at, job_from_row, new_id
from lateless.jobs.states import State
from lateless.jobs.values import Value, fetch, size_of
from lateless.settings import Settings

# So little that every thread may hold it at once.
SMALL_BYTES = 32 * 1024
_PAGE_BYTES = 16 * 2**20
_LISTED_BYTES = 300


class NotFound(Exception):
    """The owner has no such job or batch, or it has expired."""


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
        return self._job(row), workers

    def batch(self, owner: str, id: str, position: int, limit: int) -> tuple[BatchRecord, int]:
        """A page of the batch, and the number of live workers."""
        room, page = SMALL_BYTES, (owner, id, position, limit, _PAGE_BYTES)
        while isinstance(answer := self._read(lambda answer: answer[1], "read_batch", *page, room), int):
            room = answer + answer // 4  # More jobs may have ended by the next try.
            self._make_room(room)
        (size, *counts), rows, following, workers = _found(answer)
        by_state = {state.value: int(count) for state, count in zip(State, counts, strict=True)}
        jobs = [self._job(row) for row in rows]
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

    def _job(self, row: list[Any]) -> JobRecord:
        return job_from_row(row, row[-2] and self._load(row[-2]))

    def _load(self, value: Value) -> bytes:
        return _found(fetch(self.connection, value))


def _found(answer: Any) -> Any:
    if answer is None:
        raise NotFound
    return answer


def _cursor(position: int | None) -> str | None:
    return None if position is None else str(position)
