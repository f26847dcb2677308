"""Runs `lateless` as a user does, or in this process where that shows the same and is quicker."""

import subprocess
from pathlib import Path
from typing import NamedTuple

import pytest

from benchmarks.cluster import LATELESS
from lateless.cli import main

ROOT = Path(__file__).parents[2]
EXAMPLES = ROOT / "examples"


class Ran(NamedTuple):
    code: int
    out: str
    err: str


def start(*arguments, **options):
    streams = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    return subprocess.Popen([*LATELESS, *map(str, arguments)], **streams | options)


@pytest.fixture
def command(capsys, tmp_path, monkeypatch):
    """Runs a command in this process, in an empty folder."""
    monkeypatch.chdir(tmp_path)

    def run(*arguments):
        try:
            code = main(list(map(str, arguments)))
        except SystemExit as exit:
            code = exit.code
        return Ran(code, *capsys.readouterr())

    return run
