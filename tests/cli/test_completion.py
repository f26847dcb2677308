"""Completion as bash asks for it."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

SCRIPT = """eval "$(lateless completion bash)"
COMP_LINE=$1 COMP_POINT=${#1} COMP_TYPE=9
[[ $(complete -p lateless) =~ -F\\ ([^ ]+) ]] && "${BASH_REMATCH[1]}" lateless 2>/dev/null
echo "${COMPREPLY[@]}"
"""


@pytest.mark.parametrize(
    ("line", "offered"),
    [
        ("lateless so", "solve"),
        ("lateless solve ", "plan.csv"),
        ("lateless solve plan.csv --time-l", "--time-limit"),
        ("lateless solve plan.csv --algorithm els", "els-iit els-nd"),
    ],
)
def test_bash_offers_commands_files_flags_and_choices(tmp_path, line, offered):
    (tmp_path / "plan.csv").touch()
    variables = os.environ | {"PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"}
    ran = subprocess.run(["bash", "-c", SCRIPT, "-", line], cwd=tmp_path, env=variables, capture_output=True)
    assert ran.stdout.decode().split() == offered.split(), ran.stderr
