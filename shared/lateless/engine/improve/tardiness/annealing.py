"""Local search: cycles of annealing that start from the best schedule and grow ever longer.

Annealing tends to the widest valley, which need not be the deepest. So on one processor, most of the work
goes to kicks: a few moves at any price, and then only those that cost nothing. On several, a descent seldom
packs the tasks as tightly again, and kicks get little.
"""

from collections.abc import Callable
from functools import partial
from itertools import count

from lateless.engine.improve.tardiness.heat import Heat, nonzero_mean
from lateless.engine.improve.tardiness.on_lanes import anneal_lanes, fits_lanes, lay_lanes
from lateless.engine.improve.tardiness.on_list import anneal_list, lay_list
from lateless.engine.pace import Pace, Work
from lateless.engine.reshape.kinds import is_linked, processor_kinds
from lateless.engine.search import Search
from lateless.engine.structures.chance import Chance, new_chance
from lateless.instance.arrays import Ints
from lateless.instance.model import Plan

_HEAT = 0.5  # in mean durations at the mean weight
# The work for each task in the first cycle, and in one that is long enough for full heat.
_LANE_CYCLES = (4000, 100_000)
_LIST_CYCLES = (100_000, 1_500_000)
# Once cycles are twice that long, more of them gain more than longer ones.
_GROWTH = (1.3, 1.1)
# The work of a kick, and of the descent after it for each pair of tasks on a processor.
_KICK = 6000
_DESCENT = 300
_KICKS = 2  # before the best schedule is taken up again
# Of successive cycles, as no one temperature suits all problems.
_LANE_HEATS = (1, 0.5, 2, 1, 8)
_LIST_HEATS = (1, 4, 0.25, 12)
# Beyond this, placing a task costs too much, and a window reaches few of the processors.
_MOST_LIST_PROCESSORS = 1000

Cycle = Callable[[Heat, Chance, Plan, int], None]


def anneal(search: Search, pace: Pace, deadline: int | None = None) -> Work:
    """With a `deadline`, it also prefers schedules that end nearer to that."""
    instance = search.instance
    chance, kind = new_chance(search.options.seed, stream=7), processor_kinds(instance)
    mean_duration, mean_weight = nonzero_mean(instance.duration), nonzero_mean(instance.weight)
    cycles, heats = (_LIST_CYCLES, _LIST_HEATS) if is_linked(instance) else (_LANE_CYCLES, _LANE_HEATS)
    kicking = 0 if is_linked(instance) or deadline is not None else 4 / len(kind) ** 3
    length, patient_length = (len(instance.due) * work for work in cycles)
    descent = _KICK + _DESCENT * len(instance.due) * (len(instance.due) // len(kind) + 8)
    for cycle in count():
        run = _lay_out(search, kind)
        if run is None:
            return
        heat = Heat()
        heat.length = heat.left = length
        heat.best, heat.best_makespan = search.value, search.makespan
        # A short cycle cannot recover from much heat.
        patience = min(length / patient_length, 1)
        heat.hottest = _HEAT * mean_duration * mean_weight * patience * heats[cycle % len(heats)]
        if deadline is not None:
            heat.deadline = deadline
            heat.pressure = mean_weight / mean_duration * (0.1, 1, 0.01, 0.3)[cycle % 4]
        yield 4 * pace.one_pass + 50_000
        yield from _run_down(search, pace, run, heat, chance, 0)
        for _ in range(int(kicking * length) // (_KICKS * descent)):
            yield from _kick(search, pace, kind, chance, descent)
        length = int(min(length * _GROWTH[length > 2 * patient_length], 2**50))


def _run_down(search: Search, pace: Pace, run: Cycle, heat: Heat, chance: Chance, until: int) -> Work:
    plan = Plan(search.plan.start.copy(), search.plan.processor.copy())
    while heat.left > until:
        before = int(heat.left)
        run(heat, chance, plan, max(until, before - max(pace.slice, pace.one_pass)))
        if heat.improved:
            heat.improved = False
            search.offer(plan)
        yield before - int(heat.left)


def _kick(search: Search, pace: Pace, kind: Ints, chance: Chance, descent: int) -> Work:
    run, heat = _lay_out(search, kind), Heat()
    heat.length = heat.left = _KICKS * descent
    heat.best, heat.best_makespan = search.value, search.makespan
    yield 4 * pace.one_pass + 50_000
    for left in range(_KICKS * descent, 0, -descent):
        for heat.hottest, until in ((1e30, left - _KICK), (0, left - descent)):
            yield from _run_down(search, pace, run, heat, chance, until) if run else ()


def _lay_out(search: Search, kind: Ints) -> Cycle | None:
    instance = search.instance
    if not is_linked(instance) and fits_lanes(instance, search.plan):
        return partial(anneal_lanes, *lay_lanes(instance, search.plan, kind, search.value))
    if len(kind) <= _MOST_LIST_PROCESSORS:
        return partial(anneal_list, *lay_list(search))
    return None
