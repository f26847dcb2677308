"""A result or a sweep as a notebook shows it."""

from html import escape

from lateless.charts.svg.gantt import gantt_svg
from lateless.charts.svg.sweep import sweep_svg
from lateless.problem import Problem
from lateless.result import Result
from lateless.result.sweep import Sweep
from lateless.text.display import printable


def result_html(problem: Problem | None, result: Result) -> str:
    return _html(gantt_svg(problem, result), result.warnings)


def sweep_html(sweep: Sweep) -> str:
    return _html(sweep_svg(sweep), sweep.warnings)


def _html(svg: str, warnings: list[str]) -> str:
    """A chart opens with the verdict."""
    chart = svg.replace("<svg ", '<svg style="max-width: 100%; height: auto" ', 1)
    notes = "".join(f"<p><b>Warning:</b> {escape(printable(text))}</p>" for text in warnings)
    # A notebook would set what stands between two dollar signs as a formula.
    return f'<div class="tex2jax_ignore mathjax_ignore">{chart}{notes}</div>'
