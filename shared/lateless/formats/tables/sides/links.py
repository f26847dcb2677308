"""A table with one link a row."""

from typing import Any

from lateless.formats.tables.cells.ids import as_id
from lateless.formats.tables.cells.kinds import is_nothing
from lateless.formats.tables.cells.links import link_type, with_task
from lateless.formats.tables.columns.fitting import fits
from lateless.formats.tables.columns.headers import Column
from lateless.formats.tables.parts.links import Links
from lateless.formats.tables.sides.side import SideTable
from lateless.formats.tables.table import Table
from lateless.text.quoting import quoted

CALLED = r"links?|depend\w+|relations\w*|precedences?|edges|pred\w*|taskpred"
_EARLIER = r"pred\w*|depends?|dependenc\w+|prereq\w*|after|from|source|before|first"
_LATER = r"succ\w*|to|target|then"


def read_links(side: SideTable, known: Links, table: Table) -> None:
    earlier = [
        column for column in side.columns if column.says(_EARLIER) and _names_tasks(side, column, known)
    ]
    later = [column for column in side.columns if column not in earlier and _names_tasks(side, column, known)]
    if not earlier or not later or not (side.is_called(CALLED) or earlier[0].says(r"pred\w*|depend\w+")):
        if side.is_called(CALLED):
            table.doubt(
                f"The links in {side} are not used: it needs two columns of ids, Predecessor and Successor."
            )
        return
    side.role = "links"
    types = next((c for c in side.columns if side.profile(c) and fits("link_type", side.profile(c))), None)
    lags = side.column("lag")
    columns = (max(later, key=lambda column: column.says(_LATER)), earlier[0], types, lags)
    for place, (task, before, type, lag) in enumerate(zip(*map(side.cells, columns), strict=True)):
        ids, links = known.lists.read(task), known.lists.read(before)
        if known.lists.strangers:
            raise side.fault(
                place, "after", f"names {quoted(known.lists.strangers[0])}, which is not a task."
            )
        details: dict[str, Any] = {} if is_nothing(lag) else {"lag": lag}
        details |= {} if is_nothing(type) else {"type": link_type(type) or type}
        for id in ids:
            if isinstance(id, dict) or id not in known.places:
                raise side.fault(place, "after", f"names {quoted(task)}, which is not one task.")
            whole = [
                with_task(details, link) if details and not isinstance(link, dict) else link for link in links
            ]
            known.add(known.places[id], *(known.with_lag(link, lags and lags.unit) for link in whole))


def _names_tasks(side: SideTable, column: Column, known: Links) -> bool:
    cells = side.profile(column).cells
    firsts = (str(as_id(cell)).replace(";", ",") for cell in cells)
    named = sum(known.lists.one(text) is not None or known.lists.knows(text.split(",")[0]) for text in firsts)
    return named > 0.8 * len(cells) and not column.says("lag")
