"""A solving process, from the fork on."""

import logging
import os
import signal
import threading
from collections.abc import Callable
from typing import NoReturn

from lateless.hosting.signals import STOP_SIGNALS, on_stop_signals
from lateless_worker.celery_app import consume
from lateless_worker.turn import Turns

log = logging.getLogger("lateless.worker")

# From the crew: the primary Redis may be another now.
NEW_SERVER = signal.SIGUSR1
# The crew blocks these for the fork.
SIGNALS = (*STOP_SIGNALS, NEW_SERVER)


def work(name: str, broker: str, turns: Turns, lifeline: int) -> None:
    """Exits with status 0 when it leaves in good order, and with the crew, when `lifeline` ends."""

    def take(message: str) -> None:
        _or_exit(lambda: turns.take(message), message)

    # Started while the signals are blocked, these threads leave them to the main one.
    threading.Thread(target=_exit_at_end_of, args=[lifeline], daemon=True).start()
    threading.Thread(target=_or_exit, args=[turns.report_forever], daemon=True).start()
    on_stop_signals(turns.hand_back)
    signal.signal(NEW_SERVER, lambda *_: turns.follow_new_server())
    signal.pthread_sigmask(signal.SIG_UNBLOCK, SIGNALS)
    consume(broker, name, take)


def _or_exit(work: Callable[[], None], job: str | None = None) -> None:
    try:
        work()
    except Exception:
        # The process would go on, and the jobs of this turn would stay under a lease that never ends.
        log.exception("The worker cannot go on", extra={"job": job})
        os._exit(1)


def _exit_at_end_of(lifeline: int) -> NoReturn:
    os.read(lifeline, 1)
    os._exit(1)
