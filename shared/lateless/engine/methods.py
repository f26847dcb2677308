"""The methods of `auto`: a row each, with the problems that it takes and its share of the work.

A method is a generator that takes a `Search` and yields the steps of each slice. It is imported when
its turn first comes, so an easy problem loads little. Those for plain tardiness take a `Pace` too.
Rows of one method feed the same run, so a row with a long wait raises its share later on.
"""

from collections.abc import Callable
from importlib import import_module
from typing import Any, Literal, NamedTuple

from lateless.engine.improve.shapes import Shape, shape_of
from lateless.engine.pace import Pace, in_steps
from lateless.engine.prove.learning.reach import steps_for_pairs
from lateless.engine.search import Search, Steps
from lateless.engine.turns import Turn, take_turns
from lateless.instance.model import Instance, has_identical_processors
from lateless.problem.document import SUMS

LATENESS = ("max_lateness", "makespan")
TARDINESS = ("total_tardiness",)
ANY_OBJECTIVE = (*LATENESS, *TARDINESS, "late_tasks")
# Methods with this share run one after the other, before the rest take turns.
FIRST = 0
_MANY = 2**62
_LONG_WAIT = (5_000_000, 0)
# Methods that seldom pay where another suits the problem's shape, and what they keep of their share there.
_GENERAL = ("improve.justification", "improve.window_annealing", "improve.on_list", "build.without_idling")
_STANDBY = 1 / 16


class Traits(NamedTuple):
    """What a row may ask of a problem."""

    tasks: int
    processors: int
    size: int  # about the steps of building one schedule
    arcs: bool
    linked: bool  # a task can hold up another on a different processor
    identical: bool  # any task may run anywhere, at one speed
    shape: Shape
    shifts: bool  # calendars decide when tasks can run


class Method(NamedTuple):
    entry: str  # "module:function" below lateless.engine
    objectives: tuple[str, ...]
    share: float
    tasks: tuple[int, int] = (1, _MANY)
    when: Callable[[Traits], bool] = lambda problem: True
    # The steps that the others get first: so many, and so many for each step of `size`.
    wait: tuple[int, int] = (0, 0)
    takes: Literal["plain", "rules", "both"] = "plain"
    earns: bool = True  # as in `Turn`
    outlay: Callable[[Search], int] = lambda search: 0  # the steps of a long first slice, which it saves up


def _learning(name: str, *row: Any, wait: tuple[int, int] = (40_000, 30), **fields: Any) -> Method:
    return Method(f"prove.learning.prover:{name}", *row, **fields)._replace(wait=wait, outlay=steps_for_pairs)


def _is(shape: Shape) -> Callable[[Traits], bool]:
    return lambda problem: problem.shape == shape


