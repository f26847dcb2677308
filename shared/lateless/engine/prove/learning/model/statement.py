"""Collects variables and constraints, many at a time, for the solver.

A variable is named by its positive view. A view that stands alone is a yes-or-no literal, and `^ 1`
negates it. Arguments are broadcast against each other.
"""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np

from lateless.engine.prove.learning.trail import NO, YES
from lateless.instance.arrays import Flags, IntGrid, Ints, ints, stable_order

Column = Ints | Flags | int


class Moments(NamedTuple):
    """Each is its view plus its shift."""

    view: Ints
    shift: Ints

    def of(self, chosen: Ints) -> "Moments":
        return Moments(self.view[chosen], self.shift[chosen])

    def mirrored(self) -> "Moments":
        return Moments(self.view ^ 1, -self.shift)


class Guide(NamedTuple):
    """A schedule near which the search looks first. By task."""

    start: Ints
    end: Ints
    lane: Ints


class Blocks:
    """Constraints that each have some rows and one number."""

    def __init__(self, columns: int) -> None:
        self._rows, self._numbers = [ints(0).reshape(0, columns)], [0]

    def add(self, number: int, *columns: Column) -> None:
        self._rows.append(rows_of(*columns))
        self._numbers.append(number)

    def packed(self) -> tuple[Ints, IntGrid, Ints]:
        """Each one's first row, all rows, and the numbers."""
        first = np.cumsum([len(rows) for rows in self._rows])
        return first, np.concatenate(self._rows), np.array(self._numbers)[1:].copy()


def rows_of(*columns: Column) -> IntGrid:
    shape = np.broadcast(*columns).shape
    rows = np.empty((*shape, len(columns)), np.int64)
    for index, column in enumerate(columns):
        rows[..., index] = column
    return rows.reshape(-1, len(columns))


class Statement:
    def __init__(self) -> None:
        self.variables = 1
        self.bounds = [np.array([[1, -1]])]
        self.decisions: list[tuple[Ints, Callable[[Guide], Any]]] = []
        self.lags, self.curves = [ints(0).reshape(0, 5)], [ints(0).reshape(0, 9)]
        self.sums, self.resources, self.machines = Blocks(2), Blocks(4), Blocks(6)
        self._clauses, self._literals = 0, [ints(0).reshape(0, 3)]

    def integers(self, low: Ints, high: Column) -> Ints:
        self.bounds.append(rows_of(low, np.negative(high)))
        self.variables += len(low)
        return 2 * np.arange(self.variables - len(low), self.variables)

    def choices(self, count: int) -> Ints:
        return self.integers(ints(count), 1)

    def decide(self, variables: Ints, value_in: Callable[[Guide], Any]) -> Ints:
        """The search fixes these. Every other variable must then do with its lower bound."""
        self.decisions.append((variables, value_in))
        return variables

    def add_lags(
        self,
        source: Moments,
        target: Moments,
        length: Column,
        when: Column = YES,
        at_least: Ints | None = None,
    ) -> None:
        """`when` is a literal, or a view that must be `at_least` so much."""
        length = source.shift + length - target.shift
        rows = rows_of(
            source.view, target.view, length, when, 1 - (when & 1) if at_least is None else at_least
        )
        self.lags.append(rows[rows[:, 3] != NO])

    def add_curves(
        self,
        kind: int,
        source: Moments,
        target: Moments,
        when: Column = YES,
        placed: Sequence[Column] = (0, 0, 0),
    ) -> None:
        """`placed` is a calendar's number, the work, and whether it is unbroken."""
        self.curves.append(
            rows_of(source.view, target.view, when, kind, source.shift, -target.shift, *placed)
        )

    def add_machine(self, start: Moments, end: Moments, work: Ints, present: Column) -> None:
        self.machines.add(0, *start, *end, work, present)
        self.machines.add(0, *end.mirrored(), *start.mirrored(), work, present)

    def add_clauses(self, *literals: Column | tuple[Column, Column]) -> None:
        """One of `literals` holds in each place. A pair is a view and the value that it reaches."""
        pairs = (each if isinstance(each, tuple) else (each, 1 - (each & 1)) for each in literals)
        rows = rows_of(*(column for pair in pairs for column in pair)).reshape(-1, 2)
        count = len(rows) // len(literals)
        self._add_literals(count, np.arange(count).repeat(len(literals)), rows[:, 0], rows[:, 1])

    def add_any(self, literals: IntGrid) -> None:
        """One of each row holds."""
        row, column = (literals != NO).nonzero()
        views = literals[row, column]
        self._add_literals(len(literals), row, views, 1 - (views & 1))

    def add_one_of(self, literals: IntGrid) -> None:
        """Just one of each row holds."""
        self.add_any(literals)
        row, column = (literals != NO).nonzero()
        chosen, place = literals[row, column], self.integers(ints(len(literals)), literals.shape[1])[row]
        self.add_clauses(chosen ^ 1, (place, column))
        self.add_clauses(chosen ^ 1, (place ^ 1, -column))

    def all_of(self, *literals: Ints) -> Ints:
        """Literals that are true where all of these are. They suit conditions, and nothing else."""
        rows = rows_of(*literals)
        joined = np.where((rows == NO).any(axis=1), NO, rows.max(axis=1))
        new = (joined != NO) & ((rows != YES).sum(axis=1) > 1)
        joined[new] = self.choices(int(new.sum()))
        self.add_clauses(joined[new], *(rows[new] ^ 1).T)
        return joined

    def values_of(self, literals: IntGrid, values: IntGrid) -> Ints:
        """For each row, in which just one literal holds, a variable with the value beside that literal."""
        row, column = (literals != NO).nonzero()
        order = np.lexsort((values[row, column], row))
        row, chosen, value = row[order], literals[row, column][order], values[row, column][order]
        edges = row.searchsorted(np.arange(len(literals) + 1))
        variables = self.integers(value[edges[:-1]], value[edges[1:] - 1])
        variable = variables[row]
        self.add_clauses(chosen ^ 1, (variable, value))
        self.add_clauses(chosen ^ 1, (variable ^ 1, -value))
        # A value that has lost all its literals is passed over.
        is_new = np.concatenate(([True], (row[1:] != row[:-1]) | (value[1:] != value[:-1])))
        variable, value, steps = variable[is_new], value[is_new], np.arange(is_new.sum())
        rises = np.flatnonzero(variable[1:] == variable[:-1])
        self._add_literals(
            len(steps),
            np.concatenate((is_new.cumsum() - 1, rises, steps)),
            np.concatenate((chosen, variable[rises], variable ^ 1)),
            np.concatenate((1 - (chosen & 1), value[rises + 1], 1 - value)),
        )
        return variables

    def _add_literals(self, count: int, clause: Ints, view: Ints, value: Ints) -> None:
        self._literals.append(rows_of(self._clauses + clause, view, value))
        self._clauses += count

    def clauses(self) -> tuple[Ints, Ints, Ints]:
        """Sizes, views and values. NO is left only where it makes up the two literals that are watched."""
        rows = np.concatenate(self._literals)
        is_open = np.ones(self._clauses, np.bool_)
        is_open[rows[rows[:, 1] == YES, 0]] = False
        rows = rows[is_open[rows[:, 0]] & (rows[:, 1] != NO)]
        sizes = np.bincount(rows[:, 0], minlength=self._clauses)
        short = np.arange(self._clauses).repeat((2 - sizes).clip(min=0) * is_open)
        rows = np.concatenate((rows, rows_of(short, NO, 0)))
        rows = rows[stable_order(rows[:, 0])]
        return sizes[is_open].clip(min=2), rows[:, 1], rows[:, 2]
