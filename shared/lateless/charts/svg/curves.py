"""Curves under the lanes: each resource's use and, for a large schedule, its load and lateness."""

import numpy as np

from lateless.charts.raster import Raster
from lateless.charts.svg import markup
from lateless.charts.svg.layout import Layout
from lateless.charts.svg.markup import element, number, words
from lateless.charts.timeline import Timeline
from lateless.charts.usage import Usage
from lateless.charts.working_time import Pauses
from lateless.instance.arrays import Floats
from lateless.text.display import printable, shorten

_COLUMNS = 500
_HEIGHT = 44.0
_GAP = 24.0


def draw_curves(
    timeline: Timeline, layout: Layout, pauses: Pauses, resources: list[Usage]
) -> tuple[str, float]:
    """The curves, and where they end."""
    panels = [
        *_of_the_load(timeline, layout, pauses),
        *(_of_a_resource(layout, usage) for usage in resources),
    ]
    tops = layout.bottom + _GAP + (_HEIGHT + _GAP) * np.arange(len(panels))
    drawn = (
        element("g", panel, class_="curve", transform=f"translate(0 {number(top)})")
        for panel, top in zip(panels, tops, strict=True)
    )
    return "\n".join(drawn), layout.bottom + (_HEIGHT + _GAP) * len(panels)


def _of_the_load(timeline: Timeline, layout: Layout, pauses: Pauses) -> list[str]:
    if not layout.is_dense:
        return []
    lanes = len(timeline.lanes)
    raster = Raster(timeline, layout.axis, _COLUMNS, lanes, pauses)
    busy = _curve(layout, raster.busy_processors(), (0, lanes), markup.TASK_EDGE)
    panels = [busy + _captions(layout, "Processors busy", "0", f"{lanes:,}")]
    if not np.isnan(worst := raster.worst_lateness()).all():
        low, high = min(float(np.nanmin(worst)), 0), max(float(np.nanmax(worst)), 0)
        worst, say = np.nan_to_num(worst), timeline.clock.say_span
        panels.append(
            _curve(layout, worst.clip(max=0), (low, high), markup.TASK_EDGE)
            + _curve(layout, worst.clip(min=0), (low, high), markup.LATE_EDGE)
            + _captions(layout, "Worst lateness of the tasks that end here", say(low), say(high))
        )
    return panels


def _of_a_resource(layout: Layout, usage: Usage) -> str:
    # Only the past can have held more than there is.
    held = _curve(layout, usage.peak.clip(max=usage.capacity), (0, usage.capacity), markup.RESOURCE)
    across = f"M{number(layout.left)} 0H{number(layout.right)}"
    limit = element("path", d=across, stroke=markup.RESOURCE, stroke_dasharray="4 3")
    title = f"{shorten(printable(usage.name), 60)}: up to {usage.peak.max():,g} of {usage.capacity:,g} in use"
    return held + limit + _captions(layout, title, "0", f"{usage.capacity:,g}")


def _curve(layout: Layout, values: Floats, span: tuple[float, float], colour: str) -> str:
    low, high = span
    heights = ((high - np.append(values, 0)) / (high - low or 1) * _HEIGHT).round(1)
    places = np.linspace(layout.left, layout.right, len(values) + 1)
    turns = np.flatnonzero(np.diff(heights, prepend=heights[-1]))
    steps = "".join(f"H{number(places[turn])}V{number(heights[turn])}" for turn in turns)
    path = f"M{number(layout.left)} {number(heights[-1])}{steps}z"
    return element("path", d=path, fill=colour, fill_opacity="0.55")


def _captions(layout: Layout, title: str, low: str, high: str) -> str:
    room = layout.left - 10
    scale = [
        words("text", markup.fit(label, room, 10), x=layout.left - 6, y=y, text_anchor="end")
        for label, y in ((high, 8.0), (low, _HEIGHT))
    ]
    heading = words("text", title, x=layout.left, y=-5, font_size=11)
    return element("g", heading + "".join(scale), font_size=10, fill=markup.MUTED)
