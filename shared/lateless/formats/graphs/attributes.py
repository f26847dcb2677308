"""A graph whose nodes have attributes, as a problem document. DOT and networkx share this."""

from collections.abc import Mapping, Sequence
from itertools import chain
from typing import Any

from lateless.errors import InvalidProblem
from lateless.formats.draft import Draft
from lateless.formats.options import Reading
from lateless.formats.tables.grid import Table, tidy
from lateless.formats.tables.headers import chosen_columns, read_header, settle
from lateless.formats.tables.table import to_draft
from lateless.limits import Limits
from lateless.problem.conversion import PLAN_FIELDS, from_text
from lateless.text.quoting import listed

_NODE = "\0node"


def graph_draft(
    nodes: Mapping[Any, Mapping[Any, Any]],
    predecessors: Mapping[Any, Sequence[Any]],
    settings: Mapping[str, Any],
    reading: Reading,
    limits: Limits,
) -> Draft:
    """Attributes are read like a table's columns. `settings` are the graph's own attributes."""
    if not nodes:
        raise InvalidProblem("The graph has no nodes, so there are no tasks.", field="tasks")
    names = list(dict.fromkeys(chain.from_iterable(nodes.values())))
    limits.require("values", len(names) * len(nodes))
    # The nodes and edges are the ids and links, whatever the attributes are called.
    chosen = chosen_columns(reading.columns) | {"id": _NODE, "after": "\0after", "successors": "\0successors"}
    columns = read_header([_NODE, *names], chosen)
    if not any(column.field == "duration" for column in columns) and "duration" not in chosen:
        raise InvalidProblem(
            f"No node has the attribute duration{f'; they have {listed(names)}' if names else ''}. "
            "Add it, or name another with --column duration=ATTRIBUTE.",
            field="duration",
        )
    cells = [list(map(str, nodes)), *([tidy(node.get(name)) for node in nodes.values()] for name in names)]
    plan = {name: from_text(name, settings[name]) for name in PLAN_FIELDS if name in settings}
    if isinstance(plan.get("processors"), int):
        reading = reading._replace(overrides={"processors": plan["processors"], **reading.overrides})
    draft = to_draft(Table(columns, settle(columns, chosen, None), cells, ()), reading, limits)
    for task, node in zip(draft.document["tasks"], nodes, strict=True):
        task.update(id=node, after=list(predecessors.get(node, ())))
    return draft._replace(document=plan | draft.document)
