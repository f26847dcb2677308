"""What tasks hold while they run: listed resources, amounts by column, and exclusion groups."""

import re
from collections import defaultdict
from typing import Any

from lateless.formats.tables.cells.ids import IdLists, loose
from lateless.formats.tables.cells.kinds import as_number, is_nothing, whole, yes_or_no
from lateless.formats.tables.columns.headers import folded
from lateless.formats.tables.parts.plan import Plan
from lateless.formats.tables.parts.processors import name_lists
from lateless.text.quoting import listed, shown

# Kim[50%], crew:2, 'crew': 2, crew (2), crew x2 or 2x crew.
_AMOUNT = re.compile(
    r"(?P<name>.+?)'? ?(?:[\[(:=×*]| x) ?(?P<amount>\d+(?:\.\d+)?) ?(?P<percent>%)?[\])]?"
    r"|(?P<count>\d+) ?[x×] (?P<what>.+)"
)


def read_resources(plan: Plan) -> None:
    table = plan.table
    declared = {folded(id): id for id in table.resource_ids()}
    uses: list[dict[str, Any]] = (
        [{} for _ in range(len(table))] if table.fields.keys() & {"uses", "resources"} else []
    )
    for column in table.fields.get("uses", ()):
        for place, cell in enumerate(table.cells[column.position]):
            if (
                not is_nothing(cell)
                and place not in plan.summaries
                and (amount := _amount(plan, place, cell))
            ):
                uses[place][declared[folded(column.header)]] = amount
    if "resources" in table.fields:
        _read_lists(plan, uses, declared)
    if any(uses):
        plan.columns["uses"] = [amounts or None for amounts in uses]
        if plan.given is None and "processors" not in plan.document:
            plan.document["processors"] = "unlimited"
            table.warnings.append("Only links and resources limit the plan; -m sets a number of processors.")


def _amount(plan: Plan, place: int, cell: Any) -> Any:
    if (said := yes_or_no(cell)) is not None:
        return int(said)
    if (number := as_number(cell)) is None:
        raise plan.table.fault(
            place, "uses", f" uses {shown(cell)} of a resource, but that must be a number."
        )
    return whole(number)


def _read_lists(plan: Plan, uses: list[dict[str, Any]], declared: dict[str, str]) -> None:
    table, given = plan.table, plan.given
    column = table.fields["resources"][0]
    spellings: dict[str, str] = {}
    lists = [dict(map(_with_amount, names or ())) for names in name_lists(plan, "resources")]
    lists = [
        {declared.get(folded(name)) or spellings.setdefault(loose(name), name): n for name, n in each.items()}
        for each in lists
    ]
    names = list(dict.fromkeys(name for each in lists for name in each))
    processors = {str(processor.id) for processor in given} if isinstance(given, tuple) else set()
    is_asked = column.rank < 0 or column.field == "owner" or {*declared.values(), *processors} & set(names)
    if given not in (None, "unlimited") and not is_asked:
        table.pass_over(
            "resources",
            f"The column {table.name(column)} says who or what each task needs, and is not used, since the "
            f"processors are given otherwise. To use it, add {table.flag('resources', column)}.",
        )
        return
    if "allowed" not in plan.columns:
        work = [each for each, duration in zip(lists, plan.timing.durations, strict=True) if duration]
        is_one_each = all(list(each.values()) == [1] for each in work) and not set(declared.values()) & set(
            names
        )
        if is_one_each and given is None and "processors" not in plan.document and names:
            # A row for each person says more than nameless lanes, and solves sooner.
            plan.set_processors(names)
            table.warnings.append(
                f"The processors are those in the column {table.name(column)}: {listed(names)}."
            )
            processors = set(names)
        if processors:
            plan.columns["allowed"] = [
                [name for name in each if name in processors] or None for each in lists
            ]
            if is_one_each and processors.issuperset(names):
                return
    most: dict[str, Any] = dict.fromkeys(names, 1)
    for amounts, each in zip(uses, lists, strict=True):
        amounts |= each
        most |= {name: amount for name, amount in each.items() if amount > most[name]}
    plan.document["resources"] = [{"id": name, "capacity": capacity} for name, capacity in most.items()]
    if guessed := [name for name in names if folded(name) not in declared]:
        table.assume(
            f"There is as much of {listed(guessed)} as one task needs at most. "
            "Give another capacity, as in --resource crew=3."
        )


def _with_amount(name: Any) -> tuple[str, Any]:
    if not (found := len(str(name)) < 100 and _AMOUNT.fullmatch(str(name))):
        return str(name), 1
    amount = float(found["amount"] or found["count"]) / (100 if found["percent"] else 1)
    return found["name"] or found["what"], whole(amount)


def exclusion_groups(plan: Plan, ids: list[Any]) -> list[list[Any]]:
    groups, labels = defaultdict(list), IdLists(())
    for id, cell in zip(ids, plan.cells("exclusions"), strict=True):
        for label in labels.read(cell):
            groups[str(label)].append(id)
    return list(groups.values())
