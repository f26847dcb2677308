"""Bounds on total tardiness that cost a few sorts."""

import numpy as np

from lateless.engine.reshape.windows import Windows
from lateless.instance.arrays import Ints
from lateless.instance.model import Instance

_WEIGHT_LAYERS = 3
# Far more than the error of the few float operations behind a time.
_ROUNDING = 1 - 1e-12


def quick_bound(instance: Instance, windows: Windows) -> int:
    """What each task is late on its own, plus what queueing for the processors must add.

    Weighted tardiness is a sum of layers: the plain tardiness of the tasks that weigh at least w,
    for each w. A few of those layers are bounded, each standing in for the lighter ones.
    """
    earliest_end = windows.release + instance.duration
    bound = int(np.maximum(earliest_end - instance.due, 0) @ instance.weight)
    due = np.maximum(instance.due, earliest_end)
    weight = instance.weight * ((instance.duration > 0) & (due < instance.horizon))
    pace, covered = work_per_tick(instance), 0
    for layer in _layers(weight[weight > 0]):
        tasks = weight >= layer
        begin = int(windows.release[tasks].min())
        bound += (layer - covered) * _queueing(instance.run_time[-1][tasks], due[tasks] - begin, pace)
        covered = layer
    return bound


def makespan_bound(instance: Instance, windows: Windows) -> int:
    """The longest chain, or all work spread evenly."""
    spread = _time_for(instance.run_time[-1].sum(keepdims=True), work_per_tick(instance))
    return max(int((windows.release + instance.duration).max()), int(windows.release.min() + spread[0]))


def work_per_tick(instance: Instance) -> float:
    """The most that all processors get done in a tick, in ticks of the fastest."""
    counts = np.bincount(instance.speed_class).tolist()
    pace = counts.pop()
    for count, slower in zip(counts, instance.run_time, strict=False):
        pace += count * float((instance.run_time[-1] / np.maximum(slower, 1)).max()) / _ROUNDING
    return pace


def _layers(weight: Ints) -> list[int]:
    if not len(weight):
        return []
    ranked = np.sort(weight)
    return sorted(set(ranked[np.arange(_WEIGHT_LAYERS) * len(ranked) // _WEIGHT_LAYERS].tolist()))


def _queueing(work: Ints, due: Ints, pace: float) -> int:
    """The k-th task to end waits for the k shortest, and at best it has the k-th due."""
    work.sort()
    due.sort()
    return int(np.maximum(_time_for(work.cumsum(), pace) - due, 0).sum())


def _time_for(work: Ints, pace: float) -> Ints:
    if isinstance(pace, int):
        return -(-work // pace)
    return np.ceil(work / pace * _ROUNDING).astype(np.int64)
