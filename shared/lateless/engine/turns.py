"""Shares the work between methods by counted steps, so that a run can be repeated."""

from collections.abc import Callable, Iterable
from typing import NamedTuple

from lateless.engine.search import Steps

# What a slice costs in Python, besides the steps that it reports.
_OVERHEAD = 4000


class Turn(NamedTuple):
    steps: Steps
    share: float
    wait: int = 0  # steps that a method of share 1 gets first
    earns: bool = True  # more turns by narrowing the gap


def take_turns(turns: Iterable[Turn], gap: Callable[[], float]) -> Steps:
    """Runs whichever method is furthest behind its share, until `gap` is closed or all have ended.

    A slice that narrows the gap is not charged, and earns a bonus.
    """
    clock = {turn: float(turn.wait) for turn in turns}
    while clock and (before := gap()) > 0:
        turn = min(clock, key=clock.__getitem__)
        steps = next(turn.steps, None)
        if steps is None:
            del clock[turn]
        steps = (steps or 0) + _OVERHEAD
        if turn in clock:
            gained = (1 - gap() / before) * turn.earns
            clock[turn] += steps / turn.share * (1 - min(4.0, 40 * gained))
        yield steps
