"""Imports point one way: api → lateless ← worker."""

import ast
import re
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
SERVICE = ("redis", "celery", "kombu", "flask", "werkzeug", "gunicorn", "http", "urllib", "socket")
AROUND_THE_ENGINE = (
    "lateless.jobs",
    "lateless.formats",
    "lateless.client",
    "lateless.cli",
    "lateless.hosting",
)


def imports_in(folder):
    files = list((ROOT / folder).rglob("*.py"))
    assert files
    for path in files:
        for node in ast.walk(ast.parse(path.read_text())):
            if isinstance(node, ast.Import):
                yield from ((path.name, alias.name) for alias in node.names)
            elif isinstance(node, ast.ImportFrom):
                assert node.level == 0, f"{path} has a relative import"
                yield from ((path.name, f"{node.module}.{alias.name}") for alias in node.names)


@pytest.mark.parametrize(
    ("folder", "forbidden"),
    [
        ("shared", ("lateless_api", "lateless_worker", "flask", "gunicorn", "celery", "ortools", "pickle")),
        ("api", ("lateless_worker", "lateless.engine", "lateless.solver", "lateless.cli", "numba", "pickle")),
        ("worker", ("lateless_api", "lateless.cli", "flask", "pickle")),
        ("shared/lateless/engine", SERVICE + AROUND_THE_ENGINE),
    ],
)
def test_forbidden_imports(folder, forbidden):
    prefixes = tuple(f"{name}." for name in forbidden)
    assert [found for found in imports_in(folder) if f"{found[1]}.".startswith(prefixes)] == []


def test_settings_are_read_in_one_place():
    sources = [path for folder in ("api", "worker", "shared") for path in (ROOT / folder).rglob("*.py")]
    readers = [
        path.name for path in sources if re.search(r"""(environ|getenv)\b.*["']LATELESS_""", path.read_text())
    ]
    assert readers == ["settings.py"]


def loaded_by(code):
    command = [sys.executable, "-c", f"import sys\n{code}\nprint(*sys.modules)"]
    return set(subprocess.run(command, capture_output=True, text=True, check=True).stdout.split())


def every_module_of(package):
    return (
        f"import importlib, pkgutil, {package}\n"
        f"for module in pkgutil.walk_packages({package}.__path__, '{package}.'):\n"
        "    importlib.import_module(module.name)"
    )


def test_importing_lateless_and_making_a_problem_loads_no_numba():
    code = "from lateless import *\nProblem.from_dict({'processors': 1, 'tasks': [{'id': 1, 'duration': 1}]})"
    assert not loaded_by(code) & {"numba", "redis", "celery", "flask"}


def test_the_gateway_loads_no_numba():
    modules = loaded_by(
        "\n".join(map(every_module_of, ("lateless_api", "lateless.formats", "lateless.charts")))
    )
    assert "lateless_api.routes.jobs" in modules
    assert not modules & {"numba", "lateless_worker"}


def test_the_command_line_loads_neither_gateway_nor_worker():
    modules = loaded_by(every_module_of("lateless.cli"))
    assert "lateless.cli.serve" in modules
    assert not modules & {"lateless_api", "lateless_worker", "flask", "celery"}
