"""Lower bounds on the maximum lateness from overfull intervals."""

from itertools import chain

import numpy as np

from lateless.engine.bound.energy import Load, Overload, by_due, mirrored_load, new_ramps, raise_by_energy
from lateless.engine.bound.loads import relax, smaller_resources
from lateless.engine.reshape.windows import chain_bound
from lateless.engine.search import SLICE_STEPS, Search, Steps
from lateless.instance.arrays import Ints
from lateless.instance.model import Instance, Interval, Resource
from lateless.instance.pools import all_processors

_STEPS_PER_RAMP = 5
_MOST_GROUPS = 1000
# The two ends of an interval can go on gaining a tick each for very long.
_MOST_MOVES = 8
_MOST_TASKS_TO_EXPLAIN = 20_000


def quick_load_bound(search: Search) -> Steps:
    """O(n log n) in all, and most often as good as the full sweep."""
    if search.tight.duration.any():
        finder = LoadBound(search.tight, all_processors(search.tight), search.lower_bound)
        yield from _reporting(search, finder, finder.climb(max(1, min(24, 4000 // len(search.tight.due)))))


def sweep_resources(search: Search) -> Steps:
    """The full sweep, over pools of allowed processors, exclusion groups and all processors."""
    instance = search.tight
    for resource in chain(smaller_resources(instance, _MOST_GROUPS), [all_processors(instance)]):
        if len(resource.tasks):
            finder = LoadBound(instance, resource, search.lower_bound)
            yield from _reporting(search, finder, finder.sweep(SLICE_STEPS // 4))


def sweep_briefly(search: Search, most_steps: int) -> Steps:
    """As much of the full sweep as `most_steps` allow, since it is quadratic."""
    for steps in sweep_resources(search):
        yield steps
        if (most_steps := most_steps - steps) < 0:
            return


def find_simple_reason(search: Search) -> None:
    """Where search raised the bound, looks for an overload that comes as close to it as any."""
    simple = search.fullest.bound if search.fullest else chain_bound(search.instance, search.windows)
    if simple >= search.lower_bound or len(search.instance.due) > _MOST_TASKS_TO_EXPLAIN:
        return
    part = search.part(search.tight)
    part.raise_bound(simple)
    for _ in chain(quick_load_bound(part), sweep_briefly(part, 3 * SLICE_STEPS)):
        if part.lower_bound >= search.lower_bound:
            break
    search.fullest = part.fullest or search.fullest


def _reporting(search: Search, finder: "LoadBound", work: Steps) -> Steps:
    for steps in work:
        if finder.interval and finder.bound > search.lower_bound:
            search.raise_bound(finder.bound)
            search.fullest = finder.interval
        yield steps


class LoadBound:
    """Looks for the fullest interval of one resource, from both ends of time.

    `instance` has tightened windows, and `known_bound` is at least their chain bound.
    """

    def __init__(self, instance: Instance, resource: Resource, known_bound: int) -> None:
        load = relax(instance, resource, known_bound)
        self._resource = resource
        self._sides = [(side, new_ramps(side)) for side in map(by_due, (load, mirrored_load(load)))]
        self._overload = Overload()
        self._overload.bound = self.bound = known_bound
        self.interval: Interval | None = None

    def climb(self, samples: int) -> Steps:
        """Tries a few openings, then moves the best interval's two ends in turn. Yields its steps."""
        for side, (load, _) in enumerate(self._sides):
            openings = self._openings(load)
            yield from self._try(side, openings[:: -(-len(openings) // samples)].copy())

    def sweep(self, slice_steps: int) -> Steps:
        """Tries every opening that can matter: O(n²) in all, coarsely at first."""
        for side, (load, _) in enumerate(self._sides):
            openings = self._openings(load)
            stride = -(-len(openings) * len(load.due) * _STEPS_PER_RAMP // slice_steps)
            stride = min(stride, len(openings))
            # A step near the golden section spreads the slices evenly, wherever the search is stopped.
            for offset in (np.arange(stride) * 0.6180339887 % 1).argsort():
                yield from self._try(side, openings[offset::stride].copy())

    def _openings(self, load: Load) -> Ints:
        """Earliest and latest starts. From the last earliest end on, no task is forced to work."""
        times = np.concatenate((load.release, load.due - load.duration + self.bound))
        times = times[times < (load.release + load.duration).max()]
        times.sort()
        return times[np.concatenate(([True], times[1:] != times[:-1]))]

    def _try(self, side: int, openings: Ints) -> Steps:
        overload = self._overload
        for _ in range(_MOST_MOVES):
            load, ramps = self._sides[side]
            rose = raise_by_energy(load, ramps, openings, overload)
            steps = len(openings) * len(load.due) * _STEPS_PER_RAMP
            if rose:
                self.bound, opens, closes = int(overload.bound), int(overload.opens), int(overload.closes)
                ends = (-closes, -opens) if side else (opens, closes)
                self.interval = Interval(self._resource, *ends, self.bound)
                side, openings = 1 - side, np.array([-closes])
            yield steps
            if not rose:
                return
