"""The problem at a node of the search: its pins and arcs, and the windows that follow from them."""

from typing import NamedTuple

import numpy as np

from lateless.engine.compiling.jit import inline, inner
from lateless.engine.structures.primitives import NEVER, choice, choice_count, run_time
from lateless.instance.arrays import Ints, ints, lengths
from lateless.instance.model import Instance

NONE = -1


class Arcs(NamedTuple):
    """Each task's successors as a linked list, so that branches can add arcs and take them back."""

    first: Ints  # of each task
    following: Ints  # of each arc
    target: Ints  # of each arc
    incoming: Ints  # how many end at each task


class Node(NamedTuple):
    pin: Ints  # each task's processor, or NONE. Milestones are never pinned
    duration: Ints  # the shortest that the pin leaves
    release: Ints
    earliest_end: Ints
    tail: Ints  # minus the tightened due, so that it mirrors `release`
    order: Ints  # topological
    unmet: Ints  # scratch: arcs that a task still waits for


def new_arcs(instance: Instance, spare: int) -> Arcs:
    """The instance's arcs, followed by room for `spare` more."""
    successors = instance.successors
    has_arcs = lengths(successors) > 0
    following = np.arange(1, len(successors.items) + spare + 1)
    following[successors.first[1:][has_arcs] - 1] = NONE
    return Arcs(
        first=np.where(has_arcs, successors.first[:-1], NONE),
        following=following,
        target=np.concatenate((successors.items, ints(spare))),
        incoming=lengths(instance.predecessors),
    )


def new_node(instance: Instance) -> Node:
    """The root, where a task with a single processor is pinned to it."""
    count, allowed = len(instance.duration), instance.allowed
    pin = ints(count, 0 if len(instance.speed_class) == 1 else NONE)
    single = lengths(allowed) == 1
    pin[single] = allowed.items[allowed.first[:-1][single]]
    pin[instance.duration == 0] = NONE
    return Node(pin, *(ints(count) for _ in Node._fields[1:]))


@inline
def add_arc(arcs: Arcs, arc: int, before: int, after: int) -> None:
    arcs.following[arc], arcs.target[arc] = arcs.first[before], after
    arcs.first[before] = arc
    arcs.incoming[after] += 1


@inline
def drop_newest_arc(arcs: Arcs, before: int) -> None:
    arc = arcs.first[before]
    arcs.first[before] = arcs.following[arc]
    arcs.incoming[arcs.target[arc]] -= 1


@inner
def tighten_releases(instance: Instance, arcs: Arcs, node: Node, all_available: int) -> bool:
    """Fills in all of `node` but the tails. Says whether the arcs are free of cycles."""
    found = 0
    for task in range(len(node.pin)):
        node.release[task], node.unmet[task] = instance.release[task], arcs.incoming[task]
        if arcs.incoming[task] == 0:
            node.order[found] = task
            found += 1
    done = 0
    while done < found:
        task = node.order[done]
        done += 1
        release, duration, pin = node.release[task], instance.duration[task], node.pin[task]
        if pin != NONE:
            release, duration = max(release, instance.available_from[pin]), run_time(instance, task, pin)
        end = release + duration
        if pin == NONE and release < all_available:
            end = NEVER
            for index in range(choice_count(instance, task)):
                processor = choice(instance, task, index)
                start = max(release, instance.available_from[processor])
                end = min(end, start + run_time(instance, task, processor))
        node.release[task], node.duration[task], node.earliest_end[task] = release, duration, end
        arc = arcs.first[task]
        while arc != NONE:
            after, arc = arcs.target[arc], arcs.following[arc]
            node.release[after] = max(node.release[after], end)
            node.unmet[after] -= 1
            if node.unmet[after] == 0:
                node.order[found] = after
                found += 1
    return found == len(node.pin)


@inner
def tighten_tails(due: Ints, arcs: Arcs, node: Node) -> int:
    """Returns the lateness of the worst chain."""
    bound = -NEVER
    for place in range(len(due)):
        task = node.order[len(due) - 1 - place]
        tail, arc = -due[task], arcs.first[task]
        while arc != NONE:
            after, arc = arcs.target[arc], arcs.following[arc]
            tail = max(tail, node.duration[after] + node.tail[after])
        node.tail[task] = tail
        bound = max(bound, node.earliest_end[task] + tail)
    return bound
