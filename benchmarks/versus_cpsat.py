"""`auto` for 1 s on one thread against OR-Tools CP-SAT for 10 s on all cores.

Both get the same documents in one run: the reference suites, or with `--fresh SEED` new cases of
the same kinds. Both are warm, and are timed on the wall clock from the problem document to the
result document, so lateless pays for validating and checking, and CP-SAT for building its model
(benchmarks/cpsat/model.py). Every schedule goes through the reference checker, and no bound may
lie above the other solver's value or the one in reference.csv, nor any value below their bounds.

A gap is value − bound in mean task durations. Where CP-SAT finds no schedule, the case counts as
won and is left out of both sums of gaps. The model's load bounds raise CP-SAT's bounds but can cost
it value, so `auto`'s values are also held against reference.csv, which was made without them.
The whole run takes about 12 minutes.
"""

import argparse
import gc
import json
import math
import os
import statistics
import time
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from pathlib import Path

import lateless
from benchmarks import cases, cpsat
from benchmarks.cases import Document
from benchmarks.cpsat.plot import Trace, plot_progress
from benchmarks.cpsat.scores import (
    TOLERANCE,
    Match,
    Outcome,
    print_match,
    print_match_heading,
    read_outcomes,
    report,
    write_matches,
)
from benchmarks.reference import DATA, ROOT, require_data, require_valid
from lateless.engine import warm_up

PLOTTED = (
    "windows/n100-m5-s0.15-p100",
    "graphs/n300-m8-p100-0",
    "tardiness/n100-m5-t0.4-r0.6",
    "mixed/n100-m4-0",
)
QUICK = ("graphs/n30-m3-p100-0", "mixed/n10-m2-0", "tardiness/n15-m3-t0.2", "windows/n30-m10-s0.25")

Listener = Callable[[float, float], object]
Solver = Callable[..., Document | None]


def solve_with_auto(problem: Document, seconds: float, on_progress: Listener | None = None) -> Document:
    listener = (lambda progress: on_progress(progress.value, progress.lower_bound)) if on_progress else None
    return lateless.solve(problem, time_limit=seconds, tie_break="none", on_progress=listener).to_dict()


def run(name: str, problem: Document, solver: Solver, trace: Trace | None) -> Outcome:
    def note(value: float, bound: float) -> None:
        if trace is not None:
            trace.append((time.perf_counter() - began, value, bound))

    gc.collect()
    began = time.perf_counter()
    result = solver(problem, on_progress=None if trace is None else note)
    seconds = time.perf_counter() - began
    if result is None:
        return Outcome(math.inf, -math.inf, seconds)
    note(result["value"], result["lower_bound"])
    require_valid(f"{name}, from {solver}", problem, result)
    return Outcome(result["value"], result["lower_bound"], seconds)


def require_agreement(name: str, outcomes: dict[str, Outcome]) -> None:
    value, finder = min((outcome.value, who) for who, outcome in outcomes.items())
    bound, prover = max((outcome.bound, who) for who, outcome in outcomes.items())
    if bound > value + TOLERANCE:
        raise SystemExit(f"{name}: {prover} has the bound {bound}, but {finder} has the value {value}.")


def suite(names: Iterable[str]) -> Iterator[tuple[str, Document]]:
    return ((name, json.loads((DATA / "suites" / f"{name}.json").read_bytes())) for name in names)


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    add = parser.add_argument
    add("filters", nargs="*", help="run only cases whose family/name holds one of these")
    add("--fresh", type=int, metavar="SEED", help="generate new cases in place of the suites")
    add("--quick", action="store_true", help="four small cases and a tenth of the time")
    add("--auto-seconds", type=float, default=1)
    add("--cpsat-seconds", type=float, default=10)
    add("--csv", type=Path, metavar="FILE", help="write a row for each case")
    add("--cpsat-from", type=Path, metavar="FILE", help="for tuning: reuse CP-SAT's side of an earlier --csv")
    add("--plot", type=Path, metavar="FILE", help="default for a whole run: docs/images/versus-cpsat.svg")
    arguments = parser.parse_args()
    require_data()
    if arguments.plot and arguments.cpsat_from:
        parser.error("A plot needs CP-SAT to run, so it does not go with --cpsat-from.")
    if arguments.quick:
        arguments.filters = arguments.filters or QUICK
        arguments.auto_seconds /= 10
        arguments.cpsat_seconds /= 10
    if not (arguments.filters or arguments.cpsat_from or arguments.fresh is not None):
        arguments.plot = arguments.plot or ROOT / "docs" / "images" / "versus-cpsat.svg"
    return arguments


def main() -> None:
    arguments = parse_arguments()
    fresh = arguments.fresh is not None
    reference = {} if fresh else read_outcomes(DATA / "suites" / "reference.csv")
    chosen = {
        f"{name}@{arguments.fresh}" if fresh else name: problem
        for name, problem in (cases.fresh_suite(arguments.fresh) if fresh else suite(reference))
        if not arguments.filters or any(part in f"{name}.json" for part in arguments.filters)
    }
    earlier = read_outcomes(arguments.cpsat_from, "cpsat_") if arguments.cpsat_from else {}
    if not chosen:
        raise SystemExit("No case matches the filters.")
    if earlier and (missing := chosen.keys() - earlier.keys()):
        raise SystemExit(f"{arguments.cpsat_from} has no row for {min(missing)}.")
    plotted = [name for name in chosen if name.split("@")[0] in PLOTTED] or list(chosen)[: len(PLOTTED)]
    traces: dict[str, tuple[Trace, Trace]] = {name: ([], []) for name in plotted if arguments.plot}
    auto = partial(solve_with_auto, seconds=arguments.auto_seconds)
    peer = partial(cpsat.solve, seconds=arguments.cpsat_seconds)

    warm_up()
    for problem in cases.graph(12, 2), cases.mixed(8, 2), cases.tardiness(6, 2), cases.workflow(10):
        auto(problem)
        peer(problem, seconds=0.1)
    source = f"from {arguments.cpsat_from}" if earlier else f"{arguments.cpsat_seconds:g} s"
    print(f"`auto` {arguments.auto_seconds:g} s, CP-SAT {source}, {os.cpu_count()} cores.")
    print_match_heading("case")
    matches = []
    for name, problem in chosen.items():
        auto_trace, peer_trace = traces.get(name, (None, None))
        ours = run(name, problem, auto, auto_trace)
        theirs = earlier.get(name) or run(name, problem, peer, peer_trace)
        require_agreement(name, {"auto": ours, "CP-SAT": theirs, "reference": reference.get(name, theirs)})
        mean_duration = statistics.fmean(task["duration"] for task in problem["tasks"])
        matches.append(Match(name, mean_duration, ours, theirs))
        print_match(matches[-1])
        if arguments.csv:
            write_matches(arguments.csv, matches)
    report(matches)
    if reference:
        behind = [match.name for match in matches if match._replace(peer=reference[match.name]).lost]
        print(f"\nA worse value than reference.csv's plain model: {', '.join(behind) or 'in no case'}.")
    if traces:
        plot_progress(traces, arguments.plot)


if __name__ == "__main__":
    main()
