"""The flags that name a problem and say how to solve it, for `solve`, `submit` and `check`."""

import argparse
import math
import sys
from pathlib import Path
from typing import Any, get_args

from lateless import formats
from lateless.cli.errors import UsageError
from lateless.problem import Problem
from lateless.problem.document import AlgorithmName, Objective, Options, Rule, TieBreak
from lateless.time.durations import parse_duration

STANDARD_INPUT = "-"


def add_problem_arguments(parser: argparse.ArgumentParser, *, search: bool = True) -> None:
    parser.add_argument("file", metavar="FILE", help="the problem, or - for standard input")
    group = parser.add_argument_group("problem (these win over the file)")
    group.add_argument("-m", "--processors", metavar="N", help="how many, their names (Ann,Bob) or unlimited")
    group.add_argument("--objective", choices=get_args(Objective), metavar="NAME", help=_one_of(Objective))
    group.add_argument(
        "--baseline", metavar="FILE", help="an earlier result, to start from and stay close to"
    )
    if search:
        _add_search_arguments(parser)
    _add_reader_arguments(parser)


def _add_search_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("search").add_argument
    add("--time-limit", type=_seconds, metavar="TIME", help="search until a proof or this time: 2, 2s or 5m")
    add("--iterations", type=_count, metavar="N", help="a budget that gives the same schedule on any machine")
    add("--target", type=_time, metavar="VALUE", help="stop once it is known whether VALUE can be met")
    add(
        "--tie-break",
        choices=get_args(TieBreak),
        metavar="NAME",
        help=f"what decides among the best schedules: {_one_of(TieBreak)}",
    )
    add("--algorithm", choices=get_args(AlgorithmName), metavar="NAME", help=_one_of(AlgorithmName))
    add("--rule", choices=get_args(Rule), metavar="NAME", help=f"for els-iit and els-nd: {_one_of(Rule)}")
    add("--seed", type=_count, metavar="N", help="of the search's random choices (default 0)")


def _add_reader_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("reading the file").add_argument
    add("--format", metavar="NAME", help=f"{', '.join(formats.INPUT_FORMATS)} (default: detected)")
    for option in formats.READER_OPTIONS:
        described: dict[str, Any] = {"dest": option.name, "help": option.help.replace("%", "%%")}
        if option.kind == "switch":
            add(option.flag, action="store_true", default=None, **described)
        else:
            action = "append" if option.kind == "repeated" else "store"
            add(option.flag, action=action, metavar=option.metavar, **described)


def load_problem(args: argparse.Namespace) -> Problem:
    data = read_input(args.file)
    if args.file == STANDARD_INPUT:
        return formats.parse(data, **given_options(args))
    for path in filter(None, [*getattr(args, "output", ()), getattr(args, "gantt", None)]):
        if path.exists() and path.samefile(args.file):
            raise UsageError(f"{path} holds the problem. Save the result under another name.")
    return formats.parse(data, name=args.file, **given_options(args))


def read_input(file: str) -> bytes:
    if file == STANDARD_INPUT:
        if sys.stdin is None:
            raise UsageError("Standard input is closed.")
        return sys.stdin.buffer.read()
    try:
        return Path(file).read_bytes()
    except OSError as error:
        raise UsageError(f"Cannot read {file}: {error.strerror}.") from None


def given_options(args: argparse.Namespace) -> dict[str, Any]:
    names = ["processors", "objective", *Options.__struct_fields__, "format"]
    names += [option.name for option in formats.READER_OPTIONS]
    options = {name: value for name in names if (value := getattr(args, name, None)) is not None}
    if path := getattr(args, "baseline", None):
        options["baseline"] = formats.read_schedule(read_input(path))
    return options


def _one_of(choices: Any) -> str:
    return ", ".join(get_args(choices))


def _count(text: str) -> int:
    try:
        return int(text)
    except ValueError:
        raise argparse.ArgumentTypeError(f'"{text}" is not a whole number') from None


def _number(text: str) -> int | float:
    try:
        number = float(text)
    except ValueError:
        number = math.nan
    if not math.isfinite(number):
        raise argparse.ArgumentTypeError(f'"{text}" is not a number')
    return int(text) if text.lstrip("+-").isdecimal() else number


def _seconds(text: str) -> int | float:
    given = _time(text)
    if not isinstance(given, str):
        return given
    # 1:30 could be hours and minutes, or minutes and seconds.
    if ":" in text or (seconds := parse_duration(text)) is None:
        raise argparse.ArgumentTypeError(f'"{text}" is not a number of seconds, or a time such as 2s or 5m')
    return seconds


def _time(text: str) -> int | float | str:
    """What is no number may be a duration or a date, which is for the problem to judge."""
    try:
        return _number(text)
    except argparse.ArgumentTypeError:
        return text
