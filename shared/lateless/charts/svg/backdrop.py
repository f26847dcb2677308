"""What is drawn around the tasks: time off, pauses, set-ups, the line of now, and a baseline's shadows."""

from collections.abc import Iterable

import numpy as np

from lateless.charts.changes import Before
from lateless.charts.svg import markup
from lateless.charts.svg.layout import Layout
from lateless.charts.svg.markup import element, number, words
from lateless.charts.timeline import Timeline
from lateless.charts.working_time import TimeOff
from lateless.instance.arrays import FloatGrid

SETUP_STYLE = {"fill": markup.SETUP, "stroke": markup.SETUP_EDGE, "stroke_width": 0.6}
SHADOW_STYLE = {"fill": markup.SHADOW}
NOW_STYLE = {"stroke": markup.NOW, "stroke_width": 1.5}
PAUSE_STYLE = {"stroke": "#fff", "stroke_opacity": "0.75"}

# These keep the file small.
_MOST_STRETCHES = 12_000
_MOST_SHADOWS = 300


def draw_time_off(layout: Layout, time_off: TimeOff) -> str:
    rows = [
        (layout.row_top(row) + layout.row_height / 2, time_off.of_lanes(row * layout.band, layout.band))
        for row in range(len(layout.names))
    ]
    return _stretches(layout, rows, class_="time-off", stroke=markup.TIME_OFF, stroke_width=layout.row_height)


def draw_pauses(timeline: Timeline, layout: Layout, time_off: TimeOff, tasks: list[int]) -> str:
    """A veil over the bars, whose outlines stay."""
    rows = [
        (layout.bar_top(timeline.lane[task]) + layout.bar_height / 2, time_off.of_task(task))
        for task in tasks
    ]
    return _stretches(
        layout,
        rows,
        class_="pauses",
        stroke_width=layout.bar_height - 1,
        pointer_events="none",
        **PAUSE_STYLE,
    )


def _stretches(layout: Layout, rows: list[tuple[float, FloatGrid]], **style: object) -> str:
    """One path for all. Where they are too many, it holds the longer: weekends without nights."""
    lengths = np.sort(np.concatenate([[], *(np.diff(shares).ravel() for _, shares in rows)]))
    too_short = lengths[-_MOST_STRETCHES] * 1.001 if len(lengths) > _MOST_STRETCHES else 0
    path = "".join(
        f"M{number(left)} {number(y)}H{number(right)}"
        for y, shares in rows
        for left, right in layout.across(shares[np.diff(shares).ravel() > too_short]).tolist()
    )
    return element("path", d=path, **style) if path else ""


def draw_setups(timeline: Timeline, layout: Layout, tasks: Iterable[int]) -> str:
    """Each as late as it can be done."""
    left, right, marks = layout.x(timeline.setup_start), layout.x(timeline.start), []
    for task in tasks:
        if setup := timeline.rows[task].setup:
            title = words(
                "title", f"Set-up for {timeline.short_name(task)}: {timeline.clock.say_span(setup)}"
            )
            top = layout.bar_top(timeline.lane[task]) + layout.bar_height / 4
            marks.append(
                element(
                    "rect",
                    title,
                    x=left[task],
                    y=top,
                    width=right[task] - left[task],
                    height=layout.bar_height / 2,
                )
            )
    return element("g", "\n".join(marks), class_="setups", **SETUP_STYLE) if marks else ""


def draw_now(timeline: Timeline, layout: Layout, bottom: float) -> str:
    if not (timeline.now > 0 and layout.axis.begin <= timeline.now <= layout.axis.finish):
        return ""
    line = f"M{number(layout.x(timeline.now))} {number(layout.top - 4)}V{number(bottom + 4)}"
    title = words("title", f"Now: {timeline.clock.say_moment(timeline.now)}")
    return element("path", title, d=line, class_="now", **NOW_STYLE)


def draw_shadows(timeline: Timeline, layout: Layout, before: Before | None) -> str:
    """A thin bar above the lane where a task was. Of very many, those of the tasks that moved furthest."""
    if not (before and layout.headroom):
        return ""
    lane_of = {processor: lane for lane, processor in enumerate(timeline.processor.tolist())}
    in_sight = (before.end >= layout.axis.begin) & (before.start <= layout.axis.finish)
    tasks = np.flatnonzero(before.changed & in_sight & np.isin(before.processor, timeline.processor))
    tasks = tasks[np.argsort(-abs(before.start - timeline.start)[tasks], kind="stable")[:_MOST_SHADOWS]]
    edges = layout.x(np.stack((before.start[tasks], before.end[tasks]), axis=1)).clip(
        layout.left, layout.right
    )
    marks = []
    for task, (left, right) in zip(tasks.tolist(), edges.tolist(), strict=True):
        lane, name = lane_of[before.processor[task]], timeline.short_name(task)
        top, height = layout.bar_top(lane) - layout.headroom, layout.headroom - 2
        title = words(
            "title",
            f"{name} was on {timeline.lanes[lane]}, from {timeline.clock.say_moment(before.start[task])}",
        )
        marks.append(
            element("rect", title, x=left + 0.5, y=top, width=max(right - left - 1, 2.0), height=height, rx=2)
        )
        if height >= 10 and (label := markup.fit(name, right - left - 4, 9)):
            marks.append(
                words(
                    "text",
                    label,
                    x=(left + right) / 2,
                    y=top + height - 2.5,
                    fill=markup.INK,
                    pointer_events="none",
                )
            )
    style = {"font_size": 9, "text_anchor": "middle", **SHADOW_STYLE}
    return element("g", "\n".join(marks), class_="shadows", **style) if marks else ""
