"""`lateless inspect`: says how a file is read. Exits with 2 where `solve` would refuse it."""

import argparse
import sys
import textwrap
from collections.abc import Iterator
from itertools import groupby
from pathlib import Path

import msgspec

from lateless import formats
from lateless.cli.errors import UsageError
from lateless.cli.problem_input import STANDARD_INPUT, add_problem_arguments, given_options, read_input
from lateless.cli.terminal import Terminal, tell
from lateless.formats.inspection import Inspection
from lateless.result.verdict import counted
from lateless.text.display import pad, printable, shorten, width
from lateless.text.doubts import unmarked
from lateless.text.quoting import quoted

_LABEL = len("Warning  ")
_WIDEST_HEADER = 30
_MOST_COLUMNS = 60
_MOST_ROWS = 12


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_problem_arguments(parser, search=False)
    add = parser.add_argument_group("output").add_argument
    add("--json", action="store_true", help="print the reading as a document")
    add("-o", "--output", type=Path, metavar="FILE", help="save the problem document as .json or .msgpack")


def run(args: argparse.Namespace) -> int:
    name = None if args.file == STANDARD_INPUT else args.file
    if args.output and args.output.suffix.lower() not in (".json", ".msgpack"):
        raise UsageError(f'"{args.output}" must end in .json or .msgpack.')
    data = read_input(args.file)
    if name and args.output and args.output.exists() and args.output.samefile(name):
        raise UsageError(f"{args.output} is the file that is read. Save the problem under another name.")
    found = formats.inspect(data, name=name, **given_options(args))
    if args.json:
        print(_as_json(found).decode())
    else:
        print(*_lines(found, Terminal(sys.stdout)), sep="\n")
    if args.output and found.problem:
        encode = _as_json if args.output.suffix.lower() == ".json" else msgspec.msgpack.encode
        args.output.write_bytes(encode(found.problem))
        tell(f"Saved {args.output}.")
    # A reading that lacks only the processors is whole.
    return 0 if found.problem else 2


def _as_json(document: object) -> bytes:
    return msgspec.json.format(msgspec.json.encode(document))


def _lines(found: Inspection, terminal: Terminal) -> Iterator[str]:
    def labelled(label: str, text: str, style: str | None = None) -> Iterator[str]:
        lines = textwrap.wrap(printable(text), terminal.width - 1 - _LABEL, break_on_hyphens=False)
        for number, line in enumerate(lines):
            yield terminal.paint(("" if number else label).ljust(_LABEL) + line, style)

    for label, text in _facts(found):
        yield from labelled(label, text)
    if found.columns:
        yield from ("", *_columns(found, terminal), "")
    for kind, group in groupby(sorted(found.rows, key=lambda use: use.kind), lambda use: use.kind):
        rows = [f"{use.row} {quoted(use.text)}" for use in group]
        more = f" and {len(rows) - _MOST_ROWS} more" if len(rows) > _MOST_ROWS else ""
        yield from labelled("Rows", f"{kind}: {', '.join(rows[:_MOST_ROWS])}{more}")
    for notice in found.assumptions:
        yield from labelled("Assumed", notice.message)
    for notice in found.warnings:
        label, style = ("Check", "yellow") if notice.changes_plan else ("Warning", None)
        yield from labelled(label, unmarked(notice.message), style)
    if found.error:
        yield from labelled("Missing" if found.problem else "Refused", found.error.message, "red")


def _facts(found: Inspection) -> Iterator[tuple[str, str]]:
    yield "Format", found.format or "not known"
    if found.sheets:
        yield "Sheets", ", ".join(f"{quoted(use.name)} ({use.role or 'not read'})" for use in found.sheets)
    if found.header_row is not None:
        yield "Header", f"row {found.header_row}" if found.header_row else "none"
    if outline := found.outline:
        parts = [counted(outline.tasks, "task"), counted(outline.links, "link")]
        parts += [counted(outline.processors, "processor")] if outline.processors else []
        parts += [outline.objective, *([f"from {outline.start}"] if outline.start else [])]
        yield "Problem", ", ".join(parts)


def _columns(found: Inspection, terminal: Terminal) -> Iterator[str]:
    table = [("#", "Column", "Read as", "By", "Cells")]
    shown = [use for use in found.columns if use.field != "meta" or use.number <= _MOST_COLUMNS]
    for use in shown:
        field = "not used" if use.field == "meta" else use.field + (f" ({use.unit})" if use.unit else "")
        header = shorten(printable(use.header), _WIDEST_HEADER)
        table.append((str(use.number), header, printable(field), use.by or "", " · ".join(use.samples)))
    *widths, _ = (max(map(width, column)) for column in zip(*table, strict=True))
    for number, (*cells, samples) in enumerate(table):
        line = "  ".join([*map(pad, cells, widths), printable(samples)]).rstrip()
        yield terminal.paint(shorten(line, terminal.width - 1), None if number else "bold")
    if len(shown) < len(found.columns):
        yield f"… and {len(found.columns) - len(shown):,} more that are not used"
