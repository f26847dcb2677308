"""`lateless status`: one job, with its schedule if it has one."""

import argparse
import io
from contextlib import redirect_stdout, suppress

from lateless.cli.output import MISSED, add_output_arguments, check_output, exit_code, show_result
from lateless.cli.progress import LiveProgress
from lateless.cli.remote import add_url_argument, find_job, follow, headline, print_json
from lateless.client import JobCancelled, JobFailed, State
from lateless.errors import LatelessError
from lateless.text.display import printable


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("id", metavar="ID", help="the job's id")
    add_url_argument(parser)
    parser.add_argument("--wait", action="store_true", help="wait until the job ends")
    add_output_arguments(parser)
    parser.epilog = "Here --json prints the job, with the result inside it."


def run(args: argparse.Namespace) -> int:
    job = find_job(args)
    if args.output or args.only is not None:
        check_output(job.problem(), args)
    if args.wait:
        with LiveProgress(state=job.state) as live, suppress(JobFailed, JobCancelled):
            follow(job, live)
    saving = args.output or args.gantt
    if args.json:
        print_json(job.to_dict())
    else:
        print(printable(headline(job)), flush=True)
    if job.result is None:
        if saving:
            raise LatelessError(f"There is no schedule to save: the job is {job.state}.")
    elif not args.json:
        show_result(job.problem(), job.result, args)
    elif saving:
        with redirect_stdout(io.StringIO()):
            show_result(job.problem(), job.result, argparse.Namespace(**vars(args) | {"json": False}))
    if args.wait and job.state is State.FAILED:
        return 1
    return exit_code(job.result, args) if job.result else MISSED * args.fail_on_miss
