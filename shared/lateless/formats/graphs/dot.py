"""Graphviz DOT: a node is a task with its duration as an attribute, and `a -> b` makes b wait for a.

The grammar is small. pydot's parser takes minutes on large graphs and applies no `node [...]` defaults.
"""

import re
from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise
from typing import Any, NamedTuple

from lateless.errors import InvalidProblem, UnreadableInput
from lateless.formats.decoding import decode_text
from lateless.formats.draft import Draft
from lateless.formats.graphs.attributes import graph_draft
from lateless.formats.options import Reading
from lateless.formats.tables.cells.ids import as_ids
from lateless.limits import Limits
from lateless.text.quoting import quoted

_TOKEN = re.compile(
    r"""(?:\s|//[^\n]*+|\#[^\n]*+|/\*.*?\*/)*+(?:
        (?P<sign>->|--|[{}\[\];,=:+])
      | (?P<word>-?[\w.\x80-\U0010ffff]++)
      | "(?P<text>(?:[^"\\]++|\\.)*+)"
      | (?P<html><)
      | (?P<end>\Z)
      | (?P<stray>.)
    )""",
    re.VERBOSE | re.DOTALL,
)
_KEYWORDS = ("strict", "graph", "digraph", "subgraph", "node", "edge")
_LOOKS = "color colorscheme fillcolor fixedsize fontcolor fontname fontsize group height margin penwidth"
_LOOKS += " peripheries pos shape sides style width"


class _Token(NamedTuple):
    kind: str  # "id", "end", a keyword or a sign
    text: str
    line: int


def read(data: bytes, reading: Reading, limits: Limits) -> Draft:
    text, warnings = decode_text(data, reading.encoding)
    graph = _Parser(text, limits)
    ids = dict(zip(graph.nodes, as_ids(graph.nodes), strict=True))
    looks = set(_LOOKS.split()) - set(reading.columns.values())
    nodes = {
        ids[name]: {key: value for key, value in attributes.items() if key not in looks and value != "\\N"}
        for name, attributes in graph.nodes.items()
    }
    predecessors = {
        ids[name]: [(ids[before], attributes) for before, attributes in edges]
        for name, edges in graph.predecessors.items()
    }
    # To Graphviz, `start` is the seed of a layout.
    settings = {name: value for name, value in graph.settings.items() if name != "start" or "-" in value}
    try:
        draft = graph_draft(nodes, predecessors, settings, reading, limits)
    except InvalidProblem as error:
        error.row = None if error.index is None else list(graph.lines.values())[error.index]
        raise
    warnings += draft.warnings
    return Draft(draft.document, warnings, list(graph.lines.values()), [*draft.used, "encoding"])


def _tokens(text: str, limits: Limits) -> Iterator[_Token]:
    position, counted, line = 0, 0, 1
    for _ in range(min(2 * limits.values, 2**62)):
        found: Any = _TOKEN.match(text, position)
        kind, position = found.lastgroup, found.end()
        value = found[kind]
        line, counted = line + text.count("\n", counted, found.start(kind)), found.start(kind)
        if kind == "html":
            position = _end_of_html(text, position, line)
            value = text[found.end() : position - 1]
        elif kind == "text":
            value = value.replace("\\\n", "").replace('\\"', '"')
        if kind == "sign" or (kind == "word" and value.lower() in _KEYWORDS):
            kind = value.lower()
        yield _Token("id" if kind in ("word", "text", "html") else kind, value, line)
    raise limits.exceeded("values")


def _end_of_html(text: str, start: int, line: int) -> int:
    depth = 1
    for bracket in re.compile("[<>]").finditer(text, start):
        depth += 1 if bracket[0] == "<" else -1
        if not depth:
            return bracket.end()
    raise UnreadableInput('This is not valid DOT: a label opens with "<" and never closes.', row=line)


