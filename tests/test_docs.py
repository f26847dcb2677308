"""Runs the examples in README.md and docs/, page by page, in a scratch folder that holds examples/.

| fence | what happens |
|---|---|
| sh | A page's blocks run as one bash script, and every command must succeed |
| python | A page's blocks run as one program |
| json | Must parse and, if it is a problem, be solved |
| csv, dot | Must be read and solved, on 2 processors |
| console | Not run, for what needs a network or never ends. The flags of `$ ./run` lines must exist |
| text, yaml | Not run |

`lateless` and `./run` are this install, and port 8000 is the test service. `./run test`, `lint` and `lock`
do nothing, and `./run bench NAME` only needs the benchmark to exist. Links must lead to a file and a heading.
"""

import json
import os
import re
import shlex
import shutil
import subprocess
import sys
import textwrap
from pathlib import Path

import pytest

import lateless
from benchmarks.cluster import environment
from lateless.cli import COMMANDS, parser_of
from tests.support.command import EXAMPLES, ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
DEFAULT_URL = re.compile(r"(http://)?(127\.0\.0\.1|localhost):8000")
FENCED = re.compile(r"^( *)```(\w*)\n(.*?)^\1```$", re.MULTILINE | re.DOTALL)
LANGUAGES = {"sh", "python", "json", "console", "text", "csv", "dot", "yaml"}
RUN = f"""#!/usr/bin/env bash
case $1 in
test | lint | lock) ;;
bench) test -f {shlex.quote(str(ROOT))}/benchmarks/"$(echo "$2" | tr . /)".py ;;
*) exec lateless "$@" ;;
esac
"""


def blocks(page, language):
    found = FENCED.findall(page.read_text(encoding="utf-8"))
    return [textwrap.dedent(code) for _, named, code in found if named == language]


def pages_with(language):
    chosen = [page for page in PAGES if blocks(page, language)]
    return pytest.mark.parametrize("page", chosen, ids=lambda page: page.name)


@pytest.fixture
def run(tmp_path, service):
    shutil.copytree(EXAMPLES, tmp_path / "examples")
    programs = Path(sys.executable).parent
    (tmp_path / "run").write_text(RUN)
    (tmp_path / "run").chmod(0o755)
    variables = environment(url=service.url) | {"PATH": f"{programs}{os.pathsep}{os.environ['PATH']}"}

    def run_code(interpreter, code):
        command = [*interpreter, "-c", DEFAULT_URL.sub(service.url, code)]
        options = {"stdin": subprocess.DEVNULL, "capture_output": True, "text": True, "timeout": 300}
        ran = subprocess.run(command, cwd=tmp_path, env=variables, **options)
        assert ran.returncode == 0, f"{code}\n{ran.stdout[-2000:]}\n{ran.stderr[-2000:]}"
        # curl exits with 0 whatever the answer is.
        assert '"about:blank"' not in ran.stdout, f"{code}\n{ran.stdout[-2000:]}"

    return run_code


@pages_with("sh")
def test_the_commands_work(page, run):
    run(["bash", "-euo", "pipefail"], "\n".join(blocks(page, "sh")))


@pages_with("python")
def test_the_programs_work(page, run):
    run([sys.executable], "\n".join(blocks(page, "python")))


@pages_with("json")
def test_the_documents_parse_and_the_problems_are_solved(page):
    for document in map(json.loads, blocks(page, "json")):
        if isinstance(document, dict) and {"tasks", "processors"} <= document.keys():
            assert lateless.check(document, lateless.solve(document)) == []


@pytest.mark.parametrize("format", ["csv", "dot"])
def test_the_files_are_solved(format):
    files = [text for page in PAGES for text in blocks(page, format)]
    assert files
    for text in files:
        problem = lateless.read(text.encode(), format=format, processors=2)
        assert lateless.check(problem, lateless.solve(problem)) == []


@pages_with("console")
def test_the_commands_that_are_not_run_exist(page):
    text = "".join(blocks(page, "console")).replace("\\\n", " ")
    for line in re.findall(r"^\$ (?:\w+=\S+ )*(?:\./run|lateless) ([^|&<>\n]*)", text, re.MULTILINE):
        name, *arguments = shlex.split(line, comments=True)
        if name == "bench":
            assert (ROOT / "benchmarks" / f"{arguments[0].replace('.', '/')}.py").exists(), line
        elif name not in ("test", "lint", "lock", "--help", "--version"):
            assert name in COMMANDS, line
            parser_of(name).parse(arguments)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_every_block_names_a_known_language_and_every_link_leads_somewhere(page):
    text = page.read_text(encoding="utf-8")
    assert {language for _, language, _ in FENCED.findall(text)} <= LANGUAGES
    for target, anchor in re.findall(r"\]\((?!https?:)([^)#\s]*)(?:#([^)]*))?\)", FENCED.sub("", text)):
        linked = page.parent / target if target else page
        assert linked.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", linked.read_text(encoding="utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w-]", "", title.lower().replace(" ", "-")) for title in headings]
