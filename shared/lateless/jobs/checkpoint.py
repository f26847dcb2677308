"""A search's best plan and bound as Redis holds them.

A checkpoint is the engine's arrays, since a result document costs a hundred times as much to make. A
gateway turns it into a result when one is asked for, and another worker goes on from it.
"""

from typing import NamedTuple

import msgspec
import numpy as np

from lateless.instance.arrays import Ints
from lateless.instance.model import Plan
from lateless.problem import Problem
from lateless.result import Bottleneck, Progress, Result, SearchReport, StoppedBy
from lateless.result.assembly import checked_result
from lateless.result.bottleneck.explain import Reason


class Checkpoint(NamedTuple):
    plan: Plan
    lanes: Ints
    """The processors that are shown, which differ from the engine's where they are unlimited."""
    bound: int
    reason: Reason | None

    def result(self, problem: Problem, saved: Progress, stopped_by: StoppedBy) -> Result:
        report = SearchReport(problem.options.algorithm, saved.iterations, saved.seconds, stopped_by)
        return checked_result(problem, Plan(self.plan.start, self.lanes), self.bound, self.reason, report)


class _Packed(msgspec.Struct):
    units: str
    start: bytes
    processor: bytes
    lanes: bytes | None
    bound: int
    bottleneck: Bottleneck | None
    # As text, since the exact value's ticks may pass 64 bits.
    bottleneck_bound: str


def pack_checkpoint(problem: Problem, checkpoint: Checkpoint) -> bytes:
    (start, processor), lanes, bound, reason = checkpoint
    return msgspec.msgpack.encode(
        _Packed(
            _units(problem),
            start.astype("<i8", copy=False).tobytes(),
            processor.astype("<i4").tobytes(),
            None if lanes is processor else lanes.astype("<i4").tobytes(),
            bound,
            reason.bottleneck if reason else None,
            str(reason.bound if reason else 0),
        )
    )


def unpack_checkpoint(problem: Problem, packed: bytes) -> Checkpoint | None:
    """None if another release wrote it in other ticks, in which its bound would be false."""
    try:
        found = msgspec.msgpack.decode(packed, type=_Packed)
    except msgspec.DecodeError:
        return None
    if found.units != _units(problem):
        return None
    start = np.frombuffer(found.start, "<i8").astype(np.int64)
    processor, lanes = (
        np.frombuffer(data, "<i4").astype(np.int64)
        for data in (found.processor, found.lanes or found.processor)
    )
    reason = Reason(found.bottleneck, int(found.bottleneck_bound)) if found.bottleneck else None
    return Checkpoint(Plan(start, processor), lanes, found.bound, reason)


def _units(problem: Problem) -> str:
    encoded = problem.encoded
    scales = (f"{scale.numerator}/{scale.denominator}" for scale in (encoded.scale, encoded.value_scale))
    return " ".join([problem.objective, str(len(encoded.task_ids)), *scales])
