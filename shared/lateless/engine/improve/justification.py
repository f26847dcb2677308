"""Improves a plan by scheduling it backwards and forwards in turn, with disturbed priorities.

Taking the tasks by falling end and pushing each as late as it can go never lengthens a schedule,
and shakes idle time out of it; the same holds in the other direction (Valls, Ballestín and
Quintanilla's justification). A round is a pass in a disturbed order and a pass the other way. Its
outcome replaces the current plan unless it is worse; after many idle rounds, even then.
"""

from typing import NamedTuple

from lateless.engine.build.serial import Serial, begin_pass, new_serial, place, plan_from_starts
from lateless.engine.compiling.jit import State, inner, kernel
from lateless.engine.reshape.mirror import mirrored
from lateless.engine.search import SLICE_STEPS, Search, Steps
from lateless.engine.structures.chance import Chance, below, new_chance
from lateless.engine.structures.primitives import NEVER, copy, row
from lateless.engine.structures.sorting import sort_by
from lateless.instance.arrays import Ints, ints
from lateless.instance.model import Instance, Plan

_PATIENCE = 200


class Sides(NamedTuple):
    forward: Instance
    backward: Instance


class Stage(State):
    side: int  # of the pass under way
    passes: int  # of this round, that are complete
    placed: int  # in this pass
    current_side: int
    current_value: int
    stale_rounds: int
    best_value: int
    goal: int


class Justification(NamedTuple):
    serial: Serial
    order: Ints
    key: Ints
    spare: Ints
    current: Plan
    current_order: Ints
    best: Plan
    typical_duration: int
    task_steps: int
    stage: Stage
    chance: Chance


def justify(search: Search) -> Steps:
    instance = search.tight
    sides = Sides(instance, mirrored(instance))
    work = _new_justification(instance, new_chance(search.options.seed))
    stage, followed, slice_steps = work.stage, None, SLICE_STEPS // 50
    while True:
        if followed is not search.plan:
            _restart_from(work, instance, search.plan, search.value)
        stage.goal = search.goal
        steps = _run_passes(sides, work, slice_steps)
        if stage.best_value < search.value:
            search.offer(plan_from_starts(instance, work.best.start) if work.serial.pooled else work.best)
        followed = search.plan
        slice_steps = min(2 * slice_steps, SLICE_STEPS)
        yield steps + len(work.order)


def _new_justification(instance: Instance, chance: Chance) -> Justification:
    count, processors = len(instance.duration), len(instance.speed_class)
    serial = new_serial(instance)
    steps = 25 + len(instance.predecessors.items) // count * 2
    steps += min(processors, count) // 2 if serial.pooled else 5 * processors
    return Justification(
        serial=serial,
        order=instance.order.copy(),
        key=ints(count),
        spare=ints(count),
        current=Plan(ints(count), ints(count)),
        current_order=instance.order.copy(),
        best=Plan(ints(count), ints(count)),
        typical_duration=int(instance.duration.sum()) // count + 1,
        task_steps=steps,
        stage=Stage(),
        chance=chance,
    )


def _restart_from(work: Justification, instance: Instance, plan: Plan, value: int) -> None:
    work.current.start[:] = plan.start
    work.current.processor[:] = 0 if work.serial.pooled else plan.processor
    work.current_order[:] = instance.order
    stage = work.stage
    stage.passes = stage.placed = stage.current_side = stage.stale_rounds = 0
    stage.current_value = NEVER
    stage.best_value = value


@kernel
def _run_passes(sides: Sides, work: Justification, most_steps: int) -> int:
    """Goes on for about `most_steps`, or until `stage.goal` is reached. Returns the steps used."""
    stage, serial, count = work.stage, work.serial, len(work.order)
    steps = 0
    while steps < most_steps and stage.best_value > stage.goal:
        if stage.placed == 0:
            _begin(sides, work)
        instance = sides[stage.side]
        stop = min(count, stage.placed + 1 + most_steps // work.task_steps)
        keep_processor = stage.passes > 0 or stage.current_value == NEVER
        for task in work.order[stage.placed : stop]:
            place(instance, serial, task, keep_processor)
        steps += (stop - stage.placed) * work.task_steps
        stage.placed = stop % count
        if stop == count:
            _finish(instance, work)
    return steps


@inner
def _begin(sides: Sides, work: Justification) -> None:
    stage, key, order = work.stage, work.key, work.order
    count = len(order)
    if stage.passes == 0:
        stage.side = stage.current_side
        copy(work.current_order, order)
        copy(work.current.start, key)
        copy(work.current.processor, work.serial.processor)
        if stage.current_value < NEVER:
            _disturb(sides[stage.side], work)
    else:
        stage.side = 1 - stage.side
        for task in range(count):
            key[task] = -work.serial.end[task]
        for index in range(count // 2):
            order[index], order[count - 1 - index] = order[count - 1 - index], order[index]
    # The order was topological and the sort is stable, so equal keys keep it so.
    sort_by(order, key, work.spare)
    begin_pass(sides[stage.side], work.serial)


@inner
def _disturb(instance: Instance, work: Justification) -> None:
    chance, key, count = work.chance, work.key, len(work.order)
    reach = 1 + (work.typical_duration << below(chance, 5)) // 4
    span = count if below(chance, 4) == 0 else min(count, 4 << below(chance, 7))
    first = max(0, min(count - span, below(chance, count + span) - span))
    urgency = below(chance, 2) * below(chance, 9)
    for index in range(first, first + span):
        task = work.order[index]
        slack = instance.due[task] + work.stage.current_value - instance.duration[task] - key[task]
        key[task] += below(chance, 2 * reach) - reach + min(slack, 8 * reach) * urgency // 8
    for task in work.order[first:]:
        for before in row(instance.predecessors, task):
            key[task] = max(key[task], key[before])


@inner
def _finish(instance: Instance, work: Justification) -> None:
    stage, serial = work.stage, work.serial
    value = -NEVER
    for task in range(len(work.order)):
        value = max(value, serial.end[task] - instance.due[task])
    if stage.side == 0 and value < stage.best_value:
        stage.best_value = value
        copy(serial.start, work.best.start)
        copy(serial.processor, work.best.processor)
    stage.passes += 1
    # Only a forward pass gives a plan, so a record set backwards earns one more.
    if stage.passes == 1 or (stage.side == 1 and value < stage.best_value and stage.passes < 4):
        return
    stage.passes = 0
    stage.stale_rounds += 1
    is_stuck = stage.stale_rounds > _PATIENCE
    if value < stage.current_value or is_stuck:
        stage.stale_rounds = 0
    if value <= stage.current_value or is_stuck:
        stage.current_value, stage.current_side = value, stage.side
        copy(serial.start, work.current.start)
        copy(serial.processor, work.current.processor)
        copy(work.order, work.current_order)
