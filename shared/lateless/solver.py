"""`lateless.solve`: a problem in, a checked result out."""

import time
from collections.abc import Callable, Mapping
from functools import partial
from os import PathLike
from typing import TYPE_CHECKING, Any, Unpack

import numpy as np

from lateless.formats import read
from lateless.formats.options import FileKeywords
from lateless.instance.model import Plan
from lateless.problem import Problem
from lateless.problem.id_index import IdIndex
from lateless.result import Progress, Result, SearchReport
from lateless.result.assembly import checked_result
from lateless.result.bottleneck.earliest import chains_of
from lateless.result.bottleneck.explain import Explainer, Reason
from lateless.result.lanes import on_fewer_lanes
from lateless.result.metrics import value_unit
from lateless.result.schedule_check import schedule_faults
from lateless.result.timing import timing_of

if TYPE_CHECKING:
    from lateless.engine.budget import Budget
    from lateless.engine.search import Search


def solve(
    problem: Problem | Mapping[str, Any] | str | PathLike[str] | Any,
    *,
    on_progress: Callable[[Progress], object] | None = None,
    should_stop: Callable[[], bool] | None = None,
    **overrides: Unpack[FileKeywords],
) -> Result:
    """Schedules `problem` in this process. It may also be a path, a DataFrame or whatever `read` takes.

    `overrides` set `processors`, `objective` or any option, such as `time_limit=2`. `on_progress`
    hears of each better value or bound. `should_stop` is asked every few milliseconds; when it
    says yes, the best schedule so far is returned.
    """
    began = time.perf_counter()
    problem = _as_problem(problem, overrides)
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

    budget = Budget.from_options(problem.options, Stopwatch(seconds_spent), should_stop)
    search = new_search(problem, budget)
    if earlier:
        offer_if_valid(problem, search, _plan_in(problem, earlier))
    return run_search(problem, search, on_progress)


def run_search(
    problem: Problem, search: "Search", on_progress: Callable[[Progress], object] | None = None
) -> Result:
    """Goes on from whatever plan and bound `search` holds."""
    from lateless.engine.driver import drive

    budget, stopwatch, unit = search.budget, search.budget.stopwatch, problem.encoded.value_scale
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
    reason = reason_for_bound(problem, search, first)
    result = checked_result(problem, on_lanes(problem, search, plan), search.lower_bound, reason, summary)
    result.search.seconds = round(stopwatch.seconds(), 6)
    return result._show_with(partial(_html, problem))


def _as_problem(source: Any, overrides: Mapping[str, Any]) -> Problem:
    if isinstance(source, Problem):
        return source.replace(**overrides) if overrides else source
    if isinstance(source, Mapping | list | tuple | None):
        return Problem.from_dict(source, **overrides)  # type: ignore[arg-type]  # it says what a document is
    return read(source, **overrides)


def _html(problem: Problem, result: Result) -> str:
    from lateless.charts.notebook import result_html

    return result_html(problem, result)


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
    if encoded.rules:
        search.chains = chains_of(encoded)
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


def on_lanes(problem: Problem, search: "Search", plan: Plan) -> Plan:
    """Unlimited processors become as few lanes as fit."""
    if not ((world := problem.encoded.world) and world.unlimited):
        return plan
    if not world.own_lanes:
        return on_fewer_lanes(problem, plan)
    from lateless.engine.reshape.lanes import on_fewest_lanes

    return on_fewest_lanes(plan, search.ends(plan))


def reason_for_bound(problem: Problem, search: "Search", first: Reason | None = None) -> Reason | None:
    if problem.encoded.world and not problem.encoded.counts.any():
        return None
    explainer = Explainer(problem, search.tight, search.chains)
    return explainer.strongest_reason(first or explainer.first_reason(), search.fullest)
