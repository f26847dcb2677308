"""The Gantt chart in characters."""

from collections.abc import Callable, Iterator
from itertools import groupby
from typing import Any

import numpy as np

from lateless.charts.axis import Axis
from lateless.charts.raster import Raster
from lateless.charts.timeline import Timeline
from lateless.charts.usage import busiest_resources
from lateless.charts.working_time import TimeOff
from lateless.instance.arrays import FloatGrid, Floats
from lateless.text.display import pad, printable, shorten, width

# A character and the name of its colour. A wide character is followed by an empty one.
Cell = tuple[str, str | None]
Line = tuple[str, list[Cell]]  # with its label
Paint = Callable[[str, str | None], str]

_MOST_ROWS = 16
_WIDEST_NAME = 20
_BLANK: Cell = (" ", None)
_SETUP: Cell = ("~", "blue")
_MOST_RESOURCES = 4


def gantt_lines(timeline: Timeline, columns: int, paint: Paint, *, unicode: bool) -> list[str]:
    """Named bars where most tasks are wide enough for them, and shaded lanes otherwise."""
    names, band = timeline.bands(_MOST_ROWS)
    names, axis = list(map(_label, names)), Axis(timeline.clock, *timeline.extent())
    lengths = (axis.share(timeline.end) - axis.share(timeline.start))[timeline.has_place]
    as_bars = band == 1 and (len(lengths) <= 3 * _MOST_ROWS or np.median(lengths) * columns >= 2.5)
    resources = timeline.problem.encoded.document.resources if timeline.problem else ()
    labels = [*names, *(_label(str(resource.id)) for resource in resources), "" if as_bars else "bottleneck"]
    margin = max(map(width, labels))
    grid = _Grid(timeline, axis, columns - margin - 2, unicode)
    rows = [*(grid.bars(names) if as_bars else grid.shaded(names, band)), *grid.resources()]
    lines = [f"{pad(name, margin, right=True)}  {_painted(cells, paint)}" for name, cells in rows]
    lines += [" " * (margin + 2) + paint(line, "dim") for line in [*grid.axis(), *grid.key(rows)] if line]
    return [line.rstrip() for line in lines]


