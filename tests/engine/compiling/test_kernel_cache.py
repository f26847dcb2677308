"""Run on a copy of the library with one tiny kernel added, so that its source can be edited."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import lateless

CALLEE = """
from lateless.engine.compiling.jit import inner

@inner
def answer() -> int:
    return {}
"""
CALLER = """
from lateless.engine.callee import answer
from lateless.engine.compiling.jit import kernel

@kernel
def ask(offset: int) -> int:
    return answer() + offset
"""


@pytest.fixture
def engine(tmp_path):
    shutil.copytree(Path(lateless.__file__).parent, tmp_path / "lateless")
    folder = tmp_path / "lateless" / "engine"
    (folder / "callee.py").write_text(CALLEE.format(1))
    (folder / "caller.py").write_text(CALLER)
    return folder


def ask(tmp_path, cache="cache", first="", **variables):
    """The kernel's answer, and whether it was compiled."""
    command = [sys.executable, "-c", f"{first}\nfrom lateless.engine.caller import ask; print(ask(0))"]
    environment = os.environ | {"LATELESS_CACHE_DIR": str(tmp_path / cache)} | variables
    done = subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, text=True, check=True)
    return int(done.stdout), "Compiling" in done.stderr


def test_a_kernel_is_compiled_once_and_again_after_an_edit_to_what_it_calls(engine, tmp_path):
    assert [ask(tmp_path), ask(tmp_path)] == [(1, True), (1, False)]
    (engine / "callee.py").write_text(CALLEE.format(22))
    assert ask(tmp_path) == (22, True)


@pytest.mark.usefixtures("engine")
def test_a_damaged_cache_only_costs_a_compilation(tmp_path):
    ask(tmp_path)
    for file in (tmp_path / "cache").rglob("*.nb?"):
        file.write_bytes(file.read_bytes()[:50])
    assert [ask(tmp_path), ask(tmp_path)] == [(1, True), (1, False)]


@pytest.mark.usefixtures("engine")
def test_it_works_where_no_cache_can_be_written(tmp_path):
    (tmp_path / "file").touch()
    assert ask(tmp_path, "file/cache") == (1, True)


@pytest.mark.usefixtures("engine")
def test_an_images_kernels_serve_on_another_cpu_and_from_a_read_only_folder(tmp_path):
    assert "ENV NUMBA_CPU_NAME=generic" in (Path(lateless.__file__).parents[2] / "Dockerfile").read_text()
    assert ask(tmp_path, NUMBA_CPU_NAME="generic") == (1, True)
    for path in [tmp_path / "cache", *(tmp_path / "cache").rglob("*")]:
        path.chmod(0o555)
    # root writes all the same, unless it gives up its capabilities.
    as_user = "import ctypes; ctypes.CDLL(None).capset((ctypes.c_uint * 2)(0x20080522, 0), bytes(24))"
    as_user += f"\nimport os; assert not os.access({str(tmp_path / 'cache')!r}, os.W_OK, effective_ids=True)"
    assert ask(tmp_path, first=as_user if sys.platform == "linux" else "") == (1, False)
