"""An id for each task, also where names repeat from job to job, and the order of a job's steps."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from itertools import accumulate, count, groupby, pairwise
from typing import Any

from lateless.formats.tables.cells.ids import as_id, as_ids
from lateless.formats.tables.columns.headers import BY_WORDS, Column
from lateless.formats.tables.columns.linking import LINKS, row_numbers
from lateless.formats.tables.columns.names import JOBS, STEPS
from lateless.formats.tables.table import Table

_NUMBERED = re.compile(r"\D{0,12}?(\d{1,9}(?:\.\d{1,9})?)")


class Naming:
    """`names` are what links call the tasks. Where they repeat, `groups` tells them apart."""

    def __init__(self, table: Table, sections: Sequence[Any]) -> None:
        self._table = table
        self._has_links = any(field in table.fields for field in LINKS)
        numbers = row_numbers(table) if self._has_links else range(1, len(table) + 1)
        self.names = self.ids = as_ids(table.of("id") or numbers)
        self.groups: Sequence[Any] = ()
        self.chains: list[list[list[int]]] = []  # for each job, the places of the rows of each step
        self.has_alternatives = False  # rows with one id are the machines that can do a step
        self._find_job()
        if None in self.ids:
            place, column = self.ids.index(None), table.name(table.fields["id"][0])
            advice = f" Give it one. To number the tasks instead, add {table.flag('id')}."
            raise table.fault(place, "id", f" has no id in the column {column}.{advice}")
        if not self.has_alternatives and _repeat(self.ids):
            self._tell_apart(sections)

    def _find_job(self) -> None:
        table = self._table
        free = [c for c in table.free("id", "family") if c.field in (None, "id")]
        if table.is_open("job"):
            grouping = (
                c for c in free if c.says_only(JOBS) and _repeat(_filled_down(table.cells[c.position]))
            )
            if column := next(grouping, None):
                table.take("job", [column], BY_WORDS)
        jobs = _filled_down(table.of("job"))
        if not _repeat(jobs):
            table.fields.pop("job", None)
            return
        others = [column for column in free if column.position != table.fields["job"][0].position]
        titles = [c for c in others if c.field == "id" and None not in table.cells[c.position]]
        if titles and table.of("id") is table.of("job") and not table.is_chosen("id"):
            table.take("id", titles[:1])
            self.names = self.ids = as_ids(table.of("id"))
        if table.is_open("step"):
            steps = [c for c in others if c.says_only(STEPS)] or [
                c for c in others if _count_steps(jobs, table.cells[c.position])
            ]
            if steps:
                table.take(
                    "step", [max(steps, key=lambda c: bool(_numbers(table.cells[c.position])))], BY_WORDS
                )
        self._name_by(jobs)
        self._chain(jobs)

    def _name_by(self, jobs: Sequence[Any]) -> None:
        table, column = self._table, self._table.column("id")
        is_job = column is not None and column.position == table.fields["job"][0].position
        if column and not is_job and not _repeat(self.ids):
            return
        counters: dict[Any, Iterator[int]] = defaultdict(lambda: count(1))
        numbered = [next(counters[job]) for job in jobs]
        steps, machines = as_ids(table.of("step")), table.of("allowed")
        for names in ([] if is_job or not column else self.names, steps, numbered):
            if not names or None in names:
                continue
            ids = [f"{as_id(job)}/{name}" for job, name in zip(jobs, names, strict=True)]
            if _repeat(ids) and machines and not _repeat(list(zip(ids, map(str, machines), strict=True))):
                self.has_alternatives = bool(steps) and None not in machines
            if self.has_alternatives or not _repeat(ids):
                self.names, self.ids, self.groups = names, ids, jobs
                return

    def _chain(self, jobs: Sequence[Any]) -> None:
        table, job = self._table, self._table.fields["job"][0]
        is_routed = "allowed" in table.fields and bool(self.groups)
        if not table.is_chosen("step") and (self._has_links or "step" in table.barred):
            table.fields.pop("step", None)
            return
        if "step" not in table.fields and not is_routed:
            flag = table.flag("step", table.column("id") or job)
            table.doubt(
                f"Tasks with the same {table.name(job)} may run at once. To run them in the order of their "
                f"rows, add {flag}."
            )
            return
        numbers = _numbers(table.of("step"))
        order: Sequence[Any] = numbers or range(len(jobs))
        if self.has_alternatives and not numbers:
            first = {id: place for place, id in reversed(list(enumerate(self.ids)))}
            order = [first[id] for id in self.ids]
        rows = defaultdict(list)
        for place, name in enumerate(jobs):
            if name is not None:
                rows[name].append(place)
        self.chains = [
            [list(step) for _, step in groupby(sorted(places, key=order.__getitem__), order.__getitem__)]
            for places in rows.values()
        ]
        sentence = f"Tasks with the same {table.name(job)} run one after another, in the order of "
        advice = f". If they need not, add {table.flag('step')}."
        if numbers:
            table.assume(sentence + table.name(table.fields["step"][0]) + advice)
        elif not table.is_chosen("step"):
            table.doubt(f"{sentence}their rows{advice}")

    def _tell_apart(self, sections: Sequence[Any]) -> None:
        """By the section or column in which the namesakes differ. Rows that differ in none may be a slip."""
        table = self._table
        others: list[tuple[Column | None, Sequence[Any]]] = [(None, sections)] if any(sections) else []
        free = table.free("owner", "allowed", "resources", "family", "start")
        free.sort(key=lambda column: not table.profile(column).mostly("text"))
        others += [(column, table.cells[column.position]) for column in free]
        counts = Counter(self.names)
        for column, cells in others:
            is_merged = column and cells[0] is not None and not self._has_links
            groups = [as_id(cell) for cell in (_filled_down(cells) if is_merged else cells)]
            pairs = [
                (str(group), name) for group, name in zip(groups, self.names, strict=True) if counts[name] > 1
            ]
            if _repeat(pairs) or (column and any(group == "None" for group, _ in pairs)):
                continue
            is_group = not column or (_repeat(groups) and not table.profile(column).mostly("date"))
            seen: Counter[Any] = Counter()
            ids = []
            for group, name in zip(groups, self.names, strict=True):
                seen[name] += 1
                namesake = f"{group}/{name}" if is_group and group is not None else f"{name} ({seen[name]})"
                ids.append(name if counts[name] == 1 else namesake)
            if not _repeat(list(map(str, ids))):
                self.ids, self.groups = ids, groups
                example = next(id for id, name in zip(ids, self.names, strict=True) if id != name)
                table.assume(f'Names that repeat are told apart, as in "{str(example)[:60]}".')
                return
        first: dict[Any, int] = {}
        place = next(place for place, id in enumerate(self.ids) if first.setdefault(id, place) != place)
        advice = "" if self._has_links else f" To number the tasks instead, add {table.flag('id')}."
        raise table.fault(place, "id", f" is there twice. Give each task an id of its own.{advice}")

    def steps_in_turn(self) -> list[tuple[list[int], list[int]]]:
        return [pair for chain in self.chains for pair in pairwise(chain)]


def _repeat(values: Sequence[Any]) -> bool:
    try:
        return len(set(values)) < len(values)
    except TypeError:  # a DataFrame may hold lists, which validation refuses
        return False


def _filled_down(cells: Sequence[Any]) -> Sequence[Any]:
    """A group is often named on its first row alone."""
    if not cells or cells[0] is None:
        return [place if cell is None else cell for place, cell in enumerate(cells, -len(cells))]
    return list(accumulate(cells, lambda above, cell: above if cell is None else cell))


def _count_steps(jobs: Sequence[Any], cells: Sequence[Any]) -> bool:
    """Whether the numbers rise within each job by the same stride, from the same first."""
    numbers = defaultdict(list)
    for job, number in zip(jobs, _numbers(cells[:200]), strict=False):
        numbers[job].append(number)
    strides = {later - earlier for each in numbers.values() for earlier, later in pairwise(each)}
    firsts = {each[0] for each in numbers.values()}
    return len(numbers) > 1 and len(firsts) == 1 and strides in ({1}, {10}) and firsts <= {0, *strides}


def _numbers(steps: Sequence[Any]) -> list[float]:
    """Of steps such as 10 or OP10. Empty unless all have one."""
    found = [_NUMBERED.fullmatch(str(as_id(step))) for step in steps]
    return [float(each[1]) for each in found if each] if all(found) else []
