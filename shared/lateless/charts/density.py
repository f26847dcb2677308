"""A large schedule in SVG: shaded lanes, and curves of load and lateness under them.

The size of the markup depends on the number of cells, never on the number of tasks.
"""

import numpy as np

from lateless.charts import markup
from lateless.charts.bars import draw_bars, underline_thickness
from lateless.charts.layout import Layout
from lateless.charts.markup import element, number, words
from lateless.charts.raster import Raster
from lateless.charts.timeline import Timeline
from lateless.instance.arrays import Flags, Floats

SHADES = ("#e3edfb", "#c4d9f6", "#9dbfee", "#709fe0")

_LATE_TRACK = 0.3  # of a lane's height
_MOST_CELLS = 40_000
_MOST_COLUMNS = 500
_MOST_BARS = 600
_NARROWEST_BAR = 8
_CURVE_HEIGHT = 56.0
_CURVE_GAP = 22.0


def draw_density(timeline: Timeline, layout: Layout) -> str:
    columns = min(_MOST_CELLS // len(layout.names), _MOST_COLUMNS)
    raster = Raster(timeline, (layout.begin, layout.finish), columns, layout.band)
    share, height = raster.share(), layout.bar_height
    shade = np.maximum(np.ceil(share * len(SHADES) - 1e-6), raster.touched(np.ones_like(timeline.late)))
    # Late work gets a track of its own above the load, so that it shows without colour.
    track = round(height * _LATE_TRACK) if timeline.late.any() else 0
    layers = [_cells(layout, shade == n, track, height - track, fill) for n, fill in enumerate(SHADES, 1)]
    layers.append(_cells(layout, raster.touched(timeline.late), 0, track, markup.LATE_EDGE))
    thickness = underline_thickness(height)
    bottleneck = raster.touched(timeline.in_bottleneck)
    layers.append(_cells(layout, bottleneck, height - thickness, thickness, markup.BOTTLENECK))
    shaded = element("g", "\n".join(layers), shape_rendering="crispEdges")
    return shaded + draw_bars(timeline, layout, _wide_tasks(timeline, layout))


def _wide_tasks(timeline: Timeline, layout: Layout) -> list[int]:
    if layout.band > 1:
        return []
    pixels = (timeline.end - timeline.start) / (layout.finish - layout.begin) * (layout.right - layout.left)
    wide = np.flatnonzero(pixels >= _NARROWEST_BAR)
    return list(wide[np.argsort(-pixels[wide], kind="stable")[:_MOST_BARS]].tolist())


def _cells(layout: Layout, marked: Flags, below_top: float, height: float, fill: str) -> str:
    """One path for all marked cells, with neighbours in a row joined."""
    edges = np.diff(np.pad(marked, ((0, 0), (1, 1))).astype(np.int8), axis=1)
    (rows, firsts), (_, afters) = np.nonzero(edges > 0), np.nonzero(edges < 0)
    places = np.linspace(layout.left, layout.right, marked.shape[1] + 1).round().astype(int)
    path = "".join(
        f"M{left} {number(layout.bar_top(row) + below_top + height / 2)}H{right}"
        for row, left, right in zip(rows.tolist(), places[firsts], places[afters], strict=True)
    )
    return element("path", d=path, stroke=fill, stroke_width=float(height)) if path else ""


def draw_curves(timeline: Timeline, layout: Layout) -> tuple[str, float]:
    """The curves, and where they end."""
    raster = Raster(timeline, (layout.begin, layout.finish), _MOST_COLUMNS, len(timeline.lanes))
    top = layout.bottom + _CURVE_GAP
    lanes = len(timeline.lanes)
    drawn = _curve(layout, top, raster.busy_processors(), (0, lanes), markup.TASK_EDGE)
    drawn += _captions(layout, top, "Processors busy", "0", f"{lanes:,}")
    worst = raster.worst_lateness()
    if not np.isnan(worst).all():
        top += _CURVE_HEIGHT + _CURVE_GAP
        low, high = min(float(np.nanmin(worst)), 0), max(float(np.nanmax(worst)), 0)
        worst = np.nan_to_num(worst)
        drawn += _curve(layout, top, worst.clip(max=0), (low, high), markup.TASK_EDGE)
        drawn += _curve(layout, top, worst.clip(min=0), (low, high), markup.LATE_EDGE)
        say = timeline.clock.say_span
        drawn += _captions(layout, top, "Worst lateness of the tasks that end here", say(low), say(high))
    return drawn, top + _CURVE_HEIGHT


def _curve(layout: Layout, top: float, values: Floats, span: tuple[float, float], colour: str) -> str:
    low, high = span
    heights = top + (high - np.append(values, 0)) / (high - low or 1) * _CURVE_HEIGHT
    places = np.linspace(layout.left, layout.right, len(values) + 1)
    steps = "".join(f"H{number(x)}V{number(y)}" for x, y in zip(places, heights, strict=True))
    path = f"M{number(layout.left)} {number(heights[-1])}{steps}z"
    return element("path", d=path, fill=colour, fill_opacity="0.55")


def _captions(layout: Layout, top: float, title: str, low: str, high: str) -> str:
    room = layout.left - 10
    scale = [
        words("text", markup.fit(label, room, 10), x=layout.left - 6, y=y, text_anchor="end")
        for label, y in ((high, top + 8), (low, top + _CURVE_HEIGHT))
    ]
    heading = words("text", title, x=layout.left, y=top - 5, font_size=11)
    return element("g", heading + "".join(scale), font_size=10, fill=markup.MUTED)