class _Grid:
    """Makes the rows, and keeps a key to the marks that it has used."""

    def __init__(self, timeline: Timeline, axis: Axis, columns: int, unicode: bool) -> None:
        self._timeline, self._axis, self._columns, self._unicode = timeline, axis, columns, unicode
        self._time_off = TimeOff(timeline, axis, narrowest=0.7 / columns)
        self._off: Cell = ("·" if unicode else "_", "dim")
        self._keys: list[str] = []

    def bars(self, names: list[str]) -> Iterator[Line]:
        timeline, rows = self._timeline, [[_BLANK] * self._columns for _ in names]
        setup, left, right = map(self._column, (timeline.setup_start, timeline.start, timeline.end))
        tasks = np.flatnonzero(timeline.has_place).tolist()
        for task in tasks:
            rows[timeline.lane[task]][setup[task] : left[task]] = [_SETUP] * (left[task] - setup[task])
        self._mark_time_off(rows, 1)
        # A task too short for a cell of its own gets one only if no other task needs it.
        for task in sorted(tasks, key=lambda task: right[task] - left[task]):
            bar, filling = _bar(timeline, task, right[task] - left[task])
            first = min(left[task], self._columns - len(bar))
            for column in self._within(self._time_off.of_task(task)):
                if column - first in filling[1:]:
                    bar[column - first] = self._off
            rows[timeline.lane[task]][first : first + len(bar)] = bar
        marks = {
            "[!!] late": timeline.late,
            "[==] bottleneck": timeline.in_bottleneck & ~timeline.late,
            "[xx] finished": timeline.has_place & (timeline.done == 1),
        }
        self._keys += [name for name, marked in marks.items() if marked.any()]
        return zip(names, rows, strict=True)

    def shaded(self, names: list[str], band: int) -> Iterator[Line]:
        timeline, shades = self._timeline, "░▒▓█" if self._unicode else ".:+#"
        raster = Raster(timeline, self._axis, self._columns, band, self._time_off.pauses)
        rows = [_levels(shares, shades, "cyan") for shares in raster.share()]
        self._mark_time_off(rows, band)
        self._keys.append(f"{shades} from nearly idle to fully busy")
        yield from zip(names, rows, strict=True)
        marks = [
            ("late", timeline.late, ("!", "red")),
            ("bottleneck", timeline.in_bottleneck, ("=", "yellow")),
        ]
        for name, tasks, mark in marks:
            if tasks.any():
                yield name, [mark if touched else _BLANK for touched in raster.touched(tasks).sum(axis=0)]

    def resources(self) -> Iterator[Line]:
        signs = "▁▂▃▄▅▆▇█" if self._unicode else ".:+#"
        found, _ = busiest_resources(self._timeline, self._axis, self._columns, _MOST_RESOURCES)
        if found:
            self._keys.append(f"{signs} share of a resource in use")
        for usage in found:
            yield _label(usage.name), _levels(usage.peak / (usage.capacity or 1), signs, "green")

    def axis(self) -> list[str]:
        now = labels = contexts = ""
        if self._timeline.now > 0:
            now = " " * min(self._column(self._timeline.now), self._columns - 1) + "^now"
        for tick in self._axis.ticks(self._columns // 9):
            column = self._column(tick.at)
            labels = _placed(labels, f"|{tick.label}", column, self._columns)
            contexts = _placed(contexts, tick.context, column + 1, self._columns)
        return [now[: self._columns], labels, contexts]

    def key(self, rows: list[Line]) -> list[str]:
        used = {cell for _, cells in rows for cell in cells}
        gaps = [
            f"{cell[0] * 2} {name}"
            for cell, name in ((_SETUP, "set-up"), (self._off, "time off"))
            if cell in used
        ]
        lines: list[str] = []
        for key in [*self._keys, *gaps]:
            if lines and len(lines[-1]) + 3 + len(key) <= self._columns:
                lines[-1] += f"   {key}"
            else:
                lines.append(key)
        return lines

    def _mark_time_off(self, rows: list[list[Cell]], band: int) -> None:
        for row, cells in enumerate(rows):
            for column in self._within(self._time_off.of_lanes(row * band, band)):
                cells[column] = self._off

    def _column(self, time: Any) -> Any:
        """Of a number, or a list for an array."""
        return np.round(self._axis.share(time) * self._columns).astype(int).tolist()

    def _within(self, stretches: FloatGrid) -> Iterator[int]:
        for left, right in (stretches * self._columns).round().astype(int).tolist():
            yield from range(min(left, self._columns - 1), min(max(right, left + 1), self._columns))


def _label(name: str) -> str:
    return shorten(printable(name), _WIDEST_NAME)


def _levels(shares: Floats, signs: str, colour: str) -> list[Cell]:
    levels = np.ceil(shares.clip(max=1) * len(signs) - 1e-6).astype(int)
    return [(signs[level - 1], colour) if level else _BLANK for level in levels.tolist()]


def _bar(timeline: Timeline, task: int, length: int) -> tuple[list[Cell], range]:
    """Its cells, and those that the name leaves free."""
    fill, colour = ("=", "yellow") if timeline.in_bottleneck[task] else ("-", "cyan")
    if is_late := timeline.lateness[task] > 0:
        fill, colour = "!", "red"
    if timeline.done[task] == 1:
        fill, colour = "x", "dim"
    name = ""
    if length < 3:
        text = "!" * max(length, 1) if is_late else "[]" if length == 2 else "|"
    else:
        name = printable(timeline.name(task))
        # A marked bar keeps a cell for its mark, which must show without colour.
        room = length - 2 - (fill != "-")
        name = shorten(name, room) if room >= min(width(name), 3) else ""
        text = f"[{name}{fill * (length - 2 - width(name))}]"
    cells: list[Cell] = []
    for character in text:
        if width(character):
            cells += [(character, colour), ("", colour)][: width(character)]
        else:
            cells[-1] = (cells[-1][0] + character, colour)
    return cells, range(1 + width(name), length - 1)


def _placed(line: str, text: str, column: int, columns: int) -> str:
    fits = text and (not line or column > len(line)) and column + len(text) <= columns
    return line.ljust(column) + text if fits else line


def _painted(cells: list[Cell], paint: Paint) -> str:
    runs = groupby(cells, key=lambda cell: cell[1])
    return "".join(paint("".join(character for character, _ in run), colour) for colour, run in runs)
