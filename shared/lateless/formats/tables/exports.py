"""The schedules that lateless writes, as tables to read."""

from typing import Any

FORMULA_SIGNS = ("=", "+", "-", "@", "＝", "＋", "－", "＠")


def as_written(cell: Any) -> Any:
    """Without the apostrophe that keeps a spreadsheet from running the text."""
    if isinstance(cell, str) and cell.startswith("'"):
        text = cell[1:]
        return text if text.lstrip().startswith(FORMULA_SIGNS) or text.startswith(("\t", "\r")) else cell
    return cell
