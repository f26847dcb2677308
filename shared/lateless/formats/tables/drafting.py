"""A table with one task a row, as a problem document. Sheets, DataFrames and graphs all come this way."""

from collections.abc import Sequence
from functools import partial
from typing import Any

from lateless.formats.draft import Draft
from lateless.formats.tables.cells.ids import count_names
from lateless.formats.tables.columns.headers import LISTS
from lateless.formats.tables.columns.judging import judge_columns
from lateless.formats.tables.columns.unused import describe_columns
from lateless.formats.tables.exports import dues_from_lateness, recognise_export
from lateless.formats.tables.parts import machines
from lateless.formats.tables.parts.links import Links
from lateless.formats.tables.parts.meta import read_meta
from lateless.formats.tables.parts.naming import Naming
from lateless.formats.tables.parts.plan import Plan
from lateless.formats.tables.parts.processors import read_processors
from lateless.formats.tables.parts.progress import read_progress
from lateless.formats.tables.parts.resources import exclusion_groups, read_resources
from lateless.formats.tables.parts.setups import read_setups
from lateless.formats.tables.parts.timing import Timing
from lateless.formats.tables.rows.sorting import Rows, sort_rows
from lateless.formats.tables.rows.summaries import fold_summaries
from lateless.formats.tables.sides.reading import Sides
from lateless.formats.tables.table import Table
from lateless.limits import Limits

_OPTIONS = ("columns", "decimal", "serial_dates", "colons", "end_day", "default_duration")
_OPTIONS_OF_ROWS = ("header_row", "skip_rows", "keep_rows")


def to_draft(table: Table, limits: Limits) -> Draft:
    table.reading.findings.columns = partial(describe_columns, table)
    recognise_export(table)
    sides = Sides(table)
    judge_columns(table)
    limits.require("arcs", sum(count_names(table.of(field)) for field in (*LISTS, "owner", "resources")))
    rows = sort_rows(table, timing := Timing(table))
    if rows.were_dropped:
        timing = Timing(table)
    summaries = {parent for parent in rows.parents if parent is not None}
    timing.complete(summaries)
    naming = Naming(table, rows.sections)
    links = Links(table, naming, timing, limits)

    plan = Plan(table, timing, summaries, limits)
    sides.read_links(links)
    read_progress(plan)
    read_processors(plan)
    read_resources(plan)
    sides.read_setups(plan)
    read_setups(plan)
    plan.document |= timing.frame(links.has_timed_lags)
    sides.read_people(plan)
    if "exclusions" in table.fields:
        plan.document["exclusions"] = exclusion_groups(plan, naming.ids)
    plan.document["tasks"], places = _tasks(plan, naming, links, rows)
    numbers = [table.rows[place] for place in places] if places and table.rows else table.rows
    used = [*plan.used, *_OPTIONS, *(_OPTIONS_OF_ROWS if table.rows else ())]
    return Draft(plan.document, [*table.warnings, *timing.warnings, *sides.warnings()], numbers, used)


def _tasks(
    plan: Plan, naming: Naming, links: Links, rows: Rows
) -> tuple[list[dict[str, Any]], Sequence[int]]:
    """Where rows and tasks differ, also the place of each task's row."""
    table, times = plan.table, plan.timing.times
    columns = {"id": naming.ids, "duration": plan.timing.durations, **plan.columns}
    columns |= {field: times.of(field) for field in ("release", "due", "weight")}
    columns["due"] = _once_a_job(columns["due"] or dues_from_lateness(plan), naming)
    columns |= {"after": links.after, "meta": read_meta(table)}
    columns = {field: values for field, values in columns.items() if values}
    tasks = [
        {field: value for field, value in zip(columns, values, strict=True) if value is not None}
        for values in zip(*columns.values(), strict=True)
    ]
    if plan.summaries:
        fold_summaries(table, tasks, rows.parents, plan.limits)
    if "stages" in table.fields:
        return machines.staged(plan, tasks)
    if "durations" in table.fields:
        machines.with_durations(plan, tasks)
    return machines.merged_alternatives(tasks) if naming.has_alternatives else (tasks, ())


def _once_a_job(dues: list[Any], naming: Naming) -> list[Any]:
    """A job's due is often repeated on each of its steps, but the job can be late only once."""
    for *earlier, last in naming.chains if dues else ():
        places = [place for step in (*earlier, last) for place in step]
        given = {dues[place] for place in places} - {None}
        if len(given) == 1 and (dues[places[0]] is not None or dues[last[0]] is not None):
            due = given.pop()
            is_first_alone = len(places) > 1 and all(dues[place] is None for place in places[1:])
            for place in () if is_first_alone and not naming.groups else places:
                dues[place] = due if place in last else None
    return dues
