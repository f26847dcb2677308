"""`lateless.sweep`: solves a problem for each count of processors, or for each capacity of a resource."""

import re
from collections.abc import Callable, Iterable, Mapping
from itertools import islice
from typing import Any, NamedTuple

from lateless import formats
from lateless.errors import InvalidProblem
from lateless.problem import Problem
from lateless.problem.document import Id, Processor
from lateless.problem.times import listed_processors
from lateless.result import Number, Result
from lateless.result.sweep import Sweep, tally
from lateless.solver import solve_from
from lateless.text.quoting import quoted, shown

Counts = str | Iterable[int]

_MOST_COUNTS = 200
_RANGES = r"\d{1,9}(?:(?:-|–|\.\.)\d{1,9})?(?:,\d{1,9}(?:(?:-|–|\.\.)\d{1,9})?)*"


class Variants(NamedTuple):
    counts: list[int]
    problems: dict[int, Problem]  # but for the counts that are impossible
    target: Number | None
    resource: Id | None

    def tally(self, results: Iterable[Result]) -> Sweep:
        from lateless.charts.notebook import sweep_html

        by_count = dict(zip(self.problems, results, strict=False))
        return tally(self.counts, by_count, self.target, self.resource)._show_with(sweep_html)


def sweep(
    problem: Any,
    processors: Any = None,
    *,
    resource: Any = None,
    on_result: Callable[[int, Result], object] | None = None,
    **overrides: Any,
) -> Sweep:
    """How many are needed? Give `processors=range(2, 9)` or "2-8", or `resource={"crew": "2-6"}`.

    `problem` is anything that `read` takes. `overrides` are as for `solve`, and each count gets the
    whole budget. With a `target`, it names the fewest that meet it. `on_result` hears of each count.
    """
    variants = variants_of(problem, processors, resource, overrides)
    results: list[Result] = []
    for count, variant in variants.problems.items():
        results.append(solve_from(variant, results[-1] if results else None))
        if on_result:
            on_result(count, results[-1])
    return variants.tally(results)


def variants_of(source: Any, processors: Any, resource: Any, overrides: Mapping[str, Any]) -> Variants:
    capacities = _capacities(resource)
    swept = {name: counts for name, given in capacities.items() if (counts := _counts(given, "resource"))}
    counts = _counts(processors, "processors")
    if bool(counts) + len(swept) != 1:
        raise InvalidProblem(
            "Give one range to sweep: processors, as in -m 2-8, or a resource, as in --resource crew=2-6.",
            field="processors",
        )
    name = next(iter(swept), None)
    counts = counts or swept[name or ""]
    options = {**overrides, "resource": (capacities | ({name: counts[-1]} if name else {})) or None}
    if name:
        largest = formats.read(source, processors=processors, **options)
    else:
        largest = _with_own_processors(source, counts[-1], options)
    # A search that stops at the target would leave poor values in the table.
    target, largest = largest.options.target, largest._without_target()
    problems = {}
    for count in counts:
        try:
            changed = {"resource": {name: count}} if name else {"processors": _first(largest, count)}
            problems[count] = largest.replace(**changed)
        except InvalidProblem as error:
            if not (name and error.field in ("uses", "fixed")):
                raise
    return Variants(counts, problems, target, name)


def _with_own_processors(source: Any, count: int, options: Mapping[str, Any]) -> Problem:
    """The problem's own list, if it has one, since that may hold speeds and days off."""
    try:
        return formats.read(source, **options)
    except InvalidProblem as error:
        if error.field != "processors":
            raise
    return formats.read(source, processors=count, **options)


def _first(problem: Problem, count: int) -> int | list[Processor]:
    """The first of those that are listed, and then usual ones."""
    if not (listed := listed_processors(problem.encoded.document)):
        return count
    taken = {str(processor.id) for processor in listed}
    further = (name for number in range(1, count + len(taken)) if (name := f"extra {number}") not in taken)
    return [*listed[:count], *map(Processor, islice(further, max(count - len(listed), 0)))]


def _capacities(resource: Any) -> dict[str, Any]:
    if resource is None or isinstance(resource, Mapping):
        return {str(name): given for name, given in (resource or {}).items()}
    entries = (str(entry).partition("=") for entry in ([resource] if isinstance(resource, str) else resource))
    return {name.strip(): _capacity(given.strip() or "1") for name, _, given in entries}


def _capacity(text: str) -> float | str:
    try:
        return int(text) if text.isdecimal() else float(text)
    except ValueError:
        return text


def _counts(given: Any, field: str) -> list[int]:
    """None at all where `given` is one count, or names."""
    if isinstance(given, str):
        text = given.replace(" ", "")
        if text.isdecimal() or not re.fullmatch(_RANGES, text):
            return []
        ends = [list(map(int, re.findall(r"\d+", part))) for part in text.split(",")]
        if any(pair[0] > pair[-1] for pair in ends):
            raise InvalidProblem(
                f"{field} is {quoted(given)}, but a range must rise, as in 2-8.", field=field
            )
        given = (count for pair in ends for count in range(pair[0], pair[-1] + 1))
    elif not isinstance(given, Iterable):
        return []
    counts = list(islice(given, _MOST_COUNTS + 1))
    if not all(hasattr(count, "__index__") for count in counts):
        return []
    if len(counts) > _MOST_COUNTS:
        raise InvalidProblem(
            f"A sweep takes {_MOST_COUNTS} counts at most. Pick some, as in 2,4,8,16.", field=field
        )
    if min(counts, default=1) < 1:
        raise InvalidProblem(
            f"{field} holds {shown(int(min(counts)))}, but each count must be at least 1.", field=field
        )
    return sorted(set(map(int, counts)))
