"""Says which columns are not used, and warns of each that could change the plan."""

import re
from collections import Counter
from collections.abc import Iterator

from lateless.formats.findings import ColumnUse
from lateless.formats.tables.cells.ids import IdLists, as_ids
from lateless.formats.tables.cells.kinds import Profile, as_number, whole
from lateless.formats.tables.cells.progress import status_of
from lateless.formats.tables.columns import names
from lateless.formats.tables.columns.fitting import fits
from lateless.formats.tables.columns.headers import BY_CELLS, CHOSEN, Column, misspelt_field
from lateless.formats.tables.columns.linking import LINKS, Names, may_hold_links, row_numbers
from lateless.formats.tables.table import MOST_COLUMNS_JUDGED, MOST_ROWS_JUDGED, Table
from lateless.problem.scalars import plain_scalar
from lateless.text.doubts import doubt
from lateless.text.quoting import listed, plain

_MAY_HOLD = {
    "after": "links",
    "successors": "links",
    "link_type": "types of link",
    "lag": "lags",
    "release": "earliest starts",
    "due": "dues",
    "start": "further starts",
    "owner": "people",
    "resources": "people or resources",
    "allowed": "machines",
    "exclusions": "things that tasks share",
    "setup": "set-up times",
    "quantity": "quantities that multiply the durations",
    "done": "progress",
    "status": "progress",
    "remaining": "remaining work",
}
_WAITS = re.compile(
    r"(?i)\b(?:after|needs|requires|once|depends on|waits? for|blocked by) (?:task )?([^,;.]+)"
)
_MOST_WARNED = 8
_SAMPLES = 3


def warn_of_unused(table: Table, unused: list[Column]) -> None:
    ignored = table.explained | {column.position for column in table.fields.get("meta", ())}
    judged = [c for c in unused if c.position not in ignored and c.position < MOST_COLUMNS_JUDGED]
    advice = _Advice(table)
    doubts = {column: warning for column in judged if (warning := advice.on(column))}
    if unused:
        rest = [column for column in judged if column not in doubts]
        hints = list(advice.hints(rest))
        headers = listed([column.header or f"column {column.position + 1}" for column in unused], 30)
        warning = f"These columns do not affect the plan, and stay with their tasks: {headers}."
        warning += "".join(hint for hint, _ in hints)
        table.warnings.insert(0, doubt(warning) if any(is_slip for _, is_slip in hints) else warning)
    _warn_of_earlier_plan(table)
    _warn_of_matrix(table, judged)
    for warning in list(doubts.values())[:_MOST_WARNED]:
        table.doubt(warning)
    if rest := list(doubts)[_MOST_WARNED:]:
        table.doubt(
            f"These unused columns could change the plan too: {listed([c.header for c in rest], 30)}."
        )


def _warn_of_matrix(table: Table, unused: list[Column]) -> None:
    ids = {str(cell) for cell in table.of("id")[:MOST_COLUMNS_JUDGED]}
    named = [column.header for column in unused if column.header in ids]
    if len(named) > 1 and 2 * len(named) >= len(ids) and not all(map(str.isdecimal, named)):
        table.doubt(
            f"The columns {listed(named)} are named after tasks, so they may hold links or set-ups. They "
            "are not "
            "used: links go in one column, and set-ups on a sheet of their own."
        )


def _warn_of_earlier_plan(table: Table) -> None:
    """Without links, the dates may be all that says in which order the tasks run."""
    start, end = table.column("start"), table.column("end")
    if not start or table.is_export or not table.is_open("release") or table.is_chosen("start"):
        return
    warning = f"The starts in {table.name(start)} are an earlier plan, and bind no task. "
    warning += f"To begin none before its start, add {table.flag('release', start)}."
    if end and table.is_open("due"):
        warning += f" To make each due at its end, add {table.flag('due', end)}."
    is_ordered = table.fields.keys() & {*LINKS, "job"}
    table.warnings.append(warning if is_ordered else doubt(warning))


