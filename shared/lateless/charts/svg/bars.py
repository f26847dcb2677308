"""Tasks drawn one by one: bars, their names, and due marks."""

from collections.abc import Iterator

import numpy as np

from lateless.charts.svg import markup
from lateless.charts.svg.layout import Layout
from lateless.charts.svg.markup import element, number, words
from lateless.charts.timeline import Timeline
from lateless.result.verdict import say_end

LATE_STYLE = {"fill": "url(#late)", "stroke": markup.LATE_EDGE}
TASK_STYLE = {"fill": markup.TASK, "stroke": markup.TASK_EDGE}
DONE_STYLE = {"fill": markup.DONE, "stroke": markup.DONE_EDGE}
TIGHTEST_DUES = 100

_NAME_SIZE = 11
# More lines than this from tasks to their dues would be a tangle.
_MOST_LINKED_DUES = 40
_MOST_DUES = 400


def draw_bars(timeline: Timeline, layout: Layout, tasks: list[int]) -> str:
    left, right, now = layout.x(timeline.start), layout.x(timeline.end), layout.x(timeline.now)
    # Milestones come last, so that no bar hides them.
    tasks = sorted(tasks, key=lambda task: timeline.start[task] == timeline.end[task])
    bars = (_bar(timeline, layout, task, left[task], right[task], now) for task in tasks)
    return element("g", "\n".join(bars), stroke_width=0.8, **TASK_STYLE)


def draw_names(timeline: Timeline, layout: Layout, tasks: list[int]) -> str:
    left, right = layout.x(timeline.start), layout.x(timeline.end)
    names = "".join(name for task in tasks for name in _name(timeline, layout, task, left[task], right[task]))
    return element("g", names, font_size=_NAME_SIZE, text_anchor="middle", pointer_events="none")


def _bar(timeline: Timeline, layout: Layout, task: int, left: float, right: float, now: float) -> str:
    top, height = layout.bar_top(timeline.lane[task]), layout.bar_height
    title = words("title", _description(timeline, task))
    style = DONE_STYLE if timeline.done[task] == 1 else LATE_STYLE if timeline.lateness[task] > 0 else {}
    if timeline.start[task] == timeline.end[task]:
        weight = 2.5 if timeline.in_bottleneck[task] else None
        shape = diamond(left, top + height / 2, min(height / 2, 7))
        return element("path", title, d=shape, stroke_width=weight, **style)
    length = max(right - left, 0.5)
    corner = 2 if min(length, height) > 8 else None
    bar = element("rect", title, x=left, y=top, width=length, height=height, rx=corner, **style)
    if left < now < right:
        bar += element(
            "rect", x=left, y=top, width=now - left, height=height, pointer_events="none", **DONE_STYLE
        )
    return bar + (underline(left, top, length, height) if timeline.in_bottleneck[task] else "")


def diamond(x: float, y: float, radius: float) -> str:
    r = number(radius)
    return f"M{number(x)} {number(y - radius)}l{r} {r}-{r} {r}-{r}-{r}z"


def underline(left: float, top: float, length: float, height: float) -> str:
    thickness = underline_thickness(height)
    path = f"M{number(left)} {number(top + height - thickness / 2)}h{number(length)}"
    return element("path", d=path, stroke=markup.BOTTLENECK, stroke_width=thickness)


def underline_thickness(bar_height: float) -> float:
    return min(max(bar_height / 5, 1.0), 4.0)


def _description(timeline: Timeline, task: int) -> str:
    clock, lateness = timeline.clock, timeline.rows[task].lateness
    text = f"{timeline.short_name(task)}: {clock.say_moment(timeline.start[task])}"
    if timeline.end[task] > timeline.start[task]:
        text += f" to {say_end(clock, timeline.end[task])}"
    if lateness:
        text += f", {clock.say_span(abs(lateness))} {'late' if lateness > 0 else 'early'}"
    if done := timeline.done[task]:
        text += ", finished" if done == 1 else f", {done:.0%} done"
    return text + (", in the bottleneck" if timeline.in_bottleneck[task] else "")


def _name(timeline: Timeline, layout: Layout, task: int, left: float, right: float) -> Iterator[str]:
    most_lines = int(layout.bar_height // (_NAME_SIZE + 2))
    if not most_lines or right - left < 10:
        return
    lines = markup.wrap(timeline.short_name(task), right - left - 4, _NAME_SIZE, most_lines)
    middle = layout.bar_top(timeline.lane[task]) + layout.bar_height / 2 + 3
    for place, line in enumerate(lines):
        yield words("text", line, x=(left + right) / 2, y=middle + (place - (len(lines) - 1) / 2) * 12)


def marks_every_due(timeline: Timeline) -> bool:
    return bool(np.count_nonzero(~np.isnan(timeline.lateness)) <= _MOST_DUES)


def draw_dues(timeline: Timeline, layout: Layout) -> str:
    """A triangle under the task's lane. Where there are very many, those of the latest tasks."""
    due = timeline.due
    tasks = np.flatnonzero((due >= layout.axis.begin) & (due <= layout.axis.finish))
    if not marks_every_due(timeline):
        tasks = tasks[np.argsort(-timeline.lateness[tasks], kind="stable")[:TIGHTEST_DUES]]
    is_linked = len(tasks) <= _MOST_LINKED_DUES and layout.gutter >= 10
    taken: dict[int, list[float]] = {}
    marks = []
    for task in sorted(tasks.tolist(), key=lambda task: min(due[task], timeline.end[task])):
        row = int(timeline.lane[task]) // layout.band
        x, end = layout.x(due[task]), layout.x(timeline.end[task])
        base = layout.bar_top(row) + layout.bar_height
        shape = due_mark(x, base, min(max(layout.gutter / 2, 3), 5))
        if is_linked:
            drop = 5 + 3 * _free_level(taken.setdefault(row, [-1.0] * 3), min(x, end), max(x, end))
            # There and back again, so that the line encloses nothing to fill.
            shape += f"M{number(end)} {number(base)}v{drop}H{number(x)}v-{drop}v{drop}H{number(end)}"
        colour = markup.LATE_EDGE if timeline.lateness[task] > 0 else markup.MUTED
        title = words("title", f"{timeline.short_name(task)} is due {say_end(timeline.clock, due[task])}")
        marks.append(element("path", title, d=shape, fill=colour, stroke=colour))
    return element("g", "\n".join(marks), class_="dues", stroke_width=0.8)


def due_mark(x: float, tip: float, size: float) -> str:
    return f"M{number(x)} {number(tip)}l{number(size * 0.8)} {number(size)}h-{number(size * 1.6)}z"


def _free_level(level_ends: list[float], left: float, right: float) -> int:
    """Keeps the lines of one lane apart as far as there are levels."""
    level = next((n for n, end in enumerate(level_ends) if end < left), level_ends.index(min(level_ends)))
    level_ends[level] = max(level_ends[level], right)
    return level
