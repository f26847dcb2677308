"""Errors that begin by naming the task or processor at fault."""

from typing import NamedTuple

from lateless.errors import InvalidProblem
from lateless.problem.document import Id
from lateless.text.quoting import quoted


class Place(NamedTuple):
    """A task or a processor. Where its id is missing or unusable, its place in the list names it."""

    kind: str
    id: Id | None = None
    position: int | None = None

    def __str__(self) -> str:
        if self.id is not None:
            return f"{self.kind} {quoted(self.id)}"
        return self.kind if self.position is None else f"{self.kind} number {self.position + 1}"

    def fault(self, field: str | None, rest: str) -> InvalidProblem:
        """`rest` goes on from the name, so it starts with a space or a colon."""
        if self.kind != "task":
            return InvalidProblem(f"{self}{rest}", field=field)
        return InvalidProblem(f"{self}{rest}", task=self.id, field=field, index=self.position)


PROBLEM = Place("the problem")
OPTIONS = Place("options")
