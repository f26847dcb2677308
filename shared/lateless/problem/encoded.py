"""A valid problem as arrays, with all that leads back to its ids and units."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from lateless.instance.arrays import Flags, FloatGrid, Floats, Ints
from lateless.instance.model import Instance
from lateless.instance.rules import Rules
from lateless.problem.document import Document, Id
from lateless.problem.rules.assembly import World
from lateless.time.clock import Clock
from lateless.time.ticks import Scale


class EncodedProblem(NamedTuple):
    """What the solver, the checker, the charts and the writers see of a `Problem`."""

    instance: Instance
    rules: Rules | None  # None where the instance says it all
    scale: Scale
    speed: Floats
    due: Ints  # as given, whatever the objective
    has_due: Flags  # and is not finished
    counts: Flags  # in the objective
    weight: Ints  # exact, in units of `weight_scale`; 0 without a due, except for flow time
    weight_scale: Scale
    value_scale: Scale  # of the engine's objective values and bounds
    document: Document
    task_ids: Sequence[Id]
    clock: Clock
    world: World | None  # None for a document with none of the wider rules

    @property
    def now(self) -> float:
        """As one of the clock's numbers."""
        return float(self.clock.from_grains(np.array(self.world.past.now))) if self.world else 0

    def time_off(
        self,
        opens: float,
        closes: float,
        processor: int | None = None,
        task: int | None = None,
        most: int = 2000,
    ) -> FloatGrid:
        """The first `most` stretches of time off between two of the clock's numbers, as rows of two.

        They are the plan's, with those of a processor and of a task's resources where these are given.
        """
        if not self.world:
            return np.zeros((0, 2))
        calendars = self.world.calendars
        needs = 0 if task is None else int(calendars.needs[task])
        calendar = calendars.of(needs, 0 if processor is None else int(calendars.keeps[processor]))
        first, last = self.clock.to_grains(np.array([opens, closes], np.float64)).tolist()
        return self.clock.from_grains(calendar.time_off(first, last, most))
