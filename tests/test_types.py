"""What a user's type checker makes of lateless."""

import re
import subprocess
import sys

from lateless.formats import READER_OPTIONS
from lateless.formats.options import ReadKeywords
from lateless.problem.conversion import OVERRIDES
from lateless.problem.keywords import Overrides
from tests.support.command import ROOT

PROGRAM = """
from datetime import date, timedelta
from pathlib import Path

import lateless
from lateless import Link, Problem, Task

tasks = [Task("a", timedelta(hours=1), due=date(2027, 3, 1)), Task("b", "2h", after=["a", Link("a", "SS")])]
problem = Problem(tasks, ["Ann", "Bob"], start=date(2027, 3, 1), calendar="mon-fri")
result = lateless.solve(problem, time_limit=2, objective="makespan", resource={"crew": 2})
print(result.bottleneck.text.upper(), result.value + 1, result.schedule[0].start)
lateless.solve({"processors": 1, "tasks": []}, baseline=result)
lateless.solve(Path("plan.csv"), processors=3, columns={"due": "Ship by"})
lateless.Client().submit(lateless.read("plan.xlsx", sheet=2).replace(seed=1), time_limit=0.5).wait()

lateless.solve(problem, time_limt=2)  # refused
lateless.solve(problem, time_limit="soon")  # refused
lateless.solve(problem, objective="makespn")  # refused
lateless.sovle(problem)  # refused
lateless.read("plan.csv", delimeter=";")  # refused
lateless.Client().submit(problem, algoritm="greedy")  # refused
problem.replace(rule="dew")  # refused
Problem(tasks, 2, tie_brake="makespan")  # refused
Task("a", 1, aftr=["b"])  # refused
print(result.bottleneck.txt)  # refused
"""


def test_mypy_refuses_the_slips_and_nothing_else(tmp_path):
    (program := tmp_path / "program.py").write_text(PROGRAM)
    # With the project's settings, so that the cache of `./run lint` serves.
    ran = subprocess.run([sys.executable, "-m", "mypy", program], cwd=ROOT, capture_output=True, text=True)
    refused = {int(line) for line in re.findall(r"program\.py:(\d+): error", ran.stdout)}
    marked = {number for number, line in enumerate(PROGRAM.split("\n"), 1) if line.endswith("# refused")}
    assert refused == marked, ran.stdout + ran.stderr


def test_every_keyword_has_a_type():
    assert set(Overrides.__annotations__) == set(OVERRIDES)
    assert set(ReadKeywords.__annotations__) == {
        *OVERRIDES,
        "column",
        *(option.name for option in READER_OPTIONS),
    }
