"""How a file is read, as data."""

from lateless.formats.inspection.inspection import Inspection, inspect

__all__ = ["Inspection", "inspect"]
