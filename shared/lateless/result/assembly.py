"""From a plan in ticks to a checked `Result`. It needs nothing of the engine, so a gateway can do it too."""

from lateless.instance.model import Plan
from lateless.problem import Problem
from lateless.problem.encoding import past_the_last_year
from lateless.result.bottleneck.explain import Reason
from lateless.result.bottleneck.sentences import with_search_note
from lateless.result.metrics import exact_value, measure, value_unit
from lateless.result.parts import SearchReport
from lateless.result.result import Result
from lateless.result.rows import changes_of, rows_of, schedule_warnings
from lateless.result.schedule_check import schedule_faults
from lateless.result.timing import timing_of


def checked_result(
    problem: Problem, plan: Plan, engine_bound: int, reason: Reason | None, report: SearchReport
) -> Result:
    encoded, unit = problem.encoded, value_unit(problem)
    timing = timing_of(encoded, plan)
    if fault := next(schedule_faults(problem, timing), None):
        raise AssertionError(f"lateless built an invalid schedule, which is a bug: {fault}")
    value = exact_value(problem, timing.end)
    # The engine's unit is a multiple of this one; they differ only where weights were coarsened.
    bound, bottleneck = engine_bound * (encoded.value_scale.numerator // unit.numerator), None
    if reason:
        bottleneck, bound = reason.bottleneck, max(bound, reason.bound)
        if reason.bound < bound:
            bottleneck.text = with_search_note(problem, bottleneck, unit.number(bound))
    if bound > value:
        raise AssertionError("lateless found a bound above its own schedule, which is a bug.")
    try:
        rows = rows_of(problem, timing)
    except OverflowError:
        raise past_the_last_year() from None
    result = Result(
        status="optimal" if bound == value else "feasible",
        objective=problem.objective,
        value=unit.number(value),
        lower_bound=unit.number(bound),
        gap=unit.number(value - bound),
        metrics=measure(problem, timing),
        schedule=rows,
        bottleneck=bottleneck,
        search=report,
        warnings=[*problem.warnings, *schedule_warnings(encoded, timing)],
        time=encoded.clock.frame,
        changes=changes_of(encoded, timing),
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
