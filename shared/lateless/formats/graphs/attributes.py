"""A graph whose nodes and edges have attributes, as a problem document. DOT and networkx share this."""

from collections.abc import Mapping, Sequence
from itertools import chain
from typing import Any

from lateless.errors import InvalidProblem
from lateless.formats.draft import Draft
from lateless.formats.graphs.edges import FIELDS, Edge, Edges
from lateless.formats.options import Reading
from lateless.formats.tables.columns.chosen import chosen_fields
from lateless.formats.tables.columns.headers import CHOSEN, Column, read_header
from lateless.formats.tables.drafting import to_draft
from lateless.formats.tables.grid import tidy
from lateless.formats.tables.table import Table
from lateless.limits import Limits
from lateless.problem.conversion import PLAN_FIELDS, from_text
from lateless.text.doubts import doubt
from lateless.text.quoting import listed

# The nodes and edges are the tasks and links, whatever the attributes are called.
_OF_TABLES = {"id", "after", "successors", "job", "step", "stages", "outline", "parent", "events", *FIELDS}


def graph_draft(
    nodes: Mapping[Any, Mapping[Any, Any]],
    predecessors: Mapping[Any, Sequence[Edge]],
    settings: Mapping[str, Any],
    reading: Reading,
    limits: Limits,
) -> Draft:
    """The nodes' attributes are read like a table's columns. `settings` are the graph's own attributes."""
    if not nodes:
        raise InvalidProblem("The graph has no nodes, so there are no tasks.", field="tasks")
    plan = {name: from_text(name, settings[name]) for name in PLAN_FIELDS if name in settings}
    if isinstance(plan.get("processors"), int):
        reading = reading._replace(overrides={"processors": plan["processors"], **reading.overrides})
    chosen = chosen_fields({name: text for name, text in reading.columns.items() if name != "transfer"})
    chosen |= {name: text for name, text in reading.columns.items() if name == "transfer"}
    of_nodes = {field: text for field, text in chosen.items() if field not in _OF_TABLES}
    table = _table(nodes, reading._replace(columns=of_nodes), limits)
    draft = to_draft(table, limits)
    edges = Edges(predecessors, {field: chosen[field] for field in FIELDS if field in chosen}, table)
    bare = []
    for task, (node, attributes) in zip(draft.document["tasks"], nodes.items(), strict=True):
        task.update(id=node, after=[edges.link(*edge) for edge in predecessors.get(node, ())])
        if "duration" not in task and "durations" not in task and attributes.keys() <= {"label"}:
            task["duration"] = 0
            bare.append(node)
    warnings = [
        f"These nodes have no attributes, so they are milestones: {listed(bare)}; see --default-duration."
    ] * bool(bare)
    return draft._replace(
        document=plan | draft.document,
        warnings=[*map(doubt, (*warnings, *edges.warnings)), *draft.warnings],
        used=[*draft.used, *["bandwidth"] * edges.uses_bandwidth],
    )


def _table(nodes: Mapping[Any, Mapping[Any, Any]], reading: Reading, limits: Limits) -> Table:
    names = list(dict.fromkeys(chain.from_iterable(nodes.values())))
    limits.require("values", len(names) * len(nodes))
    columns = [
        column._replace(field=None) if column.field in _OF_TABLES else column
        for column in read_header([None, *names])
    ]
    columns[0] = Column(0, "(node)")
    fields = {column.field for column in columns} | reading.columns.keys()
    if not fields & {"duration", "durations"}:
        # Task graphs call a node's work its weight.
        is_work = [column.field == "weight" and "weight" not in reading.columns for column in columns]
        columns = [
            c._replace(field="duration") if holds else c for c, holds in zip(columns, is_work, strict=True)
        ]
    cells = [list(map(str, nodes)), *([tidy(node.get(name)) for node in nodes.values()] for name in names)]
    table = Table(columns, cells, (), reading)
    table.take("id", columns[:1], CHOSEN)
    table.barred |= _OF_TABLES - {"id"}
    table.is_graph = True
    return table