# A table reads best with a line for each row.
# ruff: noqa: E501
# fmt: off
METHODS = (
    Method("build.on_arrival:build_on_arrival", LATENESS, FIRST),
    Method("build.by_tardiness:dispatch", TARDINESS, FIRST, (33, _MANY)),
    Method("build.thrifty:build_thriftily", ANY_OBJECTIVE, FIRST, (41, _MANY), lambda p: p.processors <= 256, takes="rules"),

    # Maximum lateness and makespan.
    Method("improve.justification:justify", LATENESS, 2, when=lambda p: p.linked),
    Method("improve.justification:justify", LATENESS, 0.5, when=lambda p: not p.linked),
    Method("improve.window_annealing:balance", LATENESS, 1, when=lambda p: p.linked, wait=(40_000, 3)),
    Method("improve.window_annealing:balance", LATENESS, 4, when=lambda p: not p.linked, wait=(40_000, 3)),
    _learning("prove", LATENESS, 1, when=lambda p: p.identical),
    _learning("prove", LATENESS, 3, when=lambda p: not p.identical),
    # By then local search has little left to find on so few tasks.
    _learning("prove", LATENESS, 14, (1, 300), lambda p: not p.identical, wait=_LONG_WAIT),
    _learning("probe_from_below", LATENESS, 0.5, when=lambda p: not p.identical, wait=(400_000, 30)),
    Method("bound.overload:sweep_resources", LATENESS, 2, (1, 3000), wait=(0, 4)),
    Method("bound.overload:sweep_resources", LATENESS, 0.2, (3001, _MANY), wait=(0, 4)),
    Method("bound.packing:bound_by_packing", LATENESS, 0.5, wait=(200_000, 20)),
    Method("bound.ancestry:bound_by_ancestry", LATENESS, 1, (1, 3000), lambda p: p.arcs, (200_000, 20)),
    Method("bound.ancestry:bound_by_ancestry", LATENESS, 0.5, (3001, _MANY), lambda p: p.arcs, (200_000, 20)),
    Method("build.branch_first:hurry", LATENESS, 0.5, (1001, _MANY), lambda p: p.arcs, (100_000, 10)),
    Method("build.without_idling:dispatch", LATENESS, 2, (41, 200), lambda p: not p.identical, (50_000, 0)),
    Method("build.without_idling:dispatch", LATENESS, 7, (201, _MANY), lambda p: not p.identical, (50_000, 0)),
    Method("thesis.probe:probe", LATENESS, 2, (1, 20), wait=(300_000, 0)),
    Method("thesis.probe:probe", LATENESS, 0.5, (21, 400), wait=(300_000, 0)),
    Method("improve.shop.relinking:relink", LATENESS, 16, when=_is("shop"), wait=(100_000, 10), takes="both"),
    Method("improve.project.breeding:breed", LATENESS, 16, when=_is("project"), takes="rules"),
    # A project of this size that is not proven soon rarely is later, and its schedule still gains.
    Method("improve.project.breeding:breed", LATENESS, 64, (81, _MANY), _is("project"), _LONG_WAIT, "rules"),

    # Total tardiness and flow time.
    Method("improve.tardiness.annealing:anneal", TARDINESS, 1),
    # On few tasks, local search has the optimum almost at once and the proof needs the time.
    Method("prove.tardiness.ladder:prove", TARDINESS, 4, (1, 26), earns=False),
    Method("prove.tardiness.ladder:prove", TARDINESS, 1, (27, 500), earns=False),
    Method("prove.tardiness.ladder:prove", TARDINESS, 0.5, (501, _MANY)),
    Method("improve.tardiness.in_place:trade", TARDINESS, 0.2, (501, _MANY), lambda p: p.linked),

    # Problems with rules, and late tasks.
    Method("improve.lanes.annealing:anneal", LATENESS + TARDINESS, 16, when=_is("lanes"), takes="rules"),
    Method("improve.on_list.cycles:anneal", ANY_OBJECTIVE, 4, takes="rules"),
    # Under shifts, proofs of more than a few dozen tasks are out of its reach.
    _learning("prove", LATENESS, 0.5, takes="rules"),
    _learning("prove", LATENESS, 3.5, when=lambda p: p.tasks <= 50 or not p.shifts, takes="rules"),
    _learning("prove", LATENESS, 14, (1, 300), lambda p: p.tasks <= 30 or not p.shifts, wait=_LONG_WAIT, takes="rules"),
    _learning("probe_from_below", LATENESS, 0.7, wait=(200_000, 30), takes="rules"),
    _learning("prove", SUMS, 4, (1, 20), takes="rules"),
    _learning("prove", SUMS, 0.5, (21, 100), takes="rules"),
    Method("bound.late_tasks:bound_late_tasks", ("late_tasks",), 2, takes="rules"),
    Method("bound.relaxed:bound_by_relaxing", LATENESS + TARDINESS, 0.4, wait=(100_000, 10), takes="rules"),
)
# fmt: on


def size_of(instance: Instance) -> int:
    return 30 * len(instance.duration) + 2 * len(instance.predecessors.items)


def traits_of(search: Search) -> Traits:
    instance = search.instance
    tasks, arcs = len(instance.duration), len(instance.predecessors.items)
    return Traits(
        tasks=tasks,
        processors=len(instance.speed_class),
        size=size_of(instance),
        arcs=arcs > 0,
        linked=arcs + len(instance.members.items) > 0,
        identical=has_identical_processors(instance),
        shape=shape_of(search),
        shifts=bool(search.given_rules and len(search.given_rules.calendars.pieces)),
    )


def run_methods(search: Search) -> Steps:
    """Until the search is settled, or no method has more to give. It must hold a plan."""
    problem, kind = traits_of(search), "plain" if search.is_plain else "rules"
    chosen = [
        method
        for method in METHODS
        if search.objective in method.objectives
        and method.takes in (kind, "both")
        and method.tasks[0] <= problem.tasks <= method.tasks[1]
        and method.when(problem)
    ]
    for method in chosen:
        if method.share == FIRST and not search.proven:
            yield from _steps(method, search)
    runs = {method.entry: _steps(method, search) for method in chosen}
    turns = (
        Turn(runs[method.entry], _share(method, problem), _wait(method, search, problem), method.earns)
        for method in chosen
        if method.share != FIRST
    )
    yield from take_turns(turns, lambda: search.value - search.lower_bound)


def _share(method: Method, problem: Traits) -> float:
    return method.share * (_STANDBY if problem.shape != "other" and method.entry.startswith(_GENERAL) else 1)


def _wait(method: Method, search: Search, problem: Traits) -> int:
    return method.wait[0] + method.wait[1] * problem.size + int(method.outlay(search) / method.share)


def _steps(method: Method, search: Search) -> Steps:
    if method.objectives == TARDINESS and method.takes == "plain":
        pace = Pace(search)
        yield from in_steps(load(method.entry)(search, pace), pace)
    else:
        yield from load(method.entry)(search)


def load(entry: str) -> Any:
    module, name = entry.split(":")
    return getattr(import_module(f"lateless.engine.{module}"), name)
