"""The attributes of a graph's edges, as the types, lags and transfers of its links."""

from collections.abc import Mapping, Sequence
from itertools import chain, islice
from typing import Any

from lateless.errors import InvalidProblem
from lateless.formats.tables.cells.kinds import Profile, as_number, whole
from lateless.formats.tables.cells.links import link_type
from lateless.formats.tables.columns.headers import Column, folded
from lateless.formats.tables.table import MOST_COLUMNS_JUDGED, Table
from lateless.problem.scalars import plain_scalar
from lateless.text.quoting import quoted, shown, suggestion, typed

Edge = tuple[Any, Mapping[Any, Any]]  # the earlier node, and the edge's attributes

FIELDS = ("transfer", "lag", "link_type")
_WORDS = {"transfer": r"transfer|comm|communication", "lag": r"lag", "link_type": r"type|kind"}
_SIZES = r"size|bytes|data|volume"
_LOOKS = "arrowsize fontsize labelangle labeldistance labelfontsize len minlen penwidth pos lp id key color"


class Edges:
    def __init__(
        self, predecessors: Mapping[Any, Sequence[Edge]], chosen: Mapping[str, str], table: Table
    ) -> None:
        self._table, self._bandwidth = table, table.reading.bandwidth
        # The edges of one statement share their attributes.
        edges = list(
            {id(each): each for edges in predecessors.values() for _, each in edges if each}.values()
        )
        names = islice(dict.fromkeys(chain.from_iterable(edges)), MOST_COLUMNS_JUDGED)
        profiles = {name: Profile(each.get(name) for each in edges) for name in names}
        timed = [
            name
            for name, profile in profiles.items()
            if profile.mostly("number", "span") and name not in _LOOKS.split()
        ]
        self._names = {field: _named(text, list(profiles), field) for field, text in chosen.items() if text}
        self.warnings: list[str] = []
        for field in (field for field in FIELDS if field not in chosen):
            fitting = (
                timed
                if field != "link_type"
                else [n for n, p in profiles.items() if all(map(link_type, p.cells))]
            )
            if names_ := [
                name for name in fitting if self._holds(field, name) and name not in self._names.values()
            ]:
                self._names[field] = names_[0]
        self.uses_bandwidth = bool(self._bandwidth and "transfer" in self._names)
        if "transfer" not in chosen:
            self.warnings += [self._on_unused(name) for name in timed[:5] if name not in self._names.values()]
        if "transfer" in self._names and not self._bandwidth:
            table.assume(
                f"An edge's {quoted(self._names['transfer'])} is the time that passes where its two tasks "
                "run on "
                "different processors. To pass over it, add --column transfer=."
            )

    def link(self, before: Any, attributes: Mapping[Any, Any]) -> Any:
        link = {}
        for field, name in self._names.items():
            if (cell := attributes.get(name)) in (None, ""):
                continue
            number = as_number(cell) if not isinstance(cell, str) or "e" not in cell.lower() else _float(cell)
            if field == "link_type":
                link["type"] = link_type(cell) or plain_scalar(cell)
            elif field == "transfer" and self._bandwidth:
                if number is None:
                    raise InvalidProblem(
                        f"An edge's {quoted(name)} is {shown(cell)}, but must be a number of bytes.",
                        field="after",
                    )
                link[field] = self._span(number / self._bandwidth, "s")
            else:
                link[field] = plain_scalar(cell) if number is None else self._span(number, None)
        link = {member: value for member, value in link.items() if value not in (0, "FS")}
        return {"task": before, **link} if link else before

    def _span(self, number: float, unit: str | None) -> Any:
        """Where the durations have no unit, they count seconds beside a bandwidth."""
        own = self._table.fields["duration"][0].unit if "duration" in self._table.fields else None
        has_units = own or "unit" in self._table.reading.overrides or self._has_texts
        unit = (unit or own) if has_units else None
        return f"{number:.6f}{unit}" if unit and number else whole(number)

    @property
    def _has_texts(self) -> bool:
        column = self._table.column("duration")
        return bool(column and self._table.profile(column).mostly("span"))

    def _holds(self, field: str, name: Any) -> bool:
        column, duration = Column(0, str(name)), self._table.column("duration")
        if field != "transfer":
            return column.says(_WORDS[field])
        if column.says(_SIZES):
            return bool(self._bandwidth)
        # Task graphs give a node its work and an edge its communication under one name.
        is_like_nodes = duration is not None and folded(duration.header) == folded(column.header)
        return column.says(_WORDS[field]) or (is_like_nodes and column.says("weight|cost"))

    def _on_unused(self, name: Any) -> str:
        opening, value = f"The attribute {quoted(name)} of the edges is not used.", typed(str(name)) or "NAME"
        if Column(0, str(name)).says(_SIZES):
            return f"{opening} If it counts bytes, say how fast they move, as in --bandwidth 100MB/s."
        return (
            f"{opening} If it is a delay between processors, add --column transfer={value}. "
            f"If it always passes, add --column lag={value}."
        )


def _float(text: str) -> float | None:
    try:
        number = float(text)
    except ValueError:
        return None
    return number if abs(number) < 1e18 else None


def _named(text: str, names: list[Any], field: str) -> Any:
    for name in names:
        if folded(str(name)) == folded(text):
            return name
    raise InvalidProblem(
        f"No edge has the attribute {quoted(text)} for {field}.{suggestion(text, names)}", field="columns"
    )
