"""Where each task may run, and for how long."""

from collections.abc import Sequence

import numpy as np

from lateless.errors import InvalidProblem
from lateless.instance.arrays import Floats, Ints, Lists, owners
from lateless.instance.choices import Choices
from lateless.problem.document import Document, Id
from lateless.problem.id_index import IdIndex
from lateless.problem.place import Place
from lateless.problem.times import Survey
from lateless.problem.validation import Numbers, no_processor, speed_classes
from lateless.time.ticks import LARGEST_IN_GRAINS, to_grains


def read_choices(
    document: Document, found: Survey, numbers: Numbers, allowed: Lists, processors: Sequence[Id], step: int
) -> Choices:
    speeds, speed_class = speed_classes(numbers.speed, len(numbers.duration))
    run_time = checked_grains(numbers.duration / speeds[:, None])
    # However short a task is on a fast processor, it must not turn into a milestone there.
    run_time = rounded_up(np.maximum(run_time, numbers.duration > 0), step)
    listed = run_time[speed_class[allowed.items], owners(allowed)]
    choices = Choices(run_time, speed_class, allowed, listed)
    own = [position for position in found.special if document.tasks[position].durations is not None]
    if not own:
        return choices
    task, processor = _named_processors(document, own, processors)
    times = checked_grains(numbers.durations)
    timed = np.bincount(task, times > 0, len(document.tasks))
    for position in task[(times == 0) & (timed[task] > 0)][:1].tolist():
        raise Place("task", document.tasks[position].id, position).fault(
            "durations",
            " takes no time on one processor and some on another. Leave out those on which it cannot run.",
        )
    return choices.replaced(task, processor, times)


def _named_processors(document: Document, own: list[int], processors: Sequence[Id]) -> tuple[Ints, Ints]:
    tasks = document.tasks
    names = [name for position in own for name in tasks[position].durations or ()]
    sizes = np.array([len(tasks[position].durations or ()) for position in own])
    if not sizes.all():
        position = own[sizes.argmin()]
        raise Place("task", tasks[position].id, position).fault(
            "durations", " has durations for no processor. Name one, or give a duration."
        )
    task, processor = np.repeat(own, sizes), IdIndex(processors).places(names)
    if processor[unknown := processor.argmin()] < 0:
        place = Place("task", tasks[task[unknown]].id, int(task[unknown]))
        raise place.fault("durations", f" has a duration on {no_processor(names[unknown], processors)}")
    return task, processor


def rounded_up(times: Ints, step: int) -> Ints:
    return -(-times // step) * step


def checked_grains(values: Floats) -> Ints:
    if abs(values).max(initial=0) > LARGEST_IN_GRAINS:
        raise InvalidProblem(
            f"A time is above {LARGEST_IN_GRAINS:.0e}, which is too large for a plan with these rules. "
            "Use a larger unit, or count from the start of the plan.",
            field="duration",
        )
    return to_grains(values)
