"""A networkx DiGraph: a node is a task, and an edge leads to a task that must wait."""

from typing import Any

from lateless.errors import InvalidProblem
from lateless.formats.draft import Draft
from lateless.formats.graphs.attributes import graph_draft
from lateless.formats.options import Reading
from lateless.limits import Limits
from lateless.problem.scalars import plain_scalar
from lateless.text.quoting import quoted


def read(graph: Any, reading: Reading, limits: Limits) -> Draft:
    if not graph.is_directed():
        raise InvalidProblem(
            "The graph is undirected, so it does not say which task is first. Use a DiGraph."
        )
    ids = {node: _id(node) for node in graph}
    nodes: dict[Any, Any] = {}
    for node, attributes in graph.nodes(data=True):
        if nodes.setdefault(ids[node], attributes) is not attributes:
            raise InvalidProblem(
                f"Two nodes read as {quoted(ids[node])}. Give each its own name.", field="id"
            )
    predecessors = {
        ids[node]: [(ids[before], attributes) for before, _, attributes in graph.in_edges(node, data=True)]
        for node in graph
    }
    return graph_draft(nodes, predecessors, graph.graph, reading, limits)


def _id(node: Any) -> str | int:
    value = plain_scalar(node)
    return value if type(value) in (str, int) else str(node)
