"""Each task's `after`, from its columns of links, types and lags and from the steps of its job."""

import re
from collections import Counter
from collections.abc import Sequence
from functools import cached_property
from typing import Any

from lateless.formats.tables.cells.kinds import as_number, is_nothing, whole
from lateless.formats.tables.cells.links import LinkLists, link_type, task_of, with_task
from lateless.formats.tables.cells.spans import combined
from lateless.formats.tables.columns.arrows import arrow_steps
from lateless.formats.tables.parts.naming import Naming
from lateless.formats.tables.parts.timing import Timing
from lateless.formats.tables.table import Table
from lateless.limits import Limits
from lateless.problem.scalars import plain_scalar
from lateless.text.quoting import quoted, suggestion
from lateless.time.durations import is_unit_word

_LAG = re.compile(r"\+?(-?[\d.,]+) ?([^\W\d_]*|e?%)\.?\??")


class Links:
    def __init__(self, table: Table, naming: Naming, timing: Timing, limits: Limits) -> None:
        self._table, self._naming, self._timing = table, naming, timing
        self.has_timed_lags = False
        self.after: list[Any] = [None] * len(table)
        if "after" in table.fields:
            self.after = self._read("after")
        if "successors" in table.fields:
            self._turn(self._read("successors"))
        steps = naming.steps_in_turn() + (arrow_steps(table) if "events" in table.fields else [])
        limits.require("arcs", sum(len(earlier) * len(later) for earlier, later in steps))
        for earlier, later in steps:
            for place in later:
                self.add(place, *dict.fromkeys(naming.ids[before] for before in earlier))
        if "lag" in table.fields or (self._is_read and self.lists.has_objects):
            for place, links in enumerate(self.after):
                self.after[place] = links and [self.with_lag(link) for link in links]

    @cached_property
    def lists(self) -> LinkLists:
        names, ids = self._naming.names, self._naming.ids
        return LinkLists(names if names is ids else [*names, *ids])

    @cached_property
    def places(self) -> dict[Any, int]:
        return {id: place for place, id in enumerate(self._naming.ids)}

    def add(self, place: int, *links: Any) -> None:
        self.after[place] = [*(self.after[place] or ()), *links]

    def with_lag(self, link: Any, unit: str | None = None) -> Any:
        """With its lag as the document holds it. A bare lag is in the unit of the durations."""
        if type(link) is not dict or "lag" not in link:
            return link
        lag = plain_scalar(link["lag"])
        found = _LAG.fullmatch(str(lag).lower())
        if not found or (number := as_number(found[1])) is None:
            return link | {"lag": lag}
        column, times = self._table.column("lag"), self._timing.times
        word = found[2] or unit or (column and column.unit) or times.unit_of_work or ""
        is_elapsed = word.startswith("e") and (is_unit_word(word[1:]) or word == "e%")
        word, lag = word[is_elapsed:], whole(number)
        if word == "%":
            earlier = self.places.get(link["task"])
            duration = 0 if earlier is None else self._timing.durations[earlier]
            lag = combined([(number / 100, duration)], times.unit) or 0
        elif word and lag:
            lag, self.has_timed_lags = times.without_months(f"{lag} {word}"), True
        return link | {"lag": lag} | ({"elapsed": True} if is_elapsed else {})

    @property
    def _is_read(self) -> bool:
        return "lists" in self.__dict__

    def _read(self, field: str) -> list[Any]:
        table, lists = self._table, self.lists
        links = [lists.read(cell) or None for cell in table.of(field)]
        if lists.strangers:
            name = lists.strangers[0]
            place = next(place for place, named in enumerate(links) if named and name in named)
            raise self._stranger(place, field, name)
        if self._naming.groups:
            links = [named and self._within_group(place, named) for place, named in enumerate(links)]
        if field == "after" or "after" not in table.fields:
            self._describe(links, "link_type", "type")
            self._describe(links, "lag", "lag")
        return links

    def _stranger(self, place: int, field: str, name: str) -> Exception:
        ids = self._naming.names
        hint = suggestion(name, (id for id in ids if id != ids[place]))
        if (found := re.fullmatch(r"(\d+)[.+-](\d+)", name[:50])) and all(
            map(self.lists.knows, found.groups())
        ):
            hint = " For several tasks, name each, with semicolons between them."
        side = "after" if field == "after" else "before"
        return self._table.fault(place, "after", f" comes {side} {quoted(name)}, which is not a task.{hint}")

    def _within_group(self, place: int, links: list[Any]) -> list[Any]:
        """A name means the task of the same group, or else the only one of that name."""
        found = []
        for link in links:
            name = task_of(link)
            id = self._by_group.get((str(self._naming.groups[place]), name), self._by_name.get(name))
            if id is None:
                reason = "but several tasks have that name. Give each task an id of its own."
                raise self._table.fault(place, "after", f" is linked to {quoted(name)}, {reason}")
            found.append(with_task(link, id))
        return found

    @cached_property
    def _by_group(self) -> dict[tuple[str, Any], Any]:
        naming = self._naming
        return dict(zip(zip(map(str, naming.groups), naming.names, strict=True), naming.ids, strict=True))

    @cached_property
    def _by_name(self) -> dict[Any, Any]:
        names, ids = self._naming.names, self._naming.ids
        counts = Counter(name for name, _ in set(zip(names, ids, strict=True)))
        return {id: id for id in ids} | {
            name: id for name, id in zip(names, ids, strict=True) if counts[name] == 1
        }

    def _describe(self, links: list[Any], field: str, member: str) -> None:
        """A cell holds one type or lag for all of the row's links, or one for each."""
        for place, cell in enumerate(self._table.of(field)):
            if is_nothing(cell) or not links[place]:
                continue
            count, values = len(links[place]), [cell]
            if isinstance(cell, str) and count > 1:
                values = [part.strip() for part in re.split("[;|\n]" if ";" in cell else "[,|\n]", cell)]
            if len(values) not in (1, count):
                raise self._table.fault(
                    place, field, f" has {count} links, but {quoted(cell)} lists {len(values)}."
                )
            if field == "link_type":
                values = self._types(place, values)
            links[place] = [
                link if value in ("", "FS", "0", 0) else _as_object(link) | {member: value}
                for link, value in zip(links[place], values * (count // len(values)), strict=True)
            ]

    def _types(self, place: int, cells: Sequence[Any]) -> list[Any]:
        types = [link_type(cell) if cell else "FS" for cell in cells]
        if None in types:
            name = quoted(cells[types.index(None)])
            raise self._table.fault(
                place, "link_type", f": the type of link is {name}, but must be FS, SS, FF or SF."
            )
        return types

    def _turn(self, successors: list[Any]) -> None:
        for id, links in zip(self._naming.ids, successors, strict=True):
            for link in links or ():
                later = self.places[task_of(link)]
                self.after[later] = self.after[later] or []
                self.after[later].append(with_task(link, id))


def _as_object(link: Any) -> dict[str, Any]:
    return link if type(link) is dict else {"task": link}
