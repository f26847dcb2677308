"""Value and bound against time for both solvers, a panel for each case."""

import math
from pathlib import Path
from typing import Any

import matplotlib
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import FuncFormatter, NullLocator

Trace = list[tuple[float, float, float]]  # seconds, value (NaN before the first schedule), bound

_SOLVERS = (("lateless auto", "#0b62c4", "o"), ("CP-SAT", "#d9730d", "s"))
# Text stays text and ids are fixed, which keeps the file small and its diffs short.
_STYLE: Any = {"svg.fonttype": "none", "svg.hashsalt": "lateless", "font.size": 9}


def plot_progress(traces: dict[str, tuple[Trace, Trace]], path: Path) -> None:
    rows, columns = math.ceil(len(traces) / 2), min(2, len(traces))
    with matplotlib.rc_context(_STYLE):
        figure = Figure(figsize=(8, 0.6 + 2.3 * rows), layout="constrained")
        for place, (name, pair) in enumerate(traces.items()):
            _draw_case(figure.add_subplot(rows, columns, place + 1), name, pair)
        keys = []
        for solver, colour, marker in _SOLVERS:
            keys.append(Line2D([], [], color=colour, marker=marker, label=f"{solver}, value"))
            keys.append(Line2D([], [], color=colour, linestyle="--", label=f"{solver}, lower bound"))
        figure.legend(handles=keys, loc="outside upper center", ncols=len(keys), frameon=False)
        figure.supxlabel("Time from the problem document. A mark shows where a solver stopped.", size=9)
        path.parent.mkdir(parents=True, exist_ok=True)
        figure.savefig(path, metadata={"Date": None, "Creator": None} if path.suffix == ".svg" else None)


def _draw_case(axes: Axes, name: str, pair: tuple[Trace, Trace]) -> None:
    for trace, (_, colour, marker) in zip(pair, _SOLVERS, strict=True):
        if trace:
            seconds, values, bounds = zip(*trace, strict=True)
            axes.step(seconds, values, where="post", color=colour, marker=marker, markevery=[-1])
            axes.step(seconds, bounds, where="post", color=colour, linestyle="--", linewidth=1)
    axes.set(title=name, xscale="log", ylabel="value (lower is better)")
    axes.xaxis.set_major_formatter(FuncFormatter(lambda s, _: f"{s:g} s" if s >= 1 else f"{1000 * s:g} ms"))
    axes.xaxis.set_minor_locator(NullLocator())
    axes.spines[["top", "right"]].set_visible(False)
    axes.grid(color="#e6e6e6", linewidth=0.6)
