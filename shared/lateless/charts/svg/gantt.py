"""The Gantt chart as one SVG file."""

import math

import numpy as np

from lateless.charts.changes import Before
from lateless.charts.svg import backdrop, markup
from lateless.charts.svg.bars import draw_bars, draw_dues, draw_names
from lateless.charts.svg.curves import draw_curves
from lateless.charts.svg.density import draw_density, wide_tasks
from lateless.charts.svg.layout import MARGIN, WIDTH, Layout
from lateless.charts.svg.legend import OVERLOAD_STYLE, draw_legend
from lateless.charts.svg.markup import element, words
from lateless.charts.timeline import Timeline
from lateless.charts.usage import busiest_resources
from lateless.charts.working_time import TimeOff
from lateless.problem import Problem
from lateless.result import Result
from lateless.result.verdict import assurance, counted, outcome
from lateless.text.display import printable

_MOST_RESOURCES = 8
_TICKS = 12


def gantt_svg(problem: Problem | None, result: Result) -> str:
    """A lane a processor. Only `problem` knows idle processors, time off, resources and the baseline.

    Up to 2,000 tasks are drawn one by one. Beyond that the lanes are shaded by load, so the file
    stays under 2 MB at any size.
    """
    timeline = Timeline.of(problem, result)
    before = Before.of(timeline, result)
    has_shadows = bool(before and before.changed.any())
    layout = Layout(timeline, top=104.0 if timeline.clock.start else 92.0, has_shadows=has_shadows)
    pixels = int(layout.right - layout.left)
    time_off = TimeOff(timeline, layout.axis, narrowest=1 / pixels)
    tasks = (
        wide_tasks(timeline, layout, time_off.pauses)
        if layout.is_dense
        else np.flatnonzero(timeline.has_place).tolist()
    )
    resources, others = busiest_resources(timeline, layout.axis, pixels, _MOST_RESOURCES)
    curves, bottom = draw_curves(timeline, layout, time_off.pauses, resources)
    marks = {
        "set-up": backdrop.draw_setups(timeline, layout, tasks),
        "time off": backdrop.draw_time_off(layout, time_off),
        "where it was": backdrop.draw_shadows(timeline, layout, before),
        "paused": backdrop.draw_pauses(timeline, layout, time_off, tasks),
        "now": backdrop.draw_now(timeline, layout, bottom),
    }
    notes = [f"Not shown: {counted(others, 'resource')} in less use."] if others else []
    legend, end = draw_legend(
        timeline, result, layout, [name for name in marks if marks[name]], notes, bottom + 16
    )
    # From the back to the front.
    parts = [
        element("defs", _stripes()),
        _heading(timeline, result),
        _lanes(layout),
        draw_density(timeline, layout, time_off.pauses) if layout.is_dense else "",
        marks["set-up"],
        marks["time off"],
        _axis(layout, bottom),
        _overload(result, layout),
        marks["where it was"],
        draw_bars(timeline, layout, tasks),
        marks["paused"],
        curves,
        marks["now"],
        draw_names(timeline, layout, tasks),
        draw_dues(timeline, layout),
        legend,
    ]
    return markup.picture(f"Gantt chart. {outcome(result)}", WIDTH, math.ceil(end) + MARGIN, parts)


def _stripes() -> str:
    tile = element("rect", width=7, height=7, fill=markup.LATE)
    tile += element("rect", width=2, height=7, fill=markup.LATE_HATCH)
    turned = {"patternUnits": "userSpaceOnUse", "patternTransform": "rotate(45)"}
    return element("pattern", tile, id="late", width=7, height=7, **turned)


def _heading(timeline: Timeline, result: Result) -> str:
    size = f"{counted(len(timeline.rows), 'task')} on {counted(timeline.processors, 'processor')}."
    zone = f" Times are in {result.time.timezone}." if result.time and result.time.timezone else ""
    return markup.heading(outcome(result), f"{size} {'. '.join(assurance(result))}{zone}", MARGIN)


def _lanes(layout: Layout) -> str:
    stripes, names = [], []
    named_every = math.ceil(13 / layout.row_height)
    for row, name in enumerate(layout.names):
        top = layout.row_top(row)
        if row % 2 == 0:
            width = layout.right - layout.left
            stripes.append(element("rect", x=layout.left, y=top, width=width, height=layout.row_height))
        if row % named_every == 0:
            label = markup.fit(printable(name), layout.left - MARGIN - 8, 12)
            names.append(
                words("text", label, x=layout.left - 8, y=layout.bar_top(row) + layout.bar_height / 2 + 4)
            )
    return element("g", "".join(stripes), fill=markup.STRIPE) + element(
        "g", "\n".join(names), class_="lanes", font_size=12, text_anchor="end"
    )


def _axis(layout: Layout, bottom: float) -> str:
    found = layout.axis.ticks(_TICKS)
    widest = max((markup.text_width(tick.label, 11) for tick in found), default=0)
    if widest * len(found) > 0.8 * (layout.right - layout.left):
        found = layout.axis.ticks(_TICKS // 2)
    lines, labels, free = [], [], -math.inf
    for tick in found:
        x, half = layout.x(tick.at), markup.text_width(tick.label, 11) / 2
        lines.append(f"M{markup.number(x)} {markup.number(layout.top - 4)}V{markup.number(bottom)}")
        # Ticks crowd together where time off is drawn narrow.
        if (middle := x + tick.opens * (half + 2)) - half >= free:
            labels.append(_tick_label(tick.label, middle, layout.top - 9))
            free = middle + half
        if tick.context:
            middle = x + tick.opens * (markup.text_width(tick.context, 11) / 2 + 2)
            labels.append(_tick_label(tick.context, middle, layout.top - 23, font_weight="bold"))
    return element("path", d="".join(lines) or None, stroke=markup.GRID) + element(
        "g", "\n".join(labels), class_="axis", font_size=11, text_anchor="middle", fill=markup.MUTED
    )


def _tick_label(text: str, x: float, y: float, **style: str) -> str:
    half = markup.text_width(text, 11) / 2 + 4
    return words("text", text, x=min(max(x, half), WIDTH - half), y=y, **style)


def _overload(result: Result, layout: Layout) -> str:
    start, end = getattr(result.bottleneck, "start", None), getattr(result.bottleneck, "end", None)
    clock = layout.axis.clock
    # They count working time, which only the problem can turn into moments.
    if start is None or end is None or (result.time and result.time.working and not clock.calendar):
        return ""
    start, end = clock.offset_after(start, closing=False), clock.offset_after(end, closing=True)
    left, right = (min(max(layout.x(time), layout.left), layout.right) for time in (start, end))
    box = {"x": left, "y": layout.top - 1, "width": max(right - left, 1.0)}
    return element("rect", **box, height=layout.bottom - layout.top + 2, **OVERLOAD_STYLE)
