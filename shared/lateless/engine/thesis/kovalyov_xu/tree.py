"""The path from the root to the current node: one question a level, and the answer being tried."""

from typing import NamedTuple

import numpy as np

from lateless.engine.compiling.jit import inner
from lateless.engine.structures.primitives import choice, choice_count
from lateless.engine.thesis.kovalyov_xu.delays import Question
from lateless.engine.thesis.kovalyov_xu.node import NONE, Arcs, add_arc, drop_newest_arc
from lateless.instance.arrays import Ints, ints
from lateless.instance.model import Instance


class Tree(NamedTuple):
    task: Ints
    blocker: Ints  # NONE where the question is the task's processor
    first_answer: Ints
    answers: Ints  # how many there are
    tried: Ints
    bound: Ints  # of the node that asked
    pins: Ints  # how many levels pin a task to each processor
    twin: Ints  # for each processor, the one before it that no task can tell from it, or NONE


def new_tree(instance: Instance, levels: int) -> Tree:
    processors = len(instance.speed_class)
    named = set(np.flatnonzero(np.bincount(instance.allowed.items)).tolist())
    twin = ints(processors, NONE)
    previous: dict[tuple[int, int], int] = {}
    kinds = zip(instance.speed_class.tolist(), instance.available_from.tolist(), strict=True)
    for processor, kind in enumerate(kinds):
        if processor not in named:
            twin[processor], previous[kind] = previous.get(kind, NONE), processor
    by_level = {
        name: ints(levels) for name in ("task", "blocker", "first_answer", "answers", "tried", "bound")
    }
    return Tree(**by_level, pins=ints(processors), twin=twin)


def least_open_bound(tree: Tree, depth: int, node_bound: int) -> int:
    """A bound for the current node and all that are yet to be visited."""
    is_open = tree.tried[:depth] < tree.answers[:depth]
    return int(tree.bound[:depth][is_open].min(initial=node_bound))


@inner
def ask(instance: Instance, tree: Tree, level: int, question: Question, bound: int) -> None:
    """The draft's own answer is tried last."""
    tree.task[level], tree.blocker[level] = question.task, question.blocker
    tree.tried[level], tree.bound[level], tree.answers[level] = 0, bound, 2
    if question.blocker == NONE:
        tree.answers[level] = choice_count(instance, question.task)
        for index in range(tree.answers[level]):
            if choice(instance, question.task, index) == question.processor:
                tree.first_answer[level] = index + 1


@inner
def advance(instance: Instance, arcs: Arcs, pin: Ints, tree: Tree, depth: int, cutoff: int) -> int:
    """Moves to the next node whose parent's bound is below `cutoff`. Returns its depth, or 0."""
    while depth:
        level = depth - 1
        task, blocker, tried = tree.task[level], tree.blocker[level], tree.tried[level]
        if blocker != NONE and tried:
            drop_newest_arc(arcs, task if tried == 1 else blocker)
        elif blocker == NONE and pin[task] != NONE:
            tree.pins[pin[task]] -= 1
            pin[task] = NONE
        if tried == tree.answers[level] or tree.bound[level] >= cutoff:
            depth -= 1
            continue
        tree.tried[level] += 1
        if blocker != NONE:
            before, after = (blocker, task) if tried else (task, blocker)
            add_arc(arcs, len(instance.successors.items) + level, before, after)
            break
        processor = choice(instance, task, (tree.first_answer[level] + tried) % tree.answers[level])
        # Twins are taken into use in order, since the rest would repeat the same schedules.
        if tree.twin[processor] == NONE or tree.pins[tree.twin[processor]]:
            pin[task] = processor
            tree.pins[processor] += 1
            break
    return depth