class _Advice:
    def __init__(self, table: Table) -> None:
        self._table = table
        self._names: Names | None = None

    def on(self, column: Column) -> str | None:
        table, profile = self._table, self._table.profile(column)
        if not profile:
            return None
        opening = f"The column {table.name(column)} may hold"
        if self._holds_more_links(column):
            used = next((field for field in LINKS if field in table.fields), "after")
            if column.field in LINKS and column.field != used:
                flag = table.flag(str(column.field), column)
            else:
                flag = table.flag(used, *table.fields.get(used, ()), column)
            return f"{opening} links, and is not used. To use it, add {flag}."
        if (
            profile.nearly_all("number")
            and column.says(f"{names.DEMANDS}|developers?|engineers?")
            and not column.says("id|no|cost|rate|%")
        ):
            most = whole(max(as_number(cell) or 0 for cell in profile.cells))
            flag = table.flag("uses", column).removeprefix("--column uses=")
            remedy = f"--resource {flag}={most or 1}" if flag.startswith('"') else "--resource"
            return f"{opening} amounts of a resource, and is not used. Give its capacity, as in {remedy}."
        if self._mentions_links(column):
            return f"{opening} links in its sentences, and is not used. Only a column of ids makes links."
        field = self._suspected(column)
        if field not in _MAY_HOLD or field in table.barred:
            return None
        if field in LINKS:
            if column.field in LINKS or column.says("type|count|number of") or self._has_links:
                return None
            return f"{opening} links, but it names no task and is not used."
        # A column that hints at a field matters less than one that claims it, used or not.
        rank = min((c.rank for c in table.columns if c.field == field and table.profile(c)), default=None)
        if (field in table.fields or rank is not None) and (column.field, column.rank) != (field, rank):
            return None
        if field == "start" and ("duration" in table.fields or not column.field):
            return None
        if field in ("owner", "allowed") and {"owner", "allowed", "resources"} & table.fields.keys():
            if "resources" in table.fields:
                return None
            field = "resources"
        if field in ("lag", "link_type") and not self._has_links:
            return f"{opening} {_MAY_HOLD[field]}, but no column holds links." if column.field else None
        return f"{opening} {_MAY_HOLD[field]}, and is not used. To use it, add {table.flag(field, column)}."

    def hints(self, columns: list[Column]) -> Iterator[tuple[str, bool]]:
        """A sentence on each that may be meant for a field, and whether its header looks like a slip."""
        table, rivals = self._table, 0
        for column in columns:
            profile = table.profile(column)
            if (column.field or column.likely) == "duration" and fits("duration", profile) and rivals < 2:
                rivals += 1
                yield (
                    f" For the durations in {table.name(column)}, add {table.flag('duration', column)}.",
                    False,
                )
            elif not (column.field or column.likely):
                field = misspelt_field(column.header)
                if field in ("release", "due", "weight") and table.is_open(field) and fits(field, profile):
                    yield (
                        f" If {table.name(column)} is meant as {field}, add {table.flag(field, column)}.",
                        True,
                    )

    @property
    def _has_links(self) -> bool:
        return any(field in self._table.fields for field in LINKS)

    def _holds_more_links(self, column: Column) -> bool:
        table = self._table
        if not may_hold_links(table, column) or table.is_graph:
            return False
        self._names = self._names or Names(table.of("id") or row_numbers(table))
        found = self._names.references(table.cells[column.position])
        is_hinted = (column.field or column.likely) in LINKS
        if is_hinted and column.says("type|count|number of"):
            return False
        if not (found.could_be_links or (is_hinted and found.pairs)) or str(column.field) in table.barred:
            return False
        if not is_hinted and table.profile(column).nearly_all("number") and not found.has_lists:
            is_other = column.says(names.COUNTS) or column.says(names.DEMANDS)
            if is_other or not found.has_blanks or not found.is_spread or found.strangers or self._has_links:
                return False
        known = {
            frozenset(pair)
            for field in LINKS
            if field in table.fields
            for pair in self._names.references(table.of(field)).pairs
        }
        # The first cells of two columns cover the same links only in a short table.
        is_short = len(table) <= len(table.profile(column).cells) + 200
        return not known or (is_short and not known.issuperset(map(frozenset, found.pairs)))

    def _mentions_links(self, column: Column) -> bool:
        texts = [cell[:300] for cell in self._table.profile(column).cells if isinstance(cell, str)]
        named = [found[1].split() for text in texts for found in _WAITS.finditer(text)]
        if not named or self._has_links or self._table.is_graph:
            return False
        ids = IdLists(as_ids(self._table.of("id")[:MOST_ROWS_JUDGED]))
        return any(ids.one(" ".join(words[:count])) is not None for words in named for count in range(1, 6))

    def _crosses_jobs(self, column: Column) -> bool:
        """Machines change from step to step within a job, and come again in the next."""
        jobs = list(map(str, self._table.of("job")[:200]))
        return len(set(zip(jobs, map(str, self._table.cells[column.position]), strict=False))) > 1.5 * len(
            set(jobs)
        )

    def _suspected(self, column: Column) -> str | None:
        profile = self._table.profile(column)
        if profile.nearly_all("date") and column.says("completed|done|closed|resolved|actual (?:end|finish)"):
            return "done" if None in self._table.cells[column.position] else None
        if column.says(names.ASIDE.replace(" ", "|")):
            return None
        if (field := column.field or column.likely) and field != "id":
            if field in ("owner", "resources", "allowed") and profile.is_yes_or_no:
                return None
            if fits(field, profile) and field != "duration":
                return field
        is_grouping = profile.mostly("text") and len(set(map(str, profile.cells))) < len(profile.cells)
        if is_grouping and "job" in self._table.fields and self._crosses_jobs(column):
            return "allowed"
        if (field := misspelt_field(column.header)) in ("owner", "resources", "allowed", "status") and fits(
            field, profile
        ):
            return field
        for field, words in names.DOUBTFUL.items():
            is_figure = (
                field in ("owner", "exclusions") and profile.mostly("number") and not column.says("id|no")
            )
            if column.says(words) and fits(field, profile) and not profile.is_yes_or_no and not is_figure:
                return "resources" if field == "owner" and _lists_amounts(profile) else field
        if (
            _lists_names(profile)
            and column in self._table.well_filled()
            and not column.says("tags?|labels?|notes?|comments?|skills?")
        ):
            return "resources"
        statuses = list(map(status_of, profile.cells))
        if "finished" in statuses and 2 * statuses.count(None) < len(statuses):
            return "status"
        return (
            "done" if _look_like_percentages(profile) and not column.says(f"cpu|mem|{names.COUNTS}") else None
        )


