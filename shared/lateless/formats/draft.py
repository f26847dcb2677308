"""What every reader returns, and its way to a `Problem`."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from lateless.limits import UNLIMITED, Limits
from lateless.problem import Problem


class Draft(NamedTuple):
    """A problem document that is not validated yet."""

    document: Any
    warnings: Sequence[str] = ()
    rows: Sequence[int] = ()  # where each task stands in its file


def to_problem(draft: Draft, limits: Limits, overrides: Mapping[str, Any]) -> Problem:
    problem = Problem.from_dict(draft.document, **overrides)
    problem.warnings = (*draft.warnings, *problem.warnings)
    if limits is not UNLIMITED:
        limits.require("tasks", len(problem.tasks))
        limits.require("processors", len(problem.processor_ids))
    return problem
