"""The worker's side of the store: claim jobs, report on them, store their outcomes."""

from collections.abc import Sequence
from itertools import count
from typing import NamedTuple

from lateless.jobs.connection import PATIENT_SECONDS, Argument, Connection, micros
from lateless.jobs.states import State

# One claim takes at most this much of a batch, so that quick jobs share their trips to Redis.
MOST_CLAIMED = 128
_CLAIM_BYTES = 128 * 1024


class Claim(NamedTuple):
    id: str
    format: bytes
    attempt: int
    problem: bytes
    warnings: bytes | None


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
        self._quick = Connection(url)
        self._patient = Connection(url, PATIENT_SECONDS)
        self._worker = worker
        self._lease = micros(lease_seconds)
        self._turns = count(1)

    def claim(self, name: str, most: int = MOST_CLAIMED) -> list[Claim]:
        """The jobs for a message. A single one is now running; several are reserved."""
        limits = self._lease, most, _CLAIM_BYTES
        rows = self._patient.run("claim", self._worker, next(self._turns), name, *limits)
        return [Claim(id.decode(), *rest) for id, *rest in rows]

    def report(self, id: str, progress: bytes) -> bool:
        """Stores the progress. False if the job is cancelled, deleted or with another worker."""
        return bool(self._quick.run("report", self._worker, id, progress))

    def settle(
        self, outcomes: Sequence[Outcome], going_on: str = "", elapsed: float = 0
    ) -> list[State | None]:
        """Stores outcomes and hands back every other job but `going_on`, begun `elapsed` seconds ago.

        Returns the state of each outcome's job, or None where this worker no longer held it.
        """
        arguments: list[Argument] = [self._worker, going_on, micros(elapsed)]
        for id, seconds, result, progress, error in outcomes:
            arguments += id, micros(seconds), result, progress, error
        return [state and State(state.decode()) for state in self._patient.run("settle", *arguments)]
