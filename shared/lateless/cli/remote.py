"""What the commands that talk to a service share."""

import argparse
import sys
from collections.abc import Callable
from typing import Any

import msgspec

from lateless.cli.errors import UsageError
from lateless.cli.progress import LiveProgress, notices_to
from lateless.client import Client, Job, JobNotFound
from lateless.result import Result


def add_url_argument(parser: Any) -> None:
    parser.add_argument(
        "--url",
        help="the service (default LATELESS_URL, or http://127.0.0.1:8000); LATELESS_API_KEY holds its key",
    )


def find_job(args: argparse.Namespace) -> Job:
    try:
        return Client(args.url).job(args.id)
    except JobNotFound:
        raise UsageError(
            f'There is no job "{args.id}". It may have expired. `lateless jobs` lists them.'
        ) from None


def print_json(document: Any) -> None:
    sys.stdout.buffer.write(msgspec.json.encode(document) + b"\n")


def headline(job: Job) -> str:
    """Such as `Job 5f3a… (week.xlsx) is running, attempt 2: value 12, bound 9 after 3.1 s`."""
    name = f" ({job.name})" if job.name else ""
    verb = {"queued": "is queued", "running": "is running", "cancelled": "was cancelled"}.get(
        job.state, job.state
    )
    line = f"Job {job.id}{name} {verb}" + (f", attempt {job.attempts}" if job.attempts > 1 else "")
    if job.error:
        return f"{line}: {job.error}"
    if best := job.progress:
        return f"{line}: value {best.value}, bound {best.lower_bound} after {best.seconds:.1f} s"
    return line


def follow(job: Job, live: LiveProgress, check: Callable[[], None] | None = None) -> Result:
    """Waits for the job, showing its state and progress. `check` may raise to give up."""

    def show() -> None:
        live.set_state(job.state)
        live.update(job.progress)
        if check:
            check()

    with notices_to(live):
        return job._wait(None, show)
