"""A result for people: a summary, a chart and a table."""

import textwrap
from collections.abc import Iterator
from itertools import compress

import numpy as np

from lateless.charts.changes import say_changes
from lateless.charts.terminal import gantt_lines
from lateless.charts.timeline import Timeline
from lateless.cli.terminal import Terminal
from lateless.problem import Problem
from lateless.result import Result
from lateless.result.verdict import OBJECTIVE_NAMES, assurance, counted, finish, outcome, say_end, say_value
from lateless.text.display import pad, printable, shorten, width
from lateless.text.doubts import is_doubt
from lateless.time.clock import Clock, TimeFrame

_MOST_ROWS = 40
_ROWS_AT_EACH_END = 10
_WIDEST_NAME = 40
_WIDEST_CHART = 140
_LABEL = len("Total tardiness  ")
_ENDINGS = {
    "proof": "ended with a proof",
    "target": "stopped once the target was decided",
    "iterations": "stopped at the iteration limit (--time-limit 1m searches longer)",
    "time_limit": "stopped at the time limit",
    "cancel": "stopped early, on request",
    "done": "ran to its end",
    "running": "is still going on",
}
_TARGET = {True: "met", False: "cannot be met (proven)", None: "not met so far, and not ruled out"}


def report_lines(problem: Problem | None, result: Result, terminal: Terminal, *, all_rows: bool) -> list[str]:
    timeline = Timeline.of(problem, result)
    columns = min(terminal.width - 1, _WIDEST_CHART)
    return [
        terminal.paint(outcome(result), "bold"),
        terminal.paint(". ".join(assurance(result)), "green" if result.status == "optimal" else "yellow"),
        *(terminal.paint(line, "yellow") for line in _doubts(result, columns)),
        "",
        *(line for label, text in _facts(timeline, result) for line in _labelled(label, text, columns)),
        "",
        *gantt_lines(timeline, columns, terminal.paint, unicode=terminal.has_unicode),
        "",
        *_table(timeline, terminal, all_rows),
    ]


def _facts(timeline: Timeline, result: Result) -> Iterator[tuple[str, str]]:
    metrics, search = result.metrics, result.search
    value, bound = (
        say_value(timeline.clock, result.objective, n) for n in (result.value, result.lower_bound)
    )
    proof = "optimal, proven" if result.status == "optimal" else "feasible, not proven"
    counts_late = result.objective == "late_tasks"
    is_weighted = counts_late and result.value != metrics.late_tasks
    yield "Late weight" if is_weighted else OBJECTIVE_NAMES[result.objective], f"{value} ({proof})"
    yield "Lower bound", bound
    if isinstance(result.meets_target, bool | None):
        yield "Target", _TARGET[result.meets_target]
    if metrics.late_tasks:
        yield "Late" if counts_late else "Late tasks", f"{metrics.late_tasks:,}: {timeline.name_latest(3)}"
    elif metrics.max_lateness is not None and not counts_late:
        yield "Late tasks", "0"
    size = f"{counted(len(timeline.rows), 'task')} on {counted(timeline.processors, 'processor')}"
    yield "Plan", f"{size}, {metrics.utilization:.0%} busy, done {finish(result)}"
    if timeline.now > 0 or timeline.done.any():
        finished = int((timeline.done == 1).sum())
        begun = np.count_nonzero((timeline.done > 0) | (timeline.start < timeline.now)) - finished
        progress = f"{counted(finished, 'task')} finished and {begun:,} begun"
        yield "Now", f"{timeline.clock.say_moment(timeline.now)}, with {progress}"
    yield from say_changes(timeline, result)
    if setups := [timeline.rows[task].setup or 0 for task in np.flatnonzero(timeline.has_setup).tolist()]:
        yield "Set-ups", f"{len(setups):,}, which take {timeline.clock.say_span(sum(setups))}"
    if result.time and result.time.working:
        day = Clock(TimeFrame("seconds")).say_span(result.time.lengths.days).replace("1d", "24h")
        yield "Working time", f"Lengths and lateness leave out time off, and 1d is {day}."
    if result.time and result.time.timezone:
        yield "Time zone", result.time.timezone
    if result.bottleneck:
        yield "Bottleneck", result.bottleneck.text
    effort = f"{counted(search.iterations, 'iteration')} in {search.seconds:.3g} s"
    yield "Search", f"{search.algorithm}, {effort}, {_ENDINGS[search.stopped_by]}"
    yield from (("Warning", warning) for warning in result.warnings if not is_doubt(warning))


def _doubts(result: Result, columns: int) -> Iterator[str]:
    """The verdict holds only if the file was read as it was meant."""
    for warning in filter(is_doubt, result.warnings):
        yield from textwrap.wrap(printable(warning), columns, subsequent_indent="  ", break_on_hyphens=False)


def _labelled(label: str, text: str, columns: int) -> list[str]:
    lines = textwrap.wrap(printable(text), columns - _LABEL, break_on_hyphens=False)
    return [(label if number == 0 else "").ljust(_LABEL) + line for number, line in enumerate(lines)]


def _table(timeline: Timeline, terminal: Terminal, all_rows: bool) -> list[str]:
    """In order of start, and without the middle where it is long."""
    tasks = np.lexsort((timeline.lane, timeline.start)).tolist()
    left_out = 0 if all_rows or len(tasks) <= _MOST_ROWS else len(tasks) - 2 * _ROWS_AT_EACH_END
    del tasks[_ROWS_AT_EACH_END : _ROWS_AT_EACH_END + left_out]
    columns = {
        **dict.fromkeys(("Task", "Processor", "Start", "End"), True),
        "Set-up": timeline.has_setup.any(),
        "Done": timeline.done.any(),
        "Lateness": not np.isnan(timeline.lateness).all(),
    }
    header = list(compress(columns, columns.values()))
    rows = [list(compress(_cells(timeline, task, all_rows), columns.values())) for task in tasks]
    widths = [max(map(width, column)) for column in zip(header, *rows, strict=True)]

    def joined(cells: list[str]) -> str:
        return "  ".join(pad(cell, widths[n], right=n > 1) for n, cell in enumerate(cells)).rstrip()

    lines = [
        terminal.paint(f"{joined(cells)}  late", "red") if timeline.lateness[task] > 0 else joined(cells)
        for task, cells in zip(tasks, rows, strict=True)
    ]
    if left_out:
        gap = f"… {left_out:,} more (--all-rows prints them, and -o schedule.csv saves them)"
        lines.insert(_ROWS_AT_EACH_END, terminal.paint(gap, "dim"))
    return [terminal.paint(joined(header), "bold"), *lines]


def _cells(timeline: Timeline, task: int, whole_names: bool) -> list[str]:
    row, clock = timeline.rows[task], timeline.clock
    names = [printable(name) for name in (timeline.name(task), row.processor)]
    start, end = (timeline.start[task], timeline.end[task]) if clock.start else (row.start, row.end)
    return [
        *(name if whole_names else shorten(name, _WIDEST_NAME) for name in names),
        clock.say_moment(start),
        say_end(clock, end) if end > start else clock.say_moment(end),
        clock.say_span(row.setup) if row.setup else "",
        f"{row.done:.0%}" if row.done else "",
        "" if row.lateness is None else "+" * (row.lateness > 0) + clock.say_span(row.lateness),
    ]
