"""Sums and shares of durations, which may be bare numbers or text with units."""

from collections.abc import Sequence
from typing import Any

from lateless.formats.tables.cells.kinds import whole
from lateless.time.durations import Lengths, parse_duration


def is_bare(value: Any) -> bool:
    return type(value) in (int, float) and abs(value) < 2**63


def combined(terms: Sequence[tuple[float, Any]], unit: str | None) -> Any:
    """The sum of factor × duration, or None where one is no duration or has no unit beside one that has.

    Days and weeks stay apart from seconds, since the calendar says how long they are.
    """
    if all(is_bare(value) for _, value in terms):
        return whole(sum(factor * value for factor, value in terms))
    totals = [0.0, 0.0, 0.0]
    for factor, value in terms:
        text = f"{value} {unit or 's'}" if is_bare(value) and (unit or not value) else value
        if not isinstance(text, str) or (seconds := parse_duration(text, Lengths(0, 0))) is None:
            return None
        weeks, days = ((parse_duration(text, one) or 0) - seconds for one in (Lengths(0, 1), Lengths(1, 0)))
        totals = [total + factor * part for total, part in zip(totals, (weeks, days, seconds), strict=True)]
    if not all(abs(total) < 2**63 for total in totals):
        return None
    parts = [f"{whole(abs(total))}{letter}" for total, letter in zip(totals, "wds", strict=True) if total]
    return "-" * (min(totals) < 0) + " ".join(parts) if parts else 0


def size(value: Any, unit_seconds: float) -> float | None:
    """For comparing durations. A bare number counts `unit_seconds`."""
    if isinstance(value, str):
        return parse_duration(value)
    return value * unit_seconds if is_bare(value) else None
