"""The process that `lateless worker` becomes."""

import argparse
import logging
import math
import signal
import sys

from lateless.hosting.logs import set_up_logging
from lateless.settings import load_settings

_PATIENT_LEASES = 4


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m lateless_worker")
    parser.add_argument("--concurrency", type=int, required=True)
    parser.add_argument("--one-call", action="store_true", help="compile only what a job needs, and say so")
    args = parser.parse_args()
    settings = load_settings()
    set_up_logging("worker", settings)
    # Until the crew exists there is nothing to hand back.
    signal.signal(signal.SIGINT, signal.SIG_DFL)

    from lateless.engine import warm_up
    from lateless_worker.crew import Crew

    if args.one_call:
        # The reader is the person at the terminal, so the line comes without time and process id.
        notices = logging.getLogger("lateless.compile")
        notices.addHandler(logging.StreamHandler(sys.stderr))
        notices.propagate = False
    else:
        warm_up()
    # Compiling as it goes, a job may take any time.
    Crew(
        settings, args.concurrency, math.inf if args.one_call else _PATIENT_LEASES * settings.lease_seconds
    ).run()


if __name__ == "__main__":
    main()
