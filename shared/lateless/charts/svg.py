"""The Gantt chart as one SVG file, with no script and nothing fetched from elsewhere."""

import math

from lateless.charts import markup
from lateless.charts.axis import ticks
from lateless.charts.bars import draw_bars, draw_dues
from lateless.charts.density import draw_curves, draw_density
from lateless.charts.layout import MARGIN, WIDTH, Layout
from lateless.charts.legend import OVERLOAD_STYLE, draw_legend
from lateless.charts.markup import element, words
from lateless.charts.timeline import Timeline
from lateless.problem import Problem
from lateless.result import Result
from lateless.result.verdict import assurance, counted, outcome
from lateless.text.display import printable

_FONTS = "Helvetica, Arial, 'Liberation Sans', sans-serif"
_TICKS = 12


def gantt_svg(problem: Problem | None, result: Result) -> str:
    """A lane a processor. Without `problem`, processors that have no task get no lane.

    Up to 2,000 tasks are drawn one by one. Beyond that the lanes are shaded by load, so the file
    stays under 2 MB at any size.
    """
    timeline = Timeline.of(problem, result)
    layout = Layout(timeline, top=104.0 if timeline.clock.start else 92.0)
    if layout.is_dense:
        tasks, (curves, bottom) = draw_density(timeline, layout), draw_curves(timeline, layout)
    else:
        tasks, curves, bottom = (
            draw_bars(timeline, layout, list(range(len(timeline.rows)))),
            "",
            layout.bottom,
        )
    legend, end = draw_legend(timeline, result, layout, bottom + 16)
    height, overload = math.ceil(end) + MARGIN, _overload(result, layout)
    parts = [
        words("title", f"Gantt chart. {outcome(result)}"),
        element("defs", _stripes()),
        element("rect", width=WIDTH, height=height, rx=8, fill="#fff"),
        _heading(timeline, result),
        _lanes(layout),
        _axis(timeline, layout, bottom),
        *([tasks, overload] if layout.is_dense else [overload, tasks]),  # it must not cross a task's name
        curves,
        draw_dues(timeline, layout),
        legend,
    ]
    frame = {"width": WIDTH, "height": height, "viewBox": f"0 0 {WIDTH} {height}", "role": "img"}
    content = "\n".join(["", *filter(None, parts), ""])
    xmlns = "http://www.w3.org/2000/svg"
    return element("svg", content, xmlns=xmlns, **frame, font_family=_FONTS, fill=markup.INK) + "\n"


def _stripes() -> str:
    tile = element("rect", width=7, height=7, fill=markup.LATE)
    tile += element("rect", width=2, height=7, fill=markup.LATE_HATCH)
    turned = {"patternUnits": "userSpaceOnUse", "patternTransform": "rotate(45)"}
    return element("pattern", tile, id="late", width=7, height=7, **turned)


def _heading(timeline: Timeline, result: Result) -> str:
    size = f"{counted(len(timeline.rows), 'task')} on {counted(timeline.processors, 'processor')}."
    zone = f" Times are in {result.time.timezone}." if result.time and result.time.timezone else ""
    return words("text", outcome(result), x=MARGIN, y=34, font_size=18, font_weight="bold") + words(
        "text",
        f"{size} {'. '.join(assurance(result))}{zone}",
        x=MARGIN,
        y=55,
        font_size=13,
        fill=markup.MUTED,
    )


def _lanes(layout: Layout) -> str:
    stripes, names = [], []
    named_every = math.ceil(13 / layout.row_height)
    for row, name in enumerate(layout.names):
        top = layout.top + row * layout.row_height
        if row % 2 == 0:
            width = layout.right - layout.left
            stripes.append(element("rect", x=layout.left, y=top, width=width, height=layout.row_height))
        if row % named_every == 0:
            label = markup.fit(printable(name), layout.left - MARGIN - 8, 12)
            names.append(
                words("text", label, x=layout.left - 8, y=top + layout.inset + layout.bar_height / 2 + 4)
            )
    return element("g", "".join(stripes), fill=markup.STRIPE) + element(
        "g", "\n".join(names), class_="lanes", font_size=12, text_anchor="end"
    )


def _axis(timeline: Timeline, layout: Layout, bottom: float) -> str:
    found = ticks(timeline.clock, layout.begin, layout.finish, _TICKS)
    widest = max((markup.text_width(tick.label, 11) for tick in found), default=0)
    if widest * len(found) > 0.8 * (layout.right - layout.left):
        found = ticks(timeline.clock, layout.begin, layout.finish, _TICKS // 2)
    lines, labels = [], []
    for tick in found:
        x = layout.x(tick.at)
        lines.append(f"M{markup.number(x)} {markup.number(layout.top - 4)}V{markup.number(bottom)}")
        labels.append(_tick_label(tick.label, x, layout.top - 9))
        if tick.context:
            labels.append(_tick_label(tick.context, x, layout.top - 23, font_weight="bold"))
    return element("path", d="".join(lines) or None, stroke=markup.GRID) + element(
        "g", "\n".join(labels), class_="axis", font_size=11, text_anchor="middle", fill=markup.MUTED
    )


def _tick_label(text: str, x: float, y: float, **style: str) -> str:
    half = markup.text_width(text, 11) / 2 + 4
    return words("text", text, x=min(max(x, half), WIDTH - half), y=y, **style)


def _overload(result: Result, layout: Layout) -> str:
    start, end = getattr(result.bottleneck, "start", None), getattr(result.bottleneck, "end", None)
    if start is None or end is None:
        return ""
    left, right = (min(max(layout.x(time), layout.left), layout.right) for time in (start, end))
    box = {"x": left, "y": layout.top - 1, "width": max(right - left, 1.0)}
    return element("rect", **box, height=layout.bottom - layout.top + 2, **OVERLOAD_STYLE)
