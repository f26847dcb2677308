"""Chooses the next decision: the variable most involved in recent conflicts, toward its last value."""

from typing import NamedTuple

from lateless.engine.compiling.jit import State, inline, inner
from lateless.engine.prove.learning.trail import RUNNING, Trail, conclude
from lateless.engine.structures.min_tree import first_within, least_key, new_tree, set_key
from lateless.engine.structures.primitives import NEVER
from lateless.instance.arrays import Flags, Ints, ints

_FIRST_BUMP = 1 << 20


class Pace(State):
    bump: int


class Branching(NamedTuple):
    """All by variable."""

    decidable: Flags
    activity: Ints
    by_activity: Ints  # a tree keyed by minus the activity; fixed variables drop out lazily
    split: Ints  # the threshold that its last conflict was about
    preferred: Ints
    pace: Pace


def new_branching(decidable: Flags, activity: Ints) -> Branching:
    pace = Pace()
    pace.bump = _FIRST_BUMP
    count = len(decidable)
    return Branching(decidable, activity, new_tree(count), ints(count, NEVER), ints(count), pace)


@inline
def bump(branching: Branching, view: int, value: int) -> None:
    """Its key in the tree is renewed when one of its bounds is undone."""
    branching.activity[view >> 1] += branching.pace.bump
    branching.split[view >> 1] = 1 - value if view & 1 else value


@inner
def requeue_all(branching: Branching) -> None:
    for variable in range(len(branching.activity)):
        if branching.decidable[variable]:
            set_key(branching.by_activity, variable, -branching.activity[variable])


@inline
def decay(branching: Branching) -> None:
    branching.pace.bump += branching.pace.bump // 20
    if branching.pace.bump > _FIRST_BUMP << 24:
        branching.pace.bump >>= 24
        for variable in range(len(branching.activity)):
            branching.activity[variable] >>= 24
        requeue_all(branching)


@inner
def decide(branching: Branching, trail: Trail) -> bool:
    """Opens a level with a decision. Says False if every decidable variable is fixed."""
    tree, marks = branching.by_activity, trail.marks
    while least_key(tree) < NEVER:
        variable = first_within(tree, least_key(tree), 0)
        low, high = trail.bound[2 * variable], -trail.bound[2 * variable + 1]
        marks.steps += 12
        if low == high:
            set_key(tree, variable, NEVER)
            continue
        split, preferred = branching.split[variable], min(max(branching.preferred[variable], low), high)
        if not low < split <= high:
            split = preferred + (preferred == low)
        trail.level_start[marks.level] = marks.size
        marks.level += 1
        if preferred >= split:
            conclude(trail, 2 * variable, split, False)
        else:
            conclude(trail, 2 * variable + 1, 1 - split, False)
        return True
    return False


@inner
def undo_to(branching: Branching, trail: Trail, level: int) -> None:
    marks = trail.marks
    size = trail.level_start[level] if level < marks.level else marks.size
    marks.steps += 4 * (marks.size - size)
    for entry in range(marks.size - 1, size - 1, -1):
        view = trail.view_at[entry]
        variable = view >> 1
        if branching.decidable[variable]:
            low, high = trail.bound[2 * variable], -trail.bound[2 * variable + 1]
            branching.preferred[variable] = min(max(branching.preferred[variable], low), high)
            set_key(branching.by_activity, variable, -branching.activity[variable])
        trail.bound[view], trail.latest[view] = trail.before[entry], trail.earlier[entry]
    marks.size, marks.propagated, marks.level = size, min(size, marks.propagated), level
    marks.cited, marks.status = trail.reason[size], RUNNING
