"""Turns a conflict into a clause: the first unique implication point, with implied literals left out."""

from typing import NamedTuple

import numpy as np

from lateless.engine.compiling.jit import inline, inner
from lateless.engine.prove.learning.branching import Branching, bump
from lateless.engine.prove.learning.clauses import Clauses
from lateless.engine.prove.learning.trail import Trail, entry_for
from lateless.engine.structures.primitives import NEVER
from lateless.instance.arrays import Ints, ints

_UNMARKED = -NEVER


class Analysis(NamedTuple):
    needed: Ints  # by entry: the value of its literal that the conflict rests on
    strongest: Ints  # by view: its latest marked entry, or -1
    marked: Ints


def new_analysis(trail: Trail) -> Analysis:
    return Analysis(
        ints(len(trail.view_at), _UNMARKED), ints(len(trail.bound), -1), np.empty_like(trail.view_at)
    )


@inner
def learn(analysis: Analysis, trail: Trail, branching: Branching, clauses: Clauses) -> int:
    """Writes a clause after the last one, its asserting literal first and the next to turn false second.

    Returns the level at which it asserts, or -1 if the conflict holds at the root.
    """
    needed, marked = analysis.needed, analysis.marked
    first, end, slide = trail.reason[trail.marks.size], trail.marks.cited, 0
    level = 0
    for slot in range(first, end):
        cause = entry_for(trail, trail.reason_view[slot], trail.reason_value[slot])
        level = max(level, trail.level[cause] if cause >= 0 else 0)
    if level == 0:
        return -1
    entry, unresolved, older = trail.marks.size, 0, 0
    while True:
        trail.marks.steps += 4 * (end - first)
        for slot in range(first, end):
            view, value = trail.reason_view[slot], trail.reason_value[slot] - (slide if slot == first else 0)
            cause = entry_for(trail, view, value)
            if cause < 0:
                continue
            if needed[cause] == _UNMARKED:
                bump(branching, view, value)
                if trail.level[cause] == level:
                    unresolved += 1
                else:
                    marked[older], older = cause, older + 1
                    analysis.strongest[view] = max(analysis.strongest[view], cause)
            needed[cause] = max(needed[cause], value)
        entry -= 1
        while needed[entry] == _UNMARKED:
            entry -= 1
        value, needed[entry] = needed[entry], _UNMARKED
        unresolved -= 1
        if unresolved == 0:
            return _write_clause(analysis, trail, clauses, trail.view_at[entry], value, older)
        first, end = trail.reason[entry], trail.reason[entry + 1]
        slide = trail.after[entry] - value if trail.slides[entry] else 0


@inline
def _write_clause(
    analysis: Analysis, trail: Trail, clauses: Clauses, view: int, value: int, older: int
) -> int:
    clause = clauses.tally.count
    first = clauses.first[clause]
    clauses.view_at[first], clauses.value_at[first] = view ^ 1, 1 - value
    end, level, seen_levels, levels = first + 1, 0, 0, 1
    for entry in analysis.marked[:older]:
        if trail.view_at[entry] == view or analysis.strongest[trail.view_at[entry]] != entry:
            continue
        if _is_implied(analysis, trail, entry):
            continue
        slot = first + 1 if trail.level[entry] > level else end
        clauses.view_at[end], clauses.value_at[end] = clauses.view_at[slot], clauses.value_at[slot]
        clauses.view_at[slot], clauses.value_at[slot] = trail.view_at[entry] ^ 1, 1 - analysis.needed[entry]
        end, level = end + 1, max(level, trail.level[entry])
        bit = 1 << trail.level[entry] % 63
        levels, seen_levels = levels + (seen_levels & bit == 0), seen_levels | bit
    for entry in analysis.marked[:older]:
        analysis.needed[entry], analysis.strongest[trail.view_at[entry]] = _UNMARKED, -1
    clauses.first[clause + 1], clauses.levels[clause] = end, levels
    return level


@inline
def _is_implied(analysis: Analysis, trail: Trail, entry: int) -> bool:
    """Whether earlier literals of the clause already cover the entry's reason. A decision has none."""
    first, end = trail.reason[entry], trail.reason[entry + 1]
    slide = trail.after[entry] - analysis.needed[entry] if trail.slides[entry] else 0
    for slot in range(first, end):
        view, value = trail.reason_view[slot], trail.reason_value[slot] - (slide if slot == first else 0)
        cover = analysis.strongest[view]
        if (
            not (0 <= cover < entry and analysis.needed[cover] >= value)
            and entry_for(trail, view, value) >= 0
        ):
            return False
    return end > first
