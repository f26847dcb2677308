"""What time off, set-ups and resources leave for the work of an interval. Times are ticks."""

from collections import Counter
from collections.abc import Iterator
from typing import Literal, NamedTuple

import numpy as np

from lateless.instance.arrays import Floats, Ints, ints, owners
from lateless.instance.model import Resource
from lateless.instance.pools import all_processors, pools
from lateless.instance.rules import Setups
from lateless.problem.encoded import EncodedProblem
from lateless.problem.rules.assembly import World
from lateless.time.calendar import Calendar
from lateless.time.ticks import GRAIN

_MOST_RESOURCES = 24
_MOST_SOURCES = 300


class Supply(NamedTuple):
    """Some processors, or one resource, and the tasks that cannot do without."""

    kind: Literal["time_off", "setups", "resource"]
    tasks: Ints
    amount: Floats  # in step with `tasks`
    sources: list[tuple[Calendar, int, float]]  # each works so much by its calendar, from a real moment on
    holders: Ints  # the processors, or the resource


def of_processors(world: World, pool: Resource, kind: Literal["time_off", "setups"]) -> Supply:
    calendars, since = world.calendars, world.available_from[pool.processors].clip(min=world.past.now)
    counts = Counter(zip(calendars.keeps[pool.processors].tolist(), since.tolist(), strict=True))
    sources = [(calendars.of(0, keeps), opens, float(count)) for (keeps, opens), count in counts.items()]
    return Supply(kind, pool.tasks, np.ones(len(pool.tasks)), sources, pool.processors)


def of_resource(encoded: EncodedProblem, world: World, index: int) -> Supply:
    capacity, uses, amount = world.resources
    task = owners(uses)
    held = (uses.items == index) & (encoded.instance.duration[task] > 0)
    calendar, own = world.calendars.of(0, 0), world.calendars.of_resource[index]
    sources = [(calendar & own if own else calendar, world.past.now, capacity[index] / GRAIN)]
    return Supply("resource", task[held], amount[held] / GRAIN, sources, np.array([index]))


def supplies(encoded: EncodedProblem) -> Iterator[Supply]:
    """Those that can say more than the instance does."""
    instance, world, rules = encoded.instance, encoded.world, encoded.rules
    if not (world and rules):
        return
    has_setups = bool(len(rules.setups.size))
    if has_setups or world.calendars.keeps.any():
        smaller = (pool for pool in pools(instance) if len(pool.processors) < len(instance.speed_class))
        for pool in (all_processors(instance), *smaller):
            supply = of_processors(world, pool, "setups" if has_setups else "time_off")
            if len(pool.tasks) and len(supply.sources) <= _MOST_SOURCES:
                yield supply
    capacity, uses, amount = world.resources
    count = len(world.calendars.of_resource)
    load = np.bincount(uses.items, amount * 1.0 * instance.duration[owners(uses)], len(capacity))[:count]
    for index in (-load / capacity[:count].clip(min=1)).argsort(kind="stable")[:_MOST_RESOURCES].tolist():
        if load[index]:
            yield of_resource(encoded, world, index)


def offered(world: World, supply: Supply, start: Ints, end: Ints) -> Floats:
    """Between each start and end."""
    plan, total = world.calendars.plan, np.zeros(len(end))
    moments = np.concatenate((start, np.maximum(end, start))).clip(0, 2**61 // world.tick) * world.tick
    moments = plan.opening(moments) if plan else moments
    for calendar, since, amount in supply.sources:
        worked = calendar.worked(moments.clip(min=since))
        total += (worked[len(end) :] - worked[: len(end)]) / world.tick * amount
    return total


def changeovers(setups: Setups, tasks: Ints, processors: Ints) -> Ints:
    """For each of `tasks` in turn, set-up time that it adds to the interval in which all of them run.

    A processor may begin with any family. Each further family must be changed to at least once.
    """
    cheapest = _cheapest_changes(setups, processors)
    family, first = np.unique(setups.family[tasks], return_index=True)
    # Leaving out the dearest of all tasks' families leaves out at least as much as those of any prefix.
    spared = np.sort(cheapest[family])[::-1][: len(processors)].sum()
    added = ints(len(tasks))
    added[first] = cheapest[family]
    return np.diff((added.cumsum() - spared).clip(min=0), prepend=0)


def _cheapest_changes(setups: Setups, processors: Ints) -> Ints:
    """By family, from any other."""
    families, tables = int(setups.family.max()) + 1, np.unique(setups.table[processors])
    if tables[0] < 0:
        return ints(families)
    cheapest, occurs = ints(families, 2**62), np.bincount(setups.family, minlength=families) > 0
    for table in tables.tolist():
        size, offset = setups.size[table], setups.offset[table]
        place = np.concatenate((setups.place[table], ints(families, -1)))[:families]
        matrix = setups.times[offset : offset + size * size].reshape(size, size).copy()
        np.fill_diagonal(matrix, 2**62)
        into = matrix[place[occurs & (place >= 0)]].min(axis=0, initial=2**62)
        if (occurs & (place < 0)).any():
            into = into.clip(max=setups.default[table])
        np.minimum(cheapest, np.append(into, setups.default[table])[place], out=cheapest)
    return cheapest * (cheapest < 2**62)
