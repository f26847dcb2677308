"""Looks for the interval in which a supply falls shortest of what its tasks need."""

from typing import NamedTuple

import numpy as np

from lateless.instance.arrays import Floats, Ints, stable_order
from lateless.instance.chains import Reach
from lateless.problem.encoded import EncodedProblem
from lateless.result.bottleneck.claims import Claim, exceeds
from lateless.result.bottleneck.supplies import Supply, changeovers, offered

_OPENINGS = 4
_CLOSINGS = 200
_ROUNDS = 3
_PROBES = 64


class _Intervals(NamedTuple):
    """Each holds all the work of the tasks that are released from `opens` on and due by `closes`."""

    opens: Ints
    closes: Ints
    work: Floats


def worst_shortage(
    encoded: EncodedProblem, supply: Supply, reach: Reach, lateness: int, *, raises: bool
) -> tuple[Claim, int] | None:
    """An interval that is overfull at `lateness`. If it `raises`, at the greatest lateness that it finds."""
    assert encoded.world
    opens, closes, work = _intervals(encoded, supply, reach)
    worst = None
    for _ in range(_ROUNDS if raises else 1):
        room = offered(encoded.world, supply, opens, closes + lateness + (worst is not None))
        if not exceeds(work, room).any():
            break
        worst = int((work - room).argmax())
        step = max(1, encoded.instance.horizon // _PROBES) * raises
        while step:
            trials = lateness + step * np.arange(1, _PROBES + 1)
            room = offered(encoded.world, supply, np.full(_PROBES, opens[worst]), closes[worst] + trials)
            lateness += step * int(exceeds(work[worst], room).sum())
            step = -(-step // _PROBES) * (step > 1)
    if worst is None:
        return None
    start, end = int(opens[worst]), int(closes[worst])
    tasks = supply.tasks[(reach.release[supply.tasks] >= start) & (reach.due[supply.tasks] <= end)]
    return Claim(
        tasks, reach.release[tasks], reach.due[tasks] + lateness, start, end + lateness, False, supply
    ), lateness


def _intervals(encoded: EncodedProblem, supply: Supply, reach: Reach) -> _Intervals:
    by_due = stable_order(reach.due[supply.tasks])
    releases, parts = np.unique(reach.release[supply.tasks]), []
    for opens in releases[:: -(-len(releases) // _OPENINGS)].tolist():
        places = by_due[reach.release[supply.tasks[by_due]] >= opens]
        tasks = supply.tasks[places]
        work, due = encoded.instance.duration[tasks] * supply.amount[places], reach.due[tasks]
        if supply.kind == "setups" and encoded.rules:
            work += changeovers(encoded.rules.setups, tasks, supply.holders)
        last = np.flatnonzero(np.append(due[1:] > due[:-1], True))
        last = last[:: -1 - len(last) // _CLOSINGS]
        parts.append((np.full(len(last), opens), due[last], work.cumsum()[last]))
    return _Intervals(*(np.concatenate(column) for column in zip(*parts, strict=True)))
