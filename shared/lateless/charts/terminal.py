"""The Gantt chart in characters."""

from collections.abc import Callable, Iterator
from itertools import groupby

import numpy as np

from lateless.charts.axis import Axis
from lateless.charts.raster import Raster
from lateless.charts.timeline import Timeline
from lateless.charts.usage import busiest_resources
from lateless.charts.working_time import TimeOff
from lateless.instance.arrays import Flags, FloatGrid
from lateless.text.display import pad, printable, shorten, width

# A character and the name of its colour. A wide character is followed by an empty one.
Cell = tuple[str, str | None]
Paint = Callable[[str, str | None], str]

_MOST_ROWS = 16
_WIDEST_NAME = 20
_BLANK: Cell = (" ", None)
_SETUP: Cell = ("~", "blue")
_MOST_RESOURCES = 4


def gantt_lines(timeline: Timeline, columns: int, paint: Paint, *, unicode: bool) -> list[str]:
    """Named bars where most tasks are wide enough for them, and shaded lanes otherwise."""
    names, band = timeline.bands(_MOST_ROWS)
    names = list(map(_label, names))
    axis = Axis(timeline.clock, *timeline.extent())
    typical = float(
        np.median((axis.share(timeline.end) - axis.share(timeline.start))[timeline.done < 1].tolist() or 1)
    )
    as_bars = band == 1 and (typical * columns >= 2.5 or len(timeline.rows) <= 3 * _MOST_ROWS)
    resources = [_label(usage.name) for usage in busiest_resources(timeline, axis, 1, _MOST_RESOURCES)[0]]
    margin = max(*map(width, [*names, *resources]), 0 if as_bars else len("bottleneck"))
    columns -= margin + 2
    off: Cell = ("·" if unicode else "_", "dim")
    time_off = TimeOff(timeline, axis, narrowest=0.7 / columns)
    if as_bars:
        rows = list(zip(names, _bar_rows(timeline, axis, time_off, off, columns), strict=True))
        keys = list(_bar_keys(timeline, rows))
    else:
        shades = "░▒▓█" if unicode else ".:+#"
        rows = list(
            _shaded_rows(timeline, names, Raster(timeline, axis, columns, band, time_off.pauses), shades)
        )
        keys = [f"{shades} from nearly idle to fully busy"]
        _shade([cells for _, cells in rows[: len(names)]], band, time_off, off)
    if any(off in cells for _, cells in rows):
        keys.append(f"{off[0] * 2} time off")
    if resources:
        levels = "▁▂▃▄▅▆▇█" if unicode else "12345678#"
        rows += _resource_rows(timeline, axis, columns, levels)
        keys.append(f"{levels[0]}{levels[len(levels) // 2]}{levels[-1]} share of a resource in use")
    lines = [f"{pad(name, margin, right=True)}  {_painted(cells, paint)}" for name, cells in rows]
    now = (
        _placed("", "^now", min(round(axis.share(timeline.now) * columns), columns - 1), columns + 3)
        if timeline.now > 0
        else ""
    )
    under = [now, *_axis(axis, columns), *_flowed(keys, columns)]
    lines += [" " * (margin + 2) + paint(line, "dim") for line in under if line]
    return [line.rstrip() for line in lines]


def _label(name: str) -> str:
    return shorten(printable(name), _WIDEST_NAME)


def _columns(stretches: FloatGrid, columns: int) -> Iterator[int]:
    for left, right in (stretches * columns).round().astype(int).tolist():
        yield from range(min(left, columns - 1), min(max(right, left + 1), columns))


def _shade(rows: list[list[Cell]], band: int, time_off: TimeOff, off: Cell) -> None:
    for row, cells in enumerate(rows):
        for column in _columns(time_off.of_lanes(row * band, band), len(cells)):
            cells[column] = off


