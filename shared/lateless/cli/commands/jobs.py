"""`lateless jobs`: a table of jobs."""

import argparse
from itertools import islice

from lateless.cli.remote import add_url_argument, print_json
from lateless.cli.service_flags import whole_number
from lateless.client import Client, Job, State
from lateless.text.display import pad, printable, shorten, width

_HEADERS = ("id", "state", "submitted", "value", "bound", "name")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add_url_argument(parser)
    add("--state", choices=[state.value for state in State], help="only the jobs in this state")
    add("--limit", type=whole_number(1, 10**9), default=50, metavar="N", help="at most N jobs (default 50)")
    add("--json", action="store_true", help='print {"jobs": [...]}')


def run(args: argparse.Namespace) -> int:
    with Client(args.url) as client:
        found = list(islice(client.jobs(args.state), args.limit + 1))
    jobs = found[: args.limit]
    if args.json:
        print_json({"jobs": [job.to_dict() for job in jobs]})
    elif not jobs:
        print(f"There are no {args.state + ' ' if args.state else ''}jobs.")
    else:
        rows = [_HEADERS, *map(_cells, jobs)]
        widths = [max(map(width, column)) for column in zip(*rows, strict=True)]
        for row in rows:
            print("  ".join(map(pad, row, widths)).rstrip())
        if len(found) > len(jobs):
            print("There are older jobs. --limit shows more.")
    return 0


def _cells(job: Job) -> tuple[str, ...]:
    best = job.progress
    figures = (str(best.value), str(best.lower_bound)) if best else ("", "")
    submitted = f"{job.submitted_at.astimezone():%Y-%m-%d %H:%M:%S}"
    return job.id, job.state, submitted, *figures, shorten(printable(job.name or ""), 40)
