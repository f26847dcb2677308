"""The worker's side of the store: claim jobs, report on them, store their outcomes."""

from collections.abc import Sequence
from itertools import count
from typing import Any, NamedTuple

from lateless.jobs.connection import Argument, Connection, micros
from lateless.jobs.outages import StoreUnavailable
from lateless.jobs.states import State
from lateless.jobs.values import fetch, staging

# One claim takes at most this much of a batch, so that quick jobs share their trips to Redis.
MOST_CLAIMED = 128
_CLAIM_BYTES = 128 * 1024
_TIMEOUT_SECONDS = 10.0


class Claim(NamedTuple):
    """A job that has run before has its `checkpoint`, and its progress as of then in `saved`."""

    id: str
    format: bytes
    attempt: int
    problem: bytes
    warnings: bytes | None
    checkpoint: bytes | None
    saved: bytes | None


class Outcome(NamedTuple):
    """How a job ended: with a result and its last progress, or with an error. All three are msgpack."""

    id: str
    seconds: float
    result: bytes = b""
    progress: bytes = b""
    error: bytes = b""


class Desk:
    """Each call may be repeated after StoreUnavailable."""

    def __init__(self, url: str, worker: str, lease_seconds: float) -> None:
        self.connection = Connection(url)
        self._worker = worker
        self._lease = micros(lease_seconds)
        self._turns = count(1)

    def claim(self, name: str, most: int = MOST_CLAIMED) -> list[Claim]:
        """The jobs for a message, which are another key's if it is its turn.

        A single one is now running; several are reserved.
        """
        rows = self._run("worker/claim", next(self._turns), name, self._lease, most, _CLAIM_BYTES)
        return [
            Claim(
                id.decode(),
                format,
                attempt,
                fetch(self.connection, problem) or b"",
                warnings,
                fetch(self.connection, checkpoint),
                saved,
            )
            for id, format, attempt, problem, warnings, checkpoint, saved in rows
        ]

    def report(self, id: str, progress: bytes, saved: bytes = b"", checkpoint: bytes = b"") -> bool:
        """Stores what is given. False if the job is cancelled, deleted or with another worker."""
        with staging(self.connection) as stage:
            return bool(self._run("worker/report", id, progress, saved, stage(checkpoint)))

    def settle(
        self, outcomes: Sequence[Outcome], going_on: str = "", elapsed: float = 0
    ) -> list[State | None]:
        """Stores outcomes and hands back every other job but `going_on`, begun `elapsed` seconds ago.

        Returns the state of each outcome's job, or None where this worker no longer held it.
        """
        arguments: list[Argument] = [going_on, micros(elapsed)]
        with staging(self.connection) as stage:
            for id, seconds, result, progress, error in outcomes:
                arguments += id, micros(seconds), stage(result), progress, error
            return [state and State(state.decode()) for state in self._run("worker/settle", *arguments)]

    def can_write(self) -> bool:
        """Whether Redis takes a small write just now."""
        try:
            self.connection.run("upkeep/renew", self._lease, self._worker)
        except StoreUnavailable:
            return False
        return True

    def _run(self, script: str, *arguments: Argument) -> Any:
        return self.connection.run(script, self._worker, *arguments, timeout=_TIMEOUT_SECONDS)