def _bar_rows(timeline: Timeline, axis: Axis, time_off: TimeOff, off: Cell, columns: int) -> list[list[Cell]]:
    rows = [[_BLANK] * columns for _ in timeline.lanes]
    setup, left, right = (
        (axis.share(times) * columns).round().astype(int).tolist()
        for times in (timeline.setup_start, timeline.start, timeline.end)
    )
    tasks = np.flatnonzero(timeline.has_place).tolist()
    for task in tasks:
        rows[timeline.lane[task]][setup[task] : left[task]] = [_SETUP] * (left[task] - setup[task])
    _shade(rows, 1, time_off, off)
    # A task too short for a cell of its own gets one only if no other task needs it.
    for task in sorted(tasks, key=lambda task: right[task] - left[task]):
        bar = _bar(timeline, task, right[task] - left[task])
        first = min(left[task], columns - len(bar))
        # A pause takes the place of the bar's filling, and never of its name.
        named = len("".join(text for text, _ in bar[:-1]).rstrip("-=!x"))
        for column in _columns(time_off.of_task(task), columns):
            if named < column - first < len(bar) - 1 and bar[column - first][0] in tuple("-=!x"):
                bar[column - first] = off
        rows[timeline.lane[task]][first : first + len(bar)] = bar
    return rows


def _bar(timeline: Timeline, task: int, length: int) -> list[Cell]:
    fill, colour = ("=", "yellow") if timeline.in_bottleneck[task] else ("-", "cyan")
    if is_late := timeline.lateness[task] > 0:
        fill, colour = "!", "red"
    if timeline.done[task] == 1:
        fill, colour = "x", "dim"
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
    return cells


def _bar_keys(timeline: Timeline, rows: list[tuple[str, list[Cell]]]) -> Iterator[str]:
    marks = {
        "[!!] late": timeline.late,
        "[==] bottleneck": timeline.in_bottleneck & ~timeline.late,
        "[xx] finished": timeline.has_place & (timeline.done == 1),
    }
    yield from (name for name, tasks in marks.items() if tasks.any())
    if any(_SETUP in cells for _, cells in rows):
        yield "~~ set-up"


def _flowed(keys: list[str], columns: int) -> list[str]:
    lines: list[str] = []
    for key in keys:
        if lines and len(lines[-1]) + 3 + len(key) <= columns:
            lines[-1] += f"   {key}"
        else:
            lines.append(key)
    return lines


def _resource_rows(
    timeline: Timeline, axis: Axis, columns: int, levels: str
) -> Iterator[tuple[str, list[Cell]]]:
    for usage in busiest_resources(timeline, axis, columns, _MOST_RESOURCES)[0]:
        steps = np.ceil((usage.peak / (usage.capacity or 1)).clip(max=1) * len(levels) - 1e-6).astype(int)
        yield _label(usage.name), [(levels[step - 1], "green") if step else _BLANK for step in steps.tolist()]


def _shaded_rows(
    timeline: Timeline, names: list[str], raster: Raster, shades: str
) -> Iterator[tuple[str, list[Cell]]]:
    levels = np.ceil(raster.share() * len(shades) - 1e-6).astype(int)
    for name, row in zip(names, levels.tolist(), strict=True):
        yield name, [(shades[level - 1], "cyan") if level else _BLANK for level in row]
    marks: list[tuple[str, Flags, Cell]] = [
        ("late", timeline.late, ("!", "red")),
        ("bottleneck", timeline.in_bottleneck, ("=", "yellow")),
    ]
    for name, tasks, mark in marks:
        if tasks.any():
            yield name, [mark if touched else _BLANK for touched in raster.touched(tasks).sum(axis=0)]


def _axis(axis: Axis, columns: int) -> list[str]:
    labels = contexts = ""
    for tick in axis.ticks(columns // 9):
        column = round(axis.share(tick.at) * columns)
        labels = _placed(labels, f"|{tick.label}", column, columns)
        contexts = _placed(contexts, tick.context, column + 1, columns)
    return [labels, contexts]


def _placed(line: str, text: str, column: int, columns: int) -> str:
    fits = text and (not line or column > len(line)) and column + len(text) <= columns
    return line.ljust(column) + text if fits else line


def _painted(cells: list[Cell], paint: Paint) -> str:
    runs = groupby(cells, key=lambda cell: cell[1])
    return "".join(paint("".join(character for character, _ in run), colour) for colour, run in runs)
