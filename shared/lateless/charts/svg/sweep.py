"""A sweep as a plot: the value and its bound against the count."""

from collections.abc import Iterator
from itertools import pairwise

from lateless.charts.axis import span_ticks
from lateless.charts.svg import markup
from lateless.charts.svg.legend import draw_keys
from lateless.charts.svg.markup import element, number, words
from lateless.result.sweep import Point, Sweep
from lateless.result.verdict import OBJECTIVE_NAMES
from lateless.text.display import printable, shorten
from lateless.time.clock import Clock

_WIDTH, _HEIGHT, _MARGIN = 760, 420, 20
_TOP, _BOTTOM = 90.0, 330.0
_VALUE_STYLE = {"fill": "none", "stroke": markup.TASK_EDGE, "stroke_width": 2}
_BOUND_STYLE = {"fill": "none", "stroke": markup.MUTED, "stroke_dasharray": "2 3", "stroke_width": 1.5}
_TARGET_STYLE = {"stroke": markup.NOW, "stroke_dasharray": "7 4", "stroke_width": 1.5}


def sweep_svg(sweep: Sweep) -> str:
    """The best value lies between the two curves. A filled dot is proven best."""
    plot = _Plot(sweep)
    counted = "Processors" if sweep.resource is None else shorten(printable(sweep.resource), 40)
    subject = "the number of processors" if sweep.resource is None else f"the capacity of {counted}"
    title = f"{OBJECTIVE_NAMES[sweep.objective]} by {subject}"
    findings = markup.fit(" ".join(sweep.findings()), _WIDTH - 2 * _MARGIN, 12)
    caption = words(
        "text", counted, x=(plot.left + plot.right) / 2, y=_BOTTOM + 38, font_size=12, text_anchor="middle"
    )
    parts = [
        markup.heading(title, findings, _MARGIN),
        plot.grid(),
        plot.curves(),
        *plot.dots(),
        caption,
        plot.legend(),
    ]
    return markup.picture(f"{title}. {findings}", _WIDTH, _HEIGHT, parts)


class _Plot:
    def __init__(self, sweep: Sweep) -> None:
        self._sweep = sweep
        self._clock = Clock(None if sweep.objective == "late_tasks" else sweep.time)
        self._values = {point.count: point.value for point in sweep.points if point.value is not None}
        self._bounds = {
            point.count: point.lower_bound for point in sweep.points if point.lower_bound is not None
        }
        shown = [0, sweep.target or 0, *self._values.values(), *self._bounds.values()]
        room = (max(shown) - min(shown)) * 0.08 or 1
        self._low, self._high = min(shown) - room * (min(shown) < 0), max(shown) + room
        self._ticks = span_ticks(self._clock, self._low, self._high, 6)
        self.left = _MARGIN + 8 + max(markup.text_width(tick.label, 11) for tick in self._ticks)
        self.right = float(_WIDTH - _MARGIN)
        self._first = sweep.points[0].count
        self._pitch = (self.right - self.left) / (sweep.points[-1].count - self._first + 1)

    def grid(self) -> str:
        lines = "".join(self._across(tick.at) for tick in self._ticks)
        labels = [
            words("text", tick.label, x=self.left - 6, y=self._y(tick.at) + 4, text_anchor="end")
            for tick in self._ticks
        ]
        free = 0.0
        for point in self._sweep.points:
            x, half = self._x(point.count), markup.text_width(str(point.count), 11) / 2
            if x - half >= free:
                labels.append(words("text", str(point.count), x=x, y=_BOTTOM + 18, text_anchor="middle"))
                free = x + half + 8
        return element("path", d=lines, stroke=markup.GRID) + element(
            "g", "\n".join(labels), class_="axis", font_size=11, fill=markup.MUTED
        )

    def curves(self) -> str:
        values, bounds = (
            [f"{number(self._x(count))} {number(self._y(at))}" for count, at in curve.items()]
            for curve in (self._values, self._bounds)
        )
        drawn = element(
            "path", d=f"M{'L'.join([*values, *reversed(bounds)])}z", fill=markup.TASK, fill_opacity="0.6"
        )
        if self._sweep.target is not None:
            drawn += element("path", d=self._across(self._sweep.target), class_="target", **_TARGET_STYLE)
        drawn += element("path", d=f"M{'L'.join(bounds)}", class_="bound", **_BOUND_STYLE)
        return drawn + element("path", d=f"M{'L'.join(values)}", class_="value", **_VALUE_STYLE)

    def dots(self) -> Iterator[str]:
        said = {count: self._clock.say_span(value) for count, value in self._values.items()}
        places = [self._x(point.count) for point in self._sweep.points]
        room = min((right - left for left, right in pairwise(places)), default=_WIDTH)
        names_all = max(markup.text_width(text, 11) for text in said.values()) + 8 <= room
        for point, x in zip(self._sweep.points, places, strict=True):
            title = words("title", self._description(point))
            if point.value is None:
                yield element(
                    "path", title, d=_cross(x, _BOTTOM - 8), stroke=markup.LATE_EDGE, stroke_width=2
                )
                continue
            y, is_fewest = self._y(point.value), point.count == self._sweep.fewest
            yield _dot(x, y, point.status == "optimal", title, min(max(room / 3, 1.5), 4.5))
            if is_fewest:
                yield element("circle", cx=x, cy=y, r=9, fill="none", stroke=markup.NOW, stroke_width=2)
            if names_all or is_fewest:
                yield words("text", said[point.count], x=x + 4, y=y - 12, font_size=11)

    def legend(self) -> str:
        statuses = {point.status for point in self._sweep.points}
        keys = [
            ("optimal" in statuses, _dot(11, 7, True), "proven best"),
            ("feasible" in statuses, _dot(11, 7, False), "best found"),
            ("feasible" in statuses, element("path", d="M0 7h22", **_BOUND_STYLE), "lower bound"),
            (self._sweep.target is not None, element("path", d="M0 7h22", **_TARGET_STYLE), "target"),
            (
                "impossible" in statuses,
                element("path", d=_cross(11, 7), stroke=markup.LATE_EDGE, stroke_width=2),
                "too few for some task",
            ),
        ]
        return draw_keys([(sample, name) for is_shown, sample, name in keys if is_shown], _BOTTOM + 56)[0]

    def _description(self, point: Point) -> str:
        if point.value is None or point.lower_bound is None:
            return f"{point.count}: too few for some task"
        proof = (
            "proven best"
            if point.status == "optimal"
            else f"lower bound {self._clock.say_span(point.lower_bound)}"
        )
        return f"{point.count}: {self._clock.say_span(point.value)}, {proof}"

    def _across(self, value: float) -> str:
        return f"M{number(self.left)} {number(self._y(value))}H{number(self.right)}"

    def _x(self, count: int) -> float:
        return self.left + (count - self._first + 0.5) * self._pitch

    def _y(self, value: float) -> float:
        return _BOTTOM - (value - self._low) / (self._high - self._low) * (_BOTTOM - _TOP)


def _dot(x: float, y: float, is_proven: bool, title: str = "", radius: float = 4.5) -> str:
    fill = markup.TASK_EDGE if is_proven else "#fff"
    return element(
        "circle", title, cx=x, cy=y, r=radius, fill=fill, stroke=markup.TASK_EDGE, stroke_width=1.5
    )


def _cross(x: float, y: float) -> str:
    return f"M{number(x - 4)} {number(y - 4)}l8 8m0-8l-8 8"
