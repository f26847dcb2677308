"""Runs a reader's foreign code in a process of its own, where a crash or a full memory harms nothing."""

import subprocess
import sys
from pathlib import Path


def run_script(script: Path, arguments: list[str], data: bytes, seconds: float | None) -> bytes | None:
    """What the script prints for `data`, or None if it fails or takes too long. It does not load lateless."""
    try:
        command = [sys.executable, "-P", str(script), *arguments]
        done = subprocess.run(command, input=data, capture_output=True, timeout=seconds)
    except subprocess.TimeoutExpired:
        return None
    return done.stdout if done.returncode == 0 else None
