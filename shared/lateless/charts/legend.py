"""What stands under the SVG chart: a key to its marks, the latest tasks and the bottleneck."""

from collections.abc import Iterator

import numpy as np

from lateless.charts import bars, markup
from lateless.charts.density import SHADES
from lateless.charts.layout import MARGIN, WIDTH, Layout
from lateless.charts.markup import element, words
from lateless.charts.timeline import Timeline
from lateless.result import Result
from lateless.result.verdict import counted
from lateless.text.display import printable

OVERLOAD_STYLE = {"fill": "none", "stroke": markup.OVERLOAD, "stroke_dasharray": "5 3", "stroke_width": 1.5}

_SIZE = 12
_LINE = 17


def draw_legend(timeline: Timeline, result: Result, layout: Layout, top: float) -> tuple[str, float]:
    """The legend, and where it ends."""
    parts, x = [], float(MARGIN)
    for sample, name in _keys(timeline, result, layout):
        label = words("text", name, x=28, y=11)
        parts.append(element("g", sample + label, transform=f"translate({x:.0f} {top:.0f})"))
        x += 28 + markup.text_width(name, _SIZE) + 20
    y = top + _LINE + 1
    for note in _notes(timeline, result, layout):
        for line in markup.wrap(printable(note)[:900], WIDTH - 2 * MARGIN, _SIZE, 3):
            y += _LINE
            parts.append(words("text", line, x=MARGIN, y=y))
    return element("g", "\n".join(parts), font_size=_SIZE, fill=markup.MUTED), y


def _keys(timeline: Timeline, result: Result, layout: Layout) -> Iterator[tuple[str, str]]:
    box = {"width": 22, "height": 14}
    task = element("rect", rx=2, **box, **bars.TASK_STYLE)
    if layout.is_dense:
        shades = (element("rect", x=5.5 * n, width=5.5, height=14, fill=f) for n, f in enumerate(SHADES))
        yield "".join(shades), "darker is busier"
    else:
        yield task, "task"
    if timeline.late.any():
        track = element("rect", y=4, width=22, height=10, fill=SHADES[-1])
        track += element("rect", x=6, width=10, height=4, fill=markup.LATE_EDGE)
        yield track if layout.is_dense else element("rect", rx=2, **box, **bars.LATE_STYLE), "late"
    if timeline.in_bottleneck.any():
        yield task + bars.underline(0, 0, 22, 14), "bottleneck"
    if result.bottleneck and result.bottleneck.kind == "overload":
        yield element("rect", **box, **OVERLOAD_STYLE), "overloaded time"
    if not np.isnan(timeline.lateness).all():
        name = "due" if bars.marks_every_due(timeline) else f"the {bars.TIGHTEST_DUES} tightest dues"
        yield element("path", d=bars.due_mark(14, 4, 7), fill=markup.MUTED), name
    if not layout.is_dense and (timeline.start == timeline.end).any():
        yield element("path", d=bars.diamond(14, 7, 7), **bars.TASK_STYLE), "milestone"


def _notes(timeline: Timeline, result: Result, layout: Layout) -> Iterator[str]:
    if timeline.late.any():
        yield f"Late: {timeline.name_latest(5)}."
    if result.bottleneck:
        yield f"Bottleneck: {result.bottleneck.text}"
    if layout.band > 1:
        yield f"Each lane stands for {layout.band:,} processors."
    if idle := timeline.processors - len(timeline.lanes):
        yield f"Not shown: {counted(idle, 'processor')} with nothing to do."
