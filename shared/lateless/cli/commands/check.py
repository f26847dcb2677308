"""`lateless check`: verifies a result against its problem. Exits with 1 where it does not hold."""

import argparse
from collections.abc import Iterator
from functools import partial

import msgspec

from lateless.cli.errors import UsageError
from lateless.cli.problem_input import STANDARD_INPUT, add_problem_arguments, load_problem, read_input
from lateless.errors import LatelessError, UnreadableInput
from lateless.formats import decode
from lateless.problem import Problem
from lateless.result import Result
from lateless.result.check import check
from lateless.result.verdict import say_value
from lateless.text.display import printable
from lateless.time.clock import Clock


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_problem_arguments(parser, search=False)
    parser.add_argument("result", metavar="RESULT", help="a result or a job, as JSON or msgpack, or -")


def run(args: argparse.Namespace) -> int:
    if args.file == args.result == STANDARD_INPUT:
        raise UsageError("Only one of FILE and RESULT can come from standard input.")
    problem = load_problem(args)
    result = _read_result(args.result, problem)
    faults = check(problem, result)
    if args.objective not in (None, result.objective):
        faults.insert(0, f"The result is for {result.objective}, not for {args.objective}.")
    if faults:
        print("The result is not valid:", *(f"  {printable(fault)}" for fault in faults), sep="\n")
        return 1
    print(*_findings(result), sep="\n")
    return 0


def _findings(result: Result) -> Iterator[str]:
    """Says what was verified and what was not: a bound that took a search cannot be checked without one."""
    say = partial(say_value, Clock(result.time), result.objective)
    yield f"OK: the schedule is valid, and its {result.objective} is {say(result.value)}."
    shown = result.bottleneck.bound if result.bottleneck else None
    if shown is not None:
        optimal = " So the schedule is optimal." if shown >= result.value else ""
        yield f"The bottleneck holds: no schedule gets below {say(shown)}.{optimal}"
    if shown is None or shown < result.lower_bound:
        yield f"The lower bound of {say(result.lower_bound)} rests on the search, which is not repeated here."


def _read_result(file: str, problem: Problem) -> Result:
    data = read_input(file)
    try:
        document = decode(data)
        is_job = isinstance(document, dict) and "state" in document and "result" in document
        return Result.from_dict(document["result"] if is_job else document, problem)
    except (LatelessError, msgspec.ValidationError) as error:
        name = "Standard input" if file == STANDARD_INPUT else file
        raise UnreadableInput(f"{name} does not hold a result document. {error}") from None
