"""The reference data beside the project. Tests that need it skip where it is absent."""

import importlib.util
import os
from pathlib import Path

import pytest

DATA = Path(os.environ.get("LATELESS_DATA") or Path(__file__).parents[3] / "shared")

needs_data = pytest.mark.skipif(
    not (DATA / "suites").is_dir(), reason=f"no reference data in {DATA}; set LATELESS_DATA"
)


def outside_faults(problem, result):
    """What the reference checker, which shares no code with lateless, finds in two documents."""
    spec = importlib.util.spec_from_file_location("check_schedule", DATA / "tools" / "check_schedule.py")
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module.faults(problem, result)
