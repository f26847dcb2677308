"""`lateless.solve`: a problem in, a checked result out."""

from collections.abc import Callable, Mapping
from itertools import repeat
from typing import TYPE_CHECKING, Any

import numpy as np

from lateless.instance.arrays import Ints
from lateless.instance.model import Plan, ends
from lateless.problem import Problem
from lateless.result import Progress, Result, Row, SearchReport
from lateless.result.bottleneck.explain import strongest_reason
from lateless.result.bottleneck.sentences import with_search_note
from lateless.result.metrics import measure, weighted_tardiness
from lateless.result.schedule_check import Timing, schedule_faults
from lateless.time.ticks import Scale

if TYPE_CHECKING:
    from lateless.engine.search import Search


def solve(
    problem: Problem | Mapping[str, Any],
    *,
    on_progress: Callable[[Progress], object] | None = None,
    should_stop: Callable[[], bool] | None = None,
    **overrides: Any,
) -> Result:
    """Schedules `problem` in this process.

    `overrides` set `processors`, `objective` or any option, such as `time_limit=2`. `on_progress`
    hears of each better value or bound. `should_stop` is asked every few milliseconds; when it
    says yes, the best schedule so far is returned.
    """
    # Imported here, since `import lateless` must not load numba.
    from lateless.engine.budget import Budget, Stopwatch
    from lateless.engine.driver import drive
    from lateless.engine.search import Search

    stopwatch = Stopwatch()
    if not isinstance(problem, Problem):
        problem = Problem.from_dict(problem, **overrides)
    elif overrides:
        problem = problem.replace(**overrides)
    options, encoded = problem.options, problem.encoded
    unit = encoded.value_scale
    budget = Budget.from_options(options, stopwatch, should_stop)
    target = None if options.target is None else unit.ticks_within(options.target)
    search = Search(encoded.instance, problem.objective, options, budget, target)

    def report() -> None:
        if on_progress:
            value, bound = unit.number(search.value), unit.number(search.lower_bound)
            on_progress(Progress(value, bound, round(stopwatch.seconds(), 6), budget.iterations))

    plan, stopped_by = drive(search, report)
    result = _result(problem, plan, search, SearchReport(options.algorithm, budget.iterations, 0, stopped_by))
    result.search.seconds = round(stopwatch.seconds(), 6)
    return result


def _result(problem: Problem, plan: Plan, search: "Search", report: SearchReport) -> Result:
    encoded = problem.encoded
    end = ends(encoded.instance, plan)
    if fault := next(schedule_faults(problem, Timing(plan.start, end, plan.processor)), None):
        raise AssertionError(f"lateless built an invalid schedule, which is a bug: {fault}")

    unit, value = _value(problem, end)
    # The engine's unit is a multiple of this one; they differ only where weights were coarsened.
    bound = search.lower_bound * (encoded.value_scale.numerator // unit.numerator)
    bottleneck, simple_bound = strongest_reason(problem, search.tight, search.fullest)
    bound = max(bound, simple_bound)
    if simple_bound < bound:
        bottleneck.text = with_search_note(problem, bottleneck, unit.number(bound))
    if bound > value:
        raise AssertionError("lateless found a bound above its own schedule, which is a bug.")
    result = Result(
        status="optimal" if bound == value else "feasible",
        objective=problem.objective,
        value=unit.number(value),
        lower_bound=unit.number(bound),
        gap=unit.number(value - bound),
        metrics=measure(encoded, plan.start, end),
        schedule=_rows(problem, plan, end),
        bottleneck=bottleneck,
        search=report,
        warnings=list(problem.warnings),
        time=problem.encoded.clock.frame,
    )
    if bound < value and unit != encoded.value_scale:
        result.warnings.append(
            "The weights are too large or too fine beside these times, so the search used rounded ones. "
            "The value and the bound are true, but may not meet. Round the weights or the times."
        )
        if report.stopped_by in ("proof", "target"):
            report.stopped_by = "done"
    if problem.options.target is not None:
        target = unit.ticks_within(problem.options.target)
        result.meets_target = True if value <= target else False if bound > target else None
    return result


def _value(problem: Problem, end: Ints) -> tuple[Scale, int]:
    """The objective's exact value, worked out apart from the engine, and its unit."""
    encoded = problem.encoded
    if problem.objective == "makespan":
        return encoded.scale, int(end.max())
    if problem.objective == "max_lateness":
        return encoded.scale, int((end - encoded.due)[encoded.has_due].max())
    return encoded.scale.times(encoded.weight_scale), weighted_tardiness(encoded, end)


def _rows(problem: Problem, plan: Plan, end: Ints) -> list[Row]:
    encoded, tasks, names = problem.encoded, problem.encoded.document.tasks, problem.processor_ids
    lateness: Any = repeat(None)
    if encoded.has_due.any():
        lateness = encoded.scale.numbers(end - encoded.due)
        for task in np.flatnonzero(~encoded.has_due).tolist():
            lateness[task] = None
    processors = plan.processor.tolist()
    return list(
        map(
            Row,
            problem.encoded.task_ids,
            processors if isinstance(names, range) else map(names.__getitem__, processors),
            problem.encoded.clock.moments(plan.start),
            problem.encoded.clock.moments(end),
            lateness,
            [task.meta for task in tasks],
        )
    )
