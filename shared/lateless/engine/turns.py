"""Shares the work between methods by counted steps, so that a run can be repeated."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from lateless.engine.search import Search, Steps

# What a slice costs in Python, besides the steps that it reports.
_OVERHEAD = 3000


class Turn(NamedTuple):
    method: Callable[[Search], Steps]
    share: float
    wait: int = 0  # steps that a method of share 1 gets first


def take_turns(search: Search, turns: Sequence[Turn]) -> Steps:
    """Runs whichever method is furthest behind its share, until the search is settled.

    A slice that improves the value or the bound is not charged, and earns a bonus.
    """
    running = {turn.method(search): turn.share for turn in turns}
    clock = {method: float(turn.wait) for method, turn in zip(running, turns, strict=True)}
    while clock and not search.proven:
        method = min(clock, key=clock.__getitem__)
        gap = search.value - search.lower_bound
        steps = next(method, None)
        if steps is None:
            del clock[method]
        steps = (steps or 0) + _OVERHEAD
        if method in clock:
            gained = 1 - (search.value - search.lower_bound) / gap
            clock[method] += steps / running[method] * (1 - min(4.0, 40 * gained))
        yield steps
