"""A validated problem."""

import copy
from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property
from typing import Any

import msgspec

from lateless.errors import InvalidProblem
from lateless.problem import validation
from lateless.problem.algorithms import require_fit
from lateless.problem.conversion import PLAN_FIELDS, collector_paused, overridden, to_document
from lateless.problem.document import Document, Id, Objective, Options, Processor, Task
from lateless.problem.encoded import EncodedProblem
from lateless.problem.encoding import Encoding, encode
from lateless.problem.meta import with_portable_meta
from lateless.problem.timeline import Timeline, in_unit, lay_out, target_number
from lateless.time.clock import Clock
from lateless.time.ticks import Scale


class Problem:
    """Tasks, processors, an objective and options that are known to have a schedule.

        Problem([Task("fetch", 3, due=4), {"id": "build", "duration": 5, "after": ["fetch"]}], processors=2)

    The arguments are the fields of the problem document. `overrides` are its `objective`, `start`,
    `timezone`, `unit` and `date_order`, and any option, such as `time_limit=2`. Times may be numbers,
    text, dates or timedeltas. What is not valid raises InvalidProblem.

    A problem does not change; `replace` makes another.
    """

    objective: Objective  # the document's, or the default for its tasks
    options: Options
    processor_ids: Sequence[Id]
    warnings: tuple[str, ...]  # what was assumed or has no effect; a result repeats them
    encoded: EncodedProblem  # for the rest of the library; it may change between releases

    def __init__(
        self,
        tasks: Iterable[Task | Mapping[str, Any]],
        processors: int | Iterable[Processor | Mapping[str, Any] | str] | None = None,
        *,
        exclusions: Iterable[Iterable[Id]] = (),
        options: Options | Mapping[str, Any] | None = None,
        **overrides: Any,
    ) -> None:
        document = {"tasks": tasks, "exclusions": exclusions, "options": {} if options is None else options}
        self._load(document, {"processors": processors, **overrides})

    @classmethod
    def from_dict(cls, document: Mapping[str, Any], /, **overrides: Any) -> "Problem":
        """The problem of a document. `overrides` win over it, as in `replace`."""
        problem = cls.__new__(cls)
        problem._load(document, overrides)
        return problem

    def to_dict(self) -> dict[str, Any]:
        """The problem document, with dates and durations as they were given and without defaults."""
        with collector_paused():
            document: dict[str, Any] = msgspec.msgpack.decode(msgspec.msgpack.encode(self.encoded.document))
        return document

    def replace(self, /, **overrides: Any) -> "Problem":
        """The same tasks with other `processors`, `objective`, `start`, `timezone`, `unit` or options."""
        document = overridden(self.encoded.document, overrides)
        twin = copy.copy(self)
        twin.warnings = tuple(warning for warning in self.warnings if warning not in self._own_warnings)
        if all(getattr(document, name) == getattr(self.encoded.document, name) for name in PLAN_FIELDS):
            twin._set_options(document)
        else:
            twin._validate(document)
        return twin

    @cached_property
    def tasks(self) -> Sequence[Task]:
        """With every time as a number: in the unit of the result, from the start of the plan."""
        return self._with_numbers(self.encoded.document.tasks, "duration", "release", "due")

    @cached_property
    def processors(self) -> Sequence[Processor]:
        """With `available_from` as a number, like the times of `tasks`."""
        if isinstance(given := self.encoded.document.processors, tuple):
            return self._with_numbers(given, "available_from")
        return tuple(map(Processor, self.processor_ids))

    @property
    def exclusions(self) -> Sequence[Sequence[Id]]:
        return self.encoded.document.exclusions

    def __eq__(self, other: object) -> bool:
        """Whether the two say the same, however their times are spelled. Warnings do not count."""
        if not isinstance(other, Problem):
            return NotImplemented
        parts = ("objective", "options", "exclusions", "processors", "tasks")
        return self.encoded.clock.frame == other.encoded.clock.frame and all(
            getattr(self, part) == getattr(other, part) for part in parts
        )

    def __repr__(self) -> str:
        links = len(self.encoded.instance.predecessors.items)
        counts = {
            "task": len(self.encoded.task_ids),
            "link": links,
            "processor": len(self.processor_ids),
        }
        parts = [f"{count:,} {noun}{'s' * (count != 1)}" for noun, count in counts.items() if count]
        start = [f"from {self.encoded.clock.say_moment(0)}"] if self.encoded.clock.start else []
        return f"<Problem: {', '.join([*parts, self.objective, *start])}>"

    def _pack(self) -> bytes:
        return msgspec.msgpack.encode(self.encoded.document)

    @classmethod
    def _unpack(cls, packed: bytes) -> "Problem":
        """The problem that `_pack` wrote, without the detour through dicts and the checks of spelling."""
        problem = cls.__new__(cls)
        problem.warnings = ()
        with collector_paused():
            problem._validate(msgspec.msgpack.decode(packed, type=Document))
        return problem

    def _load(self, data: Any, overrides: Mapping[str, Any]) -> None:
        with collector_paused():
            document = overridden(to_document(data), overrides)
            tasks, warnings = with_portable_meta(document.tasks)
            self.warnings = tuple(warnings)
            self._validate(msgspec.structs.replace(document, tasks=tasks))

    def _validate(self, document: Document) -> None:
        if not document.tasks:
            raise InvalidProblem("There are no tasks. Give at least one.", field="tasks")
        for name in ("tasks", "processors"):
            self.__dict__.pop(name, None)
        self.processor_ids = validation.processor_ids(document)
        timeline = lay_out(document)
        self._has_due = timeline.times.due.count(None) < len(document.tasks)
        self.objective = document.objective or ("max_lateness" if self._has_due else "makespan")
        numbers = validation.read_numbers(document, timeline.times, len(self.processor_ids))
        task_ids = [task.id for task in document.tasks]
        links = validation.read_links(document, task_ids, self.processor_ids)
        if self.objective == "max_lateness" and not self._has_due:
            raise InvalidProblem(
                "The objective is max_lateness, but no task has a due. Add one, or choose makespan.",
                field="objective",
            )
        encoding, clock = _in_result_unit(encode(numbers, links, self.objective), timeline)
        self.encoded = EncodedProblem(*encoding, document, task_ids, clock)
        self._seconds = timeline.times if timeline.in_seconds else None
        self._time_warnings = timeline.warnings
        self._set_options(timeline.document)

    def _set_options(self, document: Document) -> None:
        self.encoded = self.encoded._replace(document=document)
        target = target_number(document, self.objective, self.encoded.clock)
        self.options = msgspec.structs.replace(document.options, target=target)
        require_fit(self.encoded.instance, self.objective, self.options)
        self._own_warnings = (*self._time_warnings, *self._without_effect())
        self.warnings += self._own_warnings

    def _without_effect(self) -> Iterable[str]:
        if self.options.rule and not self.options.algorithm.startswith("els-"):
            yield "rule has no effect: only the algorithms els-iit and els-nd take one."
        if self.objective == "total_tardiness" and not self._has_due:
            yield "No task has a due, so every schedule has a total_tardiness of 0."

    def _with_numbers(self, items: tuple[Any, ...], *fields: str) -> tuple[Any, ...]:
        if self._seconds is None:
            return items
        size = self.encoded.clock.unit_seconds or 1
        columns = [
            [None if seconds is None else in_unit(seconds, size) for seconds in getattr(self._seconds, field)]
            for field in fields
        ]
        return tuple(
            msgspec.structs.replace(item, **dict(zip(fields, numbers, strict=True)))
            for item, *numbers in zip(items, *columns, strict=True)
        )


def _in_result_unit(encoding: Encoding, timeline: Timeline) -> tuple[Encoding, Clock]:
    if timeline.in_seconds:
        per_unit = Scale(1, Clock(timeline.frame).unit_seconds or 1)
        encoding = encoding._replace(
            scale=encoding.scale.times(per_unit), value_scale=encoding.value_scale.times(per_unit)
        )
    clock = Clock(timeline.frame, encoding.scale)
    if clock.start:
        try:
            clock.date_at(encoding.scale.number(encoding.instance.horizon))
        except OverflowError:
            raise InvalidProblem(
                "The plan could run past the year 9999. Check the durations and their unit.", field="duration"
            ) from None
    return encoding, clock
