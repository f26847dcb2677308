"""Units of time."""

from typing import Literal

Unit = Literal["seconds", "minutes", "hours", "days", "weeks"]

SECONDS: dict[Unit, int] = {"seconds": 1, "minutes": 60, "hours": 3600, "days": 86400, "weeks": 604800}
