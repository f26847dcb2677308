"""An exhaustive search under every rule, on the document itself. It tries each processor and each start.

Times are small whole numbers, and calendars have only `off`. Nothing here comes from lateless.
"""

from itertools import combinations, pairwise
from typing import NamedTuple


class Place(NamedTuple):
    processor: str
    start: int
    end: int


def _off(*holders):
    spans = (span for holder in holders for span in holder.get("calendar", {}).get("off", []))
    return {tick for opens, closes in spans for tick in range(opens, closes)}


def _in_order(placed):
    return sorted((place, name) for name, place in placed.items() if place.end > place.start)


class EveryStart:
    """Over the schedules that end by `horizon`."""

    def __init__(self, problem, horizon):
        self.problem, self.horizon = problem, horizon
        self.tasks = {task["id"]: task for task in problem["tasks"]}
        given = problem["processors"]
        lanes = [{"id": k} for k in range(len(self.tasks))] if given == "unlimited" else given
        self.processors = {str(each["id"]): each for each in lanes}
        self.resources = {each["id"]: each for each in problem.get("resources", [])}
        self.plan_off = _off(problem)
        self.combine = max if problem["objective"] in ("makespan", "max_lateness") else sum
        self.places = {name: dict(self._places(task)) for name, task in self.tasks.items()}

    def value_of(self, schedule):
        """Of a result's rows, or None if they break a rule."""
        placed = {row["id"]: Place(str(row["processor"]), row["start"], row["end"]) for row in schedule}
        if any(placed[name] not in self.places[name] for name in self.tasks):
            return None
        agree = all(self._agree(*one, *other) for one, other in combinations(placed.items(), 2))
        if agree and self._has_resources(placed) and self._has_setups(placed):
            return self.combine(self.places[name][place] for name, place in placed.items())
        return None

    def schedule_below(self, value):
        places = dict(self.places)
        problem = self.problem
        links = (link for task in self.tasks.values() for link in task.get("after", []))
        if problem["processors"] == "unlimited" and not (
            "setups" in problem
            or any("fixed" in task for task in self.tasks.values())
            or any(link.get("transfer") for link in links)
        ):
            # Nothing can be gained by sharing a lane.
            for lane, name in enumerate(places):
                places[name] = {at: cost for at, cost in places[name].items() if at.processor == str(lane)}
        return self._extend({}, [], places, value)

    def _extend(self, placed, costs, places, value):
        if not all(places.values()):
            return None
        least = {name: min(each.values()) for name, each in places.items()}
        if self.combine([*costs, *least.values()]) >= value:
            return None
        if not self._has_resources(placed):
            return None
        if not places:
            return placed if self._has_setups(placed) else None
        name = min(places, key=lambda name: len(places[name]))
        others = [other for other in places if other != name]
        for place, cost in places[name].items():
            if self.combine([*costs, cost, *map(least.get, others)]) >= value:
                continue
            rest = {
                other: {at: each for at, each in places[other].items() if self._agree(name, place, other, at)}
                for other in others
            }
            if found := self._extend(placed | {name: place}, [*costs, cost], rest, value):
                return found
        return None

    def _places(self, task):
        """Each with what it costs."""
        for name, processor in self.processors.items():
            if "durations" in task:
                work = task["durations"].get(name)
            else:
                work = int(task["duration"] / processor.get("speed", 1))
            if work is None or name not in task.get("allowed", [name]):
                continue
            off = _off(self.problem, processor, *map(self.resources.get, task.get("uses", {})))
            for start in range(
                max(task.get("release", 0), processor.get("available_from", 0)), self.horizon + 1
            ):
                end, left = start, work
                while left:
                    end, left = end + 1, left - (end not in off)
                fixed = task.get("fixed", {"start": start, "processor": name})
                if (
                    end <= self.horizon
                    and not (work and start in off)
                    and (task.get("pause", True) or end - start == work)
                    and (fixed["start"], str(fixed["processor"])) == (start, name)
                ):
                    yield Place(name, start, end), self._cost(task, end)

    def _cost(self, task, end):
        objective, weight = self.problem["objective"], task.get("weight", 1)
        if objective == "makespan":
            return self._working(0, end)
        if objective == "total_flow_time":
            return weight * self._working(task.get("release", 0), end)
        if "due" not in task:
            return -1000 if objective == "max_lateness" else 0
        late = self._working(task["due"], end)
        return {
            "max_lateness": late,
            "total_tardiness": weight * max(late, 0),
            "late_tasks": weight * (late > 0),
        }[objective]

    def _working(self, since, until):
        """Negative if `until` comes first."""
        return until - since - sum((tick < until) - (tick < since) for tick in self.plan_off)

    def _agree(self, name, place, other, at):
        if max(place.start, at.start) < min(place.end, at.end) and (
            place.processor == at.processor
            or any(name in group and other in group for group in self.problem.get("exclusions", []))
        ):
            return False
        return self._keeps_links(name, place, other, at) and self._keeps_links(other, at, name, place)

    def _keeps_links(self, earlier, first, later, second):
        for link in self.tasks[later].get("after", []):
            if link["task"] == earlier:
                kind, wait = link.get("type", "FS"), link.get("lag", 0)
                if (
                    first.processor != second.processor
                    and first.end > first.start
                    and second.end > second.start
                ):
                    wait += link.get("transfer", 0)
                since = first.end if kind[0] == "F" else first.start
                until = second.end if kind[1] == "F" else second.start
                if (until - since if link.get("elapsed") else self._working(since, until)) < wait:
                    return False
        return True

    def _has_resources(self, placed):
        working = _in_order(placed)
        for key, resource in self.resources.items():
            for moment, _ in working:
                running = (name for place, name in working if place.start <= moment.start < place.end)
                if (
                    sum(self.tasks[name].get("uses", {}).get(key, 0) for name in running)
                    > resource["capacity"]
                ):
                    return False
        return True

    def _has_setups(self, placed):
        working = _in_order(placed)
        for table in self.problem.get("setups", []):
            for lane in table.get("processors", self.processors):
                processor = self.processors[lane]
                opens, off = processor.get("available_from", 0), _off(self.problem, processor)
                queue = [
                    (Place(lane, opens, opens), None),
                    *(row for row in working if row[0].processor == lane),
                ]
                for (free, before), (place, name) in pairwise(queue):
                    if len(set(range(free.end, place.start)) - off) < self._setup(table, before, name):
                        return False
        return True

    def _setup(self, table, before, name):
        families, new = table["families"], self.tasks[name].get("family")
        if before is None:
            return table["first"][families.index(new)] if "first" in table and new in families else 0
        old = self.tasks[before].get("family")
        if old in families and new in families:
            return table["matrix"][families.index(old)][families.index(new)]
        return table.get("default", 0) * (old != new)
