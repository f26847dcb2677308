"""A validated problem."""

from collections.abc import Mapping, Sequence
from typing import Any

import msgspec

from lateless import catalog, validation
from lateless.clock import Clock
from lateless.document import Document, Id, Objective, Options, Task
from lateless.encoding import encode
from lateless.errors import InvalidProblem


class Problem:
    """Tasks, processors, an objective and options that are known to have a schedule."""

    def __init__(self, document: Document, warnings: Sequence[str] = ()) -> None:
        if not document.tasks:
            raise InvalidProblem("There are no tasks.", field="tasks")
        self._document = document
        self.warnings = tuple(warnings)
        self.processor_ids: Sequence[Id] = validation.processor_ids(document)
        numbers = validation.read_numbers(document, len(self.processor_ids))
        dated = any(task.due is not None for task in document.tasks)
        self.objective: Objective = document.objective or ("max_lateness" if dated else "makespan")
        if self.objective == "max_lateness" and not dated:
            raise InvalidProblem("max_lateness needs a task with a due. Or use makespan.", field="objective")
        self._encoding = encode(numbers, validation.read_links(document, self.processor_ids), self.objective)
        self._clock = Clock(None, self._encoding.scale)
        catalog.require_fit(self._encoding.instance, self.objective, document.options)

    @classmethod
    def from_dict(cls, document: Mapping[str, Any], **overrides: Any) -> "Problem":
        return cls(_overridden(_convert(document, Document), overrides))

    @property
    def tasks(self) -> Sequence[Task]:
        return self._document.tasks

    @property
    def options(self) -> Options:
        return self._document.options

    def to_dict(self) -> dict[str, Any]:
        return dict(msgspec.to_builtins(self._document))

    def replace(self, **overrides: Any) -> "Problem":
        document = _overridden(self._document, overrides)
        if (document.processors, document.objective) != (self._document.processors, self._document.objective):
            return Problem(document, self.warnings)
        catalog.require_fit(self._encoding.instance, self.objective, document.options)
        twin = object.__new__(Problem)
        twin.__dict__.update(self.__dict__, _document=document)
        return twin


def _convert(data: Any, kind: Any) -> Any:
    try:
        return msgspec.convert(data, kind)
    except msgspec.ValidationError as error:
        raise InvalidProblem(str(error)) from None


def _overridden(document: Document, overrides: Mapping[str, Any]) -> Document:
    given = {name: value for name, value in overrides.items() if value is not None}
    if not given:
        return document
    top = {name: given.pop(name) for name in ("processors", "objective") if name in given}
    patch = _convert({"tasks": (), **top, "options": msgspec.to_builtins(document.options) | given}, Document)
    return msgspec.structs.replace(document, **{name: getattr(patch, name) for name in (*top, "options")})
