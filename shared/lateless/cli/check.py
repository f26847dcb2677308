"""`lateless check`: verifies a result against its problem. Exits with 1 where it does not hold."""

import argparse

import msgspec

from lateless.cli.errors import UsageError
from lateless.cli.problem_input import STANDARD_INPUT, add_problem_arguments, load_problem, read_input
from lateless.errors import UnreadableInput
from lateless.result import Result
from lateless.text import printable
from lateless.verification import check


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_problem_arguments(parser, search=False)
    parser.add_argument("result", metavar="RESULT", help="a result or a job, as JSON or msgpack, or -")


def run(args: argparse.Namespace) -> int:
    if args.file == args.result == STANDARD_INPUT:
        raise UsageError("Only one of FILE and RESULT can come from standard input.")
    problem, result = load_problem(args), _read_result(args.result)
    if faults := check(problem, result):
        print("The result does not hold:", *(f"  {printable(fault)}" for fault in faults), sep="\n")
        return 1
    print(f"OK: the schedule is valid, and its {result.objective} is {result.value}.")
    return 0


def _read_result(file: str) -> Result:
    data = read_input(file)
    try:
        return msgspec.json.decode(data, type=Result)
    except msgspec.MsgspecError as error:
        raise UnreadableInput(f"{file} is not a result document: {error}.") from None
