"""`lateless.solve`: a problem in, a checked result out."""

import time
from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from lateless.instance.model import Plan
from lateless.problem import Problem
from lateless.problem.id_index import IdIndex
from lateless.result import Progress, Result, SearchReport
from lateless.result.bottleneck.explain import Explainer, Reason
from lateless.result.bottleneck.sentences import with_search_note
from lateless.result.metrics import exact_value, measure, value_unit
from lateless.result.rows import changes_of, rows_of, schedule_warnings
from lateless.result.schedule_check import schedule_faults
from lateless.result.timing import timing_of

if TYPE_CHECKING:
    from lateless.engine.budget import Budget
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
    began = time.perf_counter()
    if not isinstance(problem, Problem):
        problem = Problem.from_dict(problem, **overrides)
    elif overrides:
        problem = problem.replace(**overrides)
    return solve_from(problem, None, on_progress, should_stop, time.perf_counter() - began)


def solve_from(
    problem: Problem,
    earlier: Result | None,
    on_progress: Callable[[Progress], object] | None = None,
    should_stop: Callable[[], bool] | None = None,
    seconds_spent: float = 0,
) -> Result:
    """The schedule of `earlier` is a head start if it is valid here. Unlike a baseline, it may be left."""
    # Imported here, since `import lateless` must not load numba.
    from lateless.engine.budget import Budget, Stopwatch
    from lateless.engine.driver import drive

    stopwatch = Stopwatch(seconds_spent)
    budget, unit = Budget.from_options(problem.options, stopwatch, should_stop), problem.encoded.value_scale
    search = new_search(problem, budget)
    if earlier:
        offer_if_valid(problem, search, _plan_in(problem, earlier))
    first = None
    if not search.is_plain:
        # Time off, set-ups and resources give bounds that the engine's own methods do not see.
        first = Explainer(problem, search.tight, search.chains).first_reason()
        search.raise_bound(_in_engine_units(problem, first.bound))

    def report() -> None:
        if on_progress:
            value, bound = unit.number(search.value), unit.number(search.lower_bound)
            on_progress(Progress(value, bound, round(stopwatch.seconds(), 6), budget.iterations))

    plan, stopped_by = drive(search, report)
    summary = SearchReport(problem.options.algorithm, budget.iterations, 0, stopped_by)
    result = _result(problem, plan, search, summary, first)
    result.search.seconds = round(stopwatch.seconds(), 6)
    return result


def new_search(problem: Problem, budget: "Budget") -> "Search":
    """It holds the baseline already if that is still valid."""
    from lateless.engine.search import Search, Ties

    encoded, options, world = problem.encoded, problem.options, problem.encoded.world
    target = None if options.target is None else encoded.value_scale.ticks_within(options.target)
    ties, baseline = Ties(encoded.due, encoded.weight * encoded.has_due), None
    if world and (given := world.baseline):
        start = (world.calendars.on_plan(given.start) // world.tick).clip(0, encoded.instance.horizon)
        start = np.where(world.past.started, encoded.instance.release, np.where(given.has_start, start, -1))
        baseline = Plan(start, np.where(encoded.instance.duration > 0, given.processor, -1))
    search = Search(
        encoded.instance, problem.objective, options, budget, target, encoded.rules, ties, baseline
    )
    if baseline:
        offer_if_valid(problem, search, baseline)
    return search


def _plan_in(problem: Problem, result: Result) -> Plan:
    """`result` has a row for each task, in their order."""
    encoded, rows = problem.encoded, result.schedule
    span = encoded.clock.spans_until(encoded.clock.offsets([row.start for row in rows]))
    start = (span * encoded.scale.denominator / encoded.scale.numerator).round().astype(np.int64)
    if encoded.world:
        start = np.where(encoded.world.past.started, encoded.instance.release, start)
    return Plan(start, IdIndex(problem.processor_ids).places([row.processor for row in rows]))


def offer_if_valid(problem: Problem, search: "Search", plan: Plan) -> None:
    """`plan` may be anything, with -1 for what is not known."""
    working = problem.encoded.instance.duration > 0
    if (plan.start < 0).any() or (plan.processor[working] < 0).any():
        return
    timing = timing_of(problem.encoded, Plan(plan.start, plan.processor.clip(min=0)))
    if not any(schedule_faults(problem, timing)):
        search.offer(Plan(timing.start, timing.processor), timing.end)


def _in_engine_units(problem: Problem, bound: int) -> int:
    """A bound for the exact weights is none for coarser ones."""
    return bound if problem.encoded.value_scale == value_unit(problem) else 0


def _result(
    problem: Problem, plan: Plan, search: "Search", report: SearchReport, first: Reason | None
) -> Result:
    encoded, unit = problem.encoded, value_unit(problem)
    if encoded.world and encoded.world.own_lanes:
        from lateless.engine.reshape.lanes import on_fewest_lanes

        plan = on_fewest_lanes(plan, search.ends(plan))
    timing = timing_of(encoded, plan)
    if fault := next(schedule_faults(problem, timing), None):
        raise AssertionError(f"lateless built an invalid schedule, which is a bug: {fault}")
    value = exact_value(problem, timing.end)
    # The engine's unit is a multiple of this one; they differ only where weights were coarsened.
    bound, bottleneck = search.lower_bound * (encoded.value_scale.numerator // unit.numerator), None
    if encoded.counts.any() or not encoded.world:
        explainer = Explainer(problem, search.tight, search.chains)
        bottleneck, simple_bound = explainer.strongest_reason(
            first or explainer.first_reason(), search.fullest
        )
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
        metrics=measure(problem, timing),
        schedule=rows_of(problem, timing),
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
