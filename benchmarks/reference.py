"""The reference data beside the project, and its checker, which shares no code with lateless."""

import os
import runpy
from functools import cache
from pathlib import Path
from typing import Any

from benchmarks.cases import Document

ROOT = Path(__file__).parents[1]
DATA = Path(os.environ.get("LATELESS_DATA") or ROOT.parent / "shared")


def require_data() -> None:
    if not (DATA / "suites").is_dir():
        raise SystemExit(f"There is no reference data in {DATA}. Set LATELESS_DATA.")


def require_valid(name: str, problem: Document, result: Document) -> None:
    if faults := _checker()["faults"](problem, result):
        raise SystemExit(f"{name}: a wrong result: {faults[:5]}")


def value_of(problem: Document, result: Document) -> float:
    """What the schedule gives, whatever the result says."""
    return float(_checker()["objective_value"](problem, {str(row["id"]): row for row in result["schedule"]}))


@cache
def _checker() -> Any:
    return runpy.run_path(str(DATA / "tools" / "check_schedule.py"))
