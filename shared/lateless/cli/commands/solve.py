"""`lateless solve`: the engine alone, in this process."""

import argparse
import signal
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from lateless.cli.output import add_output_arguments, check_output, exit_code, show_result
from lateless.cli.problem_input import add_problem_arguments, load_problem
from lateless.cli.progress import LiveProgress, notices_to
from lateless.solver import solve


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_problem_arguments(parser)
    add_output_arguments(parser)


def run(args: argparse.Namespace) -> int:
    problem = load_problem(args)
    check_output(problem, args)
    with LiveProgress(problem) as live, notices_to(live), _stop_signals(live) as should_stop:
        result = solve(problem, on_progress=live.update, should_stop=should_stop)
    show_result(problem, result, args)
    return exit_code(result, args)


@contextmanager
def _stop_signals(live: LiveProgress) -> Iterator[Callable[[], bool]]:
    """The first Ctrl-C or SIGTERM asks the search to stop. A second one does what it usually does."""
    usual = {number: signal.getsignal(number) for number in (signal.SIGINT, signal.SIGTERM)}
    asked = False

    def restore() -> None:
        for number, handler in usual.items():
            signal.signal(number, handler)

    def ask(*_: object) -> None:
        nonlocal asked
        asked = True
        live.set_state("stopping (Ctrl-C again to quit)")
        restore()

    for number in usual:
        signal.signal(number, ask)
    try:
        yield lambda: asked
    finally:
        restore()
