"""When each task of a plan starts and ends, worked out apart from the engine."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from lateless.instance.arrays import Ints, ints, stable_order
from lateless.instance.model import Plan, ends
from lateless.instance.rules import ELAPSED, FROM_START, choices_of, plain_rules, setup_times
from lateless.problem.encoded import EncodedProblem
from lateless.problem.rules.assembly import World


class Timing(NamedTuple):
    """In ticks of working time: whole from the engine, fractional from a document.

    As in the engine, a finished task is a milestone at `now`, and only the rest of a begun one counts.
    """

    start: NDArray[Any]
    end: NDArray[Any]
    processor: Ints
    real: tuple[Ints, Ints] | None = None  # the starts and ends in millionths, if the problem has a `World`


def timing_of(encoded: EncodedProblem, plan: Plan) -> Timing:
    instance, world = encoded.instance, encoded.world
    if not world:
        return Timing(plan.start, ends(instance, plan), plan.processor)
    calendars, tasks = world.calendars, np.arange(len(plan.start))
    work = (
        choices_of(instance, encoded.rules).on(tasks, plan.processor) * (instance.duration > 0) * world.tick
    )
    start = plan.start * world.tick
    if calendars.plan:
        start = np.where(work > 0, calendars.plan.opening(start), calendars.plan.closing(start))
        start = np.where(work > 0, start, np.maximum(start, world.release))
    end = calendars.stretch(tasks, plan.processor, start, work)[1]
    if calendars.plan:
        _place_milestones(encoded, start, end)
    processor = _with_homes(encoded, world, plan.processor, start)
    return Timing(plan.start, calendars.on_plan(end) // world.tick, processor, (start, end))


def _place_milestones(encoded: EncodedProblem, start: Ints, end: Ints) -> None:
    """Working time does not say where in time off a milestone lies. It follows what it waits for."""
    instance, world = encoded.instance, encoded.world
    assert world and world.calendars.plan  # noqa: PT018
    milestones = instance.order[instance.duration[instance.order] == 0]
    if not len(milestones):
        return
    links = (encoded.rules or plain_rules(instance)).links
    latest = world.calendars.plan.opening(world.calendars.plan.worked(start[milestones]))
    # One that an elapsed lag counts from stays as early as the engine took it to be.
    stays = set(links.earlier[links.kind & ELAPSED > 0].tolist())
    for task, limit in zip(milestones.tolist(), latest.tolist(), strict=True):
        for link in range(links.first[task], links.first[task + 1]):
            since = (start if links.kind[link] & FROM_START else end)[links.earlier[link]]
            if links.kind[link] & ELAPSED:
                start[task] = max(start[task], since + links.lag[link] * world.tick)
            elif task not in stays and links.lag[link] >= 0:
                start[task] = max(start[task], min(since, limit))
        end[task] = start[task]


def _with_homes(encoded: EncodedProblem, world: World, processor: Ints, start: Ints) -> Ints:
    """A milestone goes to its processor of the baseline if it can, else to the first that is available."""
    milestones = np.flatnonzero(encoded.instance.duration == 0)
    if not len(milestones):
        return processor
    choices, processor = choices_of(encoded.instance, encoded.rules), processor.copy()
    by_availability = stable_order(world.available_from)
    processor[milestones] = by_availability[choices.first_of(by_availability.argsort())[milestones]]
    if world.baseline:
        known = milestones[world.baseline.processor[milestones] >= 0]
        home = world.baseline.processor[known]
        can_stay = (choices.on(known, home) >= 0) & (world.available_from[home] <= start[known])
        processor[known[can_stay]] = home[can_stay]
    has_place = world.past.finished & (world.past.processor >= 0) & (not world.own_lanes)
    return np.where(has_place, world.past.processor, processor)


def lane_order(encoded: EncodedProblem, timing: Timing) -> Ints:
    """The tasks that take time, by processor and then by start."""
    tasks = np.flatnonzero(encoded.instance.duration)
    return tasks[np.lexsort((timing.start[tasks], timing.processor[tasks]))]


def setups_of(encoded: EncodedProblem, timing: Timing) -> tuple[Ints, Ints]:
    """Each task's set-up in ticks, and the task before it on its processor or -1."""
    setup, before = ints(len(timing.start)), ints(len(timing.start), -1)
    if not (encoded.rules and encoded.world and len((setups := encoded.rules.setups).size)):
        return setup, before
    tasks = lane_order(encoded, timing)
    lanes = timing.processor[tasks]
    follows = lanes[1:] == lanes[:-1]
    before[tasks[1:][follows]] = tasks[:-1][follows]
    family = np.where(before[tasks] >= 0, setups.family[before[tasks]], setups.opening_family[lanes])
    setup[tasks] = setup_times(setups, lanes, family, setups.family[tasks])
    # What has begun was set up before.
    past = encoded.world.past
    setup[encoded.rules.pinned & (before < 0) & (past.started | (past.done > 0))] = 0
    return setup, before
