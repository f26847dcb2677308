"""What a sweep gives: a value for each count of processors, or for each capacity of a resource."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any, Literal

import msgspec

from lateless.problem.document import Id, Objective
from lateless.result.parts import Number, Record, Shown
from lateless.result.result import Result
from lateless.result.verdict import OBJECTIVE_NAMES, say_value
from lateless.text.quoting import quoted
from lateless.time.clock import Clock, TimeFrame


class Point(Record):
    """A count is `impossible` where it leaves some task no way to run, or to stay where it is fixed."""

    count: int
    value: Number | None
    lower_bound: Number | None
    status: Literal["optimal", "feasible", "impossible"]


class Sweep(Shown):
    """A larger count never has a worse value."""

    points: list[Point]
    fewest: int | None  # that meet the target
    proven: bool | None  # that one fewer cannot meet it, or with no `fewest` that none of the counts can
    enough: int | None  # more than so many gave nothing better
    objective: Objective
    target: Number | None
    resource: Id | None  # None where processors are counted
    warnings: list[str]
    time: TimeFrame | None
    results: dict[int, Result]  # by count

    def to_dict(self) -> dict[str, Any]:
        """Without the schedules."""
        document = dict(msgspec.to_builtins(msgspec.structs.replace(self, results={})))
        del document["results"]
        return document

    def __repr__(self) -> str:
        return f"<Sweep: {len(self.points)} counts, fewest {self.fewest}>"

    def __str__(self) -> str:
        heads = (
            "Processors" if self.resource is None else quoted(self.resource),
            OBJECTIVE_NAMES[self.objective],
        )
        table = [(*heads, "Lower bound", "Status")]
        table += [(str(p.count), self._say(p.value), self._say(p.lower_bound), p.status) for p in self.points]
        widths = [max(map(len, column)) for column in zip(*table, strict=True)]
        lines = ["  ".join(map(str.ljust, cells, widths)).rstrip() for cells in table]
        return "\n".join([*lines, *self.findings(), *(f"Warning: {warning}" for warning in self.warnings)])

    def findings(self) -> Iterator[str]:
        """The answer, in sentences."""
        noun = "processors" if self.resource is None else f"of {quoted(self.resource)}"
        if self.target is not None:
            goal = f"the target of {self._say(self.target)}"
            if self.fewest is None:
                most = self.points[-1].count
                yield f"Even {most} {noun} " + (
                    f"cannot meet {goal}." if self.proven else f"did not meet {goal} in this search."
                )
            elif self.fewest == 1:
                yield f"One is enough to meet {goal}."
            else:
                fewer = (
                    f"{self.fewest - 1} cannot"
                    if self.proven
                    else f"whether {self.fewest - 1} could is not known"
                )
                yield f"{self.fewest} {noun} meet {goal}, and {fewer}."
        if self.enough is not None:
            verb = "do not help" if self.points[-1].status == "optimal" else "did not help in this search"
            yield f"More than {self.enough} {verb}."

    def _say(self, value: Number | None) -> str:
        return "" if value is None else say_value(Clock(self.time), self.objective, value)


def tally(
    counts: Sequence[int], results: Mapping[int, Result], target: Number | None, resource: Id | None
) -> Sweep:
    """`counts` rise, and those without a result are impossible. A schedule holds for every larger count too,
    and a bound for every smaller one."""
    best: dict[int, Result] = {}
    for count in sorted(results):
        best[count] = min([results[count], *list(best.values())[-1:]], key=lambda result: result.value)
    points = []
    for count in counts:
        if count not in best:
            points.append(Point(count, None, None, "impossible"))
            continue
        value, bound = best[count].value, max(results[more].lower_bound for more in results if more >= count)
        points.append(Point(count, value, bound, "optimal" if bound >= value else "feasible"))
        if best[count] is not results[count]:
            best[count] = msgspec.structs.replace(
                best[count],
                status="optimal" if bound >= value else "feasible",
                lower_bound=bound,
                gap=value - bound,
                bottleneck=None,
            )
    last = best[counts[-1]]
    fewest, proven = _fewest(points, target)
    enough = next(count for count in best if best[count].value == last.value)
    reason = last.bottleneck
    # A further processor would not share the time off that a chain names.
    is_chain = reason and reason.kind == "chain" and reason.bound == last.value and not reason.names
    warnings = list(dict.fromkeys(warning for result in results.values() for warning in result.warnings))
    known = enough if enough < counts[-1] or is_chain else None
    return Sweep(points, fewest, proven, known, last.objective, target, resource, warnings, last.time, best)


def _fewest(points: Sequence[Point], target: Number | None) -> tuple[int | None, bool | None]:
    if target is None:
        return None, None
    misses = {point.count for point in points if point.lower_bound is None or point.lower_bound > target}
    fewest = next(
        (point.count for point in points if point.value is not None and point.value <= target), None
    )
    return fewest, (points[-1].count if fewest is None else fewest - 1) in {0, *misses}
