"""A validated problem."""

import copy
from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property, partial
from typing import Any, Unpack

import msgspec

from lateless.errors import InvalidProblem
from lateless.problem import validation
from lateless.problem.algorithms import require_fit
from lateless.problem.conversion import PLAN_FIELDS, RULE_FIELDS, collector_paused, overridden, to_document
from lateless.problem.document import Document, Id, Objective, Options, Processor, Task
from lateless.problem.encoded import EncodedProblem
from lateless.problem.encoding import encode, plain_ticks
from lateless.problem.keywords import Overrides, PlanKeywords, Processors
from lateless.problem.meta import with_portable_meta
from lateless.problem.rules.assembly import assemble
from lateless.problem.timeline import in_unit, lay_out, target_number
from lateless.problem.times import survey, with_further_times
from lateless.text.quoting import listed


class Problem:
    """Tasks, processors, an objective and options that are known to have a schedule.

        Problem([Task("fetch", 3, due=4), {"id": "build", "duration": 5, "after": ["fetch"]}], processors=2)

    The arguments are the fields of the problem document. `overrides` are its `objective`, `start`,
    `calendar`, `resources` and so on, and any option, such as `time_limit=2`. Times may be numbers,
    text, dates or timedeltas. What is not valid raises InvalidProblem.

    A problem does not change; `replace` makes another.
    """

    objective: Objective  # the document's, or the default for its tasks
    options: Options
    processor_ids: Sequence[Id]
    warnings: tuple[str, ...]  # what was assumed or has no effect; a result repeats them
    encoded: EncodedProblem  # for the rest of the library; it may change between releases
    _processors_as_text = False

    def __init__(
        self,
        tasks: Iterable[Task | Mapping[str, Any]],
        processors: Processors | None = None,
        *,
        exclusions: Iterable[Iterable[Id]] = (),
        options: Options | Mapping[str, Any] | None = None,
        **overrides: Unpack[PlanKeywords],
    ) -> None:
        document = {"tasks": tasks, "exclusions": exclusions, "options": {} if options is None else options}
        self._load(document, {"processors": processors, **overrides})

    @classmethod
    def from_dict(cls, document: Mapping[str, Any], /, **overrides: Unpack[Overrides]) -> "Problem":
        """The problem of a document. `overrides` win over it, as in `replace`."""
        problem = cls.__new__(cls)
        problem._load(document, overrides)
        return problem

    def to_dict(self) -> dict[str, Any]:
        """The problem document, with dates and durations as they were given and without defaults."""
        with collector_paused():
            document: dict[str, Any] = msgspec.msgpack.decode(msgspec.msgpack.encode(self.encoded.document))
        return document

    def replace(self, /, **overrides: Unpack[Overrides]) -> "Problem":
        """The same tasks with other `processors`, `objective`, `start`, `timezone`, `unit` or options."""
        return self._with_document(overridden(self.encoded.document, overrides), _names_processors(overrides))

    def _with_document(self, document: Document, processors_as_text: bool = False) -> "Problem":
        """For a document whose tasks differ only if its processors do."""
        twin = copy.copy(self)
        twin._processors_as_text = processors_as_text
        twin.warnings = tuple(warning for warning in self.warnings if warning not in self._own_warnings)
        if all(
            getattr(document, name) == getattr(self.encoded.document, name)
            for name in (*PLAN_FIELDS, *RULE_FIELDS)
        ):
            twin._set_options(document)
        else:
            twin._validate(document)
        return twin

    def _without_target(self) -> "Problem":
        document = self.encoded.document
        twin = self.replace()
        twin.options = msgspec.structs.replace(self.options, target=None)
        options = msgspec.structs.replace(document.options, target=None)
        twin.encoded = self.encoded._replace(document=msgspec.structs.replace(document, options=options))
        return twin

    @cached_property
    def tasks(self) -> Sequence[Task]:
        """With every time as a number: in the unit of the result, from the start of the plan."""
        tasks = self._with_numbers(self.encoded.document.tasks, "duration", "release", "due")
        if self._seconds is None or not self.encoded.world:
            return tasks
        return with_further_times(
            tasks, self._seconds, partial(in_unit, unit_seconds=self.encoded.clock.unit_seconds or 1)
        )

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
        own, others = self.encoded, other.encoded
        same_rules = all(
            getattr(own.document, name) == getattr(others.document, name) for name in RULE_FIELDS
        )
        return (
            own.clock.frame == others.clock.frame
            and same_rules
            and all(getattr(self, part) == getattr(other, part) for part in parts)
        )

    def __repr__(self) -> str:
        rules = self.encoded.rules
        links = len(rules.links.lag if rules else self.encoded.instance.predecessors.items)
        counts = {"task": len(self.encoded.task_ids), "link": links, "processor": len(self.processor_ids)}
        parts = [f"{count:,} {noun}{'s' * (count != 1)}" for noun, count in counts.items() if count]
        if self.encoded.document.processors == "unlimited":
            parts[-1] = "unlimited processors"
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
            self._processors_as_text = _names_processors(overrides)
            self._validate(msgspec.structs.replace(document, tasks=tasks))

    def _validate(self, document: Document) -> None:
        if not document.tasks:
            raise InvalidProblem("There are no tasks. Give at least one.", field="tasks")
        for name in ("tasks", "processors"):
            self.__dict__.pop(name, None)
        self.processor_ids = processors = validation.processor_ids(document)
        found = survey(document)
        timeline = lay_out(document, found)
        self._has_due = (dues := timeline.times.due)[0] is not None or dues.count(None) < len(dues)
        self.objective = document.objective or ("max_lateness" if self._has_due else "makespan")
        numbers = validation.read_numbers(timeline.document, timeline.times, len(processors))
        graph = validation.read_graph(document, found, processors)
        if self.objective == "max_lateness" and not self._has_due:
            raise InvalidProblem(
                "The objective is max_lateness, but no task has a due. Add one, or choose makespan.",
                field="objective",
            )
        if found.is_wide:
            ticked = assemble(timeline, found, numbers, graph, processors)
        else:
            ticked = plain_ticks(timeline, numbers, graph)
        self.encoded = encode(timeline, ticked, numbers, graph, self.objective)
        self._seconds = timeline.times if timeline.in_seconds else None
        self._stage_warnings = (*timeline.warnings, *ticked.warnings)
        self._set_options(timeline.document)

    def _set_options(self, document: Document) -> None:
        if document is not self.encoded.document:
            self.encoded = self.encoded._replace(document=document)
        target = target_number(document, self.objective, self.encoded.clock)
        self.options = msgspec.structs.replace(document.options, target=target)
        require_fit(self.encoded, self.objective, self.options)
        self._own_warnings = (*self._stage_warnings, *self._without_effect())
        self.warnings += self._own_warnings

    def _without_effect(self) -> Iterable[str]:
        if self.options.rule and not self.options.algorithm.startswith("els-"):
            yield "rule has no effect: only the algorithms els-iit and els-nd take one."
        if self.objective in ("total_tardiness", "late_tasks") and not self._has_due:
            yield f"No task has a due, so every schedule has a {self.objective} of 0."
        if self.options.tie_break == "stability" and self.encoded.document.baseline is None:
            yield "The tie_break stability has no effect without a baseline."
        names = list(map(str, self.processor_ids)) if self._processors_as_text else []
        if names and all(map(str.isdecimal, names)):
            yield (
                f"The processors {listed(names)} were taken as names, so there are {len(names)}. "
                "To compare counts, use lateless sweep."
            )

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


def _names_processors(overrides: Mapping[str, Any]) -> bool:
    return isinstance(given := overrides.get("processors"), str) and "," in given
