"""Remembers partial schedules, to drop those that an earlier one of the same tasks dominates.

This is theorem 5 of Yalaoui and Chu. If a rival leaves nothing free more than Δ later, the rest of
the schedule can follow it with a delay of Δ, which costs at most Δ times the weight that is left.

The entries form a ring, so memory is bounded and the oldest are forgotten first.
"""

from typing import NamedTuple

import numpy as np

from lateless.engine.compiling.jit import State, inline, inner
from lateless.instance.arrays import IntGrid, Ints, ints

_MOST_WORDS = 1 << 23  # 64 MiB
_MOST_RIVALS = 24
_BITS = 62
_OLDER, _COST, _HEADER = range(3)


class _Serials(State):
    newest: int
    forgotten: int


class Memory(NamedTuple):
    placed: Ints  # the current partial schedule's tasks, a bit each
    newest: Ints  # the serial number of an entry, by hash
    entries: IntGrid  # the header, `placed`, then the times
    serials: _Serials


def new_memory(tasks: int, times: int) -> Memory:
    words = tasks // _BITS + 1
    width = _HEADER + words + times
    bits = min(tasks + 3, max(_MOST_WORDS // width, 2).bit_length() - 1)
    return Memory(ints(words), ints(1 << bits), np.empty((1 << bits, width), np.int64), _Serials())


def forget(memory: Memory) -> None:
    memory.placed.fill(0)
    memory.serials.forgotten = memory.serials.newest


@inline
def toggle(memory: Memory, task: int) -> None:
    memory.placed[task // _BITS] ^= 1 << (task % _BITS)


@inner
def is_dominated(memory: Memory, times: Ints, cost: int, delay_cost: int) -> bool:
    """Whether a rival is at least as good. If none is, this schedule is remembered.

    A negative `delay_cost` forbids any delay.
    """
    placed, serials, mask = memory.placed, memory.serials, len(memory.newest) - 1
    bucket = 0
    for word in placed:
        bucket = (bucket ^ word) * 0x2545F4914F6CDD1D
        bucket ^= bucket >> 32
    bucket &= mask
    serial = memory.newest[bucket]
    for _ in range(_MOST_RIVALS):
        if serial <= max(serials.forgotten, serials.newest - mask):
            break
        rival = memory.entries[serial & mask]
        lead = cost - rival[_COST]
        if lead >= 0 and _can_stand_in(rival[_HEADER:], placed, times, lead, delay_cost):
            return True
        serial = rival[_OLDER]
    serials.newest += 1
    entry = memory.entries[serials.newest & mask]
    entry[_OLDER], entry[_COST] = memory.newest[bucket], cost
    for index in range(len(placed) + len(times)):
        entry[_HEADER + index] = placed[index] if index < len(placed) else times[index - len(placed)]
    memory.newest[bucket] = serials.newest
    return False


@inline
def _can_stand_in(rival: Ints, placed: Ints, times: Ints, lead: int, delay_cost: int) -> bool:
    for index in range(len(times)):
        delay = rival[len(placed) + index] - times[index]
        if delay > 0 and (delay_cost < 0 or delay * delay_cost > lead):
            return False
    for index in range(len(placed)):  # noqa: SIM110
        if rival[index] != placed[index]:
            return False
    return True
