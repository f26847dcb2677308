"""The variables' bounds, and the record of why each one moved.

Variable x has two views: 2x is x and 2x + 1 is −x. Only lower bounds are kept, and a literal is
`view ≥ value`. Its negation is `view ^ 1 ≥ 1 − value`. A yes-or-no variable runs from 0 to 1.

A reason is a list of true literals. Callers `cite` them, then `conclude` or `fail`.
"""

from typing import NamedTuple

import numpy as np

from lateless.engine.compiling.jit import State, inline
from lateless.instance.arrays import Flags, Ints, ints

RUNNING, CONFLICT, FULL = range(3)
# The views of variable 0, which is always 1.
YES, NO = 0, 1


class Marks(State):
    size: int
    propagated: int
    level: int
    cited: int
    status: int
    steps: int


class Trail(NamedTuple):
    """Entry e moved `view_at[e]` from `before[e]` to `after[e]`; its reason is `reason[e]:reason[e + 1]`."""

    bound: Ints  # by view
    latest: Ints  # by view: the entry that moved it last, or -1
    view_at: Ints
    before: Ints
    after: Ints
    earlier: Ints  # the entry that moved the same view before, or -1
    level: Ints
    slides: Flags  # whether the reason's first literal may be weakened along with the conclusion
    reason: Ints
    reason_view: Ints
    reason_value: Ints
    level_start: Ints
    marks: Marks


def new_trail(bound: Ints, entries: int, citations: int) -> Trail:
    def by_entry() -> Ints:
        return np.empty(entries + 1, np.int64)

    reason = by_entry()
    reason[0] = 0
    return Trail(
        bound=bound,
        latest=ints(len(bound), -1),
        view_at=by_entry(),
        before=by_entry(),
        after=by_entry(),
        earlier=by_entry(),
        level=by_entry(),
        slides=np.empty(entries + 1, np.bool_),
        reason=reason,
        reason_view=np.empty(citations, np.int64),
        reason_value=np.empty(citations, np.int64),
        level_start=by_entry(),
        marks=Marks(),
    )


@inline
def truth(view: int) -> int:
    """The value from which a view of a yes-or-no variable is true."""
    return 1 - (view & 1)


@inline
def is_false(trail: Trail, view: int, value: int) -> bool:
    return trail.bound[view ^ 1] > -value


@inline
def cite(trail: Trail, view: int, value: int) -> None:
    # Past the end it overwrites the last slot, and `conclude` or `fail` gives up.
    slot = min(trail.marks.cited, len(trail.reason_view) - 1)
    trail.reason_view[slot], trail.reason_value[slot] = view, value
    trail.marks.cited += 1


@inline
def fail(trail: Trail) -> None:
    """The cited literals cannot all hold."""
    trail.marks.status = CONFLICT if trail.marks.cited <= len(trail.reason_view) else FULL


@inline
def conclude(trail: Trail, view: int, value: int, slides: bool) -> None:
    """The cited literals imply `view ≥ value`, which is news."""
    marks = trail.marks
    entry = marks.size
    if entry + 2 >= len(trail.view_at) or marks.cited >= len(trail.reason_view):
        marks.status = FULL
    elif is_false(trail, view, value):
        if slides:
            trail.reason_value[trail.reason[entry]] -= value + trail.bound[view ^ 1] - 1
        cite(trail, view ^ 1, trail.bound[view ^ 1] if slides else 1 - value)
        marks.status = CONFLICT
    else:
        trail.view_at[entry], trail.before[entry], trail.after[entry] = view, trail.bound[view], value
        trail.earlier[entry], trail.level[entry], trail.slides[entry] = (
            trail.latest[view],
            marks.level,
            slides,
        )
        if marks.level == 0:
            # What holds at the root needs neither a reason nor an entry to look it up.
            marks.cited = 0
        else:
            trail.latest[view] = entry
        trail.bound[view], trail.reason[entry + 1] = value, marks.cited
        marks.size += 1


@inline
def entry_for(trail: Trail, view: int, value: int) -> int:
    """The entry that made a true literal true, or -1 if it holds at the root."""
    entry = trail.latest[view]
    while entry >= 0 and trail.before[entry] >= value:
        entry = trail.earlier[entry]
    return entry
