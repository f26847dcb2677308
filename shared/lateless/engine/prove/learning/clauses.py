"""Clauses over bound literals, propagated through two watched literals each."""

from typing import NamedTuple

import numpy as np

from lateless.engine.compiling.jit import State, inline, inner
from lateless.engine.prove.learning.trail import RUNNING, Trail, cite, conclude, is_false
from lateless.instance.arrays import Ints, Lists, gather, ints


class Tally(State):
    count: int
    watched: int


class Clauses(NamedTuple):
    """Clause c is `first[c]:first[c + 1]`. Watch 2c + i is on its literal i, for i of 0 and 1."""

    first: Ints
    view_at: Ints
    value_at: Ints
    levels: Ints  # how many decision levels a learned clause spanned; 0 for the model's own
    watches: Ints  # by view: the first watch to wake when it rises, or -1
    next_watch: Ints
    wake_at: Ints  # the bound at which the watched literal turns false
    tally: Tally


def new_clauses(sizes: Ints, view: Ints, value: Ints, views: int, room: int, literal_room: int) -> Clauses:
    """The given clauses, of two literals or more, with room for learned ones."""
    most = len(sizes) + room
    clauses = Clauses(
        first=np.empty(most + 1, np.int64),
        view_at=np.empty(len(view) + literal_room, np.int64),
        value_at=np.empty(len(view) + literal_room, np.int64),
        levels=ints(most),
        watches=ints(views),
        next_watch=np.empty(2 * most, np.int64),
        wake_at=np.empty(2 * most, np.int64),
        tally=Tally(),
    )
    _store(clauses, sizes, view, value)
    return clauses


def forget_half(clauses: Clauses) -> None:
    """Keeps the learned clauses that span the fewest levels. The search must be at the root."""
    levels = clauses.levels[: clauses.tally.count]
    learned = np.flatnonzero(levels)[::-1]
    useful = learned[levels[learned].argsort(kind="stable")]
    sizes = clauses.first[useful + 1] - clauses.first[useful]
    useful = useful[: min(len(useful) // 2, sizes.cumsum().searchsorted(sizes.sum() // 2))]
    kept = np.concatenate((np.flatnonzero(levels == 0), np.sort(useful)))
    view, sizes = gather(Lists(clauses.first, clauses.view_at), kept)
    value, _ = gather(Lists(clauses.first, clauses.value_at), kept)
    clauses.levels[: len(kept)] = levels[kept]
    _store(clauses, sizes, view, value)


def _store(clauses: Clauses, sizes: Ints, view: Ints, value: Ints) -> None:
    clauses.first[0] = 0
    sizes.cumsum(out=clauses.first[1 : len(sizes) + 1])
    clauses.view_at[: len(view)], clauses.value_at[: len(view)] = view, value
    clauses.watches.fill(-1)
    clauses.tally.count, clauses.tally.watched = len(sizes), 0


@inner
def watch_new_clauses(clauses: Clauses) -> None:
    for watch in range(2 * clauses.tally.watched, 2 * clauses.tally.count):
        _attach(clauses, watch)
    clauses.tally.watched = clauses.tally.count


@inline
def _attach(clauses: Clauses, watch: int) -> None:
    slot = clauses.first[watch >> 1] + (watch & 1)
    waker = clauses.view_at[slot] ^ 1
    clauses.next_watch[watch], clauses.wake_at[watch] = clauses.watches[waker], 1 - clauses.value_at[slot]
    clauses.watches[waker] = watch


@inline
def propagate_clauses(clauses: Clauses, trail: Trail, risen: int, before: int) -> None:
    """Visits the clauses that lost a watched literal as the view `risen` moved up from `before`."""
    view, value = clauses.view_at, clauses.value_at
    previous, following, now = -1, clauses.watches[risen], trail.bound[risen]
    while following >= 0 and trail.marks.status == RUNNING:
        watch, following = following, clauses.next_watch[following]
        trail.marks.steps += 1
        first = clauses.first[watch >> 1]
        lost, other = first + (watch & 1), first + 1 - (watch & 1)
        if not before < clauses.wake_at[watch] <= now or trail.bound[view[other]] >= value[other]:
            previous = watch
            continue
        spare, end = first + 2, clauses.first[(watch >> 1) + 1]
        while spare < end and is_false(trail, view[spare], value[spare]):
            spare += 1
        trail.marks.steps += 3 + (spare - first) // 2
        if spare < end:
            if previous < 0:
                clauses.watches[risen] = following
            else:
                clauses.next_watch[previous] = following
            view[lost], view[spare] = view[spare], view[lost]
            value[lost], value[spare] = value[spare], value[lost]
            _attach(clauses, watch)
        else:
            previous = watch
            for slot in range(first, end):
                if slot != other:
                    cite(trail, view[slot] ^ 1, 1 - value[slot])
            conclude(trail, view[other], value[other], False)
