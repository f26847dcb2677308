"""The Python client of the service. docs/service/client.md shows it in use."""

from lateless.client.client import Client
from lateless.client.errors import (
    JobCancelled,
    JobFailed,
    JobNotFound,
    ServiceError,
    ServiceUnavailable,
    WaitTimeout,
)
from lateless.client.handles import Batch, Job
from lateless.jobs.states import State

__all__ = [
    "Batch",
    "Client",
    "Job",
    "JobCancelled",
    "JobFailed",
    "JobNotFound",
    "ServiceError",
    "ServiceUnavailable",
    "State",
    "WaitTimeout",
]
