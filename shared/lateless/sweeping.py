"""`lateless.sweep`: solves a problem for each count of processors, or for each capacity of a resource."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from itertools import islice
from typing import Any, NamedTuple

import numpy as np
from msgspec.structs import replace

from lateless import formats
from lateless.errors import InvalidProblem
from lateless.problem import Problem
from lateless.problem.document import Id, Processor, Task
from lateless.problem.place import Place
from lateless.problem.times import listed_processors
from lateless.result import Number, Result
from lateless.result.sweep import Sweep, tally
from lateless.solver import solve_from
from lateless.text.quoting import quoted, shown

Counts = str | Iterable[int]

_MOST_COUNTS = 200
# The fields at fault where a count is too small for some task to run at all.
_SHORTAGES = ("uses", "fixed", "allowed", "durations", "calendar", "pause")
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
    problems: dict[int, Problem] = {}
    for count in reversed(counts):
        try:
            variant = largest.replace(resource={name: count}) if name else _with_processors(largest, count)
        except InvalidProblem as error:
            if problems and error.field in _SHORTAGES:
                break
            if error.field not in ("allowed", "durations"):
                raise
            rest = f" may run on none of the first {count} processors. Sweep up to a larger count."
            raise Place("task", error.task, error.index).fault(error.field, rest) from None
        # With a frozen task freed, fewer could do better than more, and no bound would carry over.
        if problems and _held(variant) != _held(problems[counts[-1]]):
            break
        problems[count] = variant
    return Variants(counts, dict(reversed(problems.items())), target, name)


def _held(problem: Problem) -> tuple[bytes, ...]:
    """Which tasks are finished, have a place in the past or may not move."""
    world, rules = problem.encoded.world, problem.encoded.rules
    if not world:
        return ()
    pinned = rules.pinned if rules else np.zeros_like(world.past.finished)
    return world.past.finished.tobytes(), (world.past.processor >= 0).tobytes(), pinned.tobytes()


def _with_processors(problem: Problem, count: int) -> Problem:
    """Tasks and set-ups no longer name the processors that are left out."""
    document, processors = problem.encoded.document, _first(problem, count)
    kept = {
        str(each) for each in (range(count) if isinstance(processors, int) else (p.id for p in processors))
    }
    if kept >= set(map(str, problem.processor_ids)):
        return problem.replace(processors=processors)

    def within(ids: Sequence[Id] | None) -> tuple[Id, ...] | None:
        return None if ids is None else tuple(id for id in ids if str(id) in kept)

    def narrowed(task: Task, takes_time: int) -> Task:
        if task.durations is not None:
            durations = {id: time for id, time in task.durations.items() if id in kept}
            if durations or takes_time:
                return replace(task, durations=durations, allowed=None)
            task = replace(task, durations=None, duration=next(iter(task.durations.values())), allowed=None)
        # Any processor will do as the home of a milestone, or of a finished task.
        return replace(task, allowed=within(task.allowed) if takes_time else within(task.allowed) or None)

    return problem._with_document(
        replace(
            document,
            processors=processors,
            tasks=tuple(map(narrowed, document.tasks, problem.encoded.instance.duration.tolist())),
            setups=tuple(replace(table, processors=within(table.processors)) for table in document.setups),
        )
    )


def _with_own_processors(source: Any, count: int, options: Mapping[str, Any]) -> Problem:
    """The problem's own list, if it has one, since that may hold speeds and days off."""
    try:
        return formats.read(source, **options)
    except InvalidProblem as error:
        if error.field != "processors":
            raise
    return formats.read(source, processors=count, **options)


def _first(problem: Problem, count: int) -> int | tuple[Processor, ...]:
    """The first of those that are listed, and then usual ones."""
    if not (listed := listed_processors(problem.encoded.document)):
        return count
    taken = {str(processor.id) for processor in listed}
    further = (name for number in range(1, count + len(taken)) if (name := f"extra {number}") not in taken)
    return (*listed[:count], *map(Processor, islice(further, max(count - len(listed), 0))))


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
