"""`lateless cancel`: stop a job."""

import argparse

from lateless.cli.remote import add_url_argument, find_job, headline, print_json
from lateless.text.display import printable


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("id", metavar="ID", help="the job's id")
    add_url_argument(parser)
    parser.add_argument("--json", action="store_true", help="print the job document")


def run(args: argparse.Namespace) -> int:
    job = find_job(args).cancel()
    if args.json:
        print_json(job.to_dict())
        return 0
    print(printable(headline(job)))
    if not job.state.is_final:
        print("It ends as soon as its worker can stop.")
    elif job.progress:
        print(f"`lateless status {job.id}` shows its schedule.")
    return 0
