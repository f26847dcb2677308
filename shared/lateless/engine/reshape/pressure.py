"""Dues to steer by, which are earlier than those that bounds may use."""

from lateless.engine.reshape.windows import Windows, tighten
from lateless.instance.arrays import Ints
from lateless.instance.model import Instance


def pressing_dues(instance: Instance, due: Ints, wait: int) -> Ints:
    """Leaves each later task of a chain the time to `wait` for a processor, as on a busy floor it must."""
    windows = Windows(instance.release.copy(), due.copy())
    if len(instance.successors.items):
        tighten(instance._replace(duration=instance.duration + wait * (instance.duration > 0)), windows)
    return windows.due
