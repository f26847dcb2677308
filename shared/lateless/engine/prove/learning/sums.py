"""Constraints that a sum of views, each with a positive weight, is at most a number."""

from typing import NamedTuple

from lateless.engine.compiling.jit import inline
from lateless.engine.prove.learning.trail import RUNNING, Trail, cite, conclude, fail
from lateless.instance.arrays import IntGrid, Ints

VIEW, WEIGHT = range(2)


class Sums(NamedTuple):
    first: Ints
    terms: IntGrid
    most: Ints


@inline
def propagate_sums(sums: Sums, trail: Trail) -> None:
    terms, bound = sums.terms, trail.bound
    trail.marks.steps += len(terms)
    for index in range(len(sums.most)):
        low, high, room = sums.first[index], sums.first[index + 1], sums.most[index]
        for term in range(low, high):
            room -= terms[term, WEIGHT] * bound[terms[term, VIEW]]
        if room < 0:
            _cite_others(sums, trail, index, -1, -room - 1)
            fail(trail)
        for term in range(low, high):
            view, weight = terms[term, VIEW], terms[term, WEIGHT]
            if trail.marks.status != RUNNING:
                return
            if weight * (-bound[view ^ 1] - bound[view]) > room:
                _cite_others(sums, trail, index, term, weight - 1 - room % weight)
                conclude(trail, view ^ 1, -bound[view] - room // weight, False)


@inline
def _cite_others(sums: Sums, trail: Trail, index: int, spared: int, excess: int) -> None:
    """Their bounds, but for the latest rises that add up to no more than `excess`."""
    trail.marks.steps += sums.first[index + 1] - sums.first[index]
    for term in range(sums.first[index], sums.first[index + 1]):
        view, weight = sums.terms[term, VIEW], sums.terms[term, WEIGHT]
        entry = trail.latest[view] if term != spared else -1
        while entry >= 0 and weight * (trail.after[entry] - trail.before[entry]) <= excess:
            excess -= weight * (trail.after[entry] - trail.before[entry])
            entry = trail.earlier[entry]
        if entry >= 0:
            cite(trail, view, trail.after[entry])
