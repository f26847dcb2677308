"""How long the commands take to start: with an empty kernel cache, and after that.

The first runs use a case that the search cannot settle, so that every method it has is compiled.
Later runs of `lateless solve` on a small file take turns with `python -c "import numba"`.
"""

import json
import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from benchmarks import cases
from benchmarks.reference import ROOT
from benchmarks.report import heading, is_quick, line, verdict

LATELESS = [sys.executable, "-m", "lateless"]
SMALL = str(ROOT / "examples" / "release.json")


def seconds(command: list[str], cache: Path) -> float:
    began = time.perf_counter()
    environment = os.environ | {"LATELESS_CACHE_DIR": str(cache)}
    subprocess.run(command, check=True, capture_output=True, env=environment, timeout=600)
    return time.perf_counter() - began


def first_runs(folder: Path, quick: bool) -> None:
    hard = {"lateness": cases.mixed(200, 8, seed=1), "tardiness": cases.tardiness(100, 5)}
    commands = {"`submit examples/release.json --embedded`": [*LATELESS, "submit", SMALL, "--embedded"]}
    if not quick:
        for name, problem in hard.items():
            (file := folder / f"{name}.json").write_text(json.dumps(problem))
            commands[f"`solve`, a hard case of {name}"] = [*LATELESS, "solve", str(file), "--time-limit=0.5"]
        warm_up = "from lateless.engine import warm_up; warm_up()"
        commands["every kernel, as a worker does"] = [sys.executable, "-c", warm_up]
    heading("first run ever", "seconds")
    taken = []
    for index, (name, command) in enumerate(commands.items()):
        taken.append(seconds(command, folder / f"cache-{index}"))
        line(name, f"{taken[-1]:.1f}")
    verdict("the README's command in 20 s, and any in 90 s", taken[0] <= 20 and max(taken) <= 90)


def later_runs(cache: Path, rounds: int) -> None:
    commands = [*LATELESS, "solve", SMALL], [sys.executable, "-c", "import numba"]
    times = [[seconds(command, cache) for command in commands] for _ in range(rounds + 1)][1:]
    ours, theirs = map(statistics.median, zip(*times, strict=True))
    heading("`lateless solve` s", "`import numba` s", "ratio")
    line(f"{ours:.3f}", f"{theirs:.3f}", f"{ours / theirs:.2f}")
    verdict("at most 3 times", ours <= 3 * theirs)


def main() -> None:
    quick = is_quick(__doc__)
    with tempfile.TemporaryDirectory() as folder:
        first_runs(Path(folder), quick)
        later_runs(Path(folder) / "cache-0", 3 if quick else 15)


if __name__ == "__main__":
    main()
