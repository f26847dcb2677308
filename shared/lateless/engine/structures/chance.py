"""Random numbers that are the same on every machine (SplitMix64)."""

import numpy as np

from lateless.engine.compiling.jit import State, inline


class Chance(State):
    position: int


def new_chance(seed: int, stream: int = 0) -> Chance:
    """`stream` gives each method its own numbers from one seed."""
    chance = Chance()
    chance.position = (seed * 0x2545F4914F6CDD1D + stream * 0x632BE59BD9B4E019) % 2**63
    return chance


@inline
def below(chance: Chance, limit: int) -> int:
    """A number from 0 to `limit - 1`."""
    bits = np.uint64(chance.position) + np.uint64(0x9E3779B97F4A7C15)
    chance.position = np.int64(bits)  # type: ignore[assignment]
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    bits ^= bits >> np.uint64(31)
    if limit < 1 << 31:
        # Scaling is several times quicker than a division.
        return np.int64((bits >> np.uint64(32)) * np.uint64(limit) >> np.uint64(32))  # type: ignore[return-value]
    return np.int64(bits % np.uint64(limit))  # type: ignore[return-value]


@inline
def exponential(dice: int) -> float:
    """Near an exponential draw from random bits, with no function that differs by machine."""
    halvings, fraction = dice >> 8, (dice & 255) / 256
    while halvings & 1:
        halvings, fraction = halvings >> 1, fraction + 1
    return fraction
