"""Resources and exclusion groups, and the calendars that a task gets from them and from its processor."""

import numpy as np

from lateless.errors import InvalidProblem
from lateless.instance.arrays import Flags, Ints, Lists, ints, lists_from_pairs, owners
from lateless.instance.rules import Resources
from lateless.problem.document import Calendar, Document, as_calendar
from lateless.problem.id_index import IdIndex
from lateless.problem.place import Place
from lateless.problem.rules.calendars import plan_calendar
from lateless.problem.times import Survey, listed_processors
from lateless.text.quoting import quoted, shown, suggestion
from lateless.time.calendar import Calendar as WorkingTime
from lateless.time.task_calendars import TaskCalendars
from lateless.time.ticks import LARGEST_IN_GRAINS, to_grains

_IN_RANGE = f"but must be a number from 0 to {LARGEST_IN_GRAINS:.0e}."


def read_resources(document: Document, found: Survey, members: Lists, takes_time: Flags) -> Resources:
    capacity = _capacities(document)
    task, resource, amount = _uses(document, found)
    holds = takes_time[task] & (amount > 0)
    for use in np.flatnonzero(holds & (amount > capacity[resource]))[:1]:
        user, given = document.tasks[task[use]], document.resources[resource[use]]
        wanted = (user.uses or {})[str(given.id)]
        raise Place("task", user.id, int(task[use])).fault(
            "uses", f" uses {wanted} of {quoted(given.id)}, but its capacity is {given.capacity}."
        )
    excluded = takes_time[members.items]
    return _resources(
        np.concatenate((capacity, ints(len(members.first) - 1, 1))),
        np.concatenate((task[holds], members.items[excluded])),
        np.concatenate((resource[holds], owners(members)[excluded] + len(capacity))),
        np.concatenate((amount[holds], ints(int(excluded.sum()), 1))),
        len(takes_time),
    )


def _resources(capacity: Ints, task: Ints, resource: Ints, amount: Ints, count: int) -> Resources:
    return Resources(capacity, lists_from_pairs(task, resource, count), amount[np.lexsort((resource, task))])


def _capacities(document: Document) -> Ints:
    ids = [resource.id for resource in document.resources]
    if repeat := IdIndex(ids).first_repeat():
        message = f"Two resources have the id {quoted(ids[repeat[1]])}. Give each its own."
        raise InvalidProblem(message, field="resources")
    for resource in document.resources:
        if not 0 <= resource.capacity <= LARGEST_IN_GRAINS:
            rest = f": capacity is {shown(resource.capacity)}, {_IN_RANGE}"
            raise Place("resource", resource.id).fault("capacity", rest)
    return to_grains(np.array([resource.capacity for resource in document.resources], np.float64))


def _uses(document: Document, found: Survey) -> tuple[Ints, Ints, Ints]:
    number = {str(resource.id): index for index, resource in enumerate(document.resources)}
    tasks, resources, amounts = [], [], []
    for position in found.special:
        for name, amount in (document.tasks[position].uses or {}).items():
            if name not in number or not 0 <= amount <= LARGEST_IN_GRAINS:
                hint = suggestion(
                    name, number, f" Add it to resources, as in --resource {quoted(name + '=1')}."
                )
                rest = f" uses {quoted(name)}, which is not a resource.{hint}"
                if name in number:
                    rest = f": its use of {quoted(name)} is {shown(amount)}, {_IN_RANGE}"
                raise Place("task", document.tasks[position].id, position).fault("uses", rest)
            tasks.append(position)
            resources.append(number[name])
            amounts.append(amount)
    return np.array(tasks, np.int64), np.array(resources, np.int64), to_grains(np.array(amounts, np.float64))


def task_calendars(
    document: Document, calendars: dict[Calendar, WorkingTime], resources: Resources, processors: int
) -> TaskCalendars:
    kept: dict[tuple[WorkingTime, ...], int] = {(): 0}
    keeps = ints(processors)
    for index, processor in enumerate(listed_processors(document)):
        if own := calendars.get(as_calendar(processor.calendar)):
            keeps[index] = kept.setdefault((own,), len(kept))
    of_resource = [calendars.get(as_calendar(resource.calendar)) for resource in document.resources]
    brought: dict[int, dict[WorkingTime, None]] = {}
    if any(of_resource):
        for task, resource in zip(
            owners(resources.uses).tolist(), resources.uses.items.tolist(), strict=True
        ):
            if resource < len(of_resource) and (own := of_resource[resource]):
                brought.setdefault(task, {})[own] = None
    needed: dict[tuple[WorkingTime, ...], int] = {(): 0}
    needs = ints(len(document.tasks))
    needs[list(brought)] = [needed.setdefault(tuple(each), len(needed)) for each in brought.values()]
    return TaskCalendars(
        plan_calendar(document, calendars), list(needed), needs, list(kept), keeps, of_resource
    )


def simplified(resources: Resources, takes_time: Flags, processors: int) -> tuple[Resources, Lists, bool]:
    """In the least whole amounts, and without the users of what cannot run short.

    Also each resource's largest users, no two of which fit together, and whether that is all it says.
    """
    task, resource, amount = owners(resources.uses), resources.uses.items, resources.amount.copy()
    capacity, holds, excludes = resources.capacity.copy(), takes_time[task], np.zeros(len(task), np.bool_)
    order = np.lexsort((-amount, resource))
    order = order[holds[order]]
    for uses in np.split(order, np.flatnonzero(np.diff(resource[order])) + 1) if len(order) else ():
        index, largest = resource[uses[0]], amount[uses]
        if sum(largest[:processors].tolist()) <= capacity[index]:
            holds[uses] = False
            continue
        rivals = 1 + np.count_nonzero(largest[:-1] + largest[1:] > capacity[index])
        excludes[uses[:rivals]] = rivals > 1
        if rivals == len(uses):
            amount[uses] = capacity[index] = 1
        else:
            divisor = np.gcd.reduce(largest)
            amount[uses], capacity[index] = largest // divisor, capacity[index] // divisor
    members = lists_from_pairs(resource[excludes], task[excludes], len(capacity))
    kept = _resources(capacity, task[holds], resource[holds], amount[holds], len(takes_time))
    return kept, members, bool((excludes == holds).all())
