"""Takes a problem through the rules' modules in turn, and keeps as `Rules` only what an `Instance` lacks."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from lateless.instance.arrays import Ints, Lists, lists_from_pairs
from lateless.instance.rules import ELAPSED, TO_END, Resources, Rules, no_calendars
from lateless.problem.document import Document, Id
from lateless.problem.rules.baseline import Baseline, read_baseline
from lateless.problem.rules.common_time import require_common_time
from lateless.problem.rules.draft import Draft
from lateless.problem.rules.in_ticks import calendars_in_ticks, edges_of, longest_wait
from lateless.problem.rules.links import read_links
from lateless.problem.rules.machines import checked_grains, read_choices
from lateless.problem.rules.progress import Past, apply_progress
from lateless.problem.rules.resources import read_resources, simplified, task_calendars
from lateless.problem.rules.setups import read_setups
from lateless.problem.timeline import Timeline
from lateless.problem.times import Survey
from lateless.problem.validation import Graph, Numbers
from lateless.time.clock import Clock
from lateless.time.task_calendars import TaskCalendars
from lateless.time.ticks import GRAIN, Scale

# A schedule that waits for longer than this has no dates to show.
_ALL_DATES = 10_000 * 366 * 86400 * GRAIN


class World(NamedTuple):
    """What leads from the engine's working time back to real moments, which are millionths."""

    tick: int
    clock: Clock
    calendars: TaskCalendars
    release: Ints  # with `now`, and the time at which the first of a task's processors is available
    available_from: Ints  # as given
    due: Ints
    resources: Resources  # in millionths, with all their users
    past: Past
    baseline: Baseline | None
    unlimited: bool
    own_lanes: bool  # as in `Rules`


class Ticked(NamedTuple):
    """A problem in ticks of working time, before its objective is applied."""

    duration: Ints
    run_time: Ints
    speed_class: Ints
    release: Ints  # as in the instance
    given_release: Ints
    due: Ints
    available_from: Ints
    predecessors: Lists
    successors: Lists
    allowed: Lists
    members: Lists
    horizon: float
    scale: Scale
    rules: Rules | None = None
    world: World | None = None
    warnings: Sequence[str] = ()


def assemble(
    timeline: Timeline, found: Survey, numbers: Numbers, graph: Graph, processors: Sequence[Id]
) -> Ticked:
    document = timeline.document
    per_unit = Clock(timeline.frame).unit_seconds if timeline.in_seconds else 1
    draft = _read(timeline, found, numbers, graph, processors)
    clock = Clock(timeline.frame, Scale(1, GRAIN * (per_unit or 1)), draft.calendars.plan)
    baseline = read_baseline(document, graph.task_ids, processors, clock)
    past = apply_progress(draft, found, numbers, baseline)
    if timeline.calendars:
        require_common_time(draft, clock)
    opens = draft.available_from.clip(min=past.now)
    release = np.where(past.finished, past.now, np.maximum(draft.release, draft.choices.first_of(opens)))
    unlimited = document.processors == "unlimited"
    own_lanes = unlimited and _lanes_are_alike(draft, found)
    due = checked_grains(np.nan_to_num(numbers.due))
    world = World(
        0,
        clock,
        draft.calendars,
        release,
        draft.available_from,
        due,
        draft.resources,
        past,
        baseline,
        unlimited,
        own_lanes,
    )
    return _in_ticks(draft, world, numbers, 60 * GRAIN if timeline.in_seconds else GRAIN)


def _read(
    timeline: Timeline, found: Survey, numbers: Numbers, graph: Graph, processors: Sequence[Id]
) -> Draft:
    document: Document = timeline.document
    # A third of a second in a plan of dates helps no one, and would make the tick a microsecond.
    in_whole_seconds = not (numbers.duration % 1).any() and not (numbers.durations % 1).any()
    step = GRAIN if timeline.frame and timeline.frame.start and in_whole_seconds else 1
    choices = read_choices(document, found, numbers, graph.allowed, processors, step)
    takes_time = choices.least() > 0
    resources = read_resources(document, found, graph.members, takes_time)
    calendars = task_calendars(document, timeline.calendars, resources, len(processors))
    pauses = np.array([task.pause for task in document.tasks]) if timeline.calendars else takes_time
    return Draft(
        document=document,
        processor_ids=processors,
        order=graph.order,
        choices=choices,
        release=checked_grains(numbers.release),
        available_from=checked_grains(numbers.available_from),
        links=read_links(found, numbers, graph, takes_time, calendars.plan is not None),
        resources=resources,
        setups=read_setups(document, checked_grains(numbers.setup), processors),
        calendars=calendars,
        unbroken=takes_time & ~pauses,
        pinned=np.zeros_like(takes_time),
        step=step,
    )


