"""Every LATELESS_* environment variable, read in this one place."""

import os
from pathlib import Path


def cache_dir() -> Path:
    """Where compiled kernels are kept."""
    if given := os.environ.get("LATELESS_CACHE_DIR"):
        return Path(given)
    return Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "lateless"
