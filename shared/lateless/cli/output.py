"""The flags that say where a result goes, for `solve`, `submit` and `status`."""

import argparse
import os
import sys
from pathlib import Path

import msgspec

from lateless.cli.errors import UsageError
from lateless.problem import Problem
from lateless.result import Result

_FORMATS = {".json": "json", ".msgpack": "msgpack", ".csv": "csv", ".xlsx": "xlsx", ".svg": "svg"}


def add_output_arguments(parser: argparse.ArgumentParser) -> None:
    """Paths are checked as they are parsed, so that a bad one is refused before any work is done."""
    add = parser.add_argument_group("output").add_argument
    add("--json", action="store_true", help="print the result document alone")
    add(
        "-o",
        "--output",
        type=_output_path,
        action="append",
        default=[],
        metavar="FILE",
        help=f"save the result as {', '.join(_FORMATS)}; may be repeated",
    )
    add("--gantt", type=_chart_path, metavar="FILE.svg", help="save the Gantt chart")
    add("--all-rows", action="store_true", help="print every task of a long schedule")


def show_result(problem: Problem | None, result: Result, args: argparse.Namespace) -> None:
    if args.json:
        sys.stdout.buffer.write(msgspec.json.encode(result) + b"\n")
    else:
        print(result.status, result.value)
    for path in filter(None, [*args.output, args.gantt]):
        from lateless.formats import write_schedule

        if problem is None:
            raise UsageError("Saving needs the problem.")
        path.write_bytes(write_schedule(problem, result, _FORMATS[path.suffix.lower()]))


def _output_path(text: str) -> Path:
    if Path(text).suffix.lower() not in _FORMATS:
        raise argparse.ArgumentTypeError(f'"{text}" must end in one of {", ".join(_FORMATS)}')
    return _writable(Path(text))


def _chart_path(text: str) -> Path:
    if Path(text).suffix.lower() != ".svg":
        raise argparse.ArgumentTypeError(f'"{text}" must end in .svg')
    return _writable(Path(text))


def _writable(path: Path) -> Path:
    if not path.parent.is_dir():
        raise argparse.ArgumentTypeError(f'there is no folder "{path.parent}"')
    if path.is_dir():
        raise argparse.ArgumentTypeError(f'"{path}" is a folder')
    if not os.access(path if path.exists() else path.parent, os.W_OK):
        raise argparse.ArgumentTypeError(f'"{path}" may not be written')
    return path
