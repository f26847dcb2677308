"""The problem document while its parts are read."""

from collections.abc import Container
from typing import Any

from lateless.formats.tables.parts.timing import Timing
from lateless.formats.tables.table import Table
from lateless.limits import Limits


class Plan:
    def __init__(self, table: Table, timing: Timing, summaries: Container[int], limits: Limits) -> None:
        self.table, self.timing, self.limits = table, timing, limits
        self.summaries = summaries  # their places
        self.given = table.reading.overrides.get("processors")
        self.document: dict[str, Any] = {}
        self.columns: dict[str, list[Any]] = {}  # by a task's field; None leaves it out
        self.own_setups: list[Any] = []  # those that add to a task's time
        self.used: list[str] = []  # the overrides that `document` has taken in

    def cells(self, field: str) -> list[Any]:
        """Without those of the summaries, which only repeat what their subtasks say."""
        return [None if place in self.summaries else cell for place, cell in enumerate(self.table.of(field))]

    def set_processors(self, names: list[Any]) -> None:
        self.document["processors"] = [{"id": name} for name in names]
        self.used.append("processors")