def _lanes_are_alike(draft: Draft, found: Survey) -> bool:
    tasks = draft.document.tasks
    named = any((fixed := tasks[task].fixed) and fixed.processor is not None for task in found.special)
    return not (named or draft.document.baseline or draft.links.transfer.any() or len(draft.setups.size))


def _in_ticks(draft: Draft, world: World, numbers: Numbers, finest: int) -> Ticked:
    """`finest` is the tick where a task may have to end just after time off, which has no earliest end."""
    links, setups, calendars, on_plan = draft.links, draft.setups, draft.calendars, draft.calendars.on_plan
    duration, count = draft.choices.least(), len(draft.order)
    # A finished task keeps its processor only where a transfer asks for it.
    needs_no_list = world.past.finished | world.own_lanes
    needs_no_list[links.earlier[links.transfer > 0]] = False
    choices = draft.choices.without_lists(needs_no_list).without_full_lists()
    # The plain methods take it that a slower processor is slower for every task.
    are_plain = not choices.own_times().any() and (len(choices.run_time) == 1 or not len(numbers.durations))
    resources, members, only_exclude = simplified(draft.resources, duration > 0, len(choices.speed_class))
    has_calendars = calendars.has_own or bool(draft.unbroken.any() or (links.kind & ELAPSED).any())
    release, given_release = on_plan(world.release), on_plan(checked_grains(numbers.release))
    due = on_plan(world.due) * ~(np.isnan(numbers.due) | world.past.finished)
    available_from = on_plan(world.available_from.clip(min=world.past.now))
    if draft.document.objective != "total_flow_time":
        given_release = release
    times = [choices.run_time.ravel(), choices.listed, release, given_release, due, available_from]
    times += [links.lag, links.transfer, setups.times, setups.default]
    if world.baseline:
        times.append(on_plan(world.baseline.start[world.baseline.has_start & ~world.past.started]))
    if has_calendars:
        times += [edges_of(calendars), world.release, np.array([finest * (links.kind & TO_END).any()])]
    tick = math.gcd(*(int(np.gcd.reduce(each)) for each in times)) or finest
    is_plain = are_plain and only_exclude and not (has_calendars or len(setups.size) or draft.pinned.any())
    is_plain &= not (links.kind.any() or links.lag.any() or links.transfer.any())
    rules = Rules(
        links=links._replace(lag=links.lag // tick, transfer=links.transfer // tick),
        resources=resources,
        setups=setups._replace(times=setups.times // tick, default=setups.default // tick),
        calendars=calendars_in_ticks(calendars, tick)
        if has_calendars
        else no_calendars(count, len(available_from)),
        run_time=choices.listed // tick,
        pinned=draft.pinned,
        unbroken=draft.unbroken,
        real_release=(world.release if has_calendars else release) // tick,
        own_lanes=world.own_lanes,
    )
    is_arc = (links.kind & ~ELAPSED == 0) & (links.lag >= 0)
    earlier, later = links.earlier[is_arc], links.later[is_arc]
    latest = int(max(rules.real_release.max(), available_from.max() // tick))
    longest = np.maximum(choices.most(), choices.run_time[0]) // tick
    return Ticked(
        duration=duration // tick,
        run_time=choices.run_time // tick,
        speed_class=choices.speed_class,
        release=release // tick,
        given_release=given_release // tick,
        due=due // tick,
        available_from=available_from // tick,
        predecessors=lists_from_pairs(later, earlier, count),
        successors=lists_from_pairs(earlier, later, count),
        allowed=choices.allowed,
        members=members,
        horizon=latest + _serial_length(rules, longest, _ALL_DATES / tick if world.clock.start else math.inf),
        scale=Scale(tick, world.clock.grains_a_unit),
        rules=None if is_plain else rules,
        world=world._replace(tick=tick),
        warnings=draft.warnings,
    )


def _serial_length(rules: Rules, longest: Ints, most_time_off: float) -> float:
    """How long the tasks take one after the other, with every wait at its worst."""
    setup = max(rules.setups.times.max(initial=0), rules.setups.default.max(initial=0))
    waits = rules.links.lag.clip(min=0).sum(dtype=np.float64) + rules.links.transfer.sum(dtype=np.float64)
    length = float(longest.sum(dtype=np.float64) + waits + float(setup) * (len(longest) + rules.pinned.sum()))
    if not len(rules.calendars.pieces):
        return length
    return min(longest_wait(rules.calendars, len(longest), length), length + most_time_off)
