"""The Gantt chart in characters."""

from collections.abc import Callable, Iterator
from itertools import groupby

import numpy as np

from lateless.charts.axis import ticks
from lateless.charts.raster import Raster
from lateless.charts.timeline import Timeline
from lateless.instance.arrays import Flags
from lateless.text.display import pad, printable, shorten, width

# A character and the name of its colour. A wide character is followed by an empty one.
Cell = tuple[str, str | None]
Paint = Callable[[str, str | None], str]

_MOST_ROWS = 16
_WIDEST_NAME = 20
_BLANK: Cell = (" ", None)


def gantt_lines(timeline: Timeline, columns: int, paint: Paint, *, unicode: bool) -> list[str]:
    """Named bars where most tasks are wide enough for them, and shaded lanes otherwise."""
    names, band = timeline.bands(_MOST_ROWS)
    names = [shorten(printable(name), _WIDEST_NAME) for name in names]
    begin, finish = timeline.extent()
    typical = float(np.median(timeline.end - timeline.start)) / (finish - begin)
    as_bars = band == 1 and (typical * columns >= 2.5 or len(timeline.rows) <= 3 * _MOST_ROWS)
    margin = max(*map(width, names), 0 if as_bars else len("bottleneck"))
    columns -= margin + 2
    if as_bars:
        rows = list(zip(names, _bar_rows(timeline, columns), strict=True))
        key = _bar_key(timeline)
    else:
        shades = "░▒▓█" if unicode else ".:+#"
        rows = list(_shaded_rows(timeline, names, Raster(timeline, (begin, finish), columns, band), shades))
        key = f"{shades} from nearly idle to fully busy"
    lines = [f"{pad(name, margin, right=True)}  {_painted(cells, paint)}" for name, cells in rows]
    lines += [" " * (margin + 2) + paint(line, "dim") for line in [*_axis(timeline, columns), key] if line]
    return [line.rstrip() for line in lines]


def _bar_rows(timeline: Timeline, columns: int) -> list[list[Cell]]:
    begin, finish = timeline.extent()
    rows = [[_BLANK] * columns for _ in timeline.lanes]
    left = ((timeline.start - begin) * (columns / (finish - begin))).round().astype(int).tolist()
    right = ((timeline.end - begin) * (columns / (finish - begin))).round().astype(int).tolist()
    # A task too short for a cell of its own gets one only if no other task needs it.
    for task in sorted(range(len(left)), key=lambda task: right[task] - left[task]):
        bar = _bar(timeline, task, right[task] - left[task])
        first = min(left[task], columns - len(bar))
        rows[timeline.lane[task]][first : first + len(bar)] = bar
    return rows


def _bar(timeline: Timeline, task: int, length: int) -> list[Cell]:
    fill, colour = ("=", "yellow") if timeline.in_bottleneck[task] else ("-", "cyan")
    if is_late := timeline.lateness[task] > 0:
        fill, colour = "!", "red"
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


def _bar_key(timeline: Timeline) -> str:
    marks = {"[!!] late": timeline.late, "[==] bottleneck": timeline.in_bottleneck & ~timeline.late}
    return "   ".join(name for name, tasks in marks.items() if tasks.any())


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


def _axis(timeline: Timeline, columns: int) -> list[str]:
    begin, finish = timeline.extent()
    labels = contexts = ""
    for tick in ticks(timeline.clock, begin, finish, columns // 9):
        column = round((tick.at - begin) / (finish - begin) * columns)
        labels = _placed(labels, f"|{tick.label}", column, columns)
        contexts = _placed(contexts, tick.context, column + 1, columns)
    return [labels, contexts]


def _placed(line: str, text: str, column: int, columns: int) -> str:
    fits = text and (not line or column > len(line)) and column + len(text) <= columns
    return line.ljust(column) + text if fits else line


def _painted(cells: list[Cell], paint: Paint) -> str:
    runs = groupby(cells, key=lambda cell: cell[1])
    return "".join(paint("".join(character for character, _ in run), colour) for colour, run in runs)
