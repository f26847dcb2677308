"""The project works when it is installed outside the checkout."""

import json
import shutil
import subprocess
import sys
import sysconfig
import venv
from pathlib import Path

import pytest

from benchmarks.cluster import environment
from tests.support.service import SMALL

ROOT = Path(__file__).parents[2]


def run(*command, **options):
    done = subprocess.run(
        list(map(str, command)), capture_output=True, text=True, env=environment(), **options
    )
    assert done.returncode == 0, done.stderr
    return done.stdout


@pytest.fixture(scope="module")
def repository(tmp_path_factory):
    """The working tree, committed to a repository of its own."""
    copy = tmp_path_factory.mktemp("repository")
    for name in ("api", "worker", "shared", "examples"):
        shutil.copytree(ROOT / name, copy / name, symlinks=True)
    for name in ("pyproject.toml", "README.md", "LICENSE", ".gitignore"):
        shutil.copy(ROOT / name, copy)
    run("git", "init", cwd=copy)
    run("git", "add", ".", cwd=copy)
    run("git", "-c", "user.name=test", "-c", "user.email=test@localhost", "commit", "-m", "All", cwd=copy)
    return copy


@pytest.mark.parametrize("source", ["wheel", "git"])
def test_submit_embedded_works(repository, tmp_path, source):
    # The dependencies are borrowed from this environment, without its link to the checkout.
    venv.create(tmp_path / "venv", symlinks=True)
    python = tmp_path / "venv" / "bin" / "python"
    (packages,) = (tmp_path / "venv").glob("lib/python*/site-packages")
    (packages / "dependencies.pth").write_text(sysconfig.get_path("purelib"))

    offline = ("--no-deps", "--no-build-isolation", "--no-index", "--disable-pip-version-check")
    target = f"git+{repository.as_uri()}"
    if source == "wheel":
        run(sys.executable, "-m", "pip", "wheel", *offline, "--wheel-dir", tmp_path, repository)
        (target,) = tmp_path.glob("*.whl")
    run(python, "-m", "pip", "install", *offline, "--ignore-installed", target)

    where = run(python, "-c", "import lateless_api, lateless; print(lateless.__file__)", cwd=tmp_path)
    assert where.startswith(str(packages))
    (tmp_path / "problem.json").write_text(json.dumps(SMALL))
    printed = run(
        python.with_name("lateless"), "submit", "problem.json", "--embedded", "--json", cwd=tmp_path
    )
    assert json.loads(printed)["value"] == -1
