"""The tables of set-up times, and the families of the tasks."""

from collections.abc import Sequence

import numpy as np

from lateless.errors import LimitExceeded
from lateless.instance.arrays import Ints, ints
from lateless.instance.rules import Setups, no_setups
from lateless.problem.document import Document, Id, Setup
from lateless.problem.id_index import IdIndex
from lateless.problem.place import Place
from lateless.problem.validation import no_processor
from lateless.text.quoting import quoted

_MOST_TIMES = 50_000_000


def read_setups(document: Document, times: Ints, processors: Sequence[Id]) -> Setups:
    """`times` are those of `Times.setup`."""
    tables = document.setups
    setups = no_setups(len(document.tasks), len(processors))
    index = IdIndex(processors if tables else ())
    for position, table in enumerate(tables):
        place = Place("set-up table", None, position)
        _require_shape(table, place)
        users = np.arange(len(processors)) if table.processors is None else index.places(table.processors)
        if len(users) and users[unknown := int(users.argmin())] < 0:
            raise place.fault(
                "setups", f" names {no_processor((table.processors or ())[unknown], processors)}"
            )
        for taken in users[setups.table[users] >= 0][:1]:
            rest = (
                f" is the second one for the processor {quoted(processors[taken])}, which may have only one."
            )
            raise place.fault("setups", rest)
        setups.table[users] = position
    if not times.any():
        return no_setups(len(document.tasks), len(processors))
    listed = dict.fromkeys(str(family) for table in tables for family in table.families)
    number: dict[str | None, int] = {family: index for index, family in enumerate(listed)}
    size = np.array([len(table.families) for table in tables])
    if max(len(tables) * len(listed), int(size @ size)) > _MOST_TIMES:
        raise LimitExceeded(f"The set-up tables hold more than {_MOST_TIMES:,} times.", limit="setups")
    where, grids, default = np.full((len(tables), len(listed)), -1), [], ints(len(tables))
    for position, table in enumerate(tables):
        count = len(table.families)
        where[position, [number[str(family)] for family in table.families]] = np.arange(count)
        cuts = np.cumsum([count * len(table.matrix or ()), len(table.first or ()), 1])
        matrix, first, (default[position],), times = np.split(times, cuts)
        changes = default[position] * (1 - np.eye(count, dtype=np.int64))
        grids += [matrix if table.matrix else changes.ravel(), first if table.first else ints(count)]
    families = (None if task.family is None else str(task.family) for task in document.tasks)
    return setups._replace(
        family=np.array([number.setdefault(family, len(number)) for family in families]),
        place=where,
        size=size,
        offset=(size * (size + 1)).cumsum() - size * (size + 1),
        default=default,
        times=np.concatenate(grids),
    )


def _require_shape(table: Setup, place: Place) -> None:
    count = len(table.families)
    if repeat := IdIndex(table.families).first_repeat():
        raise place.fault("setups", f" lists the family {quoted(table.families[repeat[1]])} twice.")
    parts = {"matrix": table.matrix, "first": table.first}
    parts |= {f"row {number} of the matrix": row for number, row in enumerate(table.matrix or (), 1)}
    for name, part in parts.items():
        if part is not None and len(part) != count:
            rest = f": {name} has {len(part):,} entries, but there are {count:,} families. Give one for each."
            raise place.fault("setups", rest)
