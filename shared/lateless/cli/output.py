"""The flags that say where a result goes, for `solve`, `submit`, `status` and `sweep`."""

import argparse
import os
import sys
from collections.abc import Callable
from pathlib import Path

from msgspec import UNSET

from lateless.cli.errors import UsageError
from lateless.cli.terminal import Terminal, tell
from lateless.errors import LatelessError
from lateless.formats import OUTPUT_FORMATS, write_schedule
from lateless.formats.writers.rows import processor_named, require_dates
from lateless.problem import Problem
from lateless.result import Result

_FORMATS = {f".{format}": format for format in (*OUTPUT_FORMATS, "svg")}
MISSED = 3
_LISTS = (".csv", ".xlsx", ".ics")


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
    add("--only", metavar="PROCESSOR", help=f"save this one's tasks alone in {', '.join(_LISTS)} files")
    add("--gantt", type=chart_path, metavar="FILE.svg", help="save the Gantt chart")
    add("--all-rows", action="store_true", help="print every task of a long schedule")
    add_miss_argument(add)


def add_miss_argument(add: Callable[..., object]) -> None:
    add("--fail-on-miss", action="store_true", help=f"exit with {MISSED} unless the target is met")


def require_target(args: argparse.Namespace, target: object) -> None:
    if args.fail_on_miss and target is None:
        raise UsageError("--fail-on-miss needs a target, as in --target 0.")


def exit_code(result: Result, args: argparse.Namespace) -> int:
    require_target(args, None if result.meets_target is UNSET else True)
    return MISSED if args.fail_on_miss and not result.meets_target else 0


def check_output(problem: Problem, args: argparse.Namespace) -> None:
    """Refuses before the search what could not be saved after it."""
    require_target(args, problem.options.target)
    endings = {path.suffix.lower() for path in args.output}
    if ".ics" in endings:
        require_dates(problem.encoded.clock)
    if args.only is not None:
        if endings.isdisjoint(_LISTS):
            raise UsageError(f"--only needs -o with a file that ends in one of {', '.join(_LISTS)}.")
        processor_named(args.only, problem.processor_ids)


def show_result(problem: Problem | None, result: Result, args: argparse.Namespace) -> None:
    """Saves first, so that a closed pipe loses no file, and prints even if a file cannot be saved."""
    paths = [*args.output, *filter(None, [args.gantt])]
    failures = {path: failure for path in paths if (failure := _save(problem, result, path, args.only))}
    if args.json:
        sys.stdout.flush()
        _write_all(write_schedule(problem, result, "json"))
    else:
        from lateless.cli.report import report_lines

        print(*report_lines(problem, result, Terminal(sys.stdout), all_rows=args.all_rows), sep="\n")
    sys.stdout.flush()
    if saved := [str(path) for path in paths if path not in failures]:
        tell(f"Saved {', '.join(saved)}.")
    if failures:
        raise LatelessError(" ".join(f"Cannot save {path}: {cause}" for path, cause in failures.items()))


def _save(problem: Problem | None, result: Result, path: Path, only: str | None) -> str | None:
    """Returns the cause if it fails."""
    format = _FORMATS[path.suffix.lower()]
    try:
        if format == "svg":
            from lateless.charts import gantt_svg

            path.write_bytes(gantt_svg(problem, result).encode())
        else:
            processor = only if path.suffix.lower() in _LISTS else None
            path.write_bytes(write_schedule(problem, result, format, processor=processor))
    except OSError as error:
        return f"{error.strerror}."
    except LatelessError as error:
        return str(error)
    return None


def _write_all(data: bytes) -> None:
    # With PYTHONUNBUFFERED the stream is raw, and one call may write only a part.
    rest = memoryview(data)
    while rest:
        rest = rest[sys.stdout.buffer.write(rest) :]


def _output_path(text: str) -> Path:
    if Path(text).suffix.lower() not in _FORMATS:
        raise argparse.ArgumentTypeError(f'"{text}" must end in one of {", ".join(_FORMATS)}')
    return _writable(Path(text))


def chart_path(text: str) -> Path:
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
