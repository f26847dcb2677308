"""A valid problem as arrays, with all that leads back to its ids and units."""

from collections.abc import Sequence
from typing import NamedTuple

from lateless.instance.arrays import Flags, Floats, Ints
from lateless.instance.model import Instance
from lateless.problem.document import Document, Id
from lateless.time.clock import Clock
from lateless.time.ticks import Scale


class EncodedProblem(NamedTuple):
    """What the solver, the checker, the charts and the writers see of a `Problem`."""

    instance: Instance
    scale: Scale
    speed: Floats
    due: Ints  # as given, whatever the objective
    has_due: Flags
    weight: Ints  # exact, in units of `weight_scale`
    weight_scale: Scale
    value_scale: Scale  # of the engine's objective values and bounds
    document: Document
    task_ids: Sequence[Id]
    clock: Clock
