"""How fast a problem is read and validated, and in how much memory.

Large: a random graph with text ids, dues and 3 arcs a task, read by `formats.parse` under the
service's default limits. Each reading has a process of its own; the time is the least CPU time of
two readings and the memory is that process's peak. The baseline is the standard library's
`json.loads` of the same problem, which validates nothing. The targets for JSON and msgpack:
at most 15 times the time for ten times the tasks, and under 2 GiB.

Small: `Problem.from_dict` of 50 such tasks, beside `json.loads`; the least time of 300 rounds.
"""

import argparse
import json
import multiprocessing
import random
import resource
import tempfile
import time
import timeit
from collections.abc import Callable
from pathlib import Path
from typing import Any

import msgspec

from lateless import Problem, formats
from lateless.limits import Limits


def graph(count: int) -> dict[str, Any]:
    rng = random.Random(0)
    tasks = [
        {
            "id": f"t{index}",
            "duration": rng.randint(1, 99),
            "due": rng.randint(1, 4 * count),
            "after": [f"t{rng.randrange(index)}" for _ in range(3 if index else 0)],
        }
        for index in range(count)
    ]
    return {"processors": 16, "tasks": tasks}


def write_files(folder: Path, count: int) -> None:
    document = graph(count)
    (folder / f"{count}.json").write_bytes(msgspec.json.encode(document))
    (folder / f"{count}.msgpack").write_bytes(msgspec.msgpack.encode(document))
    rows = (f"{t['id']},{t['duration']},{t['due']},{';'.join(t['after'])}" for t in document["tasks"])
    (folder / f"{count}.csv").write_text("\n".join(["id,duration,due,after", *rows]))


def measure(path: Path, baseline: bool) -> tuple[float, float]:
    """Seconds and GiB."""
    data, times = path.read_bytes(), []
    for _ in range(2):
        began = time.process_time()
        read = (
            json.loads(data)
            if baseline
            else formats.parse(data, name=path.name, limits=Limits(), processors=16)
        )
        times.append(time.process_time() - began)
        del read
    return min(times), resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 2**20


def apart(function: Callable[..., Any], *arguments: Any) -> Any:
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        return pool.apply(function, arguments)


def large(sizes: tuple[int, int]) -> None:
    print(
        f"| reader | {sizes[0]:,} tasks, s | {sizes[1]:,} tasks, s | growth | × `json.loads` | GiB | target |"
    )
    print("|---|---|---|---|---|---|---|")
    with tempfile.TemporaryDirectory() as name:
        folder, base = Path(name), 0.0
        for count in sizes:
            apart(write_files, folder, count)
        for reader, suffix in {
            "`json.loads`": "json",
            "JSON": "json",
            "msgpack": "msgpack",
            "CSV": "csv",
        }.items():
            (fewer, _), (more, memory) = (apart(measure, folder / f"{n}.{suffix}", not base) for n in sizes)
            base = base or more
            met = "met" if more <= 15 * fewer and memory < 2 else "missed"
            figures = f"{fewer:.3f} | {more:.2f} | {more / fewer:.1f} | {more / base:.2f} | {memory:.2f}"
            print(f"| {reader} | {figures} | {met if reader in ('JSON', 'msgpack') else 'none'} |")


def small() -> None:
    document = graph(50)
    text = json.dumps(document)
    ours, base = (
        min(timeit.repeat(call, number=10, repeat=300)) / 10
        for call in (lambda: Problem.from_dict(document), lambda: json.loads(text))
    )
    print("\n| tasks | `Problem.from_dict`, µs | `json.loads`, µs | ratio |\n|---|---|---|---|")
    print(f"| 50 | {ours * 1e6:.0f} | {base * 1e6:.0f} | {ours / base:.1f} |")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--quick", action="store_true", help="a smoke test on small graphs")
    large((3_000, 30_000) if parser.parse_args().quick else (100_000, 1_000_000))
    small()


if __name__ == "__main__":
    main()