def _lists_amounts(profile: Profile) -> bool:
    return any(re.search(r"[:\[] ?\d", str(cell)[:200]) for cell in profile.cells)


def _lists_names(profile: Profile) -> bool:
    """A few names that come again and again, alone and together."""
    lists = [
        re.split(r" ?[,;&/]+ ?", cell) for cell in profile.cells if isinstance(cell, str) and len(cell) < 200
    ]
    counts = Counter(name for each in lists for name in each)
    are_names = all(name[:1].isalpha() and name.count(" ") < 3 for name in counts)
    return are_names and 2 * len(counts) <= counts.total() and any(len(each) > 1 for each in lists)


def _look_like_percentages(profile: Profile) -> bool:
    numbers = list(map(as_number, profile.cells))
    is_round = all(number is not None and 0 <= number <= 100 for number in numbers) and {0, 100} <= set(
        numbers
    )
    return is_round or profile.nearly_all("percent")


def describe_columns(table: Table) -> list[ColumnUse]:
    # Of two fields that share a column, the one that binds the plan is shown.
    ordered = sorted(
        table.fields.items(), key=lambda item: item[0] not in ("start", "end", "outline", "step")
    )
    taken = {column.position: column for _, columns in ordered for column in columns}
    uses = []
    for column in table.columns:
        profile, use = table.profile(column), taken.get(column.position)
        field = str(use.field) if use else "meta"
        choices = [name for name in names.LABELS if name == field or not profile or fits(name, profile)]
        uses.append(
            ColumnUse(
                number=column.position + 1,
                header=column.header,
                samples=[plain(str(plain_scalar(cell))) for cell in profile.cells[:_SAMPLES]],
                field=field,
                by=use
                and ("option" if use.rank == CHOSEN else "cells" if use.rank == BY_CELLS else "header"),
                unit=column.unit,
                choices=choices + [field] * (field not in choices),
            )
        )
    return uses
