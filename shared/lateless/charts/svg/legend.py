"""What stands under the SVG chart: a key to its marks, the latest tasks and the bottleneck."""

from collections.abc import Collection, Iterable, Iterator

import numpy as np

from lateless.charts.changes import say_changes
from lateless.charts.svg import backdrop, bars, markup
from lateless.charts.svg.density import SHADES
from lateless.charts.svg.layout import MARGIN, WIDTH, Layout
from lateless.charts.svg.markup import element, words
from lateless.charts.timeline import Timeline
from lateless.result import Result
from lateless.result.verdict import counted
from lateless.text.display import printable

OVERLOAD_STYLE = {"fill": "none", "stroke": markup.OVERLOAD, "stroke_dasharray": "5 3", "stroke_width": 1.5}

_SIZE = 12
_LINE = 17
_BOX = {"width": 22, "height": 14}
_TASK = element("rect", rx=2, **_BOX, **bars.TASK_STYLE)
_BACKDROP = [
    (element("rect", y=3.5, width=22, height=7, **backdrop.SETUP_STYLE), "set-up"),
    (element("rect", **_BOX, fill=markup.TIME_OFF), "time off"),
    (_TASK + element("path", d="M6 7h10", stroke_width=13, **backdrop.PAUSE_STYLE), "paused"),
    (element("path", d="M14 0v14", **backdrop.NOW_STYLE), "now"),
    (element("rect", y=3, width=22, height=8, rx=2, **backdrop.SHADOW_STYLE), "where it was"),
]


def draw_legend(
    timeline: Timeline,
    result: Result,
    layout: Layout,
    marks: Collection[str],
    notes: Iterable[str],
    top: float,
) -> tuple[str, float]:
    """The legend, and where it ends. `marks` names those of the backdrop that were drawn."""
    keys, y = draw_keys(
        [*_keys(timeline, result, layout), *(key for key in _BACKDROP if key[1] in marks)], top
    )
    parts = []
    for note in [*_notes(timeline, result, layout), *notes]:
        for line in markup.wrap(printable(note)[:900], WIDTH - 2 * MARGIN, _SIZE, 3):
            y += _LINE
            parts.append(words("text", line, x=MARGIN, y=y))
    return keys + element("g", "\n".join(parts), font_size=_SIZE, fill=markup.MUTED), y


def draw_keys(keys: Iterable[tuple[str, str]], top: float) -> tuple[str, float]:
    """Samples with their names, and where they end."""
    parts, x = [], float(MARGIN)
    for sample, name in keys:
        width = 28 + markup.text_width(name, _SIZE)
        if x + width > WIDTH - MARGIN:
            x, top = MARGIN, top + _LINE + 4
        parts.append(
            element("g", sample + words("text", name, x=28, y=11), transform=f"translate({x:.0f} {top:.0f})")
        )
        x += width + 20
    return element("g", "\n".join(parts), font_size=_SIZE, fill=markup.MUTED), top + _LINE + 1


def _keys(timeline: Timeline, result: Result, layout: Layout) -> Iterator[tuple[str, str]]:
    if layout.is_dense:
        shades = (element("rect", x=5.5 * n, width=5.5, height=14, fill=f) for n, f in enumerate(SHADES))
        yield "".join(shades), "darker is busier"
    else:
        yield _TASK, "task"
    if not layout.is_dense and (timeline.has_place & (timeline.start < timeline.now)).any():
        yield element("rect", rx=2, **_BOX, **bars.DONE_STYLE), "done"
    if timeline.late.any():
        track = element("rect", y=4, width=22, height=10, fill=SHADES[-1])
        track += element("rect", x=6, width=10, height=4, fill=markup.LATE_EDGE)
        yield track if layout.is_dense else element("rect", rx=2, **_BOX, **bars.LATE_STYLE), "late"
    if timeline.in_bottleneck.any():
        yield _TASK + bars.underline(0, 0, 22, 14), "bottleneck"
    if result.bottleneck and result.bottleneck.kind == "overload":
        yield element("rect", **_BOX, **OVERLOAD_STYLE), "overloaded time"
    if not np.isnan(timeline.lateness).all():
        name = "due" if bars.marks_every_due(timeline) else f"the {bars.TIGHTEST_DUES} tightest dues"
        yield element("path", d=bars.due_mark(14, 4, 7), fill=markup.MUTED), name
    if not layout.is_dense and (timeline.has_place & (timeline.start == timeline.end)).any():
        yield element("path", d=bars.diamond(14, 7, 7), **bars.TASK_STYLE), "milestone"


def _notes(timeline: Timeline, result: Result, layout: Layout) -> Iterator[str]:
    if timeline.late.any():
        yield f"Late: {timeline.name_latest(5)}."
    yield from (f"{label}: {text}." for label, text in say_changes(timeline, result))
    if result.bottleneck:
        yield f"Bottleneck: {result.bottleneck.text}"
    if layout.band > 1:
        yield f"Each lane stands for {layout.band:,} processors."
    if idle := timeline.processors - len(timeline.lanes):
        yield f"Not shown: {counted(idle, 'processor')} with nothing to do."
    if unplaced := int((~timeline.has_place).sum()):
        yield f"Not shown: {counted(unplaced, 'finished task')} with no known time."
    if layout.axis.is_folded:
        yield "The plan's time off is drawn narrower than its working time."
