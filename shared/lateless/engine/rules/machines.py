"""Where a task may run, for how long, and after what set-up."""

from lateless.engine.compiling.jit import inline, inner, kernel
from lateless.engine.compiling.references import by_reference
from lateless.engine.rules.working_time import calendar_of, fit
from lateless.engine.structures.primitives import choice, choice_count, run_time
from lateless.instance.arrays import Ints, ints
from lateless.instance.model import Instance, Plan
from lateless.instance.rules import NO_FAMILY, Calendars, Rules, Setups


@inline
def option_count(instance: Instance, rules: Rules, task: int) -> int:
    return 1 if rules.own_lanes else choice_count(instance, task)


@inline
def option(instance: Instance, rules: Rules, task: int, index: int) -> tuple[int, int]:
    """The `index`th processor that may run `task`, and the run time there."""
    first = instance.allowed.first[task]
    if instance.allowed.first[task + 1] > first:
        return choice(instance, task, index), rules.run_time[first + index]
    processor = task if rules.own_lanes else index
    return processor, run_time(instance, task, processor)


@inner
def time_on(instance: Instance, rules: Rules, task: int, processor: int) -> int:
    """-1 where the task may not run."""
    first, end = instance.allowed.first[task], instance.allowed.first[task + 1]
    if first == end:
        return run_time(instance, task, processor)
    for place in range(first, end):
        if instance.allowed.items[place] == processor:
            return rules.run_time[place]
    return -1


@inline
def setup_time(setups: Setups, processor: int, before: int, task: int) -> int:
    """From the task `before`, or for -1 from how the processor begins."""
    table = setups.table[processor]
    if table < 0:
        return 0
    old, new = setups.family[before] if before >= 0 else setups.opening_family[processor], setups.family[task]
    listed, size = setups.place.shape[1], setups.size[table]
    column = setups.place[table, new] if new < listed else -1
    row = size if old == NO_FAMILY else setups.place[table, old] if old < listed else -1
    if row >= 0 and column >= 0:
        return setups.times[setups.offset[table] + row * size + column]
    return 0 if old == NO_FAMILY or old == new else setups.default[table]  # noqa: SIM109


@inline
def after_setup(calendars: Calendars, processor: int, free: int, setup: int) -> int:
    """When a set-up that may begin at `free` is over."""
    return (
        fit(calendars, calendars.number[0, calendars.keeps[processor]], setup, False, free, 0)[1]
        if setup
        else free
    )


def ends_under(instance: Instance, rules: Rules, plan: Plan) -> Ints:
    end = ints(len(plan.start))
    _find_ends(instance, rules, plan, end)
    return end


@kernel
def _find_ends(instance: Instance, rules: Rules, plan: Plan, end: Ints) -> None:
    instance, rules = by_reference(instance), by_reference(rules)
    for task in range(len(end)):
        end[task], processor = plan.start[task], plan.processor[task]
        if instance.duration[task]:
            number, work = (
                calendar_of(rules.calendars, task, processor),
                time_on(instance, rules, task, processor),
            )
            end[task] = fit(rules.calendars, number, work, False, plan.start[task], 0)[1]
