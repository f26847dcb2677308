"""A genetic search with justification (after Valls, Ballestín and Quintanilla, and Debels and Vanhoucke).

A child keeps a busy stretch of its father's schedule, and the other tasks go in its mother's order. It is
built in one direction of time and then, by its ends, in the other. It replaces only its father, unless it is
worse, which keeps the members apart. When they stop improving, a larger population starts afresh.
"""

from typing import NamedTuple

import numpy as np

from lateless.engine.build.serial import plan_from_starts
from lateless.engine.compiling.jit import State, inline, inner, kernel
from lateless.engine.improve.project.gaps import Gaps, Sides, build, new_gaps, new_sides, only_processors
from lateless.engine.search import SLICE_STEPS, Search, Steps
from lateless.engine.structures.chance import Chance, below, new_chance
from lateless.engine.structures.listing import list_by_keys
from lateless.engine.structures.primitives import NEVER, copy
from lateless.instance.arrays import Floats, IntGrid, Ints, ints, owners
from lateless.instance.model import Plan, has_identical_processors

_FIRST_SIZE = 6
_GROWTH = 3.2
_PATIENCE = 50  # generations without a record
_MOST_STARTS = 1 << 21


class _Era(State):
    born: int
    ends_at: int
    patience: int
    record: int  # of this era
    best_value: int
    goal: int
    span: int  # of a schedule
    typical: int  # duration


class _Population(NamedTuple):
    start: IntGrid  # [member, task]
    value: Ints
    load: Floats  # by task: its run time times its shares of the resources
    key: Ints
    order: Ints
    spare: Ints
    best: Ints
    era: _Era
    chance: Chance


def breed(search: Search) -> Steps:
    instance, rules = search.instance, search.rules
    count, gaps = len(instance.duration), new_gaps(instance, rules)
    sides, (capacity, uses, amount) = new_sides(instance, rules), rules.resources
    load = instance.duration * (0.01 + np.bincount(owners(uses), amount / capacity[uses.items], count))
    era, chance = _Era(), new_chance(search.options.seed, stream=23)
    era.typical = int(instance.duration.sum()) // count + 1
    size, slice_steps = _FIRST_SIZE, SLICE_STEPS // 32
    while True:
        start, (key, order, spare, best) = np.zeros((size, count), np.int64), np.zeros((4, count), np.int64)
        population = _Population(start, ints(size, NEVER), load, key, order, spare, best, era, chance)
        # Only the first era builds on the best plan, since that would soon take over the others.
        start[:] = search.plan.start if era.born == 0 else search.windows.due - instance.duration
        era.span = search.makespan - int(search.plan.start.min())
        era.born, era.record, era.patience = 0, NEVER, _PATIENCE * size
        era.ends_at = era.patience
        while era.born < era.ends_at:
            era.best_value, era.goal = search.value, search.goal
            steps = _breed_on(sides, gaps, population, slice_steps)
            if era.best_value < search.value:
                search.offer(_plan(search, population.best))
            slice_steps = min(2 * slice_steps, SLICE_STEPS)
            yield steps
        size = min(int(_GROWTH * size), _MOST_STARTS // count)


def _plan(search: Search, start: Ints) -> Plan:
    if search.rules.own_lanes:
        return Plan(start, np.arange(len(start)))
    if has_identical_processors(search.instance):
        return plan_from_starts(search.instance, start)
    return Plan(start, only_processors(search.instance))


@kernel
def _breed_on(sides: Sides, gaps: Gaps, population: _Population, most_steps: int) -> int:
    era, chance, key, size = population.era, population.chance, population.key, len(population.value)
    steps = 0
    while steps < most_steps and era.born < era.ends_at and era.best_value > era.goal:
        father, mother, direction = era.born % size, below(chance, size), below(chance, 2)
        for _ in range(2):
            rival = below(chance, size)
            mother = rival if population.value[rival] < population.value[mother] else mother
        if era.born < size:
            direction, mother = 0, father
            reach = 1 + era.span * min(era.born, 1 + below(chance, 4)) // 8
            for task in range(len(key)):
                key[task] = population.start[father, task] + below(chance, reach)
        else:
            _cross(gaps.duration, population, father, mother, direction)
        passes = value = 0
        # Only a forward pass gives a plan, so a record set backwards earns one more.
        while passes < 2 or (direction == 0 and value < era.best_value and passes < 4):
            side = sides[direction]
            list_by_keys(side.predecessors, side.topological, key, population.order, population.spare)
            value, work = build(side, gaps, population.order)
            for task in range(len(key)):
                key[task] = -gaps.end[task]
                population.spare[task] = (
                    value - gaps.end[task] if direction else gaps.end[task] - gaps.duration[task]
                )
            if direction == 0 and value < era.best_value:
                era.best_value = value
                copy(population.spare, population.best)
            passes, direction, steps = passes + 1, 1 - direction, steps + work + 12 * len(key)
        _admit(population, population.spare, value, father)
    return steps


@inner
def _cross(duration: Ints, population: _Population, father: int, mother: int, direction: int) -> None:
    """Fills `key`. The father's stretch is the busier of two."""
    era, chance, key = population.era, population.chance, population.key
    his, hers = population.start[father], population.start[mother]
    length, opens, busiest = era.span // 4 + below(chance, era.span // 2 + 1), 0, -1.0
    for _ in range(2):
        moment, load = his[below(chance, len(key))] - length // 2, 0.0
        for task in range(len(key)):
            load += population.load[task] * (moment <= his[task] < moment + length)
        if load > busiest:
            opens, busiest = moment, load
    for task in range(len(key)):
        if opens <= his[task] < opens + length:
            key[task] = his[task]
        else:
            key[task] = hers[task] + (-era.span if hers[task] < opens + length // 2 else era.span)
        key[task] = 8 * (-key[task] - duration[task] if direction else key[task]) + below(chance, 8)
    for _ in range(2):
        reach = 8 * era.typical << below(chance, 4)
        key[below(chance, len(key))] += below(chance, 2 * reach) - reach


@inline
def _admit(population: _Population, child: Ints, value: int, father: int) -> None:
    era = population.era
    if value <= population.value[father]:
        population.value[father] = value
        copy(child, population.start[father])
    era.born += 1
    if value < era.record:
        era.record, era.ends_at = value, era.born + max(era.patience, era.born // 2)
