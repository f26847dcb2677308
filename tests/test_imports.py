"""Imports point one way: api → lateless ← worker, and down the layers of the library."""

import ast
import re
import subprocess
import sys
from graphlib import TopologicalSorter
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
SERVICE = ("redis", "celery", "kombu", "flask", "werkzeug", "gunicorn", "http", "urllib", "socket")
LIBRARY = ROOT / "shared" / "lateless"
# A part may import from the rows above its own.
LAYERS = [
    {"errors"},
    {"settings", "limits", "text", "instance"},
    {"time"},
    {"problem"},
    {"result"},
    {"engine", "formats", "jobs"},
    {"charts", "hosting"},
    {"solver"},
    {"sweeping"},
    {"client"},
    {"cli"},
    {"__main__"},
]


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
        ("shared/lateless/engine", SERVICE),
    ],
)
def test_forbidden_imports(folder, forbidden):
    prefixes = tuple(f"{name}." for name in forbidden)
    assert [found for found in imports_in(folder) if f"{found[1]}.".startswith(prefixes)] == []


def library_imports():
    """For each module of the library but its face, those that it imports, within functions too."""
    paths = {
        ".".join(path.relative_to(LIBRARY.parent).with_suffix("").parts).removesuffix(".__init__"): path
        for path in LIBRARY.rglob("*.py")
    }
    del paths["lateless"]
    graph = {module: set() for module in paths}
    for module, path in paths.items():
        for node in ast.walk(ast.parse(path.read_text())):
            if isinstance(node, ast.ImportFrom):
                names = (f"{node.module}.{alias.name}" for alias in node.names)
                graph[module] |= {name if name in paths else node.module for name in names} & set(paths)
    return graph


def test_the_library_has_no_import_circle():
    graph = library_imports()
    assert set(TopologicalSorter(graph).static_order()) == set(graph)


def test_imports_go_down_the_layers():
    layer = {part: height for height, parts in enumerate(LAYERS) for part in parts}
    upward = [
        (module, imported)
        for module, imports in library_imports().items()
        for imported in imports
        if (own := module.split(".")[1]) != (other := imported.split(".")[1]) and layer[other] >= layer[own]
    ]
    assert upward == []


def test_no_folder_of_the_library_is_crowded():
    assert len(list(LIBRARY.glob("[!_]*.py"))) <= 6
    folders = {path.parent for kind in ("py", "lua") for path in LIBRARY.rglob(f"*.{kind}")}
    assert [folder for folder in folders if sum(path.is_file() for path in folder.iterdir()) > 16] == []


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
    assert "lateless.cli.commands.serve" in modules
    assert not modules & {"lateless_api", "lateless_worker", "flask", "celery"}