class _Parser:
    def __init__(self, text: str, limits: Limits) -> None:
        self.nodes: dict[str, dict[str, str]] = {}
        self.lines: dict[str, int] = {}
        self.predecessors: dict[str, list[tuple[str, dict[str, str]]]] = defaultdict(list)
        self.settings: dict[str, str] = {}
        self._edge_defaults: dict[str, str] = {}
        self._limits, self._arcs, self._values = limits, 0, 0
        self._tokens = _tokens(text, limits)
        self._next = next(self._tokens)
        self._accept("strict")
        if self._next.kind == "graph":
            raise InvalidProblem(
                'The graph is undirected, so it does not say which task is first. Write "digraph" and "->".',
                row=self._next.line,
            )
        self._expect("digraph")
        self._accept("id")
        self._block({}, 1)
        self._expect("end", "the end of the file")

    def _accept(self, kind: str) -> _Token | None:
        token = self._next
        if token.kind != kind:
            return None
        self._next = next(self._tokens)
        return token

    def _expect(self, kind: str, wanted: str | None = None) -> _Token:
        if token := self._accept(kind):
            return token
        found = "the file ends" if self._next.kind == "end" else f"there is {quoted(self._next.text)}"
        raise UnreadableInput(
            f"This is not valid DOT: {found} where {wanted or quoted(kind)} should be.", row=self._next.line
        )

    def _id(self, wanted: str) -> str:
        parts = [self._expect("id", wanted).text]
        while self._accept("+"):
            parts.append(self._expect("id", "more text").text)
        return "".join(parts)

    def _block(self, outer_defaults: dict[str, str], depth: int) -> list[str]:
        """The nodes named between a pair of braces."""
        self._limits.require("nesting", depth)
        self._count(len(outer_defaults))
        self._expect("{")
        defaults, members, outer_edge_defaults = dict(outer_defaults), [], self._edge_defaults
        while not self._accept("}"):
            if self._accept("node"):
                defaults |= self._attributes()
            elif self._accept("graph"):
                (self.settings if depth == 1 else {}).update(self._attributes())
            elif self._accept("edge"):
                self._count(len(self._edge_defaults))
                self._edge_defaults = self._edge_defaults | self._attributes()
            elif not self._accept(";"):
                members += self._statement(defaults, depth)
        self._edge_defaults = outer_edge_defaults
        return list(dict.fromkeys(members))

    def _statement(self, defaults: dict[str, str], depth: int) -> list[str]:
        is_block, line = self._next.kind != "id", self._next.line
        first = None if is_block else self._id("a node")
        if first is not None and self._accept("="):
            (self.settings if depth == 1 else {})[first] = self._id("a value")
            return []
        groups = [self._nodes(defaults, depth, first, line)]
        while self._accept("->"):
            groups.append(self._nodes(defaults, depth, None, self._next.line))
            self._arcs += len(groups[-2]) * len(groups[-1])
            self._limits.require("arcs", self._arcs)
        attributes = self._attributes()
        if len(groups) > 1:
            self._count(len(self._edge_defaults) * bool(attributes))
            attributes = self._edge_defaults | attributes if attributes else self._edge_defaults
            for earlier, later in pairwise(groups):
                for name in later:
                    self.predecessors[name] += [(before, attributes) for before in earlier]
        elif attributes:
            self._count(len(attributes) * len(groups[0]))
            for name in groups[0]:
                self.nodes[name] |= attributes
                self.lines[name] = line
        return [name for group in groups for name in group]

    def _nodes(self, defaults: dict[str, str], depth: int, first: str | None, line: int) -> list[str]:
        """One end of an edge: a subgraph, or nodes parted by commas."""
        if first is None and self._next.kind in ("subgraph", "{"):
            if self._accept("subgraph"):
                self._accept("id")
            return self._block(defaults, depth + 1)
        names: list[str] = []
        while not names or self._accept(","):
            name = self._id('a node or "}"') if names or first is None else first
            while self._accept(":"):
                self._id("a port")
            if name not in self.nodes:
                self._limits.require("tasks", len(self.nodes) + 1)
                self._count(len(defaults))
                self.nodes[name], self.lines[name] = dict(defaults), line
            names.append(name)
        return names

    def _attributes(self) -> dict[str, str]:
        attributes = {}
        while self._accept("["):
            while not self._accept("]"):
                name = self._id('an attribute or "]"')
                self._expect("=")
                attributes[name] = self._id("a value")
                if not self._accept(","):
                    self._accept(";")
        return attributes

    def _count(self, attributes: int) -> None:
        self._values += attributes
        self._limits.require("values", self._values)
