"""The states of a job."""

from enum import StrEnum


class State(StrEnum):
    """A job reaches exactly one of the three final states, and stays there until it expires."""

    QUEUED = "queued"
    """Accepted and waiting for a worker, perhaps again after losing one."""
    RUNNING = "running"
    """One worker holds it under a lease."""
    SUCCEEDED = "succeeded"
    """It has a checked result."""
    FAILED = "failed"
    """It has an error: the solver raised one, or the job lost three workers."""
    CANCELLED = "cancelled"
    """Stopped on request. If it was running, its result is the best schedule found."""

    @property
    def is_final(self) -> bool:
        return self is not State.QUEUED and self is not State.RUNNING
