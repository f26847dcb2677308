"""Rows that say again what another row says."""

import re
from itertools import groupby

from lateless.formats.findings import RowKind
from lateless.formats.tables.cells.ids import as_id
from lateless.formats.tables.table import MOST_ROWS_JUDGED, Table

_BLANKS = {"after": "", "link_type": "FS", "lag": "0"}


def steps_of_slurm(table: Table) -> dict[int, RowKind]:
    """sacct lists each job again as 101.batch, 101.extern and 101.0."""
    names = table.of("id")
    if not table.rows or not any(str(name).endswith(".batch") for name in names[:100]):
        return {}
    table.warnings.append("Rows such as 101.batch are steps within a job, and were left out.")
    return {place: "note" for place, name in enumerate(names) if re.fullmatch(r"[\d_+]+\.\w+", str(name))}


def further_links(table: Table) -> dict[int, RowKind]:
    """A task may have a row for each of its links. Its first row takes them all."""
    names, links, durations = table.of("id"), table.of("after"), table.of("duration")
    if not (table.rows and names and links and durations) or len(table) > MOST_ROWS_JUDGED:
        return {}
    runs = (
        list(run) for _, run in groupby(range(len(table)), lambda place: (names[place], durations[place]))
    )
    runs_of_links = [
        run
        for run in runs
        if len(run) > 1
        and names[run[0]] is not None
        and len({links[place] for place in run} - {None}) == len(run)
    ]
    for field in filter(table.fields.__contains__, _BLANKS) if runs_of_links else ():
        cells = list(table.of(field))
        for run in runs_of_links:
            cells[run[0]] = "\n".join(
                _BLANKS[field] if cells[p] is None else str(as_id(cells[p])) for p in run
            )
        table.replace(table.fields[field][0], cells)
    if runs_of_links:
        row = table.rows[runs_of_links[0][0]]
        table.doubt(
            f"Rows with the same task and duration, as from row {row} on, were read as one task with "
            "several links."
        )
    return {place: "note" for run in runs_of_links for place in run[1:]}
