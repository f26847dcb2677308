"""Values of Python, numpy and pandas as the plain values of a document."""

from datetime import date, datetime, time, timedelta
from decimal import Decimal
from enum import Enum
from numbers import Integral, Real
from typing import Any

import numpy as np

_PLAIN = (str, int, float, bool, type(None))


def plain_scalar(value: Any) -> Any:
    """A number, text or None for what has such a form. Anything else comes back as it is."""
    if type(value) in _PLAIN:
        return value
    if isinstance(value, Enum):
        return plain_scalar(value.value)
    if isinstance(value, np.datetime64):
        by_day = np.datetime_data(value.dtype)[0] in "DWMY"
        return plain_scalar(value.astype("datetime64[D]" if by_day else "datetime64[us]").item())
    if isinstance(value, np.timedelta64):
        fixed = np.datetime_data(value.dtype)[0] not in "MY"
        return plain_scalar(value.astype("timedelta64[us]").item()) if fixed else value
    if isinstance(value, np.float32 | np.float16):
        return float(str(value))  # 0.1 stays 0.1, where widening gives 0.10000000149
    if isinstance(value, np.bool_):
        return bool(value)
    if isinstance(value, str):
        return str.__str__(value[:])
    if isinstance(value, Integral):
        return int(value)
    if isinstance(value, Real | Decimal):
        return _number(value)
    if isinstance(value, date | time | timedelta):
        return _time_text(value)
    return value


def _number(value: Real | Decimal) -> Any:
    try:
        return float(value)
    except (OverflowError, ValueError):
        return value


def _time_text(value: date | time | timedelta) -> str | None:
    if value != value:  # pandas' NaT
        return None
    if isinstance(value, timedelta):
        seconds = f"{abs(value).total_seconds():.6f}".rstrip("0").rstrip(".")
        return f"{'-' if value < timedelta() else ''}PT{seconds}S"
    zone = getattr(value.tzinfo, "key", None) if isinstance(value, datetime) else None
    return value.isoformat() + (f"[{zone}]" if zone else "")
