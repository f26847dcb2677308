"""Checks a schedule against its problem, in plain numpy and apart from the engine."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from lateless.instance.arrays import Flags, Ints, lengths, owners, stable_order
from lateless.problem import Problem
from lateless.text.quoting import quoted

_MOST_OF_A_KIND = 10


class Timing(NamedTuple):
    """In ticks: whole from the engine, fractional from a document."""

    start: NDArray[Any]
    end: NDArray[Any]
    processor: Ints


def schedule_faults(problem: Problem, timing: Timing, tolerance: float = 0) -> Iterator[str]:
    """Each broken constraint as a sentence, the first few of each kind."""
    instance, ids = problem.encoded.instance, problem.encoded.task_ids
    start, end, processor = timing
    everyone = np.arange(len(start))

    run_time = instance.run_time[instance.speed_class[processor], everyone]
    for task in _first(abs(end - start - run_time) > tolerance):
        yield f"{quoted(ids[task])} runs for the wrong length of time."
    for task in _first(start + tolerance < np.maximum(instance.release, instance.available_from[processor])):
        yield f"{quoted(ids[task])} starts before its release, or before its processor is available."

    if len(instance.allowed.items):
        owner = owners(instance.allowed)
        forbidden = lengths(instance.allowed) > 0
        forbidden[owner[instance.allowed.items == processor[owner]]] = False
        for task in _first(forbidden):
            name = problem.processor_ids[processor[task]]
            yield f"{quoted(ids[task])} may not run on processor {quoted(name)}."

    if len(earlier := instance.predecessors.items):
        later = owners(instance.predecessors)
        for arc in _first(start[later] + tolerance < end[earlier]):
            yield f"{quoted(ids[later[arc]])} starts before {quoted(ids[earlier[arc]])} ends."

    working = everyone[instance.duration > 0]
    for one, other in _overlaps(timing, working, processor[working], tolerance):
        where = problem.processor_ids[processor[one]]
        yield f"{quoted(ids[one])} and {quoted(ids[other])} overlap on processor {quoted(where)}."
    if len(instance.members.items):
        for one, other in _overlaps(timing, instance.members.items, owners(instance.members), tolerance):
            yield f"{quoted(ids[one])} and {quoted(ids[other])} exclude each other, but overlap."


def _first(wrong: Flags) -> list[int]:
    return list(wrong.nonzero()[0][:_MOST_OF_A_KIND].tolist())


def _overlaps(timing: Timing, tasks: Ints, lane: Ints, tolerance: float) -> list[tuple[int, int]]:
    """Pairs of `tasks` that share a lane and a moment."""
    start = timing.start[tasks]
    by_start = stable_order(start) if start.dtype == np.int64 else start.argsort()
    by_lane = by_start[stable_order(lane[by_start])]
    tasks, lane = tasks[by_lane], lane[by_lane]
    clash = (lane[1:] == lane[:-1]) & (start[by_lane[1:]] + tolerance < timing.end[tasks[:-1]])
    return [(tasks[place], tasks[place + 1]) for place in _first(clash)]
