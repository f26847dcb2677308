"""A large schedule in SVG: shaded lanes.

The size of the markup depends on the number of cells, never on the number of tasks.
"""

import numpy as np

from lateless.charts.raster import Raster
from lateless.charts.svg import markup
from lateless.charts.svg.bars import underline_thickness
from lateless.charts.svg.layout import Layout
from lateless.charts.svg.markup import element, number
from lateless.charts.timeline import Timeline
from lateless.charts.working_time import Pauses
from lateless.instance.arrays import Flags

SHADES = ("#e3edfb", "#c4d9f6", "#9dbfee", "#709fe0")

_LATE_TRACK = 0.3  # of a lane's height
_MOST_CELLS = 40_000
_MOST_COLUMNS = 500
_MOST_BARS = 600
_NARROWEST_BAR = 8


def draw_density(timeline: Timeline, layout: Layout, pauses: Pauses) -> str:
    columns = min(_MOST_CELLS // len(layout.names), _MOST_COLUMNS)
    raster = Raster(timeline, layout.axis, columns, layout.band, pauses)
    share, height = raster.share(), layout.bar_height
    shade = np.maximum(np.ceil(share * len(SHADES) - 1e-6), raster.touched(np.ones_like(timeline.late)))
    # Late work gets a track of its own above the load, so that it shows without colour.
    track = round(height * _LATE_TRACK) if timeline.late.any() else 0
    layers = [_cells(layout, shade == n, track, height - track, fill) for n, fill in enumerate(SHADES, 1)]
    layers.append(_cells(layout, raster.touched(timeline.late), 0, track, markup.LATE_EDGE))
    thickness = underline_thickness(height)
    bottleneck = raster.touched(timeline.in_bottleneck)
    layers.append(_cells(layout, bottleneck, height - thickness, thickness, markup.BOTTLENECK))
    return element("g", "\n".join(layers), shape_rendering="crispEdges")


def wide_tasks(timeline: Timeline, layout: Layout, pauses: Pauses) -> list[int]:
    """Those that keep a bar of their own."""
    if layout.band > 1:
        return []
    pixels = layout.x(timeline.end) - layout.x(timeline.start)
    pixels -= np.bincount(pauses.task, np.diff(layout.across(pauses.stretch)).ravel(), len(pixels))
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
