"""Dues to steer by, which are earlier than those that bounds may use."""

import numpy as np

from lateless.engine.reshape.windows import Windows, tighten
from lateless.engine.structures.primitives import NEVER
from lateless.instance.arrays import Ints
from lateless.instance.model import Instance


def pressing_dues(instance: Instance, due: Ints, wait: int) -> Ints:
    """Leaves each later task of a chain the time to `wait` for a processor, as on a busy floor it must."""
    windows = Windows(instance.release.copy(), due.copy())
    if len(instance.successors.items):
        tighten(instance._replace(duration=instance.duration + wait * (instance.duration > 0)), windows)
    return windows.due


def pressing_dues_in_shifts(instance: Instance, due: Ints, wait: int, start: Ints, pause: int) -> Ints:
    """The same on a clock that stops after `pause` without a `start`, so a chain counts on no weekend."""
    moments = np.unique(start)
    room = np.append(np.minimum(np.diff(moments), pause), NEVER)
    readings = np.append(0, room[:-1].cumsum())

    def carried(times: Ints, source: Ints, target: Ints) -> Ints:
        last = np.maximum(source.searchsorted(times, "right") - 1, 0)
        return target[last] + np.minimum(times - source[last], room[last])

    pressing = pressing_dues(instance, carried(due, moments, readings), wait)
    return np.minimum(carried(pressing, readings, moments), due)
