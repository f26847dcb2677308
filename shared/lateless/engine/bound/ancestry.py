"""Narrows windows by the work before and after a task, then looks for overloads again.

A task cannot start before its ancestors are done, and they share the processors too. So a bound on
that smaller problem is a release for the task; in the mirror it is a due. The waits that two stages
of a workflow each cause then add up, where a single interval sees only one.
"""

from collections.abc import Generator

from lateless.engine.bound.loads import relax
from lateless.engine.bound.overload import LoadBound, quick_load_bound, sweep_resources
from lateless.engine.bound.packing import bound_by_packing, packing_bound
from lateless.engine.reshape.mirror import mirrored, turned_round
from lateless.engine.reshape.windows import Windows, chain_bound, tighten
from lateless.engine.search import Search, Steps
from lateless.engine.structures.primitives import NEVER
from lateless.instance.arrays import ints, lengths, stable_order
from lateless.instance.model import Instance, Plan, Resource
from lateless.instance.pools import all_processors

_MOST_JOINS = 300
_STEPS_FOR_JOINS = 10_000_000


def bound_by_ancestry(search: Search) -> Steps:
    instance = search.tight
    forward = instance._replace(release=instance.release.copy())
    yield from _raise_releases(forward, search.plan)
    backward = mirrored(forward)
    yield from _raise_releases(backward, turned_round(instance, search.plan))
    narrowed = search.part(forward._replace(due=-backward.release))
    if (narrowed.tight.release == instance.release).all() and (narrowed.tight.due == instance.due).all():
        return
    narrowed.offer(search.plan)
    narrowed.raise_bound(max(search.lower_bound, chain_bound(instance, narrowed.windows)))
    for method in (quick_load_bound, sweep_resources, bound_by_packing):
        search.raise_bound(narrowed.lower_bound)
        for steps in method(narrowed):
            search.raise_bound(narrowed.lower_bound)
            yield steps


def _raise_releases(instance: Instance, plan: Plan) -> Steps:
    """Changes `instance.release`. No true release lies after a task's start in `plan`."""
    count, processors = len(instance.duration), all_processors(instance).processors
    fan_in = lengths(instance.predecessors)
    is_join = ints(count)
    pass_steps = 5000 + 8 * (count + len(instance.predecessors.items))
    is_join[stable_order(-fan_in)[: max(3, min(_MOST_JOINS, _STEPS_FOR_JOINS // pass_steps))]] = 1
    for task in instance.order[(is_join * fan_in)[instance.order] > 1].tolist():
        if instance.release[task] >= plan.start[task]:
            continue
        # Dues that make the task's start the lateness of its ancestors.
        due = ints(count, NEVER)
        due[task] = instance.duration[task]
        tighten(instance, Windows(instance.release, due))
        is_ancestor = (due <= 0) & (instance.duration > 0)
        is_ancestor[task] = False
        resource = Resource(is_ancestor.nonzero()[0], processors)
        yield pass_steps
        if len(resource.tasks) > len(processors):
            known, start = int(instance.release[task]), int(plan.start[task])
            instance.release[task] = yield from _earliest_start(
                instance._replace(due=due), resource, known, start
            )


def _earliest_start(
    instance: Instance, resource: Resource, known: int, start: int
) -> Generator[int, None, int]:
    finder = LoadBound(instance, resource, known)
    yield 30_000 + 30 * len(resource.tasks)
    yield from finder.climb(max(1, min(8, 400_000 // len(resource.tasks))))
    load = relax(instance, resource, finder.bound)
    if load.elastic:
        return finder.bound
    opens, closes = (
        (finder.interval.opens, finder.interval.closes) if finder.interval else (load.release.min(), 0)
    )
    return packing_bound(load, opens, closes, finder.bound, start)
