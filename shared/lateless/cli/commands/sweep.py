"""`lateless sweep`: how many processors, or how much of a resource, a plan needs."""

import argparse
from typing import Any

from lateless.charts import sweep_svg
from lateless.cli.output import MISSED, add_miss_argument, chart_path, require_target
from lateless.cli.problem_input import STANDARD_INPUT, add_problem_arguments, given_options, read_input
from lateless.cli.progress import LiveProgress, notices_to
from lateless.cli.remote import print_json
from lateless.cli.terminal import tell
from lateless.client import Client
from lateless.result.sweep import Sweep
from lateless.sweeping import sweep


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_problem_arguments(parser)
    add = parser.add_argument_group("sweep (give a range: -m 2-8, or --resource crew=2-6)").add_argument
    add("--json", action="store_true", help="print the points as a document")
    add("-o", "--plot", type=chart_path, metavar="FILE.svg", help="save a plot of value and bound")
    add("--url", help="solve the counts as a batch on this service; LATELESS_API_KEY holds its key")
    add_miss_argument(add)


def run(args: argparse.Namespace) -> int:
    with LiveProgress(None) as live, notices_to(live):
        found = _sweep(args, live)
    if args.json:
        print_json(found.to_dict())
    else:
        print(found)
    if args.plot:
        args.plot.write_bytes(sweep_svg(found).encode())
        tell(f"Saved {args.plot}.")
    require_target(args, found.target)
    return MISSED if args.fail_on_miss and found.fewest is None else 0


def _sweep(args: argparse.Namespace, live: LiveProgress) -> Sweep:
    options: dict[str, Any] = given_options(args)
    data = read_input(args.file)
    source = data if args.file == STANDARD_INPUT else args.file
    if args.url:
        with Client(args.url) as client:
            return client.sweep(source, **options)
    return sweep(source, on_result=lambda count, _: live.set_state(f"solved for {count}"), **options)
