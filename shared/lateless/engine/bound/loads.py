"""The things that tasks compete for, each relaxed to a `Load` for energetic reasoning."""

import math
from collections.abc import Iterator

import numpy as np

from lateless.engine.bound.energy import Load
from lateless.instance.arrays import Ints, owners
from lateless.instance.model import Instance, Resource
from lateless.instance.pools import pools

# Relative speeds are rounded up to this grain, which most ratios that people use divide.
_SPEED_GRAIN = 5040


def smaller_resources(instance: Instance, most_groups: int) -> Iterator[Resource]:
    """The most used lists of allowed processors, then the exclusion groups with the most work."""
    yield from (pool for pool in pools(instance) if len(pool.tasks) > 1)
    first, members = instance.members
    if len(members):
        work = np.bincount(owners(instance.members), instance.duration[members], len(first) - 1)
        for group in (-work).argsort(kind="stable")[:most_groups]:
            if first[group + 1] - first[group] > 1:
                yield Resource(members[first[group] : first[group + 1]], members[:0])


def relax(instance: Instance, resource: Resource, known_bound: int) -> Load:
    """Work is counted in time on the resource's fastest processor."""
    tasks, processors = resource
    release, due = instance.release[tasks], instance.due[tasks]
    if not len(processors):
        # Running slower only keeps a group busy for longer.
        return Load(release, instance.duration[tasks], due, 1, 1, False)
    classes = instance.speed_class[processors]
    fastest = int(classes.max())
    duration = instance.run_time[fastest][tasks]
    elastic = bool(classes.min() < fastest)
    rate, unit = _rates(instance, tasks, classes) if elastic else (np.ones(len(classes), np.int64), 1)
    first_release = release.min()
    late = instance.available_from[processors] > first_release
    if late.any():
        # The wait for a processor becomes a task. Being as late as the known bound, it changes no optimum.
        available = instance.available_from[processors[late]]
        release = np.concatenate((release, np.full(len(available), first_release)))
        duration = np.concatenate((duration, (available - first_release) * rate[late] // unit))
        due = np.concatenate((due, available - known_bound))
    return Load(release, duration, due, int(rate.sum()), unit, elastic)


def _rates(instance: Instance, tasks: Ints, classes: Ints) -> tuple[Ints, int]:
    """Each processor's speed against the fastest, rounded up, as numerators and their denominator."""
    reach = instance.horizon + int(np.abs(instance.due).max())
    grain = _SPEED_GRAIN if reach * len(classes) * _SPEED_GRAIN < 2**60 else 1
    run_time = instance.run_time[:, tasks]
    rate = -(-grain * run_time[classes.max()] // run_time).min(axis=1)[classes]
    divisor = math.gcd(*rate.tolist())
    return rate // divisor, grain // divisor
