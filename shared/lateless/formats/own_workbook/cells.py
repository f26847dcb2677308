"""The layout, and a document's values as cells and back.

A cell is in words where those lead back to the same value, and otherwise in JSON. So every problem fits.
"""

import json
import re
from collections.abc import Mapping
from typing import Any

from lateless.problem.document import Placement, Processor, Resource, Setup, Task
from lateless.problem.scalars import plain_scalar

PLAN_SHEET = "Plan"
MARK = "lateless problem"  # the first cell of that sheet
LISTS = {
    "tasks": ("Tasks", Task),
    "processors": ("Processors", Processor),
    "resources": ("Resources", Resource),
    "setups": ("Set-ups", Setup),
    "baseline": ("Baseline", Placement),
}
_JSON = "json: "
_LISTED = ("after", "allowed", "families", "first", "calendar.off", "calendar.extra")
_LINK = re.compile(r"(.+) (FS|SS|FF|SF)(?:\+(.+)|(-.+))?")
_NUMBER = re.compile(r"-?(?:0|[1-9]\d{0,14})(\.\d{1,15})?")

Ids = Mapping[str, Any]  # of the tasks and the processors, by their text


def to_cell(value: Any, column: str, ids: Ids) -> Any:
    cell = value
    if type(value) is list and column in _LISTED:
        cell = ", ".join(map(_item_as_text, value))
    if fits_a_cell(cell) and _is_equal(from_cell(cell, column, ids), value):
        return cell
    text = json.dumps(value, ensure_ascii=False)
    # Workbooks take _x0041_ for a character.
    return _JSON + (text if text.isprintable() else json.dumps(value)).replace("_x", "\\u005fx")


def from_cell(cell: Any, column: str, ids: Ids) -> Any:
    """Raises ValueError for damaged JSON."""
    value = plain_scalar(cell)
    if isinstance(value, str) and value.startswith(_JSON):
        return json.loads(value.removeprefix(_JSON))
    if column == "done" and isinstance(value, str) and value.endswith("%"):
        return float(value[:-1]) / 100
    if column in _LISTED:
        return [_item(part.strip(), column, ids) for part in str(value).split(",") if part.strip()]
    return value


def fits_a_cell(value: Any) -> bool:
    if isinstance(value, str):
        is_markup = "_x" in value or value.startswith(("<r>", _JSON))
        return bool(value) and value == value.strip() and value.isprintable() and not is_markup
    return isinstance(value, int | float) and abs(value) < 10**15 and float(f"{value:.15g}") == value


def _item_as_text(item: Any) -> str:
    if isinstance(item, dict):
        lag = str(item.get("lag", ""))
        return f"{item.get('task')} {item.get('type', 'FS')}{'+' if lag[:1] not in '-' else ''}{lag}"
    return "..".join(map(str, item)) if isinstance(item, list) else str(item)


def _item(text: str, column: str, ids: Ids) -> Any:
    if column in ("after", "allowed"):
        if text in ids or not (link := _LINK.fullmatch(text)):
            return ids.get(text, _number_if_any(text) if column == "allowed" else text)
        lag = link[3] or link[4]
        kind = {} if link[2] == "FS" else {"type": link[2]}
        return {"task": ids.get(link[1], link[1]), **kind, **({"lag": _number_if_any(lag)} if lag else {})}
    if column.startswith("calendar.") and ".." in text:
        return [_number_if_any(part.strip()) for part in text.split("..")]
    return _number_if_any(text)


def _number_if_any(text: str) -> Any:
    found = _NUMBER.fullmatch(text)
    return (float(text) if found[1] else int(text)) if found else text


def _is_equal(one: Any, other: Any) -> bool:
    return type(one) is type(other) and bool(one == other)
